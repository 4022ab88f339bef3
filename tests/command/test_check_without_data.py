"""`check` reads no file, and what it therefore does not know is never a mistake."""

import test_own_plans

SCRIPT = """
let rows = read_rows("rows.csv")
let n = rows[0].n
let lives = read_table("lives.csv")
plan p {{ {plan} }}
basis b {{ interest = 5%; retirement_age = 51; pensioner_mortality = lives; {basis} }}
show value(p, b, census("members.csv"), method: projected_unit).pv_benefits
"""
PAYS = "on retirement pay lump_sum(1)"
SOUND = [
    ("let form(amount, t) = pension(amount, mortality: t); on retirement pay form(1000, lives)", ""),
    ("let f(t) = pension(1, mortality: t); on retirement pay if service > 5 then f(lives) else f(lives)", ""),
    ("let own = rows; on retirement pay lump_sum(sum([row.n for row in own]))", ""),
    ("let k = n + 1; let twice = 2 * k; on retirement pay lump_sum(sum(1..twice))", ""),
    ("let k = n; on retirement pay lump_sum({..k: 1, 5..: 2}[service])", ""),
    ("let r = {a: n}; on retirement pay lump_sum((r with {b: 1}).a)", ""),
    ("let g(x) = n / 100; on retirement pay pension(1, growth: p => g(p.age))", ""),
    ("on retirement pay pension(1, growth: compound_increase(member.cola))", ""),
    ('let f(x) = if kind(x) == "function" then x(1) else x; on retirement pay lump_sum(f(member.cola))', ""),
    ("let r = {a: n}; let f(x) = n; on retirement pay lump_sum(r.a * f(1))", ""),
    ("accrued = n; on retirement pay lump_sum(sum(1..accrued))", ""),
    (PAYS, "let f(x) = x * n; salary_growth = f(1%)"),
    (f"let f(x) = x * n; {PAYS}", "salary_growth = plan.f(1%)"),
]


class Check(test_own_plans.InFolder):
    def setUp(self) -> None:
        super().setUp()
        self.write("rows.csv", "n\n1\n2\n")
        self.write("lives.csv", "age,q\n50,0.1\n51,0.2\n52,1\n")
        self.write("members.csv", "age,service,salary,cola\n50,10,1,0.02\n")

    def test_what_runs_has_no_error(self) -> None:
        for plan, basis in SOUND:
            with self.subTest(plan=plan, basis=basis):
                self.write("a.plan", SCRIPT.format(plan=plan, basis=basis))
                self.accrue("run a.plan")
                self.accrue("check a.plan")

    def test_a_mistake_beside_an_unknown_is_still_found(self) -> None:
        for plan in (
            'let k = n; on retirement pay pension(k) + "a"',
            "let k = n; on retirement pay lump_sum(k); on termination pay lump_sum(1)",
            'let f(x) = x + "a"; on retirement pay lump_sum(f(1) + f(2))',
        ):
            with self.subTest(plan):
                self.write("a.plan", SCRIPT.format(plan=plan, basis=""))
                self.assertIn("1 error,", self.accrue("check a.plan", 1))
