"""Benchmarks are too slow for the tests, so a rename in the source could break one unseen."""

import subprocess
import sys
from pathlib import Path

from benchmarks import common
from study.inputs.source import open_source
from study.studies.bridge.problem import BridgeProblem

PROJECT = Path(__file__).parents[1]


def test_the_benchmark_bridge_needs_only_the_clone(monkeypatch, tmp_path):
    monkeypatch.setattr(common, "SHARED", tmp_path)  # some other folder of that name
    assert common.five_span().is_relative_to(PROJECT)
    problem = BridgeProblem.read(open_source(common.five_span(), {"motions.records": common.many_records(6)}))
    assert len(problem.variables) == 12 and len({loading.steps for loading in problem.loadings}) == 6


def test_every_benchmark_can_be_imported(opensees):
    modules = ", ".join(
        f"benchmarks.{path.stem}" for path in sorted((PROJECT / "benchmarks").glob("[a-z]*.py"))
    )
    done = subprocess.run(
        [sys.executable, "-c", f"import {modules}"], cwd=PROJECT, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
