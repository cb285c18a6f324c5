"""Optima under suites and bounds. Name any of far_field, low_fidelity and unseen."""

import sys
from functools import partial
from typing import Any
from unittest import mock

import numpy as np

import study
from benchmarks.common import PROJECT, new_database, oracle, run_study, shared_folder
from benchmarks.kernel import as_the_oracle_takes_it
from study.dynamics.time_history import subdivide
from study.inputs.source import open_source
from study.studies.bridge.problem import BridgeProblem

BEST_KNOWN = 207_538
FIVE_SPAN = PROJECT / "examples" / "five_span.toml"


def _optimum(*arguments: object) -> Any:
    with new_database() as database:
        return run_study("optimize", *arguments, "--db", database)


def worst_use_by_opensees(problem: BridgeProblem, design: list[float]) -> float:
    """The bounds are applied here, not by the code under test."""
    peer, worst = oracle(), 0.0
    for factors in [{}, *problem.source.document["bounds"].values()]:
        bridge = as_the_oracle_takes_it(problem, np.array(design))
        for support in bridge["supports"]:
            support["bearing"] |= {key: support["bearing"][key] * factor for key, factor in factors.items()}
        peaks = [
            peer.bridge_peaks(
                bridge, subdivide(each.record.acceleration, each.parts), each.record.dt / each.parts
            )
            for each in problem.loadings
        ]
        means = np.mean([[own[name] for name in problem.responses] for own in peaks], axis=0)
        worst = max(worst, (means / problem.demands[0].limits).max())
    return worst


def far_field() -> None:
    file = shared_folder() / "studies" / "five_span_suite.toml"
    problem = BridgeProblem.read(open_source(file))
    for seed in range(5):
        result = _optimum(file, "--seed", seed, "--jobs", 1).result
        print(
            f"seed {seed}: {result['total_cost'] / BEST_KNOWN - 1:+.3%} from the best known, with "
            f"{result['analyses']['computed']:,} analyses; worst use of a limit by OpenSees "
            f"{worst_use_by_opensees(problem, list(result['design'].values())):.6f}",
            flush=True,
        )


def low_fidelity() -> None:
    """On a suite that is small enough to be searched at full fidelity too."""
    file = shared_folder() / "studies" / "five_span_suite.toml"
    suite = {"motions.records": [{"pattern": "../records/far_field/RSN9*.AT2", "scale": 2}]}
    limits = ("limits.bearing", "limits.pier", "limits.foundation", "limits.deck")
    cases: dict[str, dict[str, Any]] = {
        "37.5, 12, 3, 50 cm": dict(zip(limits, (0.375, 0.12, 0.03, 0.5), strict=True)),
        "piers of 7, 10 and 14 m": {"P1.pier.height": 7, "P3.pier.height": 14},
    }
    for name, settings in cases.items():
        with new_database() as db:
            run = partial(study.optimize, file, settings=suite | settings, db=db, jobs=1)
            ours = [run(seed=seed) for seed in range(3)]
        always_full = mock.patch("study.studies.bridge.optimization.low_fidelity._MOST_ANALYSES", 1000)
        with new_database() as db, always_full:
            whole = run(db=db)
        costs = ", ".join(f"{each.total_cost / whole.total_cost - 1:+.3%}" for each in ours)
        feasible = [each.feasible for each in (*ours, whole)]
        print(
            f"{name}: {costs}; {ours[0].computed:,} analyses against {whole.computed:,}; {feasible}",
            flush=True,
        )


def unseen() -> None:
    for waves, confidence, first in ((3, 0, 0), (24, 0.95, 0), (24, 0.95, 10), (24, 0.95, 20), (24, 0.99, 0)):
        ten_seeds(waves, confidence, first)


def ten_seeds(waves: int, confidence: float, first: int) -> None:
    settings = [f'motions={{target="highway-type2-ground2", generate={waves}}}', "verify.generate=100"]
    settings += [f"motions.confidence={confidence}"] * bool(confidence)
    flags = [word for each in settings for word in ("--set", each)]
    results = [_optimum(FIVE_SPAN, *flags, "--seed", first + n, "--jobs", 1).result for n in range(10)]
    uses = np.array([max(c["bound"] / c["limit"] for c in r["verified"]["limit_checks"]) for r in results])
    costs = [result["total_cost"] for result in results]
    print(
        f"{waves} waves, confidence {confidence}, seeds from {first}: {(uses <= 1.01).sum()} of 10 within 1% "
        f"of every limit under 100 unseen waves; worst uses {np.sort(uses).round(3)}; "
        f"costs {min(costs):,.0f} to {max(costs):,.0f}, median {np.median(costs):,.0f}",
        flush=True,
    )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (far_field, low_fidelity, unseen)}
    for name in sys.argv[1:] or parts:
        parts[name]()
