"""Sweeps of the benchmark bridge. Name any of cells, six, eighty_one and cluster."""

import json
import resource
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.common import (
    PROJECT,
    Run,
    five_span,
    listed,
    new_database,
    release,
    run_parts,
    run_study,
    shared_folder,
)
from benchmarks.servers import Postgres, dask_cluster, processor_seconds

Grid = dict[str, list[float]]
# It holds three of the best-known cases.
GRID = {"bearing": [0.2, 0.3, 0.375], "pier": [0.05, 0.1, 0.12], "foundation": [0.015, 0.03, 0.045]}
GRID["deck"] = [0.4, 0.5, 0.6]
SIX = {"bearing": [0.2, 0.3, 0.375], "pier": [0.05, 0.12]}
PAIRS, SEEDS = 2, 2


def sweep_of(grid: Grid) -> list[object]:
    return ["sweep", five_span(), *(f"--set=sweep.limits.{kind}={values}" for kind, values in grid.items())]


def _sweep(grid: Grid, jobs: int, seed: int = 0, source: Path = PROJECT) -> Run:
    with new_database() as database:
        run = run_study(*sweep_of(grid), "--seed", seed, "--jobs", jobs, "--db", database, source=source)
        disk = Path(database).stat().st_size / 1e6
    print(
        f"  --jobs {jobs}: {run.seconds:.1f} s, {run.megabytes:.0f} MB of memory, {disk:.0f} MB of disk",
        flush=True,
    )
    return run


def _costs(run: Run) -> dict[tuple[float, ...], float]:
    return {tuple(o["cell"].values()): o["total_cost"] for o in run.result["optima"] if o["feasible"]}


def _designs_a_cell(run: Run) -> float:
    optima = run.result["optima"]
    return float(run.result["analyses"]["computed"] / len(optima[0]["records"]) / len(optima))


def cells() -> None:
    """What 81 cells analyse and what their optima cost, beside the release's."""
    with release("0.2.0") as released:
        run_study("sample", five_span(), "--designs", 64, "--db", released / "compiled.db", source=released)
        before = _sweep(GRID, 2, source=released)
    print(
        f"the release: {_designs_a_cell(before):,.0f} new designs a cell; {len(_costs(before))} have a design"
    )
    known = json.loads((shared_folder() / "reference" / "best_known.json").read_text())
    best = {tuple(case["limits"].values()): case["cost"] for case in known if case["minimize"] == "total"}
    for seed in range(SEEDS):
        costs = _costs(run := _sweep(GRID, 2, seed))
        gaps = [costs.get(cell, np.inf) / cost - 1 for cell, cost in _costs(before).items()]
        print(
            f"seed {seed}: {_designs_a_cell(run):,.0f} new designs a cell; {len(costs)} cells have a design"
        )
        print(f"  {run.seconds / before.seconds:.2f} times the release's time")
        print(f"  from the release's costs: {min(gaps):+.3%} to {max(gaps):+.3%}, mean {np.mean(gaps):+.3%}")
        print(
            f"  from the best known: {listed((costs[c] / best[c] - 1 for c in best if c in costs), '+.3%')}"
        )


def _two_jobs(grid: Grid) -> None:
    """Two unrelated runs at once show what this machine's second core is worth."""
    gains, unrelated, optima = [], [], []
    for _ in range(PAIRS):
        one, two = _sweep(grid, 1), _sweep(grid, 2)
        with ThreadPoolExecutor(2) as both:
            together = list(both.map(_sweep, [grid, grid], [1, 1]))
        gains.append(one.seconds / two.seconds)
        unrelated.append(sum(one.seconds / each.seconds for each in together))
        optima += [run.result["optima"] for run in (one, two, *together)]
    print(f"{len(optima[0])} cells: two jobs gain {listed(gains)}; two unrelated runs {listed(unrelated)}")
    print(f"  the first over the second: {listed(np.divide(gains, unrelated))}")
    print(f"  the same optima: {all(each == optima[0] for each in optima)}")


def six() -> None:
    _two_jobs(SIX)


def eighty_one() -> None:
    _two_jobs(GRID)


def cluster() -> None:
    """Where the processor time of 81 cells goes, on two Dask workers and PostgreSQL."""
    with (
        tempfile.TemporaryDirectory() as folder,
        Postgres(Path(folder)) as server,
        new_database("postgresql", server.url) as database,
        dask_cluster(2) as (address, (scheduler, *workers)),
    ):

        def spent() -> dict[str, float]:
            return {
                "coordinator": sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]),
                "scheduler": processor_seconds(scheduler),
                "workers": sum(map(processor_seconds, workers)),
                "PostgreSQL": processor_seconds(server.process),
            }

        before = spent()
        run = run_study(*sweep_of(GRID), "--cluster", address, "--db", database)
        seconds = {name: after - before[name] for name, after in spent().items()}
    print(f"Dask and PostgreSQL: {run.seconds:.0f} s")
    for name, own in seconds.items():
        share, fed = own / sum(seconds.values()), seconds["workers"] / own
        print(f"  {name}: {own:.1f} s of processor time, {share:.1%}; a core of it serves {fed:.0f} workers")
    print(f"  the same optima as on SQLite: {_sweep(GRID, 2).result['optima'] == run.result['optima']}")


if __name__ == "__main__":
    run_parts(cells, six, eighty_one, cluster)
