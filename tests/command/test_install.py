"""What is installed or packaged works away from the checkout, and another CMake project can use it."""

import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from accrue_command import ACCRUE, ROOT, output_of

BUILD = ACCRUE.resolve().parent
COUNTY = "share/accrue/plans/county.plan"


def call(*words: str | Path, folder: Path) -> str:
    """The output of a command that must succeed, with nothing of the caller's but PATH."""
    environment = {"PATH": os.environ["PATH"], "HOME": str(folder), "LC_ALL": "C.UTF-8"}
    done = subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode != 0:
        raise AssertionError(f"{words[0]} ended with status {done.returncode}\n{done.stdout}{done.stderr}")
    return done.stdout


def build_setting(name: str) -> str:
    return str(re.findall(rf"^{name}:\w+=(.*)$", (BUILD / "CMakeCache.txt").read_text(), re.MULTILINE)[0])


def commands() -> set[str]:
    return set(re.findall(r"^  ([a-z]+) ", output_of("--help"), re.MULTILINE))


def options(*command: str) -> set[str]:
    return set(re.findall(r"(?:^  |,)(--?[a-z][-a-z]*)", output_of(*command, "--help"), re.MULTILINE))


class Installed(unittest.TestCase):
    folder: Path
    prefix: Path

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        call("cmake", "--install", BUILD, "--prefix", cls.folder / "first", folder=cls.folder)
        # Moving it shows that nothing depends on where it was put.
        cls.prefix = (cls.folder / "first").rename(cls.folder / "prefix")

    def call(self, *words: str | Path) -> str:
        return call(*words, folder=self.folder)

    def assert_works(self, prefix: Path) -> None:
        program = prefix / "bin/accrue"
        self.assertEqual(self.call(program, "--version"), f"accrue {build_setting('CMAKE_PROJECT_VERSION')}\n")
        self.assertEqual(self.call(program, "run", prefix / COUNTY), (ROOT / "plans/county.out").read_text())
        self.assertIn("annuity(", self.call(program, "help", "annuity"))

    def completed(self, *words: str) -> set[str]:
        script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
            read -r _ _ function _ < <(complete -p accrue)
            "$function" "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; printf '%s\\n' "${COMPREPLY[@]}" """
        completion = self.prefix / "share/bash-completion/completions/accrue"
        return set(self.call("bash", "-c", script, completion, self.prefix / "bin/accrue", *words).split())

    def test_program_runs_from_another_folder(self) -> None:
        self.assert_works(self.prefix)
        self.call(self.prefix / "bin/accrue", "new", "mine")
        self.assertRegex(self.call(self.prefix / "bin/accrue", "test", "mine"), r"[1-9]\d* passed, 0 failed")

    def test_every_example_finds_the_scripts_that_it_uses(self) -> None:
        examples = list((self.prefix / "share/accrue/plans").rglob("*.plan"))
        self.assertEqual(len(examples), len(list((ROOT / "plans").rglob("*.plan"))))
        self.call(self.prefix / "bin/accrue", "check", "--strict", *examples)

    def test_packages_hold_everything_and_name_what_they_need(self) -> None:
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", "packages")
        (program,) = (self.folder / "packages").glob("accrue_*.deb")
        (library,) = (self.folder / "packages").glob("libaccrue-dev_*.deb")
        unpacked = self.folder / "unpacked/usr"
        self.call("dpkg-deb", "--extract", program, unpacked.parent)
        self.assert_works(unpacked)
        for package in program, library:
            version = self.call("dpkg-deb", "--field", package, "Version")
            self.assertEqual(version.strip(), build_setting("CMAKE_PROJECT_VERSION"))
        depends = self.call("dpkg-deb", "--field", program, "Depends")
        for name in "libc6", "libstdc++6", "libfmt", "libtbb", "libzip", "libxlsxwriter", "libpugixml", "libolecf":
            self.assertIn(name, depends)

        self.call("dpkg-deb", "--extract", library, unpacked.parent)
        files = [path for path in unpacked.rglob("*") if path.is_file()]
        self.assertEqual({path.name for path in files}, {p.name for p in self.prefix.rglob("*") if p.is_file()})
        # Not the tail of another path, as a checkout at /accrue is of share/accrue.
        checkout = re.compile(rb"(?<![a-z])" + re.escape(bytes(ROOT)) + b"/")
        # The static libraries are not stripped, so they may name their sources.
        self.assertEqual([path for path in files if path.suffix != ".a" and checkout.search(path.read_bytes())], [])

    def test_manual_page_has_the_commands_and_options_of_the_program(self) -> None:
        source = self.prefix / "share/man/man1/accrue.1"
        self.assertEqual(self.call("bash", "-c", 'man --warnings --local-file "$0" 2>&1 >/dev/null', source), "")
        page = self.call("man", "--manpath", self.prefix / "share/man", "accrue")
        sections = dict(re.findall(r"^([A-Z ]+)\n((?: .*\n|\n)+)", page, re.MULTILINE))
        self.assertIn("run", commands())
        self.assertEqual(set(re.findall(r"^ {7}([a-z]+)", sections["COMMANDS"], re.MULTILINE)), commands())
        self.assertEqual(
            set(re.findall(r"(?:^ {7}|, )(--?[a-z][-a-z]*)", sections["OPTIONS"], re.MULTILINE)),
            options().union(*(options(command) for command in commands())),
        )

    def test_completion_offers_every_command_and_option(self) -> None:
        self.assertEqual(self.completed(""), commands())
        self.assertEqual(self.completed("-"), options())
        for command in commands():
            self.assertEqual(self.completed(command, "-"), options(command))
        self.assertEqual(self.completed("re"), {"repl"})
        self.assertEqual(self.completed("run", "--fo"), {"--format"})

    def test_completion_offers_values_and_scripts(self) -> None:
        self.assertEqual(self.completed("run", "--format", ""), {"text", "json", "csv"})
        self.assertEqual(self.completed("run", "--format", "=", "j"), {"json"})
        self.assertEqual(self.completed("run", "--set", "rate", "=", "p"), set())
        self.assertEqual(self.completed("run", "pre"), {"prefix"})
        self.assertEqual(self.completed("run", "prefix/share/accrue/plans/county."), {f"prefix/{COUNTY}"})

    def test_header_needs_only_the_standard_library(self) -> None:
        (header,) = (self.prefix / "include").rglob("*.*")
        self.assertEqual(header, self.prefix / "include/accrue/accrue.hpp")
        self.assertNotRegex(header.read_text(), r"#include (?!<[a-z_]+>)")

    def test_another_project_runs_scripts_and_reads_their_values(self) -> None:
        shutil.copytree(Path(__file__).parent / "consumer", self.folder / "consumer")
        alike = [f"-D{name}={build_setting(name)}" for name in ("CMAKE_CXX_COMPILER", "CMAKE_CXX_FLAGS")]
        self.call("cmake", "-S", "consumer", "-B", "built", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={self.prefix}", *alike)
        self.call("cmake", "--build", "built")
        output = self.call(self.folder / "built/consumer", self.prefix / COUNTY)
        read = dict(part.split(": ", 1) for part in output.split("\f")[:-1])

        self.assertAlmostEqual(float(read.pop("number")), (1 - 1.04**-10) / 0.04, places=12)
        (shown,) = json.loads(output_of("run", ROOT / "plans/county.plan", "--format", "json"))
        self.assertEqual(float(read.pop("liability")), shown["value"]["liability"])
        self.assertEqual(read.pop("printed"), output_of("eval", "[{n: n, square: n * n} for n in 1..4]"))
        for label, pattern in {
            "check": r"script:8:\d+(?s:.*)expect worth > 100",
            "warning": "warning: this replaces what the script has already saved",
            "wrong name": r"does not define `wroth`(?s:.*)`worth`",
            "wrong field": r"a record has no field `nane`(?s:.*)`name`",
            "wrong kind": "must be a number, but it is",
            "wrong item": "item 0 must be a number",
            "wrong index": "a list of 4 has no item 4",
            "mistake": r"script:2:10(?s:.*)show a \+ missing\n.*\^",
            "endless": r"error: .*10,?000",
            "no file": r"error: .*absent\.plan",
            "no input": "has no `input rate`",
        }.items():
            self.assertRegex(read.pop(label), pattern)
        self.assertEqual(
            read,
            {
                "text": "Ann",
                "truth": "true",
                "date": "19800229",
                "fields": "square",
                "size": "4",
                "row": "9",
                "items": "4",
                "column": "16",
                "kinds": "true",
                "shown": "Worth Ann",
                "failed": "1",
                "deep": "9000",
                "shared": "400",
                "members": "200",
            },
        )
