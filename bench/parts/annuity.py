"""One call of `annuity` in a script's loop, beside two Python packages."""

from harness.measure import Program, check_agree, in_turn, run_once
from harness.report import print_table
from harness.workshop import Workshop

# Calls in a timed run, at one rate and at a new rate each time: enough to last some tenths of a second.
CALLS = {"Accrue": (200_000, 200_000), "pyliferisk": (1_000_000, 2_000), "actuarialmath": (2_000, 2_000)}
CHECKED_CALLS = 160
RATE_RANGES = (0.0, 0.02)


def loop(shop: Workshop, name: str, calls: int, rate_range: float) -> Program:
    if name == "Accrue":
        return shop.script(name, "annuity.plan", "--set", f"calls={calls}", "--set", f"rate_range={rate_range}")
    return shop.rival(name, "annuity_packages.py", name, str(calls), str(rate_range))


def run(shop: Workshop) -> None:
    rows = {name: [name] for name in CALLS}
    for column, rate_range in enumerate(RATE_RANGES):
        accrue, *packages = (run_once(loop(shop, name, CHECKED_CALLS, rate_range)) for name in CALLS)
        for package in packages:
            check_agree(accrue, package, 1e-9, ["total"])
        for timing in in_turn([loop(shop, name, CALLS[name][column], rate_range) for name in CALLS], shop.runs):
            # The packages time their own loops, so that Python's start and their imports do not count.
            seconds = timing.answers.get("loop_seconds", timing.seconds)
            rows[timing.name].append(f"{1e6 * seconds / CALLS[timing.name][column]:,.2f}")
    print_table("Microseconds for one life annuity", ["Program", "One rate", "A new rate each call"], [*rows.values()])
