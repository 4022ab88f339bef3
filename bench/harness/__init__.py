"""What every part of the benchmark shares."""
