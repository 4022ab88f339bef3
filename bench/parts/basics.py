"""How long Accrue takes to start, and to build from nothing."""

import json
import shlex
import tempfile
import time

from harness.report import cores, print_table
from harness.workshop import ROOT, WORK, Workshop, prepare


def start(shop: Workshop) -> None:
    # `true` shows what starting any program costs on this machine.
    commands = {"`accrue eval '1 + 1'`": shlex.join([str(shop.accrue), "eval", "1 + 1"]), "`true`": "true"}
    export = WORK / "start.json"
    options = ("--shell=none", "--style=none", "--warmup=20", "--runs=300", f"--export-json={export}")
    prepare("hyperfine", *options, *commands.values())
    results = json.loads(export.read_text())["results"]
    rows = [[name, f"{1000 * result['median']:.1f}"] for name, result in zip(commands, results, strict=True)]
    print_table("Start-up", ["Command", "Milliseconds"], rows)


def build(_: Workshop) -> None:
    uncached = ("env", "CCACHE_DISABLE=1")
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        prepare(*uncached, "cmake", "-S", ROOT, "-B", folder, "-G", "Ninja", "--log-level=WARNING")
        for name, target in (("The program", "accrue"), ("With the unit tests", "accrue_tests")):
            prepare(*uncached, "ninja", "-C", folder, "-j", str(cores()), "--quiet", target)
            rows.append([name, f"{time.perf_counter() - began:.0f}"])
    print_table("Clean build", ["Target", "Seconds"], rows)
