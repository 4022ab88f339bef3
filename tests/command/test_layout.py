"""The valuation's folders include only the folders below them, and every header says what it is for."""

import re
import unittest

from accrue_command import ROOT

USES = {
    "terms": set(),
    "model": {"terms"},
    "engine": {"terms", "model"},
    "cost": {"terms", "model", "engine"},
    "coverage": {"terms", "model", "engine"},
    "risk": {"terms", "model", "engine"},
    "funding": {"terms", "model", "engine", "cost"},
}


class Layout(unittest.TestCase):
    def test_each_folder_of_the_valuation_uses_only_those_below_it(self) -> None:
        valuation = ROOT / "stdlib/valuation"
        self.assertEqual({entry.name for entry in valuation.iterdir()}, set(USES))
        for file in valuation.glob("*/*.?pp"):
            with self.subTest(file.name):
                used = set(re.findall(r'#include "stdlib/valuation/(\w+)/', file.read_text()))
                self.assertLessEqual(used, USES[file.parent.name] | {file.parent.name})

    def test_no_two_files_of_the_prelude_define_one_name(self) -> None:
        """They are loaded as scripts need them, so one could not be relied on to hide another."""
        text = "".join(file.read_text() for file in (ROOT / "stdlib/prelude").glob("*.plan"))
        names = re.findall(r"(?m)^(?:let|plan|basis|method) (\w+)", text)
        self.assertIn("sensitivity", names)
        self.assertEqual({name for name in names if names.count(name) > 1}, set())

    def test_each_header_opens_with_its_job(self) -> None:
        layers = ("lang", "runtime", "stdlib", "cli", "embed", "web", "tests")
        headers = [file for layer in layers for file in (ROOT / layer).rglob("*.hpp")]
        self.assertGreater(len(headers), 100)
        silent = [str(file.relative_to(ROOT)) for file in headers if not file.read_text().startswith("// ")]
        self.assertEqual(silent, [])
