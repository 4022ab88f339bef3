"""Run every test_*.py in this folder but those named, and end with the counts that scripts/test adds up."""

import sys
import unittest
from pathlib import Path

names = [file.stem for file in sorted(Path(__file__).parent.glob("test_*.py")) if file.name not in sys.argv[1:]]
result = unittest.TextTestRunner(stream=sys.stdout).run(unittest.TestLoader().loadTestsFromNames(names))
# A test with several failing subtests counts once.
faulty = {getattr(test, "test_case", test).id() for test, _ in result.failures + result.errors}
failed = len(faulty) + len(result.unexpectedSuccesses)
print(f"{max(0, result.testsRun - failed - len(result.skipped))} passed, {failed} failed")
sys.exit(0 if result.wasSuccessful() else 1)
