"""The county in the web page, against the native program on one thread."""

from dataclasses import replace

from harness.measure import check_agree, in_turn
from harness.report import print_table
from harness.workshop import COUNTY, ROOT, Workshop, prepare

TARGET = 4
TABLE_MEMBERS = 100_000


def run(shop: Workshop) -> None:
    prepare(ROOT / "scripts/web")
    prepare(ROOT / "scripts/install", "test")
    members = min(shop.members, TABLE_MEMBERS)
    page = ROOT / "dist/accrue.html"
    programs = [
        shop.script("Native, one thread", COUNTY, "--threads", "1", members=members),
        shop.rival("The page", "county_in_page.py", page, shop.census(members)),
    ]
    native, browser = in_turn(programs, shop.runs)
    # The page shows whole dollars.
    check_agree(native, browser, 1 / native.answers["normal_cost"])
    timings = [
        native,
        replace(browser, name="The page, first run after opening", seconds=browser.answers["first"]),
        replace(browser, name="The page, second run", seconds=browser.answers["second"]),
    ]
    rows = [[one.name, f"{one.seconds:.3f}", f"{one.seconds / native.seconds:.2f}"] for one in timings]
    print_table(f"The web page, {members:,} members", ["Run", "Seconds", "Time ratio"], rows)
    print(f"\nThe target is a ratio of at most {TARGET}. The page is {page.stat().st_size / 1e6:.1f} MB.", end=" ")
    print(f"It opens and checks the county's script in {browser.answers['opening']:.1f} s.")
