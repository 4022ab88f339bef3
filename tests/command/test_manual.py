"""The examples in README.md and docs/ run as shown, and the links lead somewhere.

The word after a code fence says how its block is checked. A page's blocks run in order, in one new folder that holds a
copy of plans/.

    accrue             a script, which must succeed under --strict
    accrue continued   the same, added to the end of the script before it
    output             exactly what the script just above printed
    csv NAME           a file for the later blocks to read
    console            each `$ command` is run, and must print exactly the lines below it
    repl               each `> line` is typed, and the lines between are what is printed
    cpp PATH           an excerpt, which must be in that file
    cpp                a program, which must compile against the public header
    python             run by tests/python/test_manual_examples.py, with the `output` after it
    sh                 commands that build, install or measure: not run, but the syntax must be right
    text, cmake        not run: a synopsis, a diagram or a fragment
"""

import os
import re
import shlex
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from accrue_command import ACCRUE, ROOT
from manual_pages import Block, all_pages, anchors, blocks, links, prose, written_pages

FOLDERS = "bench|cli|cmake|docs|embed|lang|plans|runtime|scripts|stdlib|tests|web"
SOURCE_PATH = re.compile(rf"(?<![\w/.-])(?:{FOLDERS})/[\w./-]*[\w/]")


class Reader(unittest.TestCase):
    """Follows one page from top to bottom."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.maxDiff = None
        self.folder = folder
        self.script = ""
        self.printed = ""
        self.last_printed = ""
        shutil.copytree(ROOT / "plans", folder / "plans")

    def shell(self, command: str, typed: str = "") -> subprocess.CompletedProcess[str]:
        environment = {"PROGRAM": str(ACCRUE.resolve()), "PATH": os.environ["PATH"], "HOME": str(self.folder)}
        call = ["bash", "-c", f'accrue() {{ "$PROGRAM" "$@"; }}\n{command}']
        return subprocess.run(call, cwd=self.folder, env=environment, input=typed, capture_output=True, text=True)

    def output_of(self, command: str, typed: str = "") -> str:
        done = self.shell(command, typed)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout

    def run_script(self, block: Block) -> None:
        self.assertIn(block.detail, ("", "continued"))
        if not block.detail:
            self.script = self.printed = ""
        self.script += block.text
        (self.folder / "example.plan").write_text(self.script)
        printed = self.output_of("accrue run example.plan --strict")
        self.last_printed = printed.removeprefix(self.printed).lstrip("\n")
        self.printed = printed

    def run_console(self, block: Block) -> None:
        before, *commands = re.split(r"(?m)^\$ ", block.text)
        self.assertEqual(before, "", "a console block starts with `$ `")
        for entry in commands:
            command, _, shown = entry.partition("\n")
            done = self.shell(command)
            self.assertEqual(done.stdout + done.stderr, shown)
            self.assertEqual(done.returncode != 0, "error: " in shown, f"the exit status is {done.returncode}")

    def run_repl(self, block: Block) -> None:
        lines = block.text.splitlines(keepends=True)
        typed = "".join(line[2:] for line in lines if line.startswith("> "))
        shown = "".join(line for line in lines if not line.startswith("> "))
        self.assertEqual(self.output_of("accrue repl", typed), shown)

    def follow(self, block: Block) -> None:
        match block.kind:
            case "accrue":
                self.run_script(block)
            case "python":
                self.last_printed = None
            case "output" if self.last_printed is None:
                pass
            case "output":
                self.assertEqual(self.last_printed, block.text)
            case "csv":
                (self.folder / block.detail).write_text(block.text)
            case "console":
                self.run_console(block)
            case "repl":
                self.run_repl(block)
            case "cpp" if block.detail:
                self.assertIn(" ".join(block.text.split()), " ".join((ROOT / block.detail).read_text().split()))
            case "cpp":
                include = shlex.quote(str(ROOT / "embed/include"))
                self.output_of(f"c++ -std=c++17 -fsyntax-only -I {include} -x c++ -", block.text)
            case "sh":
                self.output_of("bash -n", block.text)
            case _:
                self.assertIn(block.kind, ("text", "cmake"), "the fence must say how to check its block")


class Manual(unittest.TestCase):
    def test_examples_run_as_shown(self) -> None:
        kinds = set()
        for page in written_pages():
            reader = Reader(Path(self.enterContext(tempfile.TemporaryDirectory())))
            for block in blocks(page):
                kinds.add(block.kind)
                with self.subTest(f"{page.name}:{block.line}"):
                    reader.follow(block)
        self.assertLessEqual({"accrue", "output", "console", "repl"}, kinds)

    def test_no_example_is_outside_a_fence(self) -> None:
        for page in written_pages():
            with self.subTest(page.name):
                self.assertEqual(re.findall(r"\n\n    \S.*|.*```.*", prose(page)), [])

    def test_links_lead_to_a_file_and_a_heading(self) -> None:
        for page in all_pages():
            for file, anchor in links(page):
                with self.subTest(page=page.name, link=f"{file}#{anchor}"):
                    self.assertTrue(file.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(file))

    def test_source_paths_exist(self) -> None:
        for page in written_pages():
            named = set(SOURCE_PATH.findall(page.read_text()))
            with self.subTest(page.name):
                self.assertEqual(sorted(path for path in named if not (ROOT / path).exists()), [])

    def test_the_contents_list_every_page(self) -> None:
        readme, contents = ROOT / "README.md", ROOT / "docs/README.md"
        self.assertIn(contents, {file for file, _ in links(readme)})
        listed = {readme, contents} | {file for file, _ in links(contents)}
        self.assertEqual([page.name for page in written_pages() if page not in listed], [])
