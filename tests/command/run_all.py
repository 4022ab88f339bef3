"""Run every test_*.py in this folder, and end with the counts that scripts/test adds up."""

import sys
import unittest
from pathlib import Path

result = unittest.TextTestRunner(stream=sys.stdout).run(unittest.TestLoader().discover(str(Path(__file__).parent)))
# A test with several failing subtests counts once.
faulty = {getattr(test, "test_case", test).id() for test, _ in result.failures + result.errors}
failed = len(faulty) + len(result.unexpectedSuccesses)
print(f"{max(0, result.testsRun - failed - len(result.skipped))} passed, {failed} failed")
sys.exit(0 if result.wasSuccessful() else 1)
