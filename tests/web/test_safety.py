"""What the page must not do: store members, obey markup, reach the network, or lose a script."""

import json

from in_browser import PAGE, ROOT, InBrowser
from playwright.sync_api import expect

MARKUP = "<img src=x onerror=alert(1)></pre></script><b>"
STORED = """async () => JSON.stringify([
  { ...localStorage }, { ...sessionStorage }, document.cookie, await indexedDB.databases(), location.href,
])"""


class Safety(InBrowser):
    def assert_script_is_kept(self, script):
        self.assertEqual(self.script(), script)
        self.assertRegex(self.ask("6 * 7"), r"\b42$")
        self.reload()
        self.assertEqual(self.script(), script)

    def test_markup_stays_text(self):
        self.add(self.file("staff.csv", f"name,age,{MARKUP}\n{MARKUP},40,1\nAnn,50,2\n"))
        self.add(self.file("<img src=x><b>.csv", "a\n1\n"))
        self.write(f"""input label = "{MARKUP}"  # {MARKUP}
            let staff = read_rows("staff.csv")
            show report_title(label, subtitle: label)
            show heading(label)
            show staff as label
            plot columns(staff, ["name", "age"]) as label
            expect label == "" """)
        expect(self.page.locator("#inputs")).to_contain_text(MARKUP)
        self.run_script(status="with 1 failed check")
        for place in ("h1", "h2.heading", "article h3", "td", "svg", "pre.failed"):
            expect(self.shown.locator(place).first).to_contain_text(MARKUP[:12])
        self.assertIn(MARKUP, self.ask("fail(label)"))
        expect(self.page.locator("img, #shown b, #shown script")).to_have_count(0)
        self.assertNotIn("<img", self.download("Download the report").read_text())

    def test_members_and_inputs_are_not_stored(self):
        self.add(self.file("Ms Quill.csv", "name,pay\nQuill,98765\n"))
        self.write('input file = "a.csv"\nshow read_rows(file)\nsave read_rows(file) to "copy.csv"')
        self.press("Use as file")
        self.assertIn("Quill", self.run_script())
        self.ask('"Quill"')
        stored = self.page.evaluate(STORED)
        self.assertIn("read_rows(file)", stored)
        self.assertNotRegex(stored, "Quill|98765")
        self.assertEqual(json.loads(stored)[1:4], [{}, "", []])
        self.reload()
        expect(self.page.locator("#files li")).to_have_count(0)

    def test_after_a_reload_a_sample_does_not_stand_in_for_the_users_file_of_that_name(self):
        self.add(self.file("county.csv", "".join((ROOT / "plans/county.csv").read_text().splitlines(True)[:9])))
        self.assertEqual(self.ask("length(members)"), "8")
        self.reload()
        expect(self.page.locator("#files")).to_contain_text("add it again")
        self.assertIn("there is no file county.csv", self.run_script(status="error"))
        self.press("Remove county.csv")
        self.assertEqual(self.ask("length(members)"), "200")

    def test_the_browser_refuses_the_page_any_request_and_a_test_would_see_it(self):
        """The address is of a file of the test's own."""
        self.page.evaluate("(address) => fetch(address).catch(() => null)", self.file("a.txt", "a").as_uri())
        self.page.evaluate("1")
        self.assertIn("Content Security Policy", " ".join(self.faults))
        self.faults.clear()
        self.page.goto(self.file("b.txt", "b").as_uri())
        self.assertRegex(self.faults.pop(), "a request for .*b.txt")

    def test_a_file_too_big_for_the_browser_is_refused(self):
        self.write("show 1")
        huge = self.folder / "huge.csv"
        with huge.open("wb") as sparse:
            sparse.truncate(5_000_000_000)
        self.drop(huge)
        expect(self.page.get_by_role("alert")).to_contain_text("huge.csv is too big for the browser")
        self.assert_script_is_kept("show 1")

    def test_running_out_of_memory_is_an_error(self):
        script = (
            'let long = fold(1..23, "x", (text, n) => "{text}{text}")\n'
            'show length(["{long}{m.id}{n}" for m in census("county.csv") for n in 1..5])'
        )
        self.assertIn("not enough memory", self.run_script(script, status="error"))
        self.assert_script_is_kept(script)

    def test_endless_recursion_is_an_error_at_its_place(self):
        for body in ("1 + down(n + 1)", "sum([down(n + k) for k in 1..2])", "solve(x => down(x), 0, 1)"):
            with self.subTest(body):
                script = f"let down(n) = {body}\nshow down(1)"
                shown = self.run_script(script, status="error")
                self.assertRegex(shown, r"county.plan:1:\d+: error: functions call each other more than 10000 deep")
        self.assert_script_is_kept(script)

    def test_endless_recursion_is_an_error_in_a_browser_with_one_stack(self):
        older = self.folder / "older.html"
        older.write_text(
            PAGE.read_text().replace('id="engine-worker">', 'id="engine-worker">delete WebAssembly.promising;')
        )
        self.page = self.open_page(older)
        script = "let down(n) = 1 + down(n + 1)\nshow down(1)"
        self.assertIn("Does each recursion have a case that ends it?", self.run_script(script, status="error"))
        self.assertEqual(self.script(), script)
        self.assertIn("42", self.run_script("show 6 * 7"))

    def test_a_browser_that_will_not_keep_the_script_says_so(self):
        self.page.evaluate("Storage.prototype.setItem = () => { throw new Error('full') }; 1")
        self.write("show 1")
        expect(self.page.get_by_role("alert")).to_contain_text("will not keep your scripts")
