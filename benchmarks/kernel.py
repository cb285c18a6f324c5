"""One core, beside OpenSees and the release. Name any of batch, sample and records."""

import contextlib
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.common import (
    ENVIRONMENT,
    PROJECT,
    five_span,
    has_release,
    least_seconds,
    listed,
    many_records,
    new_database,
    oracle,
    release,
    run_parts,
    run_study,
)
from study.base.arrays import Floats
from study.campaigns.loadings import Loading
from study.dynamics.time_history import subdivide, time_histories
from study.inputs.source import open_source
from study.search.sampling import sobol
from study.structure.kinds import assemble
from study.studies.bridge.problem import BridgeProblem

KERNEL_DESIGNS, OPENSEES_DESIGNS, SAMPLE_DESIGNS, PAIRS = 1024, 4, 10_000, 3
# It runs in either source, and prints the seconds for one design under all the records.
_TIME_A_BATCH = f"""
import sys, timeit
from pathlib import Path
from study.inputs.source import open_source
from study.search.sampling import sobol
from study.structure.kinds import assemble

if Path("study/studies").is_dir():
    from study.studies.bridge.problem import BridgeProblem
else:
    from study.campaigns.bridge_problem import BridgeProblem

problem = BridgeProblem.read(open_source(Path(sys.argv[1])))
designs = problem.space.designs(sobol(len(problem.space.lower), {KERNEL_DESIGNS}, 0))
models = problem.build(designs).models() if hasattr(problem, "build") else problem.study.models(designs)

def shake():
    system = assemble(models)
    return [loading.shake(system) for loading in problem.loadings]

print(min(timeit.repeat(shake, number=1, repeat=3)) / len(designs))
"""


def as_the_oracle_takes_it(problem: BridgeProblem, design: Floats) -> dict[str, Any]:
    built, supports = problem.build_one(design), []
    for support in problem.bridge.supports:
        table: dict[str, Any] = {
            kind: dict(built.member(part.path).along) for kind, part in support.parts.items()
        }
        table["bearing"]["law"] = "bilinear" if support.is_isolated else "linear"
        supports.append(table | {"name": support.name, "count": support.count})
    return {"deck_weight": built.member("deck").along["weight"], "supports": supports}


def opensees(problem: BridgeProblem, designs: Floats) -> tuple[float, Floats]:
    """Seconds for each design under all the records, and the peaks by record, design and response."""
    peer, started = oracle(), time.perf_counter()
    peaks = [
        [
            peer.bridge_peaks(
                as_the_oracle_takes_it(problem, design),
                subdivide(loading.record.acceleration, loading.parts),
                loading.record.dt / loading.parts,
            )
            for design in designs
        ]
        for loading in problem.loadings
    ]
    seconds = (time.perf_counter() - started) / len(designs)
    return seconds, np.array([[[each[name] for name in problem.responses] for each in row] for row in peaks])


def mean_peaks(problem: BridgeProblem, designs: Floats) -> Floats:
    system = assemble(problem.build(designs).models())
    return np.mean([loading.shake(system).peaks for loading in problem.loadings], axis=0)


def benchmark_bridge() -> tuple[BridgeProblem, Floats]:
    problem = BridgeProblem.read(open_source(five_span()))
    return problem, problem.space.designs(sobol(len(problem.variables), KERNEL_DESIGNS, 0))


def _seconds_a_design(source: Path) -> float:
    command = [sys.executable, "-c", _TIME_A_BATCH, str(five_span())]
    return float(subprocess.check_output(command, cwd=source, env=ENVIRONMENT))


@contextlib.contextmanager
def _sources() -> Iterator[list[Path]]:
    """Ours, and then the release's if the clone has its history."""
    if has_release():
        with release() as released:
            yield [PROJECT, released]
    else:
        yield [PROJECT]


def batch() -> None:
    problem, designs = benchmark_bridge()
    system, few = assemble(problem.build(designs).models()), designs[:OPENSEES_DESIGNS]
    peaks = np.array([loading.shake(system).peaks[: len(few)] for loading in problem.loadings])
    print(
        f"worst difference from OpenSees in a peak: {np.abs(peaks / opensees(problem, few)[1] - 1).max():.1e}"
    )
    with _sources() as sources:
        rounds = [[opensees(problem, few)[0], *map(_seconds_a_design, sources)] for _ in range(PAIRS)]
    peer, ours, *released = np.transpose(rounds)
    print(f"the kernel: {listed(1e3 * ours / len(problem.loadings), '.3f')} ms an analysis")
    print(f"  {listed(peer / ours, '.0f')} times OpenSees")
    for before in released:
        print(f"  {listed(before / ours)} times the release")


def _sample_twice(source: Path, designs: int) -> tuple[float, float, float, float]:
    """Seconds for a first run and the best of three that compute nothing; megabytes, and bytes stored."""
    command = ("sample", five_span(), "--designs", designs, "--jobs", 1, "--db")
    with new_database() as database:
        first = run_study(*command, database, source=source)
        size = Path(database).stat().st_size / first.result["analyses"]["computed"]
        changes = ("--set", "limits.bearing=30cm", "--set")
        again = [
            run_study(*command, database, *changes, f"P1.pier.cost={n}000", source=source) for n in (7, 8, 9)
        ]
    assert not any(each.result["analyses"]["computed"] for each in again)
    return first.seconds, min(each.seconds for each in again), first.megabytes, size


def sample() -> None:
    problem, designs = benchmark_bridge()
    runs, peer = [], []
    with _sources() as sources:
        for source in sources:
            _sample_twice(source, KERNEL_DESIGNS)  # to compile
        for _ in range(PAIRS):
            runs.append([_sample_twice(source, SAMPLE_DESIGNS) for source in sources])
            peer.append(SAMPLE_DESIGNS * opensees(problem, designs[:OPENSEES_DESIGNS])[0])
    (first, again, megabytes, size), *released = np.transpose(runs, (1, 2, 0))
    print(
        f"study sample: {listed(first, '.1f')} s, {megabytes.max():.0f} MB, {size[0]:.0f} bytes an analysis"
    )
    print(f"  {listed(peer / first, '.0f')} times OpenSees")
    print(f"with other limits and prices: {listed(again)} s")
    for before in released:
        print(f"  {listed(before[1] / again)} times the release; the first run, {listed(before[0] / first)}")


def records() -> None:
    """Only the steps that the records have count, not those of lanes that wait for a longer one."""
    problem, designs = benchmark_bridge()
    suite = BridgeProblem.read(open_source(five_span(), {"motions.records": many_records(44)})).loadings

    def seconds_a_step(some: Floats, loadings: list[Loading]) -> float:
        system, motions = assemble(problem.build(some).models()), [each.motion for each in loadings]
        steps = len(some) * sum(each.steps for each in loadings)
        return least_seconds(lambda: time_histories(system, motions)) / steps

    for label, many, loadings in (("its own three", 512, problem.loadings), ("the same", 32, suite)):
        shares = [
            seconds_a_step(designs[:many], loadings) / seconds_a_step(designs[n : n + 1], suite)
            for n in range(5)
        ]
        print(f"one design under {len(suite)} records: {listed(shares)} of the rate of {many} under {label}")


if __name__ == "__main__":
    with threadpool_limits(1):
        run_parts(batch, sample, records)
