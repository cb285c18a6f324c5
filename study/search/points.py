"""Analysed designs, measured for a search."""

from dataclasses import dataclass

import numpy as np

from study.base.arrays import Floats
from study.search.problem import Observed, Problem, best_index, excess

_MARGIN = 3e-5  # aim this far inside a limit, so that rounding a design does not break it
_TINY = 1e-12  # a response of zero has no logarithm


@dataclass(frozen=True)
class Point:
    design: Floats
    responses: Floats
    label: str
    cost: float  # as a fraction of the search's cost scale, like `lines`
    lines: Floats
    overs: Floats  # log of each limited response over its limit
    excess: float

    def merit(self, penalty: float) -> float:
        return self.cost + penalty * self.overs.max(initial=0.0) if np.isfinite(self.excess) else np.inf


def log_of(responses: Floats | list[Floats]) -> Floats:
    return np.log(np.maximum(responses, _TINY))


def measure(problem: Problem, scale: float, designs: Floats, observed: Observed) -> list[Point]:
    smooth, lines = problem.cost_lines(designs, observed.responses)
    costs = (smooth + lines.max(axis=2).sum(axis=1)) / scale
    limited = np.isfinite(problem.limits)
    overs = log_of(observed.responses[:, limited]) - np.log(problem.limits[limited]) + _MARGIN
    excesses = excess(problem, observed.responses)
    columns = (designs, observed.responses, observed.labels, costs, lines / scale, overs, excesses)
    return [Point(*row) for row in zip(*columns, strict=True)]


def best_point(points: list[Point]) -> Point:
    return points[best_index(np.array([p.cost for p in points]), np.array([p.excess for p in points]))]


def spread_out(problem: Problem, points: list[Point], apart: float, count: int) -> list[int]:
    """The first `count` points that each differ from those before by `apart`, in some variable."""
    positions = problem.space.positions(np.array([point.design for point in points]))
    kept: list[int] = []
    for n, position in enumerate(positions):
        if len(kept) < count and (np.abs(positions[kept] - position).max(axis=1) >= apart).all():
            kept.append(n)
    return kept
