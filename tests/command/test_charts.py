"""Charts keep JSON and CSV whole, refuse what they cannot draw, and put each point where its axes say."""

import json
import re
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

from accrue_command import failure_of, output_of

SVG = "{http://www.w3.org/2000/svg}"
SQUARES = "[{x: x, y: x ^ 2} for x in 0..10]"


class Charts(unittest.TestCase):
    def svg(self, rows: str) -> ElementTree.Element:
        page = Path(self.enterContext(tempfile.TemporaryDirectory())) / "chart.html"
        output_of("eval", f"plot {rows}", "--report", page)
        return ElementTree.fromstring(re.findall("<svg.*</svg>", page.read_text(), re.DOTALL)[0])

    def test_json_and_csv_get_the_rows(self) -> None:
        printed = output_of("eval", f'plot {SQUARES} as "Squares"; show 2', "--format", "json")
        rows = [{"x": x, "y": x * x} for x in range(11)]
        self.assertEqual(json.loads(printed), [{"title": "Squares", "value": rows}, {"title": None, "value": 2}])
        self.assertEqual(output_of("eval", "plot [{x: 1, y: 2}]", "--format", "csv"), "x,y\n1,2\n")

    def test_points_lie_where_the_axes_say(self) -> None:
        chart = self.svg("[{x: 20 + x, y: 1000 * x ^ 2} for x in 0..10]")
        labels = {text.text: text for text in chart.iter(f"{SVG}text")}
        left, right = (float(labels[name].attrib["x"]) for name in ("20", "30"))
        foot, top = (float(labels[name].attrib["y"]) - 4 for name in ("0", "100,000"))
        line = [path for path in chart.iter(f"{SVG}path") if path.get("fill") == "none"][-1]
        points = re.findall(r"([\d.]+) ([\d.]+)", line.attrib["d"])
        self.assertEqual(len(points), 11)
        for step, (x, y) in enumerate(points):
            self.assertAlmostEqual((float(x) - left) / (right - left), step / 10, places=3)
            self.assertAlmostEqual((float(y) - foot) / (top - foot), step**2 / 100, places=3)

    def test_many_points_make_a_small_file(self) -> None:
        for rows in ("[{x: x, y: mod(x, 97)} for x in 1..200_000]", "[{x: mod(x, 40), y: x} for x in 1..200_000]"):
            self.assertLess(len(ElementTree.tostring(self.svg(rows))), 250_000)

    def test_extreme_numbers_are_drawn(self) -> None:
        for low, high in (("0", "0"), ("-1e299", "1e299"), ("1e-300", "2e-300"), ("1", "1 + 1e-15"), ("-5", "-5")):
            with self.subTest(low=low, high=high):
                chart = self.svg(f"[{{x: {low}, y: {low}}}, {{x: {high}, y: {high}}}]")
                self.assertNotRegex(ElementTree.tostring(chart).decode(), r"nan|inf")

    def test_what_cannot_be_drawn(self) -> None:
        nine = ", ".join(f"y{k}: 1" for k in range(9))
        for rows, cause in {
            "5": "a chart needs rows, but this is a number",
            "[1, 2]": "a chart needs rows",
            "[]": "no rows to plot",
            "[{x: 1}]": "only `x`",
            '[{x: 1, y: 2}, {x: 2, y: "a"}]': 'cannot plot `y`: row 2 has "a"',
            "[{x: 1, y: 2}, {y: 3}]": "row 2: its `x` is blank",
            "[{x: 1, y: 2}, {x: 2026-01-01, y: 3}]": "cannot plot `x`: row 2",
            "[{x: 1, y: 1e305}]": "too large",
            f"[{{x: 1, {nine}}}]": "9 series",
            '[{name: "n{k}", y: k} for k in 1..201]': "201 bars",
        }.items():
            with self.subTest(rows):
                self.assertIn(cause, failure_of("eval", f"plot {rows}"))
