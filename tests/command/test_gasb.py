"""GASB statements, carried through saved files and held to a ledger that is kept here. Also their refusals."""

import itertools
import json
import random
import tempfile
import unittest
from collections import defaultdict
from pathlib import Path

from accrue_command import ROOT, failure_of, output_of, run

SAVED = ROOT / "tests/data/saved_results/gasb_68.json"
FUND = {
    "employer_contributions": 35,
    "member_contributions": 10,
    "investment_income": 40,
    "benefits": 50,
    "expenses": 1,
    "assets": 834,
}
OPENING = {"liability": 1000, "assets": 800, "discount_rate": 0.07}
CLOSING = {"liability": 1060, "discount_rate": 0.07, "lower": 1190, "higher": 950}
YEAR = {
    "year": 2025,
    "opening": OPENING | {"layers": []},
    "closing": CLOSING,
    "fund": FUND,
    "returns": 0.07,
    "service_life": 4.5,
    "service_cost": 30,
    "service_cost_at": "start",
    "benefit_changes": 0,
    "assumption_changes": 0,
}


def written(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{name}: {written(part)}" for name, part in value.items() if part is not None) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(written, value)) + "]"
    return json.dumps(value)


def call(function, arguments):
    return f"{function}({written(arguments)[1:-1]})"


def result_of(expression):
    return json.loads(output_of("eval", expression, "--format", "json"))[0]["value"]


def with_layer(**layer):
    return YEAR | {"opening": OPENING | {"layers": [layer]}}


class Ledger:
    """Invents a plan's years. It books each gain or loss at once into the years that will recognize it."""

    def __init__(self, seed, compound):
        self.compound = compound
        self.chance = random.Random(seed)
        self.liability, self.assets, self.rate = 1e9, 7e8, 0.07
        self.due = defaultdict(float)

    def spread(self, year, amount, period):
        left = period
        while left > 0:
            self.due[year] += amount * min(left, 1) / period
            year, left = year + 1, left - 1

    def half_year(self, rate):
        return (1 + rate) ** 0.5 - 1 if self.compound else rate / 2

    def live(self, year):
        """The year's arguments, and the expense and experience that they should give."""
        draw = self.chance.uniform
        cost, paid, costs = draw(2e7, 3e7), draw(4e7, 6e7), draw(0, 1e6)
        employer, members, other = draw(2e7, 5e7), draw(0, 1e7), draw(-1e5, 1e5)
        income, returns, life = draw(-0.15, 0.2) * self.assets, draw(0.06, 0.075), draw(0.5, 9)
        terms, assumed, experience = draw(-1e7, 1e7), draw(-4e7, 4e7), draw(-3e7, 3e7)
        timing = self.chance.choice(["start", "middle", "end"])
        half = self.half_year(self.rate)
        interest = (
            self.rate * self.liability - paid * half + cost * {"start": self.rate, "middle": half, "end": 0}[timing]
        )
        cash = employer + members + other - paid - costs
        projected = returns * self.assets + cash * self.half_year(returns)
        self.spread(year, experience + assumed, max(life, 1))
        self.spread(year, projected - income, 5)
        self.liability += cost + interest + terms + assumed + experience - paid
        self.assets += cash + income
        self.rate = draw(0.05, 0.07)
        arguments = {
            "year": year,
            "closing": {
                "liability": self.liability,
                "discount_rate": self.rate,
                "lower": self.liability * 1.1,
                "higher": self.liability * 0.9,
            },
            "fund": dict(zip(FUND, [employer, members, income, paid, costs, self.assets], strict=True), other=other),
            "returns": returns,
            "service_life": life,
            "service_cost": cost,
            "service_cost_at": timing,
            "benefit_changes": terms,
            "assumption_changes": assumed,
        }
        return arguments, cost + interest + terms - members - projected + costs - other + self.due[year], experience


class Statements(unittest.TestCase):
    def same(self, found, expected):
        self.assertAlmostEqual(found, expected, delta=1e-4)

    def check_changes(self, result, last):
        opening, *changes, closing = result["changes"]
        for column, field in [("total_liability", "liability"), ("assets",) * 2, ("net_liability",) * 2]:
            self.same(opening[column], last[field])
            self.same(opening[column] + sum(row[column] for row in changes), closing[column])
            self.same(closing[column], result[field])

    def check_deferrals(self, result, due):
        later = sum(amount for year, amount in due.items() if year > result["year"])
        self.same(sum(layer["balance"] for layer in result["layers"]), later)
        self.same(result["deferred_outflows"] - result["deferred_inflows"], later)
        self.same(sum(row["amount"] for row in result["recognition"]), later)
        for row in result["recognition"][:5]:
            self.same(row["amount"], due[int(row["item"])])

    def test_seven_years_foot_and_match_the_ledger(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        functions = ["gasb_68", "gasb_68", "gasb_75", "gasb_67", "gasb_74"]
        for seed, (compound, function) in enumerate(itertools.product([False, True], functions)):
            ledger = Ledger(seed, compound)
            defers = function in ("gasb_68", "gasb_75")
            last = {"liability": 1e9, "assets": 7e8, "net_liability": 3e8}
            start = {
                "opening": {"liability": 1e9, "assets": 7e8, "discount_rate": 0.07, "layers": [] if defers else None},
                # Given once, and then carried by the saved files.
                "mid_year_interest": "compound" if compound else None,
            }
            for year in range(2021, 2028):
                arguments, expense, experience = ledger.live(year)
                if function in ("gasb_74", "gasb_75"):
                    arguments["trend"] = {"lower": ledger.liability - 5, "higher": ledger.liability + 7}
                if not defers:
                    arguments |= {"returns": None, "service_life": None}
                file = folder / f"{seed}_{year}.json"
                output_of("eval", f'save {call(function, arguments | start)} to "{file}"')
                result = json.loads(file.read_text())
                with self.subTest(function, seed=seed, year=year):
                    self.check_changes(result, last)
                    self.same(result["experience"], experience)
                    self.same(result["sensitivity"][0]["net_liability"], 1.1 * ledger.liability - ledger.assets)
                    if "trend" in arguments:
                        self.same(result["trend_sensitivity"][2]["net_liability"], result["net_liability"] + 7)
                    if defers:
                        self.same(result["expense"], expense)
                        self.check_deferrals(result, ledger.due)
                last, start = result, {"last_year": str(file)}

    def test_a_later_year_may_change_its_mid_year_interest(self):
        later = YEAR | {"year": 2026, "opening": None, "fund": FUND | {"assets": 868}}
        saved = Path(self.enterContext(tempfile.TemporaryDirectory())) / "2025.json"
        output_of("eval", f'save {call("gasb_68", YEAR | {"mid_year_interest": "compound"})} to "{saved}"')
        for file, rule, half in [(SAVED, None, 0.035), (SAVED, "compound", 1.07**0.5 - 1), (saved, "simple", 0.035)]:
            with self.subTest(rule):
                result = result_of(call("gasb_68", later | {"last_year": str(file), "mid_year_interest": rule}))
                self.same(result["interest"], 0.07 * 1090 - 50 * half)
                self.assertEqual("mid_year_interest" in result, rule == "compound")

    def test_only_investment_layers_are_netted(self):
        layers = [
            {"year": 2024, "source": source, "amount": amount, "years": 5}
            for source in ("assumptions", "investments")
            for amount in (500, -200)
        ]
        # Income as projected, so that the year adds no layer to these two sources.
        fund = FUND | {"investment_income": 55.79, "assets": 849.79}
        arguments = YEAR | {"opening": OPENING | {"layers": layers}, "fund": fund, "contributions_since": 12}
        rows = result_of(call("gasb_68", arguments))["deferred"][1:]
        found = [(round(row["outflows"], 9), round(row["inflows"], 9)) for row in rows]
        self.assertEqual(found, [(300, 120), (180, 0), (12, 0)])

    def test_a_layer_may_be_given_by_what_is_left_of_it(self):
        layer = result_of(call("gasb_68", with_layer(year=2022, source="experience", balance=90, left=1.5)))["layers"][
            0
        ]
        self.same(layer["recognized"], 60)
        self.same(layer["balance"], 30)

    def test_a_plan_with_no_trust_defers_no_earnings(self):
        fund = dict.fromkeys(FUND, 0) | {"employer_contributions": 50, "benefits": 50}
        arguments = YEAR | {"opening": OPENING | {"assets": 0, "layers": []}, "fund": fund, "trend": "no effect"}
        result = result_of(call("gasb_75", arguments))
        self.assertEqual([layer["source"] for layer in result["layers"]], ["experience"])
        self.same(result["expense"], 30 + 70.35 + 9.65 / 4.5)

    def test_a_version_1_file_opens(self):
        """The file is 2025 as YEAR has it. Its layers of 9.65 over 4.5 years and 15.79 over 5 go on into 2026."""
        fund = dict.fromkeys(FUND, 0) | {"assets": 834}
        arguments = YEAR | {"year": 2026, "opening": None, "last_year": str(SAVED), "fund": fund}
        result = result_of(call("gasb_68", arguments))
        self.assertEqual(list(result["changes"][0].values()), ["Opening balance", 1060, 834, 226])
        for layer, expected in zip(result["layers"], [9.65 * 2.5 / 4.5, 15.79 * 3 / 5], strict=False):
            self.same(layer["balance"], expected)
        self.assertEqual([layer["year"] for layer in result["layers"]], [2025, 2025, 2026, 2026])


class Refusals(unittest.TestCase):
    def test_statements(self):
        carried = YEAR | {"opening": None, "last_year": str(SAVED)}
        cases = [
            (YEAR | {"opening": None}, "give either `last_year` or `opening`"),
            (YEAR | {"last_year": str(SAVED)}, "give either `last_year` or `opening`"),
            (YEAR | {"opening": OPENING}, "layers: [] if there are none"),
            (YEAR | {"service_cost_at": None}, "service_cost_at"),
            (YEAR | {"service_cost_at": "mid"}, '"start", "middle" or "end"'),
            (YEAR | {"mid_year_interest": True}, '"simple" or "compound", but it is true'),
            (YEAR | {"mid_year_interest": "exact"}, '"simple" or "compound", but it is exact'),
            (YEAR | {"fund": FUND | {"expenses": None}}, "`fund` has no `expenses`"),
            (YEAR | {"fund": FUND | {"refunds": 3}}, "`fund` cannot have `refunds`"),
            (YEAR | {"fund": FUND | {"benefits": -50}}, "cannot be below 0"),
            (YEAR | {"fund": FUND | {"assets": 836}}, "come to 834.00"),
            (
                YEAR | {"opening": OPENING | {"assets": 0, "layers": []}, "fund": FUND | {"assets": 0}},
                "Without a trust",
            ),
            (with_layer(year=2023, source="investments", amount=-60, years=3), "with left: 3"),
            (with_layer(year=23, source="experience", amount=1, years=6), "calendar year"),
            (
                YEAR
                | {
                    "opening": OPENING
                    | {"layers": 2 * [{"year": 2024, "source": "experience", "amount": 1, "years": 5}]}
                },
                "twice",
            ),
            (YEAR | {"closing": CLOSING | {"discount_rate": 0.065}}, "`assumption_changes` is 0"),
            (YEAR | {"closing": CLOSING | {"lower": 950, "higher": 1190}}, "must lie between"),
            (YEAR | {"returns": 7}, "write 7%"),
            (with_layer(year=2025, source="experience", amount=1, years=5), "from a year before 2025"),
            (with_layer(year=2024, source="assets", amount=1, years=5), '"investments"'),
            (with_layer(year=2023, source="experience", amount=500, years=5, balance=400), "leave 300"),
            (carried, "the year before 2025 is 2024"),
            (carried | {"year": 2027}, "the year before 2027 is 2026"),
        ]
        for arguments, message in cases:
            with self.subTest(message):
                self.assertIn(message, failure_of("eval", call("gasb_68", arguments)))
        other = call("gasb_75", carried | {"year": 2026, "trend": "no effect"})
        self.assertIn("is a result under GASB 68, but this year's is under GASB 75", failure_of("eval", other))

    def test_likely_slips_draw_a_warning(self):
        rate = "single_discount_rate([{{contributions: 1, benefits: 2, expenses: 0{}}}], assets: 9, {})".format
        lower_rate = {"closing": CLOSING | {"discount_rate": 0.06}, "assumption_changes": -13}
        cases = [
            (call("gasb_68", YEAR | {"service_cost": 30_000}), "over a fifth of the total liability"),
            (call("gasb_68", YEAR | lower_rate), "the opposite way"),
            (call("gasb_68", YEAR | {"returns": 0}), "`returns` is 0"),
            (rate(", member_contributions: 1", "returns: 7%, bond_rate: 4%"), "`member_contributions` is not read"),
            (rate("", "returns: 4%, bond_rate: 7%"), "not swapped"),
        ]
        for expression, message in cases:
            with self.subTest(message):
                done = run(("eval", expression), {})
                self.assertEqual(done.returncode, 0)
                self.assertIn(message, done.stderr)
        self.assertEqual(run(("eval", call("gasb_68", YEAR)), {}).stderr, "")

    def test_a_recovery_that_rests_on_a_shortfall_draws_a_warning(self):
        flows = [{"contributions": paid, "benefits": 100, "expenses": 0} for paid in (0, 300, 0)]
        arguments = {"flows": flows, "assets": 0, "returns": 0.07, "bond_rate": 0.04}

        def messages(**changes):
            return run(("eval", call("single_discount_rate", arguments | changes)), {}).stderr

        self.assertIn("empty in year 1, but takes `returns` again in year 3", messages())
        self.assertEqual([messages(recovers=True), messages(recovers=False), messages(assets=99)], ["", "", ""])
        self.assertIn("`recovers` must be true or false", messages(recovers="yes"))

    def test_discount_rate(self):
        row = {"contributions": 1, "benefits": 2, "expenses": 0}
        outlook = "forecast(sample_plan, sample_basis, sample_member, assets: 10, method: {}, years: {})".format
        cases = [
            (written([row | {"expenses": None}]), "has no `expenses`"),
            (written([row, row | {"benefits": -2}]), "`benefits` in year 2 is -2"),
            (written([row | {"year": 2025}, row | {"year": 2030}]), "goes from year 2025 to year 2030"),
            (written([{"fiscal_year": year} | row for year in (2025, 2026, 2030)]), "from year 2026 to year 2030"),
            (outlook("entry_age_normal", 100) + ".years", "Give the whole result"),
            ("[]", "must be rows"),
            (outlook("entry_age_normal", 30), "`years: 100`"),
            (outlook("entry_age_normal", "100, returns: lognormal(7%, 9%), trials: 5"), "has 5 trials"),
            (outlook("projected_unit", "100, entrants: sample_member"), "entry age method"),
            (outlook("entry_age_normal", 100).replace("assets: 10,", ""), "rest on assets of 0"),
        ]
        for flows, message in cases:
            with self.subTest(message):
                expression = f"single_discount_rate({flows}, assets: 10, returns: 7%, bond_rate: 4%)"
                self.assertIn(message, failure_of("eval", expression))
