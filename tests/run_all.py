"""Run tests in parts, one on each core. The last line is the total. ACCRUE_PROGRAM names a build other than build/."""

import argparse
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path

ACCRUE = Path(os.environ.get("ACCRUE_PROGRAM", "build/accrue")).absolute()
UNIT = Path("tests/unit")
COMMAND = Path("tests/command")
PYTHON = Path("tests/python")
WEB = Path("tests/web")
# More parts than cores, so that the cores finish together.
PARTS = 8
COUNTS = re.compile(r"^(?:.*test cases:.* )?(\d+) passed[ ,|]+(\d+) failed.*\n", re.MULTILINE)
ROUTINE = re.compile(r"^(\[doctest\] |=+$|Not counted: |Using configuration: ).*\n", re.MULTILINE)


@dataclass
class Part:
    title: str
    command: list[str | Path]
    cases: int | None = None


def unit_parts() -> list[Part]:
    program = ACCRUE.with_name("accrue_tests")
    listing = subprocess.run([program, "--count"], capture_output=True, text=True, check=True).stdout
    count = int(re.findall(r"filters: (\d+)", listing)[0])
    size = -(-count // PARTS)
    spans = [(first, min(first + size - 1, count)) for first in range(1, count + 1, size)]
    return [
        Part(f"{UNIT} {first} to {last}", [program, f"--first={first}", f"--last={last}"], last - first + 1)
        for first, last in spans
    ]


def command_parts(files: list[Path]) -> list[Part]:
    # The limits take longest, so they start first.
    in_order = sorted(files, key=lambda file: (file.name != "test_limits.py", file))
    return [Part(str(file), [sys.executable, COMMAND / "run_file.py", file]) for file in in_order]


def scripts_in(suite: Path) -> list[Path]:
    """As `accrue test` finds them. What holds none is passed on, for it to judge."""
    found = [file for file in suite.rglob("*.plan") if file.is_file() and "/." not in f"/{file.relative_to(suite)}"]
    return sorted(found) or [suite]


def script_parts(scripts: list[Path]) -> list[Part]:
    # A part with nothing but libraries in it would fail, so none is small.
    count = min(PARTS, -(-len(scripts) // 20))
    # Strictly, so that a false warning cannot pass.
    test: list[str | Path] = [ACCRUE, "test", "--strict"]
    return [Part(f"scripts, part {n + 1} of {count}", [*test, *scripts[n::count]]) for n in range(count)]


def parts_of(suites: list[Path], left_out: list[str]) -> list[Part]:
    files: list[Path] = []
    scripts: list[Path] = []
    for suite in suites:
        if suite in (COMMAND, PYTHON, WEB):
            files += suite.glob("test_*.py")
        elif suite.parent in (COMMAND, PYTHON, WEB):
            files.append(suite)
        elif suite != UNIT:
            scripts += [script for script in scripts_in(suite) if str(script) not in left_out]
    kept = [file for file in files if file.name not in left_out]
    return command_parts(kept) + (unit_parts() if UNIT in suites else []) + script_parts(scripts)


def run(part: Part) -> tuple[int, int, str]:
    """How many passed and failed, and what to print. A crash counts as a failure, and so does running no test."""
    done = subprocess.run(
        part.command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace"
    )
    output = done.stdout
    passed, failed = map(int, (COUNTS.findall(output) or [(0, 0)])[-1])
    if part.cases is not None and passed > 0:
        # doctest counts the cases outside the part as passed.
        passed = part.cases - failed
    if failed == 0 and (done.returncode != 0 or passed == 0):
        output += f"It did not finish its tests (exit status {done.returncode})\n"
        failed = 1
    if failed == 0:
        output = ROUTINE.sub("", COUNTS.sub("", output))
    return passed, failed, f"{output}{'FAILED' if failed else 'ok':6} {part.title} ({passed} of {passed + failed})"


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/run-tests", description=__doc__)
    parser.add_argument(
        "suites",
        metavar="SUITE",
        nargs="*",
        type=Path,
        default=[COMMAND, PYTHON, UNIT, Path("plans"), Path("tests/scripts")],
        help=f"{UNIT}, {COMMAND}, {PYTHON}, {WEB} or one of their files, or scripts; from the project's root",
    )
    parser.add_argument(
        "--without",
        metavar="FILE",
        action="append",
        default=[],
        help=f"a file of {COMMAND} by name, or a script by path",
    )
    asked = parser.parse_args()

    os.environ["PYTHONPATH"] = str(ACCRUE.with_name("python"))
    passed = failed = 0
    pool = ThreadPoolExecutor(len(os.sched_getaffinity(0)))
    try:
        for ended in as_completed([pool.submit(run, part) for part in parts_of(asked.suites, asked.without)]):
            good, bad, report = ended.result()
            print(report, flush=True)
            passed += good
            failed += bad
    finally:
        # After Ctrl-C, the parts that are waiting must not start.
        pool.shutdown(cancel_futures=True)
    print(f"{passed} passed, {failed} failed")
    return 0 if passed > 0 and failed == 0 else 1


if __name__ == "__main__":
    sys.exit(main())
