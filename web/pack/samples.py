"""The scripts and data of plans/, as the page offers them."""

import itertools
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

# By the folder within plans/. Any other folder holds a paper.
GROUPS = {
    "": "The county plan",
    "city": "More plans",
    "florida": "More plans",
    "mill": "More plans",
    "study": "More plans",
    "texas_trs": "More plans",
    "cookbook": "Cookbook",
    "statutory": "Accounting and funding standards",
}
PAPERS = "Five papers, reworked"
FIRST = "plans/county.plan"


def plan_samples() -> dict[str, str]:
    files = sorted(file for file in (ROOT / "plans").rglob("*") if file.suffix in (".plan", ".csv"))
    return {file.relative_to(ROOT).as_posix(): file.read_text() for file in files}


def groups_of(samples: dict[str, str]) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {title: [] for title in [*GROUPS.values(), PAPERS]}
    for path in sorted(samples, key=lambda path: path != FIRST):
        _, *folders, name = path.split("/")
        if name.endswith(".plan"):
            groups[GROUPS.get(folders[0] if folders else "", PAPERS)].append(path)
    return groups


def summary(script: str) -> str:
    """The comment that opens a script."""
    comment = itertools.takewhile(lambda line: line.startswith("#"), script.splitlines())
    return " ".join(line.lstrip("# ") for line in comment if not line.startswith("## names:"))


def examples_page(groups: dict[str, list[str]], samples: dict[str, str]) -> str:
    """As Markdown. A script with no golden file only serves others, and is left to the list of scripts."""
    lines = ["# Examples", "Choose one to open it in the editor, then press **Run**. Your own changes are kept."]
    for title, scripts in groups.items():
        lines.append(f"## {title}")
        for path in scripts:
            if (ROOT / path).with_suffix(".out").exists():
                lines.append(f"[{path.removeprefix('plans/')}]({path})\\\n{summary(samples[path])}")
    return "\n\n".join(lines)
