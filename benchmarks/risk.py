"""Annual losses beside 96 analysed levels, and the least life-cycle cost beside the best known.

Give `losses`, or `search` and any seeds, to run one part.
"""

import csv
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.integrate import cumulative_trapezoid

from benchmarks.common import PROJECT, new_database, run_study, shared_folder
from study.base.arrays import Floats
from study.inputs.source import open_source
from study.structure.kinds import assemble
from study.studies.bridge.problem import BridgeProblem

BEST_KNOWN, LEVELS, AMPLIFICATION, COLLAPSE_LOSS = 200_598, 96, 2, 3
CITIES = ("tokyo", "osaka", "sendai", "kochi", "nagoya", "fukuoka")
DESIGNS = {  # k2, qd, yield moment and rocking
    "soft": (4200, 1100, 40_000, 8e6),
    "usual": (6000, 2200, 70_000, 5e7),
    "stiff bearings on weak piers": (15_000, 4000, 45_000, 1.2e8),
}
KEYS = ("bearing.k2", "bearing.qd", "pier.yield_moment", "foundation.rocking")


def study_file() -> Path:
    return shared_folder() / "studies" / "five_span_risk.toml"


def city_curve(city: str) -> tuple[Floats, Floats]:
    """Levels (m/s) at the foundations, and annual rates."""
    text = (PROJECT / "examples" / "hazard_pgv.csv").read_text(encoding="utf-8")
    lines = [line for line in text.splitlines() if not line.startswith("#")]
    points = [(float(row["pgv (cm/s)"]), float(row[city.title()])) for row in csv.DictReader(lines)]
    levels, chances = np.array([point for point in points if 0 < point[1] < 1]).T
    return AMPLIFICATION * levels / 100, -np.log(1 - chances) / 30


def mean_losses(problem: BridgeProblem, point: list[float], levels: Floats) -> Floats:
    """Every level is analysed, and priced as MODEL.md has it."""
    designs, losses = problem.build(np.tile(point, (len(levels), 1))), []
    ultimates = [
        designs.member(path).along.get("ultimate_displacement", np.inf) for path in problem.bridge.members
    ]
    for loading in problem.loadings:
        velocity = cumulative_trapezoid(loading.record.acceleration, dx=loading.record.dt)
        peaks = loading.shake(
            replace(assemble(designs.models()), ground_factor=levels / np.abs(velocity).max())
        ).peaks
        costs = problem.costs(designs, peaks)
        losses.append(np.where((peaks >= ultimates).any(axis=1), COLLAPSE_LOSS * costs.initial, costs.repair))
    return np.mean(losses, axis=0)


def integrated(city: str, levels: Floats, losses: Floats) -> float:
    known, rates = city_curve(city)
    fine = np.linspace(np.log(known[0]), np.log(known[-1]), 20_001)
    rate, loss = (
        np.exp(np.interp(fine, np.log(known), np.log(rates))),
        np.interp(fine, np.log(levels), losses),
    )
    return float(-np.trapezoid(loss, rate) + rate[-1] * loss[-1])


def by_brute_force(design: dict[str, float]) -> dict[str, float]:
    problem = BridgeProblem.read(open_source(study_file(), {"objective.minimize": "total"}))
    levels = np.geomspace(0.04, 6.0, LEVELS)
    losses = mean_losses(problem, [design[variable.name] for variable in problem.variables], levels)
    return {city: integrated(city, levels, losses) for city in CITIES}


def losses() -> None:
    for name, values in DESIGNS.items():
        design = {f"P{n}.{key}": value for n in (1, 2, 3) for key, value in zip(KEYS, values, strict=True)}
        exact, settings = (
            by_brute_force(design),
            [f"--set=design.{key}={value}" for key, value in design.items()],
        )
        with new_database() as database:
            found = {
                city: run_study(
                    "risk",
                    study_file(),
                    *settings,
                    f"--set=risk.curve.column={city}",
                    "--jobs=1",
                    "--db",
                    database,
                ).result
                for city in CITIES
            }
        print(
            f"{name}: analyses computed, city by city: "
            f"{[own['analyses']['computed'] for own in found.values()]}"
        )
        for city, own in found.items():
            loss, stated = own["annual_loss"], own["risk"]["integration_errors"]["annual_loss"]
            print(
                f"  {city}: {loss:,.1f}; {loss / exact[city] - 1:+.2%} from {LEVELS} levels; stated error "
                f"{stated / loss:.2%}"
            )


def search(seeds: list[int]) -> None:
    for seed in seeds:
        with new_database() as database:
            run = run_study("optimize", study_file(), "--seed", seed, "--jobs=1", "--db", database)
        found, factor = run.result, run.result["risk"]["present_value"]
        exact = found["initial_cost"] + factor * by_brute_force(found["design"])["tokyo"]
        print(
            f"seed {seed}: {found['life_cycle_cost'] / BEST_KNOWN - 1:+.3%} from the best known, and "
            f"{exact / BEST_KNOWN - 1:+.3%} by {LEVELS} levels; {found['analyses']['computed']:,} analyses, "
            f"{run.seconds:.0f} s, {run.megabytes:.0f} MB"
        )


def main() -> None:
    parts = sys.argv[1:] or ["losses", "search"]
    if "losses" in parts:
        losses()
    if "search" in parts:
        search([int(part) for part in parts if part.isdigit()] or [0, 1, 2])


if __name__ == "__main__":
    main()
