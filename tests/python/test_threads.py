"""Long work can be watched and stopped, and one run does not touch another."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import unittest
import warnings
from concurrent.futures import ThreadPoolExecutor

import accrue

COUNTY = accrue.examples / "county.plan"
ENDLESS = "let f(n) = if n == 0 then 0 else f(n - 1) + f(n - 1); f(200)"
# The work is on TBB's threads, which must hear of a stop too.
LONG_SIMULATION = "simulate(loss(county, funding, members), trials: 10_000_000)"


class Stop(Exception):
    pass


def stop(*_):
    raise Stop


def liability(rate):
    return accrue.run(COUNTY, discount_rate=rate)["result"].liability


def thread_ids():
    return set(os.listdir("/proc/self/task"))


class Threads(unittest.TestCase):
    def test_ctrl_c_stops_a_run_and_the_session_goes_on(self):
        session = accrue.run(COUNTY)
        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        for text in (ENDLESS, LONG_SIMULATION):
            timer = threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))
            with self.subTest(text), self.assertRaises(KeyboardInterrupt):
                # The timer can fire only if the interpreter lock is released.
                timer.start()
                session.eval(text)
        self.assertEqual(session.eval("length(members)"), 200)

    def test_stopping_one_run_leaves_another_running(self):
        running, may_end = threading.Event(), threading.Event()

        def listen(*_):
            running.set()
            if may_end.is_set():
                raise TimeoutError

        def other():
            with accrue.progress(listen):
                accrue.run(COUNTY).eval(f"let long = [{LONG_SIMULATION} for i in 1..1_000]")

        with ThreadPoolExecutor(1) as pool:
            future = pool.submit(other)
            self.addCleanup(may_end.set)
            running.wait()
            try:
                session = accrue.run(COUNTY)
                with accrue.progress(stop):
                    self.assertRaises(Stop, session.eval, LONG_SIMULATION)
                running.clear()
                self.assertTrue(running.wait(60))
            finally:
                may_end.set()
            self.assertRaises(TimeoutError, future.result)

    def test_progress_is_this_runs_own(self):
        readings = []

        def listen(label, done, total):
            if total:
                readings.append((done, total))
                raise Stop

        session = accrue.run(COUNTY)
        with accrue.progress(listen), self.assertRaises(Stop):
            session.eval("[value(county, funding, members, method: entry_age_normal).liability for i in 1..1_000_000]")
        self.assertLessEqual(*readings[0])

    def test_threads_give_the_figures_of_one(self):
        rates = [0.04 + step / 200 for step in range(8)]
        with ThreadPoolExecutor(4) as pool:
            self.assertEqual(list(pool.map(liability, rates)), [liability(rate) for rate in rates])

    def test_threads_may_share_a_session(self):
        session = accrue.run(COUNTY)
        session.eval("let at(i) = value(county, funding with { interest = i }, members, method: entry_age_normal)")
        with ThreadPoolExecutor(4) as pool:
            found = list(pool.map(lambda rate: session["at"](rate).liability, [0.05, 0.06] * 4))
        self.assertEqual(found, [liability(0.05), liability(0.06)] * 4)

    def test_each_thread_of_a_session_gets_its_own_answer_and_failed_check(self):
        session = accrue.Session()

        def answer(n):
            try:
                return session.eval("expect n - 2 * floor(n / 2) == 0; sum(1..20_000) * 0 + n", n=n)
            except accrue.CheckError:
                return "odd"

        with ThreadPoolExecutor(4) as pool:
            self.assertEqual(list(pool.map(answer, range(400))), ["odd" if n % 2 else n for n in range(400)])

    def test_each_thread_of_a_session_gets_its_own_warning(self):
        session = accrue.Session()

        def warns(n):
            try:
                session.eval("sum(1..20_000); " + ("80_000 + 8%" if n % 2 else "1"))
            except accrue.AccrueWarning:
                return True
            return False

        with warnings.catch_warnings(action="error", category=accrue.AccrueWarning), ThreadPoolExecutor(4) as pool:
            self.assertEqual(list(pool.map(warns, range(400))), [n % 2 == 1 for n in range(400)])

    def test_a_listener_cannot_use_the_session_that_it_watches(self):
        session = accrue.Session()
        with accrue.progress(lambda *_: session.eval("1")), self.assertRaisesRegex(accrue.AccrueError, "own watcher"):
            session.eval(ENDLESS)

    def test_reading_fields_starts_no_thread(self):
        """Thread ids go up, so one that came and went would leave a gap before the next."""
        rows = accrue.run(COUNTY)["result"].by_member

        def next_id():
            thread = threading.Thread()
            thread.start()
            thread.join()
            return thread.native_id

        before, first = thread_ids(), next_id()
        for index in range(20_000):
            self.assertTrue(rows[index % 200].id)
        self.assertLess(next_id() - first, 10_000)
        self.assertLessEqual(len(thread_ids() - before), os.cpu_count())

    def test_a_forked_process_can_run_scripts(self):
        expected = liability(0.06)
        with multiprocessing.get_context("fork").Pool(1) as pool:
            self.assertEqual(pool.apply_async(liability, (0.06,)).get(120), expected)

    def test_python_may_end_while_a_daemon_thread_runs_a_script(self):
        code = f"""if True:
            import accrue, threading
            running = threading.Event()
            def work():
                with accrue.progress(lambda *_: running.set()):
                    accrue.eval({ENDLESS!r})
            threading.excepthook = lambda _: None
            threading.Thread(target=work, daemon=True).start()
            running.wait()
        """
        self.assertEqual(subprocess.run([sys.executable, "-c", code], timeout=120).returncode, 0)
