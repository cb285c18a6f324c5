"""A rough descent, at a third of the designs a step, which finds out which valley a far start lies in."""

from collections.abc import Generator

import numpy as np

from study.base.arrays import Floats
from study.search.descent import Descent
from study.search.points import Point, log_of
from study.search.problem import Problem

_PRICE = 0.5  # of the cost scale, for each unit of the log of a response over its limit
_STEPS_A_TURN = 4  # in which every variable is probed once
_STRIDE = 1.5  # times the radius
_SMALLEST_RADIUS = 2e-3
_HELD_BACK = 0.75  # of a step, is the turn of a variable that presses on its bound


class Scout(Descent):
    """It keeps old slopes, and probes only a few variables a step. Without any, it first probes them all.

    It pays for every limit that it breaks, and so mends them all at once. A descent pays only for the worst,
    and from far off lets the others grow as bad.
    """

    pays_for_each_limit = True

    def __init__(
        self, problem: Problem, scale: float, start: Point, radius: float, slopes: Floats | None
    ) -> None:
        super().__init__(problem, scale, start, radius)
        self.penalty, self._has_slopes = _PRICE, slopes is not None
        self.slopes = self.slopes if slopes is None else slopes

    @property
    def _probes_a_step(self) -> int:
        size = len(self.centre.design)
        return -(-size // _STEPS_A_TURN) if self._has_slopes or self._steps else size

    @property
    def most_a_step(self) -> int:
        return self._probes_a_step + 2

    def merit(self, point: Point) -> float:
        if not np.isfinite(point.excess):
            return np.inf
        return point.cost + self.penalty * np.maximum(point.overs, 0.0).sum()

    def goes_on(self, tolerance: float) -> bool:
        return not self._lost and self.radius > _SMALLEST_RADIUS

    def step(self) -> Generator[Floats, list[Point], None]:
        here, turns = self._positions([self.centre])[0], self._rests - 1
        due = np.isin(np.arange(len(here)), np.argsort(turns, kind="stable")[: self._probes_a_step])
        if probes := (yield from self._probe(here, due)):
            steps, tried = yield from self._try(self._planes(here), here, [self.radius * _STRIDE])
            self._rests = np.where(due, 0.0, turns) + _HELD_BACK * self._held(here, steps)
            self._move(here, tried, probes)


def slopes_through(problem: Problem, points: list[Point]) -> Floats | None:
    """Of one plane through the log responses of points all over the box, if they are enough to fix it."""
    sound = [point for point in points if np.isfinite(point.excess)]
    if len(sound) <= len(problem.space.roles):
        return None
    positions = problem.space.positions(np.array([point.design for point in sound]))
    logs = log_of([point.responses for point in sound])
    return np.linalg.lstsq(positions - positions.mean(axis=0), logs)[0]
