"""The manual's pages, taken apart into fenced blocks, links and anchors."""

import re
from dataclasses import dataclass
from pathlib import Path

from accrue_command import ROOT

FENCE = re.compile(r"^```([^\n]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


@dataclass(frozen=True)
class Block:
    line: int
    kind: str
    detail: str  # What follows the kind on the fence's first line.
    text: str


def written_pages() -> list[Path]:
    """All but the reference, which the program writes."""
    return [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def all_pages() -> list[Path]:
    others = [*ROOT.glob("docs/reference/*.md"), ROOT / "editors/README.md", ROOT / "stdlib/tables/README.md"]
    return written_pages() + sorted(others)


def blocks(page: Path) -> list[Block]:
    text = page.read_text()
    found = []
    for fence in FENCE.finditer(text):
        kind, _, detail = fence[1].partition(" ")
        found.append(Block(text.count("\n", 0, fence.start()) + 1, kind, detail, fence[2]))
    return found


def prose(page: Path) -> str:
    return FENCE.sub("", page.read_text())


def links(page: Path) -> list[tuple[Path, str]]:
    """The file and anchor of each relative link and picture."""
    text = re.sub(r"`[^`\n]*`", "", prose(page))
    targets = re.findall(r"\]\(([^)\s]+)\)", text) + re.findall(r'<img src="([^"]+)"', text)
    parts = [target.partition("#") for target in targets if not re.match(r"[a-z]+:", target)]
    return [((page.parent / file).resolve() if file else page, anchor) for file, _, anchor in parts]


def anchors(page: Path) -> set[str]:
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
