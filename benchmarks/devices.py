"""Sliders, pendulums, dampers and stoppers beside OpenSees: accuracy, speed, and an optimum.

Give `accuracy`, `speed` or `optimum` to run one part.
"""

from typing import Any

import numpy as np
from scipy.optimize import differential_evolution
from threadpoolctl import threadpool_limits

from benchmarks.common import (
    bundled_record,
    five_span,
    has_shared,
    least_seconds,
    new_database,
    oracle,
    run_parts,
    run_study,
    shared_folder,
)
from benchmarks.kernel import mean_peaks, opensees
from benchmarks.random_bridges import random_bridge
from study.base.arrays import Floats
from study.campaigns.loadings import Loading
from study.dynamics.time_history import subdivide
from study.inputs.settings import parse_settings
from study.inputs.source import open_source
from study.motions.bundled_waves import bundled_wave_names
from study.motions.readers import ReadOptions, parse_record
from study.search.sampling import sobol
from study.structure.bridge import bridges
from study.structure.kinds import assemble
from study.studies.bridge.problem import BridgeProblem

BRIDGES, PAIRS, GENERATIONS = 40, 3, 200
RECORDS = (
    "RSN1120_KOBE_TAK090.AT2",
    "NIS090.AT2",
    "RSN77_SFERN_PUL164-hor1.AT2",
    "elcentro_chopra.csv",
    "l2wave.csv",
)
BESIDE_EACH = [
    "typical.damper={ c = 1200, exponent = 0.3, k = 1e5 }",
    "typical.stopper={ gap = 0.25, k = 1e5, strength = 3000 }",
]
PENDULUMS_AND_DAMPERS = [
    "typical.bearing={ law = 'pendulum', friction = { min = 0.03, max = 0.15 }, "
    "radius = { min = 1.5, max = 6 }, slip_displacement = 0.002, ultimate_displacement = 0.75 }",
    "typical.damper={ c = { min = 200, max = 4000 }, exponent = 0.3, k = 2e5, cost = '1000 + 2.5 * c' }",
    *(f"P{n}.bearing.cost={6000 + 500 * n} + 600 * radius + 20000 * friction" for n in (1, 2, 3)),
]


def problem_with(settings: list[str]) -> BridgeProblem:
    return BridgeProblem.read(open_source(five_span(), parse_settings(settings)))


def errors(bridge: dict[str, Any], loading: Loading, peer: Any) -> dict[str, float]:
    """Of each peak and shear, as a share of OpenSees'."""
    ground = subdivide(loading.record.acceleration, loading.parts)
    theirs = peer.bridge_peaks(bridge, ground, loading.record.dt / loading.parts, 1e-8, forces=True)
    response = loading.shake(assemble(bridges(bridge["deck_weight"], bridge["supports"])).with_forces())
    ours = dict(zip(response.names, response.peaks[0], strict=True))
    return {name: abs(ours[name.removeprefix("S")] / peak - 1) for name, peak in theirs.items()}


def real_loading(name: str) -> Loading:
    return Loading.of(parse_record((shared_folder() / "records" / name).read_bytes(), name, ReadOptions()))


def accuracy() -> None:
    _accuracy(
        "the bundled ground motions", [Loading.of(bundled_record(name)) for name in bundled_wave_names()]
    )
    if has_shared():
        _accuracy("real records", list(map(real_loading, RECORDS)))


def _accuracy(motions: str, loadings: list[Loading]) -> None:
    peer = oracle()
    print(f"under {motions}:")
    for dampers in (True, False):
        worst = [
            np.max(
                list(errors(random_bridge(n, dampers=dampers), loadings[n % len(loadings)], peer).values())
            )
            for n in range(BRIDGES)
        ]
        print(
            f"  {BRIDGES} bridges {'with' if dampers else 'without'} dampers: the worst peak or shear "
            "differs by "
            f"{np.max(worst):.1e}, and {np.isnan(worst).sum()} failed"
        )


def _ratio(problem: BridgeProblem) -> float:
    designs = problem.space.designs(sobol(len(problem.variables), 256, 0))
    return opensees(problem, designs[:2])[0] / (
        least_seconds(lambda: mean_peaks(problem, designs)) / len(designs)
    )


def speed() -> None:
    plain, fitted = problem_with([]), problem_with(BESIDE_EACH)
    pairs = np.array([(_ratio(plain), _ratio(fitted)) for _ in range(PAIRS)])
    print(
        "times OpenSees, plain: {:,.0f}; with dampers and stoppers: {:,.0f}".format(*np.median(pairs, axis=0))
    )
    print(f"  the second over the first: {np.round(pairs[:, 1] / pairs[:, 0], 2)}")


def optimum() -> None:
    problem = problem_with(PENDULUMS_AND_DAMPERS)
    settings = [part for setting in PENDULUMS_AND_DAMPERS for part in ("--set", setting)]
    with new_database() as database:
        found = run_study("optimize", five_span(), *settings, "--jobs", 1, "--db", database).result
    judged = opensees(problem, np.array([list(found["design"].values())]))[1].mean(axis=0)[0]
    print(f"optimum: {found['total_cost']:,.0f}, from {found['designs']:,} designs")
    print(f"  greatest use of a limit, by OpenSees: {(judged / problem.limits).max():.5f}")
    best = np.inf

    def penalised(positions: Floats) -> Floats:
        nonlocal best
        designs = problem.space.designs(positions.T)
        peaks = mean_peaks(problem, designs)
        costs, excess = (
            problem.minimised(problem.build(designs), peaks),
            (peaks / problem.limits).max(axis=1) - 1,
        )
        best = min(best, costs[excess <= 0].min(initial=np.inf))
        return costs * (1 + np.maximum(excess, 0))

    size = len(problem.variables)
    differential_evolution(
        penalised,
        [(0, 1)] * size,
        strategy="randtobest1bin",
        recombination=0.9,
        mutation=(0.4, 0.9),
        init=sobol(size, 192, 0),
        maxiter=GENERATIONS,
        tol=0,
        polish=False,
        vectorized=True,
        updating="deferred",
        seed=0,
    )
    print(f"  differential evolution, {192 * (GENERATIONS + 1):,} designs: {best:,.0f}")
    print(f"  the optimum over that: {found['total_cost'] / best - 1:+.3%}")


if __name__ == "__main__":
    with threadpool_limits(1):
        run_parts(accuracy, speed, optimum)
