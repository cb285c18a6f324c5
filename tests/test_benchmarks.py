"""Benchmarks are too slow for the tests, so a rename in the source could break one unseen."""

import subprocess
import sys
from pathlib import Path

PROJECT = Path(__file__).parents[1]


def test_every_benchmark_can_be_imported(opensees):
    modules = ", ".join(
        f"benchmarks.{path.stem}" for path in sorted((PROJECT / "benchmarks").glob("[a-z]*.py"))
    )
    done = subprocess.run(
        [sys.executable, "-c", f"import {modules}"], cwd=PROJECT, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
