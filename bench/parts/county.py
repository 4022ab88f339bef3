"""The county plan in Accrue, in C++ written for that one plan, and in NumPy."""

from harness.measure import Program, check_agree, in_turn
from harness.report import print_timings
from harness.workshop import COUNTY, Workshop


def run(shop: Workshop) -> None:
    census = shop.census(shop.members)
    programs = [
        shop.script("Accrue", COUNTY, members=shop.members),
        Program("C++ by hand", [shop.compiled("county_by_hand"), shop.tables, census]),
        shop.rival("NumPy", "county_numpy.py", shop.tables, census),
        shop.rival("NumPy in blocks", "county_numpy.py", shop.tables, census, "16384"),
    ]
    accrue, *rivals = in_turn(programs, shop.runs)
    for rival in rivals:
        check_agree(accrue, rival, 1e-7)
    print_timings(f"Final average pay, entry age normal, {shop.members:,} members", [accrue, *rivals])
