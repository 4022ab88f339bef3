"""The loop of plans/annuity.plan in a Python package.  Usage: annuity_packages.py PACKAGE CALLS RATE_RANGE"""

import sys
import time
from collections.abc import Callable

RATES = [0.0005 + 0.00002 * 1.1**age for age in range(110)] + [1.0]
INTEREST = 0.04
Loop = Callable[[int, float], float]


def with_pyliferisk() -> Loop:
    from pyliferisk import Actuarial, aax

    # Its tables are a first age, then deaths per thousand. Making one works out the commutation columns for a rate.
    table = [0, *(1000 * rate for rate in RATES)]
    columns = Actuarial(nt=table, i=INTEREST)

    def loop(calls: int, rate_range: float) -> float:
        if rate_range == 0:
            return float(sum(aax(columns, 20 + n % 80) for n in range(calls)))
        return float(
            sum(aax(Actuarial(nt=table, i=INTEREST + rate_range * n / calls), 20 + n % 80) for n in range(calls))
        )

    return loop


def with_actuarialmath() -> Loop:
    from actuarialmath import LifeTable

    # It rounds the number of lives, so a large radix keeps the digits.
    life = LifeTable().set_interest(i=INTEREST).set_table(q=dict(enumerate(RATES)), radix=10**12)

    def loop(calls: int, rate_range: float) -> float:
        if rate_range == 0:
            return float(sum(life.whole_life_annuity(20 + n % 80) for n in range(calls)))
        return float(
            sum(
                life.set_interest(i=INTEREST + rate_range * n / calls).whole_life_annuity(20 + n % 80)
                for n in range(calls)
            )
        )

    return loop


def main() -> None:
    loop = {"pyliferisk": with_pyliferisk, "actuarialmath": with_actuarialmath}[sys.argv[1]]()
    start = time.perf_counter()
    total = loop(int(sys.argv[2]), float(sys.argv[3]))
    print(f"total {total}\nloop_seconds {time.perf_counter() - start}")


if __name__ == "__main__":
    main()
