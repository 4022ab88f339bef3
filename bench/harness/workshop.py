"""Make what the parts need, when they first need it, and keep it in build-bench/."""

import subprocess
import sys
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from harness.measure import BenchError, Program

ROOT = Path(__file__).resolve().parents[2]
BENCH = ROOT / "bench"
WORK = ROOT / "build-bench"
COUNTY = ROOT / "plans/county.plan"

# Each kind of census, with the program in bench/ that makes it and that program's options.
CENSUSES = {
    "actives": ("make-census", "--actives"),
    "extras": ("make-census", "--actives", "--extras"),
    "state": ("make-state-census",),
    "lives": ("make-lives",),
}


def prepare(*command: str | Path) -> None:
    """Run a step whose output is no part of the report."""
    subprocess.run(command, stdout=sys.stderr, check=True)


def write_county_terms() -> None:
    """Write county.plan without its valuation, which `use` would run, for the scripts in bench/plans."""
    terms, found, _ = COUNTY.read_text().partition("\nlet result = ")
    if not found:
        raise BenchError(f"{COUNTY} has no line that starts with `let result = `, where its terms end")
    (WORK / "county_terms.plan").write_text(terms + "\n")


class Workshop:
    def __init__(
        self, members: int, runs: int, accrue: Path | None, before: Path | None, features: Sequence[str]
    ) -> None:
        self.before = before
        self.members = members
        self.runs = runs
        self.given_accrue = accrue
        self.features = features
        WORK.mkdir(exist_ok=True)
        prepare(ROOT / "scripts/install", "build", "bench")
        write_county_terms()

    @cached_property
    def accrue(self) -> Path:
        if self.given_accrue:
            return self.given_accrue.resolve()
        prepare(ROOT / "scripts/build", "accrue")
        return ROOT / "build/accrue"

    @cached_property
    def python(self) -> Path:
        python = WORK / "venv/bin/python"
        if not (WORK / "venv/bin/pip").exists():
            prepare(sys.executable, "-m", "venv", WORK / "venv")
        quiet = ("--quiet", "--disable-pip-version-check")
        prepare(python, "-m", "pip", "install", *quiet, "--requirement", BENCH / "requirements.txt")
        return python

    @cached_property
    def tables(self) -> Path:
        """The folder of the Society of Actuaries' XTbML files that comes with pymort."""
        ask = "import sysconfig; print(sysconfig.get_path('purelib'))"
        return Path(subprocess.check_output([self.python, "-c", ask], text=True).strip()) / "pymort/table_xml"

    def compiled(self, name: str) -> Path:
        rivals = BENCH / "rivals"
        prepare("g++", f"@{rivals / 'compile_flags.txt'}", rivals / f"{name}.cpp", "-o", WORK / name)
        return WORK / name

    def census(self, members: int, kind: str = "actives") -> Path:
        """A census of one of the kinds in CENSUSES, the same on every machine."""
        name, *options = CENSUSES[kind]
        maker = BENCH / name
        path = WORK / f"{kind}-{members}.csv"
        if not path.exists() or path.stat().st_mtime < maker.stat().st_mtime:
            print(f"Making {path.name}", file=sys.stderr)
            # An interrupted run must not leave a short census under the real name.
            draft = path.with_suffix(".part")
            with draft.open("w") as file:
                subprocess.run([sys.executable, maker, str(members), *options], stdout=file, check=True)
            draft.replace(path)
        return path

    def script(
        self, name: str, file: str | Path, *options: str, members: int | None = None, kind: str = "actives"
    ) -> Program:
        """Accrue on a script in bench/plans, or at a full path, with a census if `members` is given."""
        census = ["--set", f"members_file={self.census(members, kind)}"] if members else []
        return Program(name, [self.accrue, "run", BENCH / "plans" / file, "--format", "json", *census, *options])

    def earlier(self, program: Program) -> Program:
        """The same script in the build that --before names."""
        if not self.before:
            raise BenchError("this part needs --before")
        return Program(f"{program.name}, earlier build", [self.before.resolve(), *program.command[1:]])

    def rival(self, name: str, file: str, *arguments: str | Path) -> Program:
        """A Python program in bench/rivals."""
        return Program(name, [self.python, BENCH / "rivals" / file, *arguments])
