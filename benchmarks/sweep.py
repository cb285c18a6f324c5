"""The benchmark bridge over 81 cells: on one core, on two, and on PostgreSQL."""

import json
from pathlib import Path

from benchmarks.common import Run, five_span, new_database, run_study, shared_folder

# It holds three of the best-known cases.
GRID = {"bearing": [0.2, 0.3, 0.375], "pier": [0.05, 0.1, 0.12], "foundation": [0.015, 0.03, 0.045]}
GRID["deck"] = [0.4, 0.5, 0.6]
PAIRS = 3


def sweep(engine: str, jobs: int) -> Run:
    axes = [f"--set=sweep.limits.{kind}={values}" for kind, values in GRID.items()]
    with new_database(engine) as database:
        run = run_study("sweep", five_span(), *axes, "--jobs", jobs, "--db", database)
        disk = f", {Path(database).stat().st_size / 1e6:.0f} MB of disk" if engine == "sqlite" else ""
    print(f"{engine}, --jobs {jobs}: {run.seconds:.0f} s, {run.megabytes:.0f} MB of memory{disk}", flush=True)
    return run


def main() -> None:
    one = sweep("sqlite", 1)
    optima = one.result["optima"]
    designs = one.result["analyses"]["computed"] / len(optima[0]["records"])
    feasible = {tuple(optimum["cell"].values()): optimum for optimum in optima if optimum["feasible"]}
    print(f"{designs / len(optima):,.0f} new designs a cell; {len(feasible)} cells have a design")
    for case in json.loads((shared_folder() / "reference" / "best_known.json").read_text()):
        if all(limit in GRID[kind] for kind, limit in case["limits"].items()):
            cost = feasible[tuple(case["limits"].values())]["total_cost"]
            print(f"  {case['limits']}: {100 * (cost / case['cost'] - 1):+.3f}% from the best known")
    two = sweep("sqlite", 2)
    served = sweep("postgresql", 2)
    print(f"  {served.seconds / two.seconds:.2f} of the time; the same: {served.result['optima'] == optima}")
    # The speed of a shared machine drifts, so the two alternate.
    pairs = [(one, two), *((sweep("sqlite", 1), sweep("sqlite", 2)) for _ in range(PAIRS - 1))]
    gains = ", ".join(f"{alone.seconds / shared.seconds:.2f}" for alone, shared in pairs)
    same = all(run.result["optima"] == optima for pair in pairs for run in pair)
    print(f"--jobs 2 is {gains} times as fast; the same: {same}")


if __name__ == "__main__":
    main()
