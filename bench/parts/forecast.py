"""A forecast of the county plan, with entrants and random returns, against one valuation."""

from harness.measure import BenchError, check_agree, check_close, in_turn
from harness.report import print_timings
from harness.workshop import COUNTY, Workshop

MOST_VALUATIONS = 30


def run(shop: Workshop) -> None:
    members = min(shop.members, 100_000)
    programs = [
        shop.script("Valuation", COUNTY, members=members),
        shop.script("30 years, 10,000 trials", "forecast.plan", members=members),
    ]
    valuation, forecast = in_turn(programs, shop.runs)
    check_agree(valuation, forecast, 1e-9, ("liability", "normal_cost"))
    check_close("the number at work after 30 years", forecast.answers["last_actives"], members, 1e-9)
    print_timings(f"A forecast with entrants, {members:,} members", [valuation, forecast])
    ratio = forecast.seconds / valuation.seconds
    # The trials cost the same for any census, so the bound is for the full one.
    if members == 100_000 and ratio > MOST_VALUATIONS:
        raise BenchError(f"the forecast took as long as {ratio:.1f} valuations, which is over {MOST_VALUATIONS}")
