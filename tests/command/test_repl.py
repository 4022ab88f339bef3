"""The REPL, on a pseudo-terminal and on a pipe."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from accrue_command import ACCRUE, output_of
from terminal import Terminal

CTRL_C, UP = "\x03", "\x1b[A"
VALUATION = "value(sample_plan, sample_basis, sample_member, method: projected_unit)"


class InFolder(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def write(self, name: str, text: str) -> None:
        (self.folder / name).parent.mkdir(exist_ok=True)
        (self.folder / name).write_text(text)

    def start(self, *arguments: str, environment: dict[str, str] | None = None) -> Terminal:
        terminal = Terminal(self.folder, *arguments, environment=environment)
        self.addCleanup(terminal.close)
        return terminal

    def piped(self, text: str, *arguments: str) -> subprocess.CompletedProcess[str]:
        environment = os.environ | {"XDG_STATE_HOME": str(self.folder / "state")}
        command: list[str | Path] = [ACCRUE.resolve(), *arguments]
        return subprocess.run(command, input=text, cwd=self.folder, env=environment, capture_output=True, text=True)


class OnTerminal(InFolder):
    def test_values_and_ctrl_d(self) -> None:
        terminal = self.start()
        self.assertEqual(terminal.enter("6 * 7"), "42\n")
        self.assertEqual(terminal.enter("_ + 7"), "49\n")
        self.assertEqual(terminal.enter("|> sqrt()"), "7\n")
        self.assertEqual(terminal.enter('"Zoë€\x7f"'), "Zoë\n")
        self.assertIn("unknown name", terminal.enter("nonesuch"))
        self.assertEqual(terminal.leave(), 0)

    def test_an_unfinished_line_asks_for_more(self) -> None:
        terminal = self.start()
        for line in ("if 1 < 2", "then 10 +", "sum([1,", "", "2])"):
            self.assertEqual(terminal.enter(line, ". "), "")
        self.assertEqual(terminal.enter("else 0"), "13\n")

    def test_a_paste_with_tabs_and_leading_pipes(self) -> None:
        terminal = self.start()
        terminal.press("let x =\t[9, 16]\r\t|> sum()\r\r\t# root\r\t|> sqrt()\rx * 111\r")
        self.assertNotIn("error", terminal.until("\n555\n> "))

    def test_completion(self) -> None:
        terminal = self.start()
        terminal.enter("let quota = {inner: {amount: 12}}")
        for keys, word, rest, printed in (
            ("quot", "a", ".inner.amount", "12\n"),
            ("quota.inner.am", "ount", "", "12\n"),
            ("round(2.26, dig", "its: ", "1)", "2.3\n"),
            ("expe", "ct", " true", ""),
            ('table("1983 GA', 'M"', ', "F").name', "1983 GAM"),
            (":nam", "es", "", "quota"),
        ):
            with self.subTest(keys):
                terminal.press(keys + "\t")
                terminal.until(keys + word)
                self.assertIn(printed, shown := terminal.enter(rest))
                self.assertNotIn("error", shown)

    def test_completion_lists_a_result_s_fields(self) -> None:
        terminal = self.start()
        terminal.enter("let r = " + VALUATION)
        terminal.press("r.by_\t")
        self.assertRegex(terminal.until("\n> r.by_"), "by_benefit +by_member +by_status")

    def test_ctrl_c_drops_what_is_typed(self) -> None:
        terminal = self.start()
        terminal.enter("[1,", ". ")
        terminal.press("2,")
        terminal.until("2,")
        terminal.press(CTRL_C)
        terminal.until("\n> ")
        self.assertEqual(terminal.enter("3"), "3\n")

    def test_ctrl_c_stops_only_the_calculation(self) -> None:
        terminal = self.start()
        terminal.enter("let x = 1; let endless(n) = if n == 0 then 0 else endless(n - 1) + endless(n - 1)")
        for _ in range(2):
            terminal.press("let x = 2; show 111 * 7; endless(200)\r")
            terminal.until("777\n")
            terminal.press(CTRL_C)
            terminal.until("interrupted\n> ")
            self.assertEqual(terminal.enter("x + endless(3)"), "1\n")

    def test_history_outlasts_the_run(self) -> None:
        first = self.start()
        first.enter("40 +", ". ")
        first.enter("2")
        first.leave()
        self.assertEqual((self.folder / "state/accrue/history").stat().st_mode & 0o077, 0)
        second = self.start()
        second.press(UP + "\r")
        self.assertIn("40 +", second.until("\n42\n> "))

    def test_long_rows_are_cut(self) -> None:
        terminal = self.start()
        cut = terminal.enter("[{n: n} for n in 1..1000]").splitlines()
        self.assertEqual([line.strip() for line in cut[:-1]], ["n", *map(str, range(1, 21))])
        self.assertIn("20 of 1000 rows", cut[-1])
        self.assertEqual(len(terminal.enter(":all").splitlines()), 1001)
        self.assertEqual(terminal.enter("length(_)"), "1000\n")

    def test_no_color(self) -> None:
        for environment in ({}, {"NO_COLOR": "1"}):
            terminal = self.start(environment=environment)
            terminal.enter("nonesuch")
            self.assertEqual(b"\x1b[1;31m" in terminal.raw, not environment)

    def test_a_failed_reload_changes_nothing(self) -> None:
        self.write("a.plan", "input rate = 1\nlet x = 10 * rate\n")
        terminal = self.start("repl", "a.plan", "--set", "rate=2")
        self.write("a.plan", 'input rate = 1\nlet x = 0\nshow fail("broken")\n')
        self.assertIn("broken", terminal.enter(":reload"))
        self.assertEqual(terminal.enter("x"), "20\n")
        self.write("a.plan", "input rate = 1\nlet x = 30 * rate\n")
        terminal.enter(":reload")
        self.assertEqual(terminal.enter("x"), "60\n")


class OnPipe(InFolder):
    def test_no_prompts_cuts_or_history(self) -> None:
        done = self.piped("[4, 5]\r\n# note\n  |> sum()\nif true\nthen 1\nelse 2\n[{n: n} for n in 1..99]")
        self.assertEqual((done.stdout.split(), done.stderr), (["9", "1", "n", *map(str, range(1, 100))], ""))
        self.assertEqual((done.returncode, list(self.folder.iterdir())), (0, []))

    def test_a_failed_line_changes_nothing(self) -> None:
        done = self.piped('let x = 1\n5\nlet x = 2; 6; fail("no")\n[x, _]\n1 +')
        self.assertEqual((done.stdout, done.returncode), ("5\n6\n[1, 5]\n", 1))
        self.assertEqual(done.stderr.count("error"), 2)

    def test_summaries(self) -> None:
        shown = self.piped("plan p {\n on death, retirement\n pay 1\n}\np with { on death pay 2 }\n" + VALUATION).stdout
        self.assertIn("plan p {\n  on retirement\n pay 1\n  on death pay 2\n}\n", shown)
        self.assertIn("(also .by_member, ", shown)

    def test_commands(self) -> None:
        done = self.piped("let xs = 1..3\n:names\n:tables\n:help sqrt\n:hlep\n:quit\n111 * 7\n")
        for part in ("xs  a list of 3 items\n", 'table("1983 GAM", sex)\n', "sqrt(x)"):
            self.assertIn(part, done.stdout)
        self.assertNotIn("777", done.stdout)
        self.assertIn("Did you mean `:help`?", done.stderr)

    def test_a_wrong_setting_is_a_wrong_call(self) -> None:
        self.write("a.plan", "input rate = 1\n")
        self.assertEqual(self.piped("", "repl", "a.plan", "--set", "rat=2").returncode, 2)

    def test_a_name_defined_again_warns_only_of_what_still_uses_the_old_value(self) -> None:
        done = self.piped("let rate = 5%\nlet v = 1 / (1 + rate)\nlet rate = 6%\n")
        self.assertIn("`v` was defined with the earlier `rate`", done.stderr)
        self.assertEqual(done.returncode, 0)
        for quiet in ("let x = 1\nlet x = x + 1\n", "let x = 1\nlet y = x\nlet x = 2; let y = x\n"):
            self.assertEqual(self.piped(quiet).stderr, "")


class Saving(InFolder):
    def assert_same_when_saved(self, typed: str, expected: str, *arguments: str) -> None:
        (self.folder / "out").mkdir()
        done = self.piped(typed + "\n:save out/work.plan\n", *arguments)
        self.assertEqual(done.stdout.split(), expected.split(), done.stderr)
        self.assertEqual(output_of("run", self.folder / "out/work.plan").split(), expected.split())

    def test_names_defined_again(self) -> None:
        typed = """let x = 1; let x_1 = 100
            let f(n) = if n == 0 then x else f(n - 1)
            let x = x + 1  # again
            let x = fail("no")
            let g = f; let f(n) = 50
            g(3) + x + x_1 + f(0)
            _ + 1; "{_}/{x}"
            expect x == 3
            sum([1, 2])
            |> sqrt()
            |> floor()"""
        self.assert_same_when_saved(typed, "153 154 154/2 1")

    def test_loaded_scripts_settings_and_paths(self) -> None:
        self.write("in/staff.csv", "id,age,service,salary,sex\nA,40,5,1000,F\nB,50,5,2000,M\n")
        self.write("in/common.plan", 'let staff = census("staff.csv")\nshow "unseen"\nlet total = sum(staff.salary)\n')
        self.write("in/a.plan", 'use "common.plan"\ninput k = 1\ninput who = "a"\nshow k * total\n')
        typed = "let sum = 7\nlet total = 1\n:reload\nsum + total\nwho"
        self.assert_same_when_saved(typed, "600 600 3007 b", "repl", "in/a.plan", "--set", "k=20%", "--set", "who=b")

    def test_another_file_is_not_replaced(self) -> None:
        self.write("mine.plan", "# precious\n")
        done = self.piped("1\n:save mine.plan\n:save new.plan\n2\n:save new.plan\n")
        self.assertIn("mine.plan exists already", done.stderr)
        self.assertEqual((self.folder / "mine.plan").read_text(), "# precious\n")
        self.assertEqual((self.folder / "new.plan").read_text(), "show 1\nshow 2\n")
