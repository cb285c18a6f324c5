"""One descent in a trust region, on a surrogate of the log responses that is refitted at every step.

A step analyses one neighbour along each variable and fits a plane. Costs stay exact. It then proposes
a long and a short move, analyses them, corrects each for the error that the planes made there, and
analyses those too. Only analysed designs are ever accepted.
"""

from collections.abc import Generator
from typing import Any

import numpy as np

from study.base.arrays import Flags, Floats
from study.search.planes import Planes
from study.search.points import Point, best_point, log_of
from study.search.problem import Problem
from study.search.quadratic import Step, solve_step
from study.search.surrogate import Surrogate

# Lengths are fractions of a variable's range; costs are fractions of the search's cost scale.
_TRIED = (2.0, 0.6)  # times the radius
MOVES_A_STEP = 2 * len(_TRIED)
LARGEST_RADIUS, _SMALLEST_RADIUS = 0.25, 2e-4
_SMALLEST_PROBE = 3e-4
_FIRST_CURVATURE = 0.05
FIRST_PENALTY, _HIGHEST_PENALTY = 2.0, 200.0
_PLANES_KEPT = 3
_STEPS_HELD = 2  # for which a variable that presses on its bound keeps its slopes, and takes no design
_STATE = (
    "centre",
    "best",
    "radius",
    "penalty",
    "surrogates",
    "_lost",
    "_hessian",
    "_earlier",
    "_merits",
    "slopes",
    "_steps",
    "_rests",
)


class Descent:
    """If `tied`, the variables of one role move as one, and a step takes far fewer designs."""

    pays_for_each_limit = False  # otherwise for the worst

    def __init__(
        self, problem: Problem, scale: float, start: Point, radius: float, tied: bool = False
    ) -> None:
        self.problem, self.scale, self.centre, self.radius = problem, scale, start, radius
        self.best = start
        self.penalty = FIRST_PENALTY
        self.surrogates: list[Surrogate] = []
        groups = np.array(problem.space.roles) if tied else np.arange(len(start.design))
        _, self._leaders, self._follows = np.unique(groups, return_index=True, return_inverse=True)
        self._lost = not np.isfinite(start.excess)
        self._hessian = _FIRST_CURVATURE * np.eye(len(self._leaders))
        self._earlier: list[tuple[Floats, Planes, Step]] = []  # newest first
        self._merits: list[float] = []
        self.slopes = np.zeros((len(self._leaders), len(start.responses)))
        self._steps = 0
        self._rests: Floats = np.zeros(len(self._leaders))  # steps until each variable is probed again

    def saved(self) -> list[Any]:
        """Later steps leave it as it is, since they change no list or array in place."""
        return [getattr(self, name) for name in _STATE]

    def restore(self, saved: list[Any]) -> None:
        vars(self).update(zip(_STATE, saved, strict=True))

    @property
    def most_a_step(self) -> int:
        return len(self._leaders) + MOVES_A_STEP

    def merit(self, point: Point) -> float:
        return point.merit(self.penalty)

    def goes_on(self, tolerance: float) -> bool:
        """Until three steps in a row gain less than `tolerance` between them."""
        return not self._lost and (not self._has_stalled(tolerance) or self._press_harder(tolerance))

    def _has_stalled(self, tolerance: float) -> bool:
        slow = len(self._merits) > 3 and self._merits[-4] - self._merits[-1] < tolerance
        # Just outside a limit, one more step is likely to land inside it.
        return self.radius < _SMALLEST_RADIUS or (
            slow and (self.centre.excess > 1e-3 or self._is_in(tolerance))
        )

    def _is_in(self, tolerance: float) -> bool:
        """Whether a design within the limits is known that is about as cheap as the centre."""
        return self.best.excess == 0 and self.best.cost < self.merit(self.centre) + tolerance

    def _press_harder(self, tolerance: float) -> bool:
        """Stalled outside the limits, perhaps only because breaking them is too cheap."""
        if self._is_in(tolerance) or self.penalty >= _HIGHEST_PENALTY:
            return False
        self.penalty *= 10
        self.radius = max(self.radius, min(0.05, 3 * self.centre.excess), 5 * _SMALLEST_RADIUS)
        self._merits = []
        return True

    def _analyse(self, positions: Floats) -> Generator[Floats, list[Point], list[Point]]:
        points = yield self.problem.space.designs(positions[:, self._follows])
        self.best = best_point([self.best, *points])
        return points

    def _positions(self, points: list[Point]) -> Floats:
        designs = np.array([point.design for point in points]).reshape(-1, len(self._follows))
        return self.problem.space.positions(designs)[:, self._leaders]

    def step(self) -> Generator[Floats, list[Point], None]:
        here, probed = self._positions([self.centre])[0], self._rests == self._rests.min()
        if not (probes := (yield from self._probe(here, probed))):
            return
        fresh = self._planes(here)
        self._learn_curvature(here, fresh)
        planes = fresh.with_earlier([(here - there, old) for there, old, _ in self._earlier])
        steps, tried = yield from self._try(planes, here, [self.radius * factor for factor in _TRIED])

        self._rests = np.where(self._held(here, steps), np.where(probed, _STEPS_HELD, self._rests - 1), 0.0)
        self._keep_surrogate(here, probes, tried)
        self._earlier = [(here, fresh, steps[0]), *self._earlier][:_PLANES_KEPT]
        self._move(here, tried, probes)

    def _probe(self, here: Floats, probed: Flags) -> Generator[Floats, list[Point], list[Point]]:
        """Renews the slopes along these variables. Returns the probes that could be analysed."""
        probes = [p for p in (yield from self._analyse(self._probes(here)[probed])) if np.isfinite(p.excess)]
        self._lost, self._steps = not probes, self._steps + 1
        if probes:
            rises = log_of([probe.responses for probe in probes]) - log_of(self.centre.responses)
            moves = self._positions(probes) - here
            self.slopes = self.slopes + np.linalg.lstsq(moves, rises - moves @ self.slopes)[0]
        return probes

    def _try(
        self, planes: Planes, here: Floats, radii: list[float]
    ) -> Generator[Floats, list[Point], tuple[list[Step], list[Point]]]:
        steps = [self._solve(planes, here, radius) for radius in radii]
        tried = yield from self._analyse(here + np.array([step.move for step in steps]))
        corrected = [
            self._solve(planes.corrected(move, point.lines, point.overs), here, radius).move
            if np.isfinite(point.excess)
            else move / 4
            for point, move, radius in zip(tried, self._positions(tried) - here, radii, strict=True)
        ]
        return steps, tried + (yield from self._analyse(here + np.array(corrected)))

    @staticmethod
    def _held(here: Floats, steps: list[Step]) -> Flags:
        return (np.abs([step.move for step in steps]).max(axis=0) < 1e-9) & (np.abs(here - 0.5) > 0.5 - 1e-6)

    def _probes(self, here: Floats) -> Floats:
        """Alternate sides from step to step, so that a kink is seen from both."""
        length = max(self.radius / 10, _SMALLEST_PROBE)
        moves = np.full(len(here), -length if self._steps % 2 else length)
        return here + np.diag(np.where((here + moves < 0) | (here + moves > 1), -moves, moves))

    def _planes(self, here: Floats) -> Planes:
        nudges = np.where(here > 0.5, -1e-6, 1e-6)
        moves = np.vstack([np.zeros(len(here)), np.diag(nudges)])
        designs = self.problem.space.exact_designs((here + moves)[:, self._follows])
        smooth, lines = self.problem.cost_lines(designs, self.centre.responses * np.exp(moves @ self.slopes))
        line_gradients = np.moveaxis(lines[1:] - lines[0], 0, -1) / nudges / self.scale
        # In the order in which they come back once saved: a product's last bit can depend on it.
        return Planes(
            smooth_gradient=(smooth[1:] - smooth[0]) / nudges / self.scale,
            lines=np.ascontiguousarray(self.centre.lines[:, None]),
            line_gradients=np.ascontiguousarray(line_gradients[:, None]),
            overs=np.ascontiguousarray(self.centre.overs[None]),
            over_gradients=np.ascontiguousarray(self.slopes.T[np.isfinite(self.problem.limits)][None]),
        )

    def _learn_curvature(self, here: Floats, fresh: Planes) -> None:
        """Powell's damped BFGS update, on the gradient of the Lagrangian."""
        if not self._earlier:
            return
        there, old, step = self._earlier[0]
        moved, weights = here - there, (step.line_weights, step.over_weights)
        change = fresh.lagrangian_gradient(*weights) - old.lagrangian_gradient(*weights)
        if np.abs(moved).max() < 2 * _SMALLEST_PROBE or not np.isfinite(change).all():
            return
        expected = self._hessian @ moved
        along = moved @ expected
        if moved @ change < 0.2 * along:
            blend = 0.8 * along / (along - moved @ change)
            change = blend * change + (1 - blend) * expected
        learnt = np.outer(change, change) / (moved @ change) - np.outer(expected, expected) / along
        # Kinks look like boundless curvature, and flat valleys like none.
        sizes, directions = np.linalg.eigh(self._hessian + learnt)
        self._hessian = (directions * np.clip(sizes, 1e-3, self.penalty)) @ directions.T

    def _solve(self, planes: Planes, here: Floats, radius: float) -> Step:
        lower, upper = np.maximum(-radius, -here), np.minimum(radius, 1 - here)
        return solve_step(planes, self._hessian, self.penalty, lower, upper, summed=self.pays_for_each_limit)

    def _keep_surrogate(self, here: Floats, probes: list[Point], tried: list[Point]) -> None:
        slopes, labels = self.slopes, [point.label for point in (self.centre, *probes)]
        unseen = list({point.label: point for point in tried if point.label not in labels}.values())
        observed = np.array([point.responses for point in unseen]).reshape(-1, slopes.shape[1])
        predicted = self.centre.responses * np.exp((self._positions(unseen) - here) @ slopes)
        # Tied variables share their slope equally.
        own_slopes = (slopes / np.bincount(self._follows)[:, None])[self._follows]
        coefficients = np.vstack([log_of(self.centre.responses), own_slopes])
        basis = {"centre": self.centre.design}
        fitted = Surrogate("log-linear", basis, coefficients, labels, predicted, observed)
        self.surrogates = [*self.surrogates, fitted]

    def _move(self, here: Floats, tried: list[Point], probes: list[Point]) -> None:
        chosen = min(tried, key=self.merit)
        length = np.abs(self._positions([chosen])[0] - here).max()
        if self.merit(chosen) < self.merit(self.centre):
            self.radius = float(np.clip(length, self.radius / 2, LARGEST_RADIUS))
        else:
            self.radius = max(min(self.radius, length) / 3, self.radius / 10)
        self.centre = min([self.centre, chosen, *probes], key=self.merit)
        self._merits = [*self._merits[-3:], self.merit(self.centre)]
