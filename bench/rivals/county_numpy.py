"""plans/county.plan under entry age normal, for active members.

Usage: county_numpy.py XTBML_FOLDER CENSUS.csv [MEMBERS_IN_A_BLOCK]
"""

import sys
from collections import deque

import numpy as np
from actives import Actives, Floats, longest_first, read_actives
from funding import AGE, DISABLED, LAST_AGE, Funding, V, alive, annuities, cell, from_62, pay_rise


def pension_factors(funding: Funding) -> tuple[Floats, Floats, Floats]:
    """The value of a pension of 1 on retirement, termination and disability, by cohort and age."""
    retired, vested, disabled = [], [], []
    for male, own in enumerate(funding.sexes):
        gap = -3 if male else 3
        lives = alive(own.healthy())
        spouses = np.roll(alive(funding.sexes[1 - male].healthy(gap)), -12 * gap, axis=1)
        spouses[:, -36:] *= gap < 0
        widowed = annuities(spouses, 0.015) - annuities(lives * spouses, 0.015)
        retired.append((annuities(lives, 0.015) + 0.4 * widowed) * (1 - 0.05 * np.maximum(0, 62 - AGE)))
        vested.append(from_62(lives))
        disabled.append(annuities(alive(own.rates(DISABLED)), 0, month=6))
    return np.ravel(retired), np.ravel(vested), np.ravel(disabled)


def value(funding: Funding, factors: tuple[Floats, Floats, Floats], members: Actives) -> tuple[float, float, float]:
    """Project everyone from entry, one year of service at a time."""
    retired, vested, disabled = factors
    past = (members.service + 0.5).astype(np.int64)
    order, counts = longest_first(past + np.maximum(LAST_AGE - members.age, 0))
    members, past = members.take(order), past[order]
    at_entry, first_service = cell(members, members.age - past), members.service - past

    under_5, under_15 = (np.minimum(past, np.ceil(limit - first_service)) for limit in (5, 15))
    pay = members.salary / (1.06**under_5 * 1.045 ** (under_15 - under_5) * 1.035 ** (past - under_15))
    earned = pay / 1.06 * np.maximum(first_service, 0)
    account = 0.06 * earned
    weight = np.ones(len(past))
    benefits, salaries, benefits_before, salaries_before, weight_now, pay_now = np.zeros((6, len(past)))
    last_five: deque[tuple[Floats, Floats]] = deque(maxlen=5)

    for year, (n, staying) in enumerate(zip(counts, [*counts[1:], 0], strict=True)):
        pay, earned, account, weight = pay[:n], earned[:n], account[:n], weight[:n]
        at, since_hire = at_entry[:n] + year, first_service[:n] + year
        service, middle = np.maximum(since_hire, 0), since_hire + 0.5
        today = np.flatnonzero(past[:n] == year)
        benefits_before[today], salaries_before[today] = benefits[today], salaries[today]
        weight_now[today] = weight[today]

        so_far = pay * (middle - service)
        if year < 5:
            owed = account
            average = (earned + so_far) / np.maximum(middle, 1e-300)
        else:
            earned_then, pay_then = (column[:n] for column in last_five[0])
            recent = earned - earned_then
            owed = np.where(service < 5, account, 0.004 * np.minimum(service, 35) * recent * retired[at])
            average = (earned - last_five[1][0][:n] + so_far + 0.5 * pay_then) / 5
        retiring = weight * funding.retiring(at, service, staying)
        weight = weight - retiring
        expected_pay = weight * pay
        salaries[:n] += expected_pay
        pay_now[today] = expected_pay[today]

        dying, disabling, leaving, remaining = funding.exits(at, service)
        accrued = 0.02 * np.minimum(middle, 35) * average
        on_leaving = account * 1.03**0.5 + 0.06 * so_far if year < 5 else accrued * vested[at]
        on_exits = dying * 2 * pay + disabling * np.maximum(accrued, 0.25 * pay) * disabled[at] + leaving * on_leaving
        benefits[:n] += retiring * owed + weight * V**0.5 * on_exits

        last_five.append((earned, pay))
        year_pay = pay * np.minimum(1, since_hire + 1) if year == 0 else pay
        earned = earned + year_pay
        if year < 5:
            account = account * 1.03 + 0.06 * year_pay
        weight = weight * V * remaining
        pay = pay * pay_rise(service)

    rate = np.divide(benefits, salaries, out=np.zeros(len(past)), where=salaries > 0)
    future = (benefits - benefits_before) / weight_now
    liability = future - rate * (salaries - salaries_before) / weight_now
    return float(future.sum()), float(liability.sum()), float((rate * pay_now / weight_now).sum())


def main() -> None:
    funding, members = Funding(sys.argv[1]), read_actives(sys.argv[2])
    factors, count = pension_factors(funding), len(members.age)
    block = int(sys.argv[3]) if len(sys.argv) > 3 else count
    totals = [value(funding, factors, members.take(slice(start, start + block))) for start in range(0, count, block)]
    print("pv_benefits {}\nliability {}\nnormal_cost {}".format(*np.sum(totals, axis=0)))


if __name__ == "__main__":
    main()
