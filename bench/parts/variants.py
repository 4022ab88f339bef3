"""What harder questions, and lesser machines, cost beside the county plan's plain valuation."""

from dataclasses import replace

from harness.measure import check_agree, check_close, in_turn
from harness.report import print_timings
from harness.workshop import COUNTY, Workshop


def run(shop: Workshop) -> None:
    members = shop.members
    programs = [
        shop.script("Plain valuation", COUNTY, members=members),
        shop.script("With `cash_flows`", "cash_flows.plan", members=members),
        shop.script("With `by_member`", "by_member.plan", members=members),
        shop.script("Termination by own salary", "own_salary.plan", members=members),
        shop.script("One thread", COUNTY, "--threads", "1", members=members),
        replace(shop.script("Scalar fallback", COUNTY, members=members), environment={"ACCRUE_VECTOR": "off"}),
    ]
    timings = in_turn(programs, shop.runs)
    plain, cash_flows, by_member, _, one_thread, scalar = timings
    check_agree(plain, one_thread, 0)
    for other in (cash_flows, by_member, scalar):
        check_agree(plain, other, 1e-12)
    check_close("the sum of by_member", by_member.answers["members_liability"], plain.answers["liability"], 1e-10)
    check_close("the value of cash_flows", cash_flows.answers["flows_value"], plain.answers["pv_benefits"], 1e-9)
    print_timings(f"Variants of the county valuation, {members:,} members", timings)


def coverage(shop: Workshop) -> None:
    """With --before, it also shows what looking for mistakes costs a valuation that does not ask for coverage."""
    for members in (min(shop.members, 5_000), shop.members):
        programs = [
            shop.script("County", COUNTY, members=members),
            shop.script("With `coverage`", "coverage.plan", members=members),
        ]
        state = shop.script("State", "state.plan", members=members, kind="state")
        if shop.before:
            programs += [shop.earlier(programs[0]), state, shop.earlier(state)]
        timings = in_turn(programs, shop.runs)
        plain, covered = timings[:2]
        check_agree(plain, covered, 0)
        check_close("the sum of the clauses", covered.answers["clauses_value"], plain.answers["pv_benefits"], 1e-9)
        print_timings(f"Coverage, {members:,} members", timings)


def scale(shop: Workshop) -> None:
    sizes = (shop.members, 10 * shop.members)
    programs = [shop.script(f"{members:,} members", COUNTY, members=members) for members in sizes]
    print_timings("Ten times the members", in_turn(programs, shop.runs))
