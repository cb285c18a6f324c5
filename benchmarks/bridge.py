"""The default search against brute force. Name any of known, unequal and invented."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from joblib import Parallel, delayed
from scipy.optimize import differential_evolution, minimize

from benchmarks.common import (
    PROJECT,
    five_span,
    listed,
    new_database,
    release,
    run_parts,
    run_study,
    shared_folder,
)
from benchmarks.kernel import mean_peaks
from study.base.arrays import Floats
from study.inputs.source import open_source
from study.search.problem import excess, objective
from study.search.sampling import sobol_alike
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
SEEDS, INVENTED, SEEDS_OF_INVENTED = 10, 20, 4
_RECORDS = (
    "NIS090.AT2",
    "RSN1106_KOBE_KJM000.AT2",
    "RSN1106_KOBE_KJM090.AT2",
    "RSN1120_KOBE_TAK090.AT2",
    "RSN6_IMPVALL.I_I-ELC180-hor1.AT2",
    "RSN753_LOMAP_CLS000-hor1.AT2",
    "RSN77_SFERN_PUL164-hor1.AT2",
)


def optimise(settings: Mapping[str, Any], *flags: object, source: Path = PROJECT) -> dict[str, Any]:
    changes = [f"--set={key}={json.dumps(value)}" for key, value in settings.items()]
    with new_database() as database:
        return run_study(
            "optimize", five_span(), *changes, *flags, "--jobs", 1, "--db", database, source=source
        ).result


def brute_force(settings: Mapping[str, Any], seed: int) -> tuple[float, int]:
    """SciPy's differential evolution, then its SLSQP: the least feasible cost, and the designs tried."""
    problem = BridgeProblem.read(open_source(five_span(), settings))
    size, best, seen = len(problem.variables), np.inf, 0

    def analyse(positions: Floats) -> tuple[Floats, Floats]:
        nonlocal best, seen
        designs = problem.space.exact_designs(np.clip(positions, 0, 1))
        peaks = mean_peaks(problem, designs)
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


def compare(label: str, settings: Mapping[str, Any], best: float) -> None:
    found = Parallel(2, "threading")(delayed(optimise)(settings, "--seed", seed) for seed in range(SEEDS))
    gaps = [100 * (each[f"{each['minimize']}_cost"] / best - 1) for each in found]
    print(
        f"{label}: {sum(each['feasible'] for each in found)} of {SEEDS} feasible; {min(gaps):+.3f}% to "
        f"{max(gaps):+.3f}% from {best:,.0f}; at most {max(each['designs'] for each in found):,} designs",
        flush=True,
    )


def known() -> None:
    for case in json.loads((shared_folder() / "reference" / "best_known.json").read_text()):
        limits = "/".join(f"{100 * limit:g}" for limit in case["limits"].values())
        settings = {f"limits.{kind}": limit for kind, limit in case["limits"].items()}
        settings["objective.minimize"] = case["minimize"]
        compare(f"{limits} cm, {case['minimize']}", settings, case["cost"])
        by_paper = optimise(settings, "--method", "paper")
        use = max(by_paper["peaks"][name] / limit for name, limit in by_paper["limits"].items())
        print(f"  --method paper: its worst peak is {use:.0%} of its limit")


def unequal() -> None:
    runs = Parallel(2)(delayed(brute_force)(UNEQUAL, seed) for seed in (0, 1))
    print(f"brute force: {sum(seen for _, seen in runs):,} designs in two runs")
    compare("unequal piers, other records", UNEQUAL, min(best for best, _ in runs))


def _invent(number: int) -> dict[str, Any]:
    """Unequal piers and three real records, with limits about the peaks of a middling design."""
    random = np.random.default_rng([2027, number])
    records = [f"../records/{name}" for name in random.choice(_RECORDS, 3, replace=False)]
    settings: dict[str, Any] = {"motions.records": records, f"P{random.integers(1, 4)}.count": 1}
    settings |= {f"{name}.pier.height": int(random.integers(7, 15)) for name in ("P1", "P3")}
    problem = BridgeProblem.read(open_source(five_span(), settings))
    designs = problem.space.designs(sobol_alike(problem.space.roles, 128, number))
    peaks = mean_peaks(problem, designs)
    middling = peaks[np.argsort(objective(problem, designs, peaks))[random.integers(5, 50)]]
    for kind, factors in {"bearing": (0.7, 1.1), "pier": (1.0, 2.5), "foundation": (0.6, 1.1)}.items():
        worst = max(peak for peak, name in zip(middling, problem.columns, strict=True) if name.endswith(kind))
        settings[f"limits.{kind}"] = round(float(worst * random.uniform(*factors)), 3)
    return settings


def _costs_of_invented(number: int, released: Path) -> list[float]:
    """By the release's longer search, and on each seed; inf where none meets the limits."""
    settings = _invent(number)
    found = [optimise(settings, source=released)]
    found += [optimise(settings, "--seed", seed) for seed in range(SEEDS_OF_INVENTED)]
    return [each["total_cost"] if each["feasible"] else np.inf for each in found]


def invented() -> None:
    """Bridges with unequal piers, beside the least cost that any run found."""
    with release() as released:
        costs = np.array(Parallel(2)(delayed(_costs_of_invented)(n, released) for n in range(INVENTED)))
    costs = costs[np.isfinite(costs.min(axis=1))]
    gaps = 100 * (costs / costs.min(axis=1, keepdims=True) - 1)
    print(f"{len(gaps)} of {INVENTED} invented bridges have a design")
    for label, own in {"the release": gaps[:, 0], "the search": gaps[:, 1:]}.items():
        worst = listed(np.sort(own, axis=None)[:-7:-1], "+.2f")
        print(f"  {label}: {(own <= 0.5).sum()} of {own.size} runs within 0.5%; the worst are {worst}%")


if __name__ == "__main__":
    run_parts(known, unequal, invented)
