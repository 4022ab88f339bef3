"""Answers do not depend on the number of threads, and hardly on the processor's vector instructions."""

import json
import math
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from accrue_command import ROOT, output_of

RISK = "loss(county, funding, members)"


class SameDigits(unittest.TestCase):
    def check(self, members: int, numbers: str) -> None:
        """Work out a list of numbers after county.plan, for a census of every status, in three processes."""
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        census = subprocess.check_output([sys.executable, ROOT / "bench/make-census", str(members)])
        (folder / "county.csv").write_bytes(census)
        script = folder / "question.plan"
        script.write_text(f"{(ROOT / 'plans/county.plan').read_text()}\nshow {numbers}\n")

        def answer(threads: int, environment: dict[str, str] | None = None) -> list[float]:
            printed = output_of("run", script, "--format", "json", "--threads", str(threads), environment=environment)
            return [float(number) for number in json.loads(printed)[-1]["value"]]

        one_thread = answer(1)
        self.assertTrue(any(one_thread))
        self.assertEqual(answer(2), one_thread)
        for scalar, vector in zip(answer(2, {"ACCRUE_VECTOR": "off"}), one_thread, strict=True):
            self.assertTrue(math.isclose(scalar, vector, rel_tol=1e-12), f"scalar {scalar!r}, vector {vector!r}")

    def test_valuation(self) -> None:
        fields = "pv_benefits pv_salary pv_contributions liability normal_cost payroll duration"
        self.check(20_000, f"[{', '.join(f'result.{field}' for field in fields.split())}]")

    def test_moments(self) -> None:
        self.check(5_000, f"{{ let risk = {RISK}; [risk.mean, risk.variance, risk.skewness] }}")

    def test_simulation_from_a_seed(self) -> None:
        self.check(500, f"simulate({RISK}, trials: 5_000, seed: 7)")

    def test_exact_quantile(self) -> None:
        self.check(300, f"[quantile({RISK}, 95%)]")

    def test_forecast_from_a_seed(self) -> None:
        outlook = (
            "forecast(county, funding, members, method: entry_age_normal, assets: 0.8 * result.liability, years: 10, "
            'entrants: {profile: person(age: 30, salary: 45_000, sex: "F"), salary_growth: 3%}, '
            "policy: {smooth: 5}, returns: lognormal(7%, 11%), trials: 5_000, seed: 7)"
        )
        figures = 'joined(outlook.years.assets, percentiles(outlook, "contribution").p95)'
        self.check(5_000, f"{{ let outlook = {outlook}; {figures} }}")
