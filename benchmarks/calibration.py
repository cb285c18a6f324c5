"""Every point that `study calibrate` draws or advises, beside `study optimize` at the same limits.

    python -m benchmarks.calibration [FILE] [--db DATABASE] [--jobs N]

The file has one bridge. Both verbs use one database, so `optimize` finds its search stored if `calibrate`
made that very search, and computes it if not. Exits 1 if a point is further off than 0.3%.
"""

import argparse
import sys
from collections.abc import Iterator
from typing import Any

from benchmarks.common import PROJECT, new_database, run_study
from study.studies.calibration.portfolio import rounded_up

ALLOWED = 0.003
Point = tuple[str, dict[str, float | None], float | None]  # what it is, its limits and its cost


def points_of(result: dict[str, Any]) -> Iterator[Point]:
    ceilings = result["ceilings"]
    for name in ("cheapest", "tightest", "trade_off"):
        if result[name]:
            yield name, result[name]["limits"], result[name]["cost"]
    for kind, curve in result["curves"].items():
        for point in curve["points"]:
            yield f"{kind} curve", ceilings | {kind: point["limit"]}, point["cost"]
        if end := curve["stops_governing_at"]:
            yield f"{kind} stops governing", ceilings | {kind: rounded_up([end])[0]}, curve["cost_without"]
    for pair in result["pairs"]:
        yield " and ".join(pair["limits"]), ceilings | pair["limits"], pair["cost"]
    for each in result["explored"]:
        if each["whole_search"]:
            yield "chart of sets", each["limits"], each["cost"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", default=PROJECT / "examples" / "limit_sweep.toml")
    parser.add_argument("--db", help="one to keep; by default a new one, which is removed")
    parser.add_argument("--jobs", type=int, default=2)
    given = parser.parse_args()
    with new_database() as empty:
        where = ("--db", given.db or empty, "--jobs", given.jobs)
        run = run_study("calibrate", given.file, *where)
        result = run.result
        print(f"{run.seconds:.0f} s, {result['whole_searches']} whole searches, {result['analyses']}")
        offs, computed = {}, 0
        for name, limits, cost in points_of(result):
            if (point := (*limits.values(), cost)) in offs:
                continue
            # No peak comes near a hundred metres.
            settings = [f"--set=limits.{kind}={limit or 100}" for kind, limit in limits.items()]
            optimum = run_study("optimize", given.file, *settings, *where).result
            computed += optimum["analyses"]["computed"]
            least = optimum[f"{result['minimize']}_cost"] if optimum["feasible"] else None
            offs[point] = cost / least - 1 if cost and least else float(bool(least) - bool(cost))
            print(
                f"{name:28}{point[:-1]!s:32}{cost or 0:12,.0f}{least or 0:12,.0f}{offs[point]:+9.3%}",
                flush=True,
            )
    missed = sum(abs(off) > ALLOWED for off in offs.values())
    print(f"{len(offs)} points, from {min(offs.values()):+.3%} to {max(offs.values()):+.3%} of optimize")
    print(f"{missed} are further off than {ALLOWED:.1%}; optimize computed {computed:,} analyses")
    sys.exit(bool(missed))


if __name__ == "__main__":
    main()
