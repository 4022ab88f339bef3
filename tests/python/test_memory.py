"""A session frees what nothing can read any more, and nothing else."""

import tempfile
import unittest
import warnings
from pathlib import Path

import accrue
import pyarrow

VALUE = "value(sample_plan, sample_basis with { interest = i }, census(f), method: entry_age_normal).liability"
ROWS = 20_000


def frame():
    salaries = [50_000.0 + n for n in range(ROWS)]
    return pyarrow.table({"sex": ["F"] * ROWS, "age": [45] * ROWS, "service": [10.5] * ROWS, "salary": salaries})


def megabytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6


class Freed(unittest.TestCase):
    def assert_level(self, call):
        """Each call handles 0.5 MB or more, so keeping it all would add 50 MB."""
        for _ in range(10):
            call()
        before = megabytes()
        for _ in range(100):
            call()
        self.assertLess(megabytes() - before, 15)

    def test_a_frame_that_was_given_for_one_call(self):
        session = accrue.Session()
        self.assert_level(lambda: session.eval(VALUE, f=frame(), i=0.05))

    def test_a_frame_whose_call_failed(self):
        session = accrue.Session()
        self.assert_level(
            lambda: self.assertRaises(accrue.AccrueError, session.eval, 'let m = census(f); fail("no")', f=frame())
        )

    def test_names_that_are_defined_again(self):
        session = accrue.Session()

        def define():
            session["f"] = frame()
            session.eval("let m = census(f); let g(n) = if n == 0 then length(m) else g(n - 1)")
            session.eval("basis b { interest = g(2) / 1e6; retirement_age = 65 }")

        self.assert_level(define)
        self.assertEqual(session.eval("b.interest"), ROWS / 1e6)

    def test_a_script_that_is_run_again(self):
        script = Path(self.enterContext(tempfile.TemporaryDirectory())) / "a.plan"
        script.write_text(
            'input file = "a.csv"\nlet members = census(file)\nlet size() = length(members)\nshow members'
        )
        session = accrue.Session()
        self.assert_level(lambda: session.run(script, file=frame()))

    def test_many_small_calls(self):
        session = accrue.Session()
        self.assert_level(lambda: [session.eval("x + 1", x=n) for n in range(10)])


class Kept(unittest.TestCase):
    def test_what_a_held_function_or_basis_mentions(self):
        session = accrue.Session()
        add = session.eval("x => x + k", k=2)
        inside = session.eval("{times: [x => x * k]}", k=3)
        made = session.eval("let make(a) = x => x + a + k; make(10)", k=4)
        basis = session.eval("sample_basis with { interest = k }", k=0.05)
        session.eval(
            "let even(n) = if n == 0 then k else odd(n - 1); let odd(n) = if n == 0 then 0 else even(n - 1)", k=7
        )
        even = session["even"]
        session.eval("let make = 0; let even = 0; let odd = 0; 0")
        session.eval("0")
        self.assertEqual([add(1), inside.times[0](2), made(1), even(4)], [3, 6, 15, 7])
        self.assertEqual(session.eval("b.interest", b=basis), 0.05)

    def test_what_a_name_mentions_through_others(self):
        session = accrue.Session()
        session.eval(
            "let a = k; let f() = a; let g(x = f()) = x; basis b { interest = g(); retirement_age = 65 }", k=0.04
        )
        session.eval("let c = b with { interest = interest + k }", k=0.01)
        with warnings.catch_warnings(action="ignore", category=accrue.AccrueWarning):
            session.eval("let a = []; let f = []; let g = []; let b = []")
        self.assertAlmostEqual(session.eval("c.interest"), 0.05)
