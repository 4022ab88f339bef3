"""--strict makes every warning a failure, whichever way the warning is given."""

import json

import test_own_plans

REASON = "error: 1 warning, and --strict makes every warning a failure\n"
# Advice is left out of a test whose golden file is older than it. A plain warning never is.
ADVICE = 'show round(annuity(table("1971 GAM", "M"), 65, 8%, survivor: 50%, spouse_age: 60), digits: 2)\n'
WARNING = 'save [1] to "a.csv"\nsave [2] to "a.csv"\nshow 9.65\n'
MARK = "# meant to warn\n"


class Run(test_own_plans.InFolder):
    def test_it_prints_the_same_and_then_fails(self) -> None:
        for text in ADVICE, WARNING:
            self.write("a.plan", text)
            for call in "run a.plan", f"eval '{text}'":
                self.assertEqual(self.accrue(f"{call} --strict", 1), self.accrue(call) + REASON)

    def test_a_sound_script_passes(self) -> None:
        self.write("a.plan", "expect true")
        for command in "run", "check", "test":
            self.assertEqual(self.accrue(f"{command} a.plan --strict"), self.accrue(f"{command} a.plan"))

    def test_json_and_the_report_are_still_written(self) -> None:
        self.write("a.plan", ADVICE)
        printed = self.accrue("run a.plan --strict --format json --report a.html", 1)
        self.assertEqual(json.JSONDecoder().raw_decode(printed)[0][0]["value"], 9.65)
        self.assertIn("1 warning.", (self.folder / "a.html").read_text())

    def test_check(self) -> None:
        for text in ADVICE, 'show read_rows("absent.csv")':
            self.write("a.plan", text)
            self.assertEqual(self.accrue("check a.plan --strict", 1), self.accrue("check a.plan") + REASON)


class Test(test_own_plans.InFolder):
    def test_a_warning_fails_whatever_is_recorded(self) -> None:
        golden = self.folder / "a.out"
        for text in ADVICE, WARNING, f"# accrue check\n{ADVICE}":
            with self.subTest(text):
                golden.unlink(missing_ok=True)
                self.write("a.plan", text + "expect true")
                self.accrue("test .")
                self.assertIn("# meant to warn", self.accrue("test . --strict", 1))
                self.accrue("test . --strict --update", 1)
                self.assertFalse(golden.exists())
                self.accrue("test . --update")
                self.accrue("test .")
                self.assertIn("warning: ", self.accrue("test . --strict", 1))

    def test_a_script_that_only_defines_names_fails_too(self) -> None:
        self.write("a.plan", ADVICE.replace("show", "let a ="))
        self.assertTrue(self.accrue("test . --strict", 1).endswith("0 passed, 1 failed\n"))

    def test_meant_warnings_must_be_recorded_exactly(self) -> None:
        self.write("a.plan", ADVICE + "expect true\n" + MARK)
        self.assertIn("Nothing checks its warnings", self.accrue("test . --strict", 1))
        self.write("a.out", "9.65\n")
        self.accrue("test .")
        self.accrue("test . --strict", 1)
        self.accrue("test . --strict --update")
        self.assertEqual(self.accrue("test . --strict") + self.accrue("test ."), "1 passed, 0 failed\n" * 2)
        self.write("a.plan", ADVICE + ADVICE.replace("show", "let a =") + MARK)
        self.accrue("test .")
        self.accrue("test . --strict", 1)

    def test_a_mark_that_is_no_longer_true_fails(self) -> None:
        self.write("a.plan", "expect true\n" + MARK)
        self.accrue("test .")
        self.assertIn("meant to warn, but it does not", self.accrue("test . --strict --update", 1))

    def test_a_meant_failure_does_not_excuse_a_warning(self) -> None:
        self.write("a.plan", ADVICE + "expect false\n# meant to fail\n")
        self.accrue("test . --update")
        self.accrue("test . --strict", 1)

    def test_a_script_may_ask_for_it(self) -> None:
        script = self.write("a.plan", "# options: --strict\n" + ADVICE)
        golden = self.write("a.out", "9.65\n")
        self.accrue("test .", 1)
        self.accrue("test . --update", 1)
        self.assertEqual(golden.read_text(), "9.65\n")
        script.write_text(script.read_text() + "# meant to fail\n")
        self.accrue("test . --update")
        self.assertTrue(golden.read_text().endswith(REASON + "--- exit status 1\n"))
        self.accrue("test . --strict")
