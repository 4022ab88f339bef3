"""Print results as the Markdown tables of docs/performance.md."""

import os
import platform
from collections.abc import Sequence
from pathlib import Path

from harness.measure import Timing


def system_entry(file: str, key: str) -> str:
    entries = (line.partition(":") for line in Path(file).read_text().splitlines())
    return next((value.strip() for name, _, value in entries if name.strip() == key), "")


def cores() -> int:
    return len(os.sched_getaffinity(0))


def hardware() -> str:
    processor = system_entry("/proc/cpuinfo", "model name") or platform.machine()
    gigabytes = int(system_entry("/proc/meminfo", "MemTotal").split()[0]) * 1024 / 1e9
    return f"{processor}, {cores()} cores, {gigabytes:.0f} GB, {platform.freedesktop_os_release()['PRETTY_NAME']}"


def print_table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    rule = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]
    print(f"\n### {title}\n")
    for row in (header, rule, *rows):
        cells = [row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]
        print(f"| {' | '.join(cells)} |", flush=True)


def print_timings(title: str, timings: Sequence[Timing]) -> None:
    """Print time and memory, each with its ratio to the first row's."""
    first = timings[0]
    rows = [
        [
            timing.name,
            f"{timing.seconds:.3f}",
            f"{timing.seconds / first.seconds:.2f}",
            f"{timing.megabytes:,.0f}",
            f"{timing.megabytes / first.megabytes:.2f}",
        ]
        for timing in timings
    ]
    print_table(title, ["Run", "Seconds", "Time ratio", "Peak MB", "Memory ratio"], rows)
