"""`study share` on its example: both methods on ten seeds, what thinning costs, and time and memory."""

import logging
import statistics
from collections.abc import Sequence
from typing import Any

from benchmarks.common import PROJECT, Run, five_span, new_database, run_study
from study.campaigns.campaign import Resources
from study.inputs.source import open_source
from study.structure.sections.moment_curvature import analyse_once
from study.studies.dispatch import start
from study.studies.load_sharing import menus
from study.studies.load_sharing.candidates import read_share
from study.studies.load_sharing.method import assess
from study.studies.load_sharing.solving import Solver

EXAMPLE = PROJECT / "examples" / "load_sharing.toml"
SEEDS = range(10)


def spread(values: Sequence[float]) -> str:
    return f"{min(values):.3f} to {max(values):.3f} (median {statistics.median(values):.3f})"


def seeds() -> None:
    with new_database() as db:
        for method in ("branch-and-bound", "paper"):
            results = [
                start("share", open_source(EXAMPLE), {"method": method, "seed": seed}, Resources(db, 1))
                for seed in SEEDS
            ]
            for cases in (results, [result["cases"]["long period"] for result in results]):
                weights = f"{cases[0]['coefficient_weight']:g} : {cases[0]['share_weight']:g}"
                feasible = sum(case["feasible"] for case in cases)
                print(f"{method}, {weights}: feasible on {feasible} of {len(cases)} seeds")
                print(
                    "  largest share error, points:", spread([100 * c["largest_share_error"] for c in cases])
                )
                print("  khc:", spread([case["khc"] for case in cases]))
    analysed = analyse_once.cache_info().misses
    print(
        f"Sections analysed in those {2 * len(SEEDS)} runs: {analysed}, of {results[0]['sections']} distinct"
    )


def thinning() -> None:
    study, usual = read_share(open_source(EXAMPLE)), menus.MOST_PAIRS
    for label, most in (("thinned", usual), ("whole", 10**9)):
        menus.MOST_PAIRS = most
        solution = Solver(study.static).optimum(study.weights)
        found = assess(study.static, solution.design[None])
        objective = study.weights.objective(found.khc[0], found.squared_error[0], len(study.supports))
        print(f"Objective with {label} menus: {objective:.6f}; search complete: {solution.complete}")
    menus.MOST_PAIRS = usual


def quickest(*arguments: Any) -> Run:
    runs = []
    for _ in range(3):
        with new_database() as db:
            runs.append(run_study(*arguments, "--db", db, "--jobs", 1))
    return min(runs, key=lambda run: run.seconds)


def cost() -> None:
    peer = quickest("optimize", five_span())
    print(f"Five-span optimisation: {peer.seconds:.1f} s, {peer.megabytes:.0f} MB")
    for method in ("branch-and-bound", "paper"):
        run = quickest("share", EXAMPLE, "--method", method)
        print(
            f"{method}: {run.seconds:.1f} s ({run.seconds / peer.seconds:.2f} of it), {run.megabytes:.0f} MB"
        )


if __name__ == "__main__":
    logging.disable(logging.WARNING)  # each run would warn of its dynamic check
    seeds()
    thinning()
    cost()
