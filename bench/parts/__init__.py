"""The parts of the benchmark. Each measures, checks the answers and prints a table."""
