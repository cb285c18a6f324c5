"""Measurements of speed, memory and search quality. Run one with `python -m benchmarks.NAME`."""
