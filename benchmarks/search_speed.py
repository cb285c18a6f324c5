"""How long the default search takes, and how well it says so.

Name any of one_core, two_jobs, demo, time_left and dry_run. Only demo and dry_run do without ../shared.
"""

import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import numpy as np

from benchmarks.common import (
    ENVIRONMENT,
    PROJECT,
    five_span,
    listed,
    new_database,
    release,
    run_parts,
    run_study,
    shared_folder,
)
from benchmarks.sweep import GRID, sweep_of
from study.campaigns.campaign import Resources
from study.campaigns.pace import pace_in_words
from study.inputs.source import open_source
from study.studies import dispatch

SEEDS = 4
DEMO = PROJECT / "examples" / "five_span_verified.toml"
# The whole command, which also prints the processor time of the compiled kernel.
_WITH_KERNEL_TIME = """
import atexit, sys, time
from study.commands.main import main
from study.dynamics.kernel import Kernel
advance, seconds = Kernel.advance, [0.0]
def timed(*arguments):
    started = time.thread_time()
    found = advance(*arguments)
    seconds[0] += time.thread_time() - started
    return found
Kernel.advance = timed
atexit.register(lambda: print(seconds[0], time.process_time(), file=sys.stderr))
main()
"""


def _valley() -> Path:
    return shared_folder() / "studies" / "valley.toml"


def _seconds(*arguments: object, source: Path = PROJECT) -> float:
    with new_database() as database:
        return run_study(*arguments, "--db", database, source=source).seconds


def _processor_seconds(seed: int, source: Path) -> tuple[float, float]:
    """Of the kernel, and of the whole command."""
    with new_database() as database:
        flags = ["optimize", str(_valley()), f"--seed={seed}", "--jobs=1", "--json", f"--db={database}"]
        command = [sys.executable, "-c", _WITH_KERNEL_TIME, *flags]
        done = subprocess.run(
            command, cwd=source, env=ENVIRONMENT, capture_output=True, text=True, check=True
        )
    kernel, whole = map(float, done.stderr.split()[-2:])
    return kernel, whole


def _compile(source: Path) -> None:
    _seconds("sample", _valley(), "--designs", 64, "--jobs", 1, source=source)


def one_core() -> None:
    """Each seed runs beside the release's, so that both meet the same machine."""
    with release("0.2.0") as released, ThreadPoolExecutor(2) as both:
        list(both.map(_compile, [PROJECT, released]))
        seeds = [seed for seed in range(SEEDS) for _ in range(2)]
        times = np.array(list(both.map(_processor_seconds, seeds, [PROJECT, released] * SEEDS)))
    for label, (kernel, whole) in {"now": times[::2].T, "release 0.2.0": times[1::2].T}.items():
        print(f"{label}: {listed(whole, '.0f')} s, of which the kernel is {listed(kernel / whole, '.0%')}")
    print(f"the ratio of the medians is {np.median(times[::2, 1]) / np.median(times[1::2, 1]):.2f}")


def two_jobs() -> None:
    """Two unrelated runs at once show what this machine's second core is worth."""
    one, two = (_seconds("optimize", _valley(), "--jobs", jobs) for jobs in (1, 2))
    with ThreadPoolExecutor(2) as both:
        together = list(both.map(lambda _: _seconds("optimize", _valley(), "--jobs", 1), range(2)))
    unrelated = sum(one / seconds for seconds in together)
    print(
        f"{one:.0f} s and {two:.0f} s: two jobs gain {one / two:.2f}, and two unrelated runs {unrelated:.2f}"
    )


def demo() -> None:
    with release("0.2.0") as released:
        times = np.array(
            [[_seconds("optimize", DEMO, source=s) for s in (PROJECT, released)] for _ in range(4)]
        )
    now, before = times[1:].T  # the first pair compiles
    print(f"make demo: {listed(now, '.1f')} s; {listed(now / before)} times the release's")


def _promises(file: Path) -> list[float]:
    """Each time left that was shown from a quarter to nine tenths of the run, over the true one."""
    said = []

    def noted(rate: float | None, failed: int | None, seconds_left: float | None) -> str:
        said.append((time.monotonic(), seconds_left or np.nan))
        return pace_in_words(rate, failed, seconds_left)

    with new_database() as database, mock.patch("study.campaigns.campaign.pace_in_words", noted):
        started = time.monotonic()
        resources = Resources(database, 2, None, lambda *_: None)
        dispatch.start("optimize", open_source(file), {"method": "verified", "seed": 0}, resources)
        whole = time.monotonic() - started
    return [left / (started + whole - at) for at, left in said if 0.25 <= (at - started) / whole <= 0.9]


def time_left() -> None:
    for file in (_valley(), shared_folder() / "studies" / "five_span_suite.toml"):
        ratios = _promises(file)
        print(f"{file.name}: {len(ratios)} over the truth: {np.min(ratios):.2f} to {np.max(ratios):.2f}")


def dry_run() -> None:
    bounds = "--set=bounds={lower={qd=0.85, k2=0.9}, upper={qd=1.3, k2=1.1}}"
    studies = {
        "81 cells": sweep_of(GRID),
        "4 cells with bounds": [*sweep_of({"bearing": [0.3, 0.4], "pier": [0.1, 0.2]}), bounds],
        "3 cells under 24 motions": ["sweep", DEMO, "--set=sweep.limits.bearing=[0.35, 0.4, 0.45]"],
        "a calibration": ["calibrate", five_span(), "--set=sweep.limits.bearing=[0.25, 0.3, 0.4]"],
    }
    for label, arguments in studies.items():
        said = run_study(*arguments, "--dry-run").result["estimate"]
        with new_database() as database:
            run = run_study(*arguments, "--db", database)
            true = run.seconds, run.result["analyses"]["computed"], Path(database).stat().st_size
        ratios = np.divide([said["seconds"], said["analyses"], said["bytes"]], true)
        print(
            f"{label}, {run.seconds:.0f} s: time, analyses and disk over the truth: {listed(ratios)}",
            flush=True,
        )


if __name__ == "__main__":
    run_parts(one_core, two_jobs, demo, time_left, dry_run)
