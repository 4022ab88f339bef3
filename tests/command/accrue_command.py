"""Run the built program, as a user would. ACCRUE_PROGRAM names one other than build/accrue."""

import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
ACCRUE = Path(os.environ.get("ACCRUE_PROGRAM", ROOT / "build/accrue"))


def run(arguments: tuple[str | Path, ...], environment: dict[str, str]) -> subprocess.CompletedProcess[str]:
    """The caller's own ACCRUE_ settings are left out."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("ACCRUE_")}
    return subprocess.run([ACCRUE, *arguments], env=inherited | environment, capture_output=True, text=True)


def output_of(*arguments: str | Path, environment: dict[str, str] | None = None) -> str:
    """The standard output of a run that must succeed."""
    done = run(arguments, environment or {})
    if done.returncode != 0:
        raise AssertionError(f"accrue ended with status {done.returncode}\n{done.stderr}")
    return done.stdout


def failure_of(*arguments: str | Path) -> str:
    """The standard error of a run that must report a fault, and not crash."""
    done = run(arguments, {})
    if done.returncode not in (1, 2):
        raise AssertionError(f"accrue ended with status {done.returncode}\n{done.stderr}")
    return done.stderr
