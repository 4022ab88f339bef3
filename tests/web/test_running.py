"""Running a script in the page: inputs, files, the prompt, Stop and downloads."""

import csv
import datetime
import gzip
import hashlib
import os
import re

import openpyxl
from in_browser import ROOT, InBrowser, golden_figure
from playwright.sync_api import expect
from workbook_files import write_ods, write_xls

COUNTY = (ROOT / "plans/county.plan").read_text()
ENDLESS = "let slow(n) = if n == 0 then 1 else slow(n - 1) + slow(n - 1)\n"


def county_rows():
    """With dates and numbers as a spreadsheet holds them."""

    def cell(text):
        if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
            return datetime.date.fromisoformat(text)
        return float(text) if re.fullmatch(r"[\d.]+", text) else text

    return [[cell(text) for text in row] for row in csv.reader((ROOT / "plans/county.csv").read_text().splitlines())]


def write_xlsx(file, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([value if value != "" else None for value in row])
    book.save(file)
    return file


class Running(InBrowser):
    def test_it_opens_on_the_county_and_values_it(self):
        self.assertEqual(self.script(), COUNTY)
        shown = self.run_script()
        for name in ("pv_benefits", "liability", "normal_cost"):
            self.assertIn(golden_figure(name), shown)
        self.assertIn("county.csv (sample)", shown)

    def test_a_dropped_workbook_of_each_kind_gives_the_same_liability_as_its_csv(self):
        rows = county_rows()
        packed = self.folder / "staff.csv.gz"
        packed.write_bytes(gzip.compress((ROOT / "plans/county.csv").read_bytes()))
        writers = {"xlsx": write_xlsx, "xls": write_xls, "ods": write_ods}
        for file in [*(write(self.folder / f"staff é.{kind}", rows) for kind, write in writers.items()), packed]:
            with self.subTest(file.name):
                self.add(file)
                self.press("Use as members_file")
                shown = self.run_script()
                self.assertIn(golden_figure("liability"), shown)
                self.assertIn(f"Data read: {file.name} (yours)", shown)
                self.press(f"Remove {file.name}")
        self.assertEqual(self.script(), COUNTY)

    def test_a_dropped_table_is_read(self):
        self.add(self.file("rates.csv", "age,q\n108,0.5\n109,0.5\n110,1\n"))
        self.assertIn("1.75", self.run_script('show annuity(read_table("rates.csv"), 108, 0%)'))

    def test_a_file_that_the_run_did_not_read_is_pointed_out(self):
        self.add(self.file("mine.csv", "age,service,salary,sex\n40,5,50000,F\n"))
        self.assertIn("This run did not read mine.csv", self.run_script())

    def test_a_file_with_a_samples_name_takes_its_place_in_every_script(self):
        self.add(self.file("county.csv", "age,service,salary,sex\n40,5,50000,F\n"))
        self.press("New")
        self.assertRegex(
            self.run_script('use "plans/county.plan"\nshow length(members)'), r"county.csv \(yours\)\s+1\n"
        )

    def test_a_saved_file_is_the_latest_and_any_later_run_can_read_it(self):
        self.write(f'save [{{a: 1}}] to "p.csv"\nsave [{{a: 2}}] to "p.csv"\n{ENDLESS}show 777\nshow slow(99)')
        self.press("Run")
        expect(self.shown).to_contain_text(re.compile(r"777\s*$"))
        self.press("Stop")
        self.assertEqual(self.download("Download p.csv").read_text().split(), ["a", "2"])
        self.press("New")
        self.assertRegex(self.run_script('show sum(read_rows("p.csv").a)'), r"p.csv \(saved by a script\)\s+2$")
        self.run_script('save [{a: 1}] to "../outside.csv"')
        self.press("Remove outside.csv")
        self.assertIn("there is no file", self.run_script('show read_rows("../outside.csv")', status="error"))

    def test_a_question_says_what_it_rests_on_and_leaves_the_runs_verdict(self):
        self.run_script("expect 1 == 2", status="1 failed check")
        self.assertIn("county.csv (sample)", self.ask('length(census("county.csv"))'))
        self.assertIn("1 failed check", self.ended())
        self.run_script('let sample_member = {age: 3}\nshow fail("no")', status="error")
        self.assertIn("The script did not finish", self.ask("sample_member.age"))

    def test_a_file_that_has_changed_since_it_was_added_is_not_valued_as_it_was(self):
        file = self.file("pay.csv", "pay\n1\n")
        self.add(file)
        self.run_script('show sum(read_rows("pay.csv").pay)')
        file.write_text("pay\n1\n2\n")
        os.utime(file, (1e9, 1e9))
        self.assertIn("pay.csv has been changed or moved", self.run_script(status="error"))
        self.add(file)
        self.assertRegex(self.run_script(), r"\n3$")

    def test_an_input_has_a_field(self):
        self.write('input rate = 5%  # a year\ninput who = "Ann"\nshow "{who} has {100 * (1 + rate) ^ 2}"')
        field = self.page.get_by_label("rate", exact=True)
        expect(field).to_have_value("5%")
        expect(self.page.locator("#inputs")).to_contain_text("a year")
        field.fill("10%")
        self.page.get_by_label("who", exact=True).fill('"Bo"')
        shown = self.run_script()
        self.assertIn("Bo has 121", shown)
        self.assertIn("rate = 10%", shown)
        field.fill("ten")
        expect(self.page.locator("#outdated")).to_be_visible()
        self.assertIn("the input rate=ten: it must be a number", self.run_script(status="error"))
        self.press("Reset rate")
        self.assertIn("Bo has 110.25", self.run_script())

    def test_a_default_that_is_edited_takes_over_from_its_field(self):
        self.write("input rate = 5%\nshow 100 * rate")
        self.page.get_by_label("rate", exact=True).fill("9%")
        self.write("input rate = 6%\nshow 100 * rate")
        self.assertRegex(self.run_script(), r"^6\b")
        expect(self.page.get_by_label("rate", exact=True)).to_have_value("6%")
        self.assertRegex(self.run_script("input rate = 5%\nshow 100 * rate"), r"^5\b")

    def test_fields_can_be_written_into_the_script_and_a_reload_says_what_it_undid(self):
        self.write('input who = "Zoë"; input rate = 5%  # a year\nshow who\nshow 100 * rate')
        fields = {"who": 'A {"b"} \\', "rate": "6.5%"}
        for reloads in (True, False):
            for name, text in fields.items():
                self.page.get_by_label(name, exact=True).fill(text)
            if reloads:
                self.reload()
                expect(self.page.get_by_role("alert")).to_contain_text("gone back to the script's values: who, rate")
        expect(self.page.get_by_role("alert")).to_be_empty()
        self.press("Write them into the script")
        expect(self.page.locator("#unwritten")).to_be_hidden()
        self.reload()
        self.assertEqual(self.run_script().splitlines()[:3], [fields["who"], "", "6.5"])
        expect(self.page.get_by_role("alert")).to_be_empty()

    def test_what_is_out_of_date_does_not_look_current(self):
        self.run_script()
        self.assertIn("still uses it", self.ask("let discount_rate = 5%"))
        self.ask('save result.by_status to "status.csv"')
        expect(self.shown.get_by_role("button", name="Download status.csv")).to_be_in_viewport()
        self.page.get_by_label("discount_rate", exact=True).fill("5%")
        expect(self.page.get_by_role("button", name="Download the report")).to_be_hidden()
        self.run_script()
        expect(self.page.locator("#files")).to_contain_text("saved by an earlier run")

    def test_the_prompt_answers_for_the_script_as_it_now_stands(self):
        self.assertEqual(self.ask("round(result.liability)"), golden_figure("liability"))
        self.ask("let twice = 2 * length(members)")
        self.assertEqual(self.ask("twice"), "400")
        self.assertIn("Did you mean `twice`?", self.ask("twise"))
        self.assertIn("per_year", self.ask(":help pension"))
        self.write("let members = [1, 2, 3]")
        self.assertEqual(self.ask("length(members)"), "3")

    def test_a_chart_is_drawn(self):
        self.run_script('plot [{year: y, cost: y * y} for y in 1..9] as "Cost"')
        expect(self.shown.locator("article.chart svg")).to_be_visible()

    def test_a_failed_check_and_an_error_are_in_the_status_and_keep_what_was_shown(self):
        self.run_script("expect 1 == 2\nshow 77", status="with 1 failed check")
        shown = self.run_script('show 77\nshow census("absent.csv")', status="Stopped by an error")
        self.assertRegex(shown, r"77\s+county.plan:2:.*there is no file absent.csv")
        expect(self.page.locator("#downloads button")).to_have_count(0)

    def test_an_endless_script_is_stopped(self):
        self.write(f"{ENDLESS}show 77\nshow slow(99)")
        self.press("Run")
        expect(self.shown).to_contain_text("77")
        # The page is still alive, and so is its checker.
        self.write("show nothing_here")
        expect(self.page.locator("#problems")).to_contain_text("nothing_here")
        expect(self.page.locator("#progress")).to_be_visible()
        self.press("Stop")
        self.assertEqual(self.ended(), "Stopped")
        self.assertIn("42", self.run_script("show 6 * 7"))

    def test_the_names_of_the_script_come_back_after_a_question_is_stopped(self):
        self.run_script(ENDLESS)
        self.page.locator("#prompt .CodeMirror").click()
        self.page.keyboard.insert_text("slow(99)")
        self.page.keyboard.press("Enter")
        self.press("Stop")
        self.press("As a workbook")
        expect(self.page.get_by_role("alert")).to_contain_text("Press Run first")
        self.assertEqual(self.ask("slow(3)"), "8")

    def test_a_long_valuation_shows_how_far_it_has_got(self):
        lines = (f"{20 + n % 45},{n % 2000 / 1000},{30000 + n},F,active\n" for n in range(50_000))
        self.add(self.file("county.csv", "age,service,salary,sex,status\n" + "".join(lines)))
        self.write(COUNTY.replace("retirement_age = 70", 'retirement_age = 70; timing = "continuous"'))
        self.press("Run")
        expect(self.page.locator("#activity")).to_contain_text(re.compile(r"Valuing, \d+%"))

    def test_the_script_the_report_and_saved_files_are_downloaded(self):
        script = COUNTY + 'save result.by_member to "out/each.csv"\nsave result.by_status to "status.xlsx"\n'
        self.run_script(script)
        liability = float(golden_figure("liability").replace(",", ""))

        self.assertEqual(self.download("Download the script").read_text(), script)
        report = self.download("Download the report")
        self.assertEqual(report.name, "county-report.html")
        self.assertIn(golden_figure("liability"), report.read_text())
        digest = hashlib.sha256((ROOT / "plans/county.csv").read_bytes()).hexdigest()
        self.assertIn(digest, report.read_text())
        self.assertIn("on termination when vested</td>", report.read_text())

        plain = self.download("Without its appendix").read_text()
        self.assertEqual((golden_figure("liability") in plain, digest in plain), (True, False))

        members = list(csv.DictReader(self.download("Download each.csv").read_text().splitlines()))
        self.assertEqual(len(members), 200)
        self.assertAlmostEqual(sum(float(row["liability"]) for row in members), liability, delta=0.5)
        header, *rows = openpyxl.load_workbook(self.download("Download status.xlsx")).active.values
        self.assertAlmostEqual(sum(row[header.index("liability")] for row in rows), liability, delta=0.5)
        book = openpyxl.load_workbook(self.download("As a workbook"))
        figures = [cell for sheet in book for row in sheet.values for cell in row if isinstance(cell, float)]
        self.assertIn(round(liability), [round(figure) for figure in figures])
