"""What `save` writes is read back by other programs, and a save that fails loses nothing."""

import csv
import datetime
import json
import resource
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
from accrue_command import ACCRUE, ROOT, output_of

COUNTY = f'use "{ROOT}/plans/county.plan"\n'
MANY = "[{n: n, root: sqrt(n)} for n in 1..%d]"
FORMULAS = ["=1+1", "+A1", "-A1", "@SUM(A1)", " =1+1", "\t=1+1"]


class Saving(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.script = self.folder / "script.plan"

    def saved(self, value: str, name: str, before: str = "") -> Path:
        self.script.write_text(f'{before}save {value} to "{name}"')
        output_of("run", self.script)
        return self.folder / name

    def contents(self) -> dict[str, bytes]:
        return {file.name: file.read_bytes() for file in self.folder.iterdir() if file.is_file()}

    def refused(self, script: str, message: str, size_limit: int | None = None) -> None:
        """The run fails with the message, and changes no file."""

        def fill_disk() -> None:
            if size_limit is not None:
                signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
                resource.setrlimit(resource.RLIMIT_FSIZE, (size_limit, size_limit))

        self.script.write_text(script)
        before = self.contents()
        done = subprocess.run([ACCRUE, "run", self.script], capture_output=True, text=True, preexec_fn=fill_disk)
        self.assertEqual(done.returncode, 1)
        self.assertIn(message, done.stderr)
        self.assertEqual(self.contents(), before)

    def test_a_result_has_a_sheet_for_each_table(self) -> None:
        book = openpyxl.load_workbook(self.saved("result", "out.xlsx", COUNTY))
        self.assertEqual(book.sheetnames, ["summary", "by_member", "by_benefit", "by_status", "cash_flows"])
        totals = json.loads(self.saved("result", "out.json", COUNTY).read_text())
        summary = {name.value: cell for name, cell in book["summary"].iter_rows(min_row=2)}
        self.assertEqual(list(summary), list(totals))
        for name, total in totals.items():
            self.assertAlmostEqual(summary[name].value / total, 1, places=14)
        self.assertEqual(summary["liability"].number_format, "#,##0")
        self.assertEqual(summary["normal_cost_rate"].number_format, "#,##0.000%")
        for name in "by_member", "by_benefit", "by_status":
            header, *rows = book[name].values
            self.assertAlmostEqual(sum(row[header.index("liability")] for row in rows), totals["liability"], places=5)
            self.assertEqual(book[name].freeze_panes, "A2")

    def test_cells_keep_their_kinds(self) -> None:
        rows = '[{id: "007", born: 1960-02-29, vested: true, year: 2026, pay: 123_456.78}, {born: 1899-12-31}]'
        sheet = openpyxl.load_workbook(self.saved(rows, "out.XLSX"))["results"]
        _, first, second = sheet.values
        self.assertEqual(first, ("007", datetime.datetime(1960, 2, 29), True, 2026, 123456.78))
        self.assertEqual(second, (None, "1899-12-31", None, None, None))
        self.assertEqual([sheet["D2"].number_format, sheet["E2"].number_format], ["0", "#,##0.00"])
        self.assertGreater(sheet.column_dimensions["E"].width, len("123,456.78"))

    def test_sheet_names_are_short_and_distinct(self) -> None:
        tail = "x" * 40
        book = openpyxl.load_workbook(self.saved(f"{{a{tail}: [1], b{tail}: [2], history: [3]}}", "out.xlsx"))
        self.assertEqual(book.sheetnames, ["x" * 31, "x" * 29 + " 2", "history 2"])

    def test_text_is_never_a_formula(self) -> None:
        harmless = ["-12.5", "a=b", "<r><t>é & ü</t></r>", "x;=1"]
        texts = "[" + ", ".join(f'"{text}"' for text in FORMULAS + harmless) + ", -3]"
        sheet = openpyxl.load_workbook(self.saved(texts, "out.xlsx"))["results"]
        cells = [(cell.value, cell.data_type) for cell in sheet["A"][1:]]
        self.assertEqual(cells, [(text, "s") for text in FORMULAS + harmless] + [(-3, "n")])
        written = self.saved(texts, "out.csv").read_text()
        self.assertEqual(written, output_of("eval", texts, "--format", "csv"))
        lines = [cell for (cell,) in csv.reader(written.splitlines())]
        self.assertEqual(lines, ["value", *("'" + text for text in FORMULAS), *harmless, "-3"])

    def test_text_comes_back_as_it_was(self) -> None:
        for name in "out.csv", "out.xlsx":
            with self.subTest(name):
                file = self.saved('[{note: "_xyzzy_x0041_x0042_|1"}]', name)
                self.assertEqual(output_of("eval", f'read_rows("{file}").note[0] == "_xyzzy_x0041_x0042_|1"'), "true\n")

    def test_a_chart(self) -> None:
        chart = ElementTree.parse(self.saved(MANY % 10, "roots.svg")).getroot()
        self.assertEqual(chart.tag, "{http://www.w3.org/2000/svg}svg")

    def test_links_and_permissions_are_kept(self) -> None:
        target = self.folder / "target.csv"
        (self.folder / "link.csv").symlink_to("target.csv")
        self.saved("1", "link.csv")
        target.chmod(0o640)
        self.assertTrue(self.saved("2", "link.csv").is_symlink())
        self.assertEqual((target.read_text(), target.stat().st_mode & 0o777), ("value\n2\n", 0o640))

    def test_an_input_is_not_overwritten(self) -> None:
        census = self.folder / "members.csv"
        census.write_text("age,salary\n40,50000\n")
        (self.folder / "soft.csv").symlink_to(census)
        (self.folder / "hard.csv").hardlink_to(census)
        (self.folder / "script.csv").symlink_to(self.script)
        for name in "./members.csv", "soft.csv", "hard.csv", "script.csv":
            with self.subTest(name):
                self.refused(f'save census("members.csv") to "{name}"', "which this run has read")

    def test_what_cannot_be_saved(self) -> None:
        (self.folder / "folder.csv").mkdir()
        self.refused('save 1 to "out.xls"', ".csv, .json, .xlsx or .svg")
        self.refused('save 1 to "absent/out.csv"', "there is no folder")
        self.refused('save 1 to "folder.csv"', "is a directory")
        self.refused('save sqrt to "out.csv"', "a function cannot be saved")
        self.refused('save 1..1_048_576 to "out.xlsx"', "1,048,576 rows, but a workbook allows 1,048,575")
        self.refused(f'save "{"x" * 40_000}" to "out.xlsx"', "32,767 characters")

    def test_a_full_disk_leaves_the_old_file(self) -> None:
        for name in "out.csv", "out.json", "out.xlsx":
            self.saved("1", name)
            # A workbook's sheets pass through scratch files far larger than it is.
            for limit in 1_000, 100_000:
                with self.subTest(name=name, limit=limit):
                    self.refused(f'save {MANY % 5_000} to "{name}"', "file too large", limit)

    def test_a_stopped_run_leaves_the_old_file(self) -> None:
        self.saved("1", "out.csv")
        self.script.write_text('save sqrt(1..5_000_000) to "out.csv"')
        before = self.contents()
        with subprocess.Popen(
            [ACCRUE, "run", self.script],
            stderr=subprocess.DEVNULL,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as run:
            # The fourth word counts the bytes written. A sanitizer writes some of its own at the start.
            while run.poll() is None and int(Path(f"/proc/{run.pid}/io").read_text().split()[3]) < 2_000_000:
                time.sleep(0.001)
            run.send_signal(signal.SIGINT)
        self.assertEqual(run.returncode, 130)
        self.assertEqual(self.contents(), before)
