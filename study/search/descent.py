"""One descent in a trust region, on a surrogate of the log responses that is refitted at every step.

A step analyses one neighbour along each variable and fits a plane. Costs stay exact. It then proposes
moves of several lengths, analyses them, corrects each for the error that the plane made there, and
analyses those too. Only analysed designs are ever accepted.
"""

from collections.abc import Generator
from dataclasses import dataclass, replace

import numpy as np

from study.base.arrays import Floats
from study.search.problem import Observed, Problem, best_index, excess
from study.search.quadratic import Linearised, Step, solve_step
from study.search.surrogate import Surrogate

Asking = Generator[Floats, Observed, None]

# Lengths are fractions of a variable's range; costs are fractions of the search's cost scale.
_TRIED = (2.0, 0.6)  # times the radius
_LARGEST_RADIUS, _SMALLEST_RADIUS = 0.25, 2e-4
_LARGEST_PROBE, _SMALLEST_PROBE = 0.03, 3e-4
_FIRST_CURVATURE = 0.05
_FIRST_PENALTY, _HIGHEST_PENALTY = 1.0, 1e3
_MARGIN = 3e-5  # aim this far inside a limit, so that rounding a design does not break it
_TINY = 1e-12  # m: a response of zero has no logarithm


@dataclass(frozen=True)
class Point:
    """An analysed design."""

    design: Floats
    responses: Floats
    label: str
    cost: float
    lines: Floats
    overs: Floats
    excess: float

    def merit(self, penalty: float) -> float:
        return self.cost + penalty * self.overs.max(initial=0.0) if np.isfinite(self.excess) else np.inf


def appraise(problem: Problem, scale: float, designs: Floats, observed: Observed) -> list[Point]:
    smooth, lines = problem.cost_lines(designs, observed.responses)
    costs = (smooth + lines.max(axis=2).sum(axis=1)) / scale
    limited = np.isfinite(problem.limits)
    overs = np.log(np.maximum(observed.responses[:, limited], _TINY) / problem.limits[limited]) + _MARGIN
    excesses = excess(problem, observed.responses)
    columns = (designs, observed.responses, observed.labels, costs, lines / scale, overs, excesses)
    return [Point(*row) for row in zip(*columns, strict=True)]


def best_point(points: list[Point]) -> Point:
    return points[best_index(np.array([p.cost for p in points]), np.array([p.excess for p in points]))]


class Descent:
    def __init__(self, problem: Problem, scale: float, start: Point, radius: float) -> None:
        self.problem, self.scale, self.centre, self.radius = problem, scale, start, radius
        self.best = start
        self.penalty = _FIRST_PENALTY
        self.surrogates: list[Surrogate] = []
        self.steps = 0
        self.finished = not np.isfinite(start.excess)
        self._hessian = _FIRST_CURVATURE * np.eye(len(start.design))
        self._last: tuple[Floats, Linearised, Step] | None = None
        self._merits: list[float] = []

    def run(self, steps: int, tolerance: float) -> Asking:
        """Take more steps, until three in a row gain less than `tolerance` between them."""
        for _ in range(steps):
            if self.finished or (self._has_stalled(tolerance) and not self._press_harder()):
                return
            yield from self._step()

    def _has_stalled(self, tolerance: float) -> bool:
        slow = len(self._merits) > 3 and self._merits[-4] - self._merits[-1] < tolerance
        settled = (
            self.centre.excess > 1e-3
            or self.best.excess == 0
            and self.best.cost < self.centre.cost + tolerance
        )
        return self.radius < _SMALLEST_RADIUS or (slow and settled)

    def _press_harder(self) -> bool:
        """Stalled outside the limits, perhaps only because breaking them is too cheap."""
        if self.centre.excess < 1e-5 and self.best.excess == 0 or self.penalty >= _HIGHEST_PENALTY:
            return False
        self.penalty *= 10
        self.radius = max(self.radius, min(0.05, 3 * self.centre.excess), 5 * _SMALLEST_RADIUS)
        self._merits.clear()
        return True

    def _analyse(self, positions: Floats) -> Generator[Floats, Observed, list[Point]]:
        designs = self.problem.space.designs(positions)
        points = appraise(self.problem, self.scale, designs, (yield designs))
        self.best = best_point([self.best, *points])
        return points

    def _positions(self, points: list[Point]) -> Floats:
        return self.problem.space.positions(np.array([point.design for point in points]))

    def _step(self) -> Asking:
        self.steps += 1
        centre, here = self.centre, self._positions([self.centre])[0]
        probes = [p for p in (yield from self._analyse(self._probes(here))) if np.isfinite(p.excess)]
        if not probes:
            self.finished = True
            return
        rises = _log([p.responses for p in probes]) - _log(centre.responses)
        slopes = np.linalg.lstsq(self._positions(probes) - here, rises)[0]
        terms = self._linearise(here, slopes)
        self._learn_curvature(here, terms)

        radii = [min(_LARGEST_RADIUS * 2, self.radius * factor) for factor in _TRIED]
        steps = [self._solve(terms, here, radius) for radius in radii]
        tried = yield from self._analyse(here + np.array([step.move for step in steps]))
        corrected = [
            self._solve(_shifted(terms, point, move), here, radius).move
            if np.isfinite(point.excess)
            else move / 4
            for point, move, radius in zip(tried, self._positions(tried) - here, radii, strict=True)
        ]
        tried += yield from self._analyse(here + np.array(corrected))

        self._keep_surrogate(here, slopes, probes, tried)
        self._last = (here, terms, steps[0])
        self._move(here, tried, probes)

    def _probes(self, here: Floats) -> Floats:
        """Alternate sides from step to step, so that a kink is seen from both."""
        length = np.clip(self.radius / 4, _SMALLEST_PROBE, _LARGEST_PROBE)
        moves = np.full(len(here), length if self.steps % 2 else -length)
        return here + np.diag(np.where((here + moves < 0) | (here + moves > 1), -moves, moves))

    def _linearise(self, here: Floats, slopes: Floats) -> Linearised:
        nudges = np.where(here > 0.5, -1e-6, 1e-6)
        moves = np.vstack([np.zeros(len(here)), np.diag(nudges)])
        responses = self.centre.responses * np.exp(moves @ slopes)
        smooth, lines = self.problem.cost_lines(self.problem.space.exact_designs(here + moves), responses)
        return Linearised(
            smooth_gradient=(smooth[1:] - smooth[0]) / nudges / self.scale,
            lines=self.centre.lines,
            line_gradients=np.moveaxis(lines[1:] - lines[0], 0, -1) / nudges / self.scale,
            overs=self.centre.overs,
            over_gradients=slopes.T[np.isfinite(self.problem.limits)],
        )

    def _learn_curvature(self, here: Floats, terms: Linearised) -> None:
        """Powell's damped BFGS update, on the gradient of the Lagrangian."""
        if self._last is None:
            return
        there, old_terms, step = self._last
        moved, change = (
            here - there,
            _lagrangian_gradient(terms, step) - _lagrangian_gradient(old_terms, step),
        )
        expected = self._hessian @ moved
        along = moved @ expected
        if np.abs(moved).max() < 2 * _SMALLEST_PROBE or not np.isfinite(change).all():
            return
        if moved @ change < 0.2 * along:
            blend = 0.8 * along / (along - moved @ change)
            change = blend * change + (1 - blend) * expected
        self._hessian += np.outer(change, change) / (moved @ change) - np.outer(expected, expected) / along
        # Kinks look like boundless curvature, and flat valleys like none.
        sizes, directions = np.linalg.eigh(self._hessian)
        self._hessian = (directions * np.clip(sizes, 1e-3, 10.0 * self.penalty)) @ directions.T

    def _solve(self, terms: Linearised, here: Floats, radius: float) -> Step:
        lower, upper = np.maximum(-radius, -here), np.minimum(radius, 1 - here)
        return solve_step(terms, self._hessian, self.penalty, lower, upper)

    def _keep_surrogate(self, here: Floats, slopes: Floats, probes: list[Point], tried: list[Point]) -> None:
        fitted = [self.centre, *probes]
        labels = [point.label for point in fitted]
        unseen = list({point.label: point for point in tried if point.label not in labels}.values())
        moves = self._positions(unseen) - here if unseen else np.zeros((0, len(here)))
        observed = np.array([point.responses for point in unseen]).reshape(-1, slopes.shape[1])
        coefficients = np.vstack([_log(self.centre.responses), slopes])
        predicted = np.exp(coefficients[0] + moves @ slopes)
        basis = {"centre": self.centre.design.tolist()}
        self.surrogates.append(Surrogate("log-linear", basis, coefficients, labels, predicted, observed))

    def _move(self, here: Floats, tried: list[Point], probes: list[Point]) -> None:
        chosen = min(tried, key=lambda point: point.merit(self.penalty))
        length = np.abs(self._positions([chosen])[0] - here).max()
        if chosen.merit(self.penalty) < self.centre.merit(self.penalty):
            self.radius = float(np.clip(length, self.radius / 2, _LARGEST_RADIUS))
        else:
            self.radius = max(min(self.radius, length) / 3, self.radius / 10)
        self.centre = min([self.centre, chosen, *probes], key=lambda point: point.merit(self.penalty))
        self._merits.append(self.centre.merit(self.penalty))


def _log(responses: Floats | list[Floats]) -> Floats:
    return np.log(np.maximum(responses, _TINY))


def _shifted(terms: Linearised, point: Point, move: Floats) -> Linearised:
    """The same planes, moved to pass through what was found at the end of `move`."""
    lines, overs = point.lines - terms.line_gradients @ move, point.overs - terms.over_gradients @ move
    return replace(terms, lines=lines, overs=overs)


def _lagrangian_gradient(terms: Linearised, step: Step) -> Floats:
    lines = np.tensordot(step.line_weights, terms.line_gradients, axes=2)
    return terms.smooth_gradient + lines + step.over_weights @ terms.over_gradients
