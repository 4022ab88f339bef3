"""The page of --report: what it holds, when it is not written, and how Chromium reads it."""

import hashlib
import html
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from accrue_command import ACCRUE, ROOT, failure_of, output_of

SCRIPT = """
input rate = 7%
let never_read = table("UP-94", "M")
basis idle { interest = 1%; retirement_age = 60 }
basis funding {
  interest = rate
  decrement death = table("1983 GAM", sex)
  retirement_age = 65
}
plan flat { on retirement pay pension(1000) }
let cost(basis) = value(flat, basis, person(age: 40, salary: 1, sex: "F"), method: projected_unit).pv_benefits
show cost(funding) as "Cost"
show cost(funding with { interest = interest + 1% })
expect cost(funding) > 0
"""


def section(page: str, name: str) -> str:
    """The words of one section, parted by single spaces."""
    markup = re.findall(f'<section id="{name}">(.*?)</section>', page, re.DOTALL)[0]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


class Report(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.page = self.folder / "out.html"

    def script(self, text: str) -> Path:
        file = self.folder / "study.plan"
        file.write_text(text)
        return file

    def report(self, script: Path, *options: str) -> str:
        output_of("run", script, "--report", self.page, *options)
        return self.page.read_text()

    def in_chromium(self) -> str:
        """The page as the browser has parsed it. Its sandbox cannot start as root, which containers often are."""
        options = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
        options += ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={self.folder / 'profile'}"]
        command = ["chromium", *options, "--dump-dom", self.page.as_uri()]
        return subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout

    def test_only_the_assumptions_that_were_used(self) -> None:
        used = section(self.report(self.script(SCRIPT), "--set", "rate=6%"), "assumptions")
        for wanted in ("rate 6%", "interest rate 6%", "where interest was rate 7%", "1983 GAM F", "SOA table 825"):
            self.assertIn(wanted, used)
        for unwanted in ("UP-94", "idle", "1983 GAM M"):
            self.assertNotIn(unwanted, used)

    def test_inputs_are_hashed_and_threads_change_nothing(self) -> None:
        page = self.report(ROOT / "plans/county.plan", "--threads", "1")
        for name in ("county.plan", "county.csv"):
            self.assertIn(hashlib.sha256((ROOT / "plans" / name).read_bytes()).hexdigest(), section(page, "inputs"))
        for table in ("PubNS-2010 disabled F", "PubG-2010 retiree M", "MP-2020"):
            self.assertIn(table, section(page, "assumptions"))
        self.assertEqual(self.report(ROOT / "plans/county.plan", "--threads", "2"), page)

    def test_a_failed_check_is_reported(self) -> None:
        failure_of("run", self.script("expect 1 == 1\nexpect 2 == 3"), "--report", self.page)
        self.assertIn("1 of 2 checks failed", self.page.read_text())
        self.assertIn("left is 2, right is 3", section(self.page.read_text(), "checks"))

    def test_a_long_table_is_cut(self) -> None:
        results = section(self.report(self.script("show [{n: n} for n in 1..5000]")), "results")
        self.assertTrue(results.endswith("199 200 The first 200 of 5,000 rows are shown."))

    def test_an_error_leaves_the_old_page(self) -> None:
        self.page.write_text("old")
        failure_of("run", self.script('show 1\nshow fail("no")'), "--report", self.page)
        self.assertEqual(self.page.read_text(), "old")

    def test_never_over_an_input(self) -> None:
        script = self.script("show 1")
        self.page.symlink_to(script)
        self.assertIn("which this run has read", failure_of("run", script, "--report", self.page))
        self.assertIn("must end in .html", failure_of("run", script, "--report", script))
        self.assertIn("no folder", failure_of("run", script, "--report", self.folder / "none/out.html"))
        self.assertEqual(script.read_text(), "show 1")

    def test_never_over_what_the_script_saved(self) -> None:
        script = self.script('save [{kept: 1}] to "same.xlsx"; save [{kept: 1}] to "same.csv"; show [{shown: 2}]')
        (self.folder / "here").symlink_to(self.folder)
        (self.folder / "link.xlsx").symlink_to("same.xlsx")
        (self.folder / "link.html").symlink_to("same.csv")
        for name in "link.xlsx", "link.html", "same.xlsx", "here/./same.xlsx", f"../{self.folder.name}/same.xlsx":
            with self.subTest(name):
                message = failure_of("run", script, "--report", self.page, "--report", f"{self.folder}/{name}")
                self.assertRegex(message, r"study.plan:1:\d+: error: --report .* would overwrite what this has saved")
                for saved in "same.xlsx", "same.csv":
                    self.assertEqual(output_of("eval", f'read_rows("{self.folder}/{saved}")[0].kept'), "1\n")
                self.assertFalse(self.page.exists())

    def test_never_over_another_report_or_the_printed_results(self) -> None:
        script = self.script("show 12345")
        book = self.folder / "book.xlsx"
        book.symlink_to(self.page.name)
        self.assertIn("the same file as", failure_of("run", script, "--report", self.page, "--report", book))
        self.assertIn("12,345", self.report(script, "--report", f"{self.folder}/./{self.page.name}"))
        with self.page.open("w") as printed:
            done = subprocess.run(
                [ACCRUE, "run", script, "--report", self.page], stdout=printed, stderr=subprocess.PIPE
            )
        self.assertEqual(done.returncode, 2)
        self.assertIn(b"being printed to that file", done.stderr)

    def test_a_second_save_by_another_spelling_warns(self) -> None:
        (self.folder / "here").symlink_to(self.folder)
        script = self.script('save [1] to "a.csv"; save [2] to "here/a.csv"')
        self.assertIn("replaces what the script has already saved", failure_of("run", script, "--strict"))

    def test_in_a_browser_text_stays_text(self) -> None:
        words = "</pre></svg><b>R&D</b>"
        rows = f'[{{team: "{words}", cost: 5}}]'
        self.report(self.script(f'show {rows} as "{words}"\nplot {rows} as "{words}"\nexpect "{words}" != ""'))
        parsed = self.in_chromium()
        self.assertNotIn("<b>", parsed)
        for tag in ("h3", "td", "text", "title"):
            self.assertIn(f">{html.escape(words)}</{tag}>", parsed)
        self.assertNotRegex(parsed, r'<script|<link|<img|src=|href="[^#]|url\(')
