"""The benchmark bridge beside OpenSees on one core: the kernel alone, then `study sample` as a process."""

import time
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.common import five_span, least_seconds, new_database, oracle, run_study
from study.base.arrays import Floats
from study.dynamics.time_history import subdivide
from study.inputs.source import open_source
from study.search.sampling import sobol
from study.structure.kinds import assemble
from study.studies.bridge.problem import BridgeProblem

KERNEL_DESIGNS, OPENSEES_DESIGNS, SAMPLE_DESIGNS = 1024, 8, 10_000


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


def main() -> None:
    problem = BridgeProblem.read(open_source(five_span()))
    designs = problem.space.designs(sobol(len(problem.variables), KERNEL_DESIGNS, 0))

    def kernel() -> Floats:
        system = assemble(problem.build(designs).models())
        return np.array([loading.shake(system).peaks for loading in problem.loadings])

    with threadpool_limits(1):
        ours = kernel()
        theirs, judged = opensees(problem, designs[:OPENSEES_DESIGNS])
        each = least_seconds(kernel) / KERNEL_DESIGNS
    records = len(problem.loadings)
    print(f"OpenSees: {1e3 * theirs / records:.0f} ms an analysis; the kernel: {1e3 * each / records:.3f} ms")
    print(f"kernel: {theirs / each:,.0f} times as fast")
    print(f"worst difference in a peak: {np.abs(ours[:, :OPENSEES_DESIGNS] / judged - 1).max():.1e}")

    sample = ("sample", five_span(), "--designs", SAMPLE_DESIGNS, "--jobs", 1, "--db")
    with new_database() as database:
        run = run_study(*sample, database)
        size = sum(path.stat().st_size for path in Path(database).parent.iterdir())
        again = run_study(*sample, database, "--set", "limits.bearing=30cm", "--set", "P1.pier.cost=9000")
    analyses = run.result["analyses"]["computed"]
    print(f"study sample: {theirs * SAMPLE_DESIGNS / run.seconds:,.0f} times as fast ({run.seconds:.1f} s)")
    print(
        f"  {run.megabytes:.0f} MB of memory; {size / analyses:.0f} bytes for each of {analyses:,} analyses"
    )
    print(
        f"  other limits and prices: {again.result['analyses']['computed']} computed, {again.seconds:.1f} s"
    )


if __name__ == "__main__":
    main()
