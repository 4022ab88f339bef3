"""The release's number stands in CMakeLists.txt, and whatever repeats it agrees."""

import json
import re
import tempfile
import tomllib
import unittest
from pathlib import Path

from accrue_command import ROOT, output_of


class Version(unittest.TestCase):
    def setUp(self) -> None:
        self.version = output_of("--version").split()[1]

    def test_the_upgrade_page_starts_with_this_release(self) -> None:
        releases = re.findall(r"^## (\d+\.\d+\.\d+)$", (ROOT / "docs/upgrading.md").read_text(), re.MULTILINE)
        self.assertEqual(releases[:1], [self.version])
        self.assertEqual(releases, sorted(set(releases), key=lambda one: list(map(int, one.split("."))), reverse=True))

    def test_the_extension(self) -> None:
        self.assertEqual(json.loads((ROOT / "editors/vscode/package.json").read_text())["version"], self.version)

    def test_the_wheel(self) -> None:
        (source,) = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["dynamic-metadata"]
        self.assertEqual(re.findall(source["regex"], (ROOT / source["input"]).read_text()), [self.version])

    def test_a_report(self) -> None:
        page = Path(self.enterContext(tempfile.TemporaryDirectory())) / "a.html"
        output_of("eval", "1", "--report", page)
        self.assertIn(f"Worked out with Accrue {self.version}.", page.read_text())
