"""A revalued career average plan with a pay cap, in Accrue and in NumPy."""

from harness.measure import check_agree, in_turn
from harness.report import print_timings
from harness.workshop import Workshop


def run(shop: Workshop) -> None:
    programs = [
        shop.script("Accrue", "career.plan", members=shop.members),
        shop.rival("NumPy", "career_numpy.py", shop.tables, shop.census(shop.members)),
    ]
    accrue, numpy = in_turn(programs, shop.runs)
    check_agree(accrue, numpy, 1e-7)
    print_timings(f"Career average pay, projected unit credit, {shop.members:,} members", [accrue, numpy])
