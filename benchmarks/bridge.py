"""The default search against brute force: `python -m benchmarks.bridge [SEEDS]`."""

import json
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np
from joblib import Parallel, delayed
from scipy.optimize import differential_evolution, minimize

from benchmarks.common import five_span, new_database, run_study, shared_folder
from study.base.arrays import Floats
from study.inputs.source import open_source
from study.search.problem import excess
from study.structure.kinds import assemble
from study.studies.bridge.problem import BridgeProblem

UNEQUAL = {
    "motions.records": [
        f"../records/{name}"
        for name in ("NIS090.AT2", "RSN77_SFERN_PUL164-hor1.AT2", "RSN753_LOMAP_CLS000-hor1.AT2")
    ],
    "P1.pier.height": 7,
    "P3.pier.height": 14,
    "P3.count": 1,
    "limits.bearing": 0.15,
    "limits.pier": 0.08,
    "limits.foundation": 0.025,
}
POPULATION, GENERATIONS = 16, 1000  # the population is this many for each variable


def optimise(settings: Mapping[str, Any], *flags: object) -> dict[str, Any]:
    changes = [f"--set={key}={json.dumps(value)}" for key, value in settings.items()]
    with new_database() as database:
        return run_study("optimize", five_span(), *changes, *flags, "--jobs", 1, "--db", database).result


def brute_force(settings: Mapping[str, Any], seed: int) -> tuple[float, int]:
    """SciPy's differential evolution, then its SLSQP: the least feasible cost, and the designs tried."""
    problem = BridgeProblem.read(open_source(five_span(), settings))
    size, best, seen = len(problem.variables), np.inf, 0

    def analyse(positions: Floats) -> tuple[Floats, Floats]:
        nonlocal best, seen
        designs = problem.space.exact_designs(np.clip(positions, 0, 1))
        system = assemble(problem.build(designs).models())
        peaks = np.mean([loading.shake(system).peaks for loading in problem.loadings], axis=0)
        costs = problem.minimised(problem.build(designs), peaks)
        best, seen = costs[excess(problem, peaks) == 0].min(initial=best), seen + len(designs)
        return costs, peaks

    def penalised(columns: Floats) -> Floats:
        costs, peaks = analyse(columns.T)
        return np.log(costs) + 2 * excess(problem, peaks)

    box = [(0, 1)] * size
    settings = {
        "popsize": POPULATION,
        "maxiter": GENERATIONS,
        "tol": 0,
        "recombination": 0.9,
        "polish": False,
    }
    start = differential_evolution(
        penalised, box, vectorized=True, updating="deferred", rng=seed, **settings
    ).x
    within = {"type": "ineq", "fun": lambda x: 1 - 1e-6 - analyse(x[None])[1][0] / problem.limits}
    minimize(lambda x: np.log(analyse(x[None])[0][0]), start, method="SLSQP", bounds=box, constraints=within)
    return best, seen


def compare(label: str, settings: Mapping[str, Any], best: float, seeds: int) -> None:
    found = Parallel(2, "threading")(delayed(optimise)(settings, "--seed", seed) for seed in range(seeds))
    gaps = [100 * (each[f"{each['minimize']}_cost"] / best - 1) for each in found]
    print(
        f"{label}: {sum(each['feasible'] for each in found)} of {seeds} feasible; {min(gaps):+.3f}% to "
        f"{max(gaps):+.3f}% from {best:,.0f}; at most {max(each['designs'] for each in found):,} designs",
        flush=True,
    )


def main() -> None:
    seeds = int(sys.argv[1]) if len(sys.argv) > 1 else 10
    for case in json.loads((shared_folder() / "reference" / "best_known.json").read_text()):
        limits = "/".join(f"{100 * limit:g}" for limit in case["limits"].values())
        settings = {f"limits.{kind}": limit for kind, limit in case["limits"].items()}
        settings["objective.minimize"] = case["minimize"]
        compare(f"{limits} cm, {case['minimize']}", settings, case["cost"], seeds)
        by_paper = optimise(settings, "--method", "paper")
        use = max(by_paper["peaks"][name] / limit for name, limit in by_paper["limits"].items())
        print(f"  --method paper: its worst peak is {use:.0%} of its limit")
    runs = Parallel(2)(delayed(brute_force)(UNEQUAL, seed) for seed in (0, 1))
    print(f"brute force: {sum(seen for _, seen in runs):,} designs in two runs")
    compare("unequal piers, other records", UNEQUAL, min(best for best, _ in runs), seeds)


if __name__ == "__main__":
    main()
