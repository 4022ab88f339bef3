"""The US minimum contribution carried through saved files, and the errors of the IRC functions."""

import json
import random
import tempfile
import unittest
from pathlib import Path
from typing import Any

from accrue_command import ROOT, failure_of, output_of, run

Result = dict[str, Any]


def factor(rates: list[float], times: range) -> float:
    return sum((1 + rates[0 if t < 5 else 1]) ** -t for t in times)


def amounts(rows: list[Result]) -> list[float]:
    return [row["amount"] for row in rows]


class Carrying(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def saved_year(self, year: int, arguments: str) -> Result:
        script = self.folder / "year.plan"
        script.write_text(f'save minimum_contribution(year: {year}, {arguments}) to "{year}.json"\n')
        output_of("run", script)
        result: Result = json.loads((self.folder / f"{year}.json").read_text())
        return result

    def same(self, left: float, right: float) -> None:
        self.assertAlmostEqual(left, right, delta=1e-6)

    def assert_foots(self, result: Result) -> None:
        for lines in [amounts(result["position"]), amounts(result["changes"]), amounts(result["requirement"])[:6]]:
            self.same(sum(lines[:-1]), lines[-1])
        self.same(sum(row["present_value"] for row in result["amortization"]), result["shortfall"])

    def test_five_years_agree_with_a_ledger_of_installments(self) -> None:
        met = set()
        for seed in range(6):
            chance = random.Random(seed)
            # What falls due in each calendar year: a second way to keep the books, with no bases in it.
            owed = {kind: dict.fromkeys(range(2024, 2045), 0.0) for kind in ["shortfall", "waiver"]}
            last: Result = {}
            for year in range(2024, 2029):
                rates = sorted(round(chance.uniform(0.03, 0.07), 4) for _ in range(3))
                target, cost = chance.randint(900_000, 1_100_000), chance.randint(20_000, 60_000)
                assets, waived = round(target * chance.uniform(0.7, 1.08)), chance.choice([0, 0, 15_000])
                if assets >= target:
                    waived, minimum = 0, float(max(0, cost + target - assets))
                    met.add("wiped" if last.get("bases") else "funded")
                    owed = {kind: dict.fromkeys(due, 0.0) for kind, due in owed.items()}
                else:
                    earlier = sum(
                        due[year + t] * factor(rates, range(t, t + 1)) for due in owed.values() for t in range(15)
                    )
                    for t in range(15):
                        owed["shortfall"][year + t] += (target - assets - earlier) / factor(rates, range(15))
                    for t in range(1, 6):
                        owed["waiver"][year + t] += waived / factor(rates, range(1, 6))
                    minimum = cost + max(0, owed["shortfall"][year]) + owed["waiver"][year] - waived
                    met |= {"gain" if earlier > target - assets else "loss", "waiver" if waived else "no waiver"}
                result = self.saved_year(
                    year,
                    f"target: {target}, normal_cost: {cost}, assets: {assets}, waived: {waived}, "
                    f"interest: segments{tuple(rates)}" + (f', last_year: "{year - 1}.json"' if last else ""),
                )
                with self.subTest(seed=seed, year=year):
                    self.same(result["minimum"], minimum)
                    self.assert_foots(result)
                    self.same(amounts(result["changes"])[0], amounts(last["changes"])[-1] if last else 0)
                last = result
        self.assertLessEqual({"wiped", "gain", "loss", "waiver"}, met)

    def test_a_short_year_foots(self) -> None:
        figures = "target: 1_000, normal_cost: 10, assets: 700, interest: 5%"
        self.assert_foots(self.saved_year(2025, f"{figures}, months: 6"))
        self.assert_foots(self.saved_year(2026, f'{figures}, last_year: "2025.json"'))

    def test_a_version_1_file_opens(self) -> None:
        # It leaves shortfall installments of 10,000 for 2 years and 20,000 for 14, and a waiver's of 5,000 for 5.
        file = json.dumps(str(ROOT / "tests/data/saved_results/irc_430_v1.json"))
        figures = "target: 1_000_000, normal_cost: 50_000, assets: 660_000, interest: 0"
        result = self.saved_year(2026, f"{figures}, last_year: {file}")
        self.assertEqual((result["new_base"], result["minimum"]), (15_000, 86_000))
        self.assertEqual([base["left"] for base in result["bases"]], [1, 13, 4, 14])


def base(left: float, year: int, kind: str = "shortfall") -> str:
    return f'bases: [{{kind: "{kind}", installment: 1, left: {left}, year: {year}}}]'


FIGURES = "target: 1_000, normal_cost: 50, assets: 900, interest: 5%"
SAVED = f"minimum_contribution({FIGURES}, year: 2025, prefunding: 20)"
OPTIONS = {
    "years: 7.5": "`years` must be a whole number",
    "year: 2022, years: 7": "paid over 15 years, but `years` is 7",
    f"years: 7, last_year: minimum_contribution({FIGURES}, year: 2020, bases: [])": "paid over 15 years",
    f"year: 2026, {base(15, 2023)}": "fewer than its period of 15",
    f"year: 2018, years: 7, {base(7, 2017)}": "fewer than its period of 7",
    f"year: 2022, {base(3, 2018)}": "was reduced to zero",
    f"year: 2026, {base(14, 2027)}": "later than the plan year",
    'year: 2026, bases: [{kind: "shortfall", installment: 1, left: 16}]': "none runs over 15",
    "bases: [{installment: 1, left: 1}]": 'kind: "shortfall" or kind: "waiver"',
    "last_funded: 75": "but it is 7,500%",
    "year: 2016": "Give years: 7",
    "months: 13": "`months` must be from",
    'bases: {kind: "waiver", installment: 1, left: 1}': "`bases` must be a list",
    'bases: [{kind: "waiver", installment: 1}]': "base 1 in `bases` has no `left`",
    'bases: [{kind: "waiver", installment: 1, left: 1, yaer: 2020}]': "cannot have `yaer`",
    'bases: [{kind: "loss", installment: 1, left: 1}]': 'must be "shortfall" or "waiver"',
    'bases: [{kind: "waiver", installment: -1, left: 1}]': "cannot be negative",
    'bases: [{kind: "waiver", installment: 1, left: 6}]': "from 0 to 5",
    "waived: 100": "can be waived",
    'waived: "all"': 'an amount or "most"',
    "credit: 5": "the balances are only 0",
    "carryover: 10, credit: 5": "needs last year's funded percentage",
    "carryover: 10, credit: 5, last_funded: 79.99%": "below 80%",
    "carryover: 500, credit: 400, last_funded: 90%": "the minimum is only",
    f"year: 2026, last_year: {SAVED}": "`prefunding` is needed",
    f"year: 2027, prefunding: 0, last_year: {SAVED}": "none can be skipped",
    f"year: 2025, prefunding: 0, last_year: {SAVED}": "none can be skipped",
    f'year: 2026, last_year: {SAVED}, bases: [{{kind: "waiver", installment: 1, left: 1}}]': "not both",
    'last_year: {standard: "ASC 715", version: 1, year: 2025}': "under ASC 715",
}
IN_A_PLAN = (
    "value(sample_plan with { accrued = total(min(salary, compensation_limit(year))) }, sample_basis, "
    'person(age: 45, service: 10, sex: "F", on: 2026-01-01), method: projected_unit)'
)
VALUED = "value(sample_plan, sample_basis, sample_member, method: current_unit)"
CALLS = {
    "minimum_contribution(-1, 0, 0, 5%)": "`target` must not be negative",
    "minimum_contribution(1, 0, [1, 2], 5%)": "`assets` must be a number",
    "minimum_contribution(1, 0, 0, 5)": "write 5%",
    "minimum_contribution(1, 0, 0, [5%, 6%, 7%])": "Write segments(",
    "equivalent_rate(sample_plan, sample_basis, sample_member, method: aggregate)": "a unit or entry age method",
    "compensation_limit(2027)": "Hold it with as_of: 2026",
    IN_A_PLAN: "Hold it with as_of: 2026",
    "compensation_limit(1988)": "before: 200000",
    "dollar_limit(1993)": "known from 1994",
    "dollar_limit(2030, as_of: 2027)": "announced: [",
    "dollar_limit(2027, announced: [{year: 2028, limit: 300_000}])": "no 415(b) limit for 2027",
    "dollar_limit(65, before: 90_000)": "must be a calendar year",
    "dollar_limit(2030, growth: 2.5)": "Write 2.5%",
    'age_adjusted_limit(1, 55, table("SULT"), forfeited: false, plan_ratio: 80)': "but it is 8,000%",
    f"minimum_contribution({VALUED}, 0, 0, 5%)": "value(...).liability",
    f"minimum_contribution(1, {VALUED}, 0, 5%)": "value(...).normal_cost",
    f"funded_percentage({VALUED}, 0)": "value(...).liability",
    "value(sample_plan with { accrued = total(at_exit(salary)) }, sample_basis, sample_member, method: current_unit)": (
        "Move it outside"
    ),
    'lump_sum_equivalent(1, table("SULT"), 65, 5%, plan_factor: 150)': "not 1 a month",
}


class Errors(unittest.TestCase):
    def test_each_says_what_to_supply(self) -> None:
        calls = CALLS | {f"minimum_contribution({FIGURES}, {option})": words for option, words in OPTIONS.items()}
        for call, words in calls.items():
            with self.subTest(call):
                self.assertIn(words, failure_of("eval", call))


class Warnings(unittest.TestCase):
    def check(self, call: str, words: str) -> None:
        """No words means no warning."""
        with self.subTest(call):
            done = run(("eval", call), {})
            self.assertEqual((done.returncode, bool(done.stderr)), (0, bool(words)), done.stderr)
            self.assertIn(words, done.stderr)

    def test_bases_follow_the_calendar(self) -> None:
        cases = {
            f"year: 2026, {base(12, 2023)}": "",
            f"year: 2026, {base(12.75, 2023)}": "",
            f"year: 2026, {base(11.25, 2023)}": "",
            f"year: 2026, {base(8, 2019)}": "",
            f"year: 2018, years: 7, {base(5, 2016)}": "",
            f"year: 2026, {base(5, 2025, 'waiver')}": "",
            f"years: 7, {base(6, 2015)}": "",
            "year: 2026, bases: []": "",
            f"year: 2026, {base(13, 2023)}": "it should have 12",
            f"year: 2026, {base(11, 2023)}": "it should have 12",
            f"year: 2026, {base(1, 2019)}": "7-year base was reduced to zero",
            f"year: 2026, {base(5, 2023, 'waiver')}": "it should have 3",
            "year: 2026": "no earlier bases",
            "last_funded: 7.5": "is 750%",
            "last_funded: 1.2": "",
        }
        for options, words in cases.items():
            self.check(f"minimum_contribution({FIGURES}, {options}).minimum", words)

    def test_a_lump_sum_needs_a_unisex_table(self) -> None:
        for table, words in {'table("UP-94", "F")': "for one sex", 'table("IRS 417(e) 2026")': ""}.items():
            self.check(f"minimum_lump_sum(1, {table}, 50, 5%, from: 65)", words)
        for table, words in {'table("UP-94", "F")': "for one sex", 'table("UP-94", sex)': ""}.items():
            paying = f"sample_plan with {{ on death pay lump_sum(minimum_lump_sum(1, {table}, age, 5%, from: 65)) }}"
            self.check(f"value({paying}, sample_basis, sample_member, method: current_unit).liability", words)
