"""The search for a problem that is too dear to descend whole. It reports only what it analysed whole.

As the staged search does, it finds the valleys on a rough view. It then descends on a near view, which is
corrected to the whole at the start, and analyses the end whole. That is repeated until nothing is gained.
"""

from typing import Any, Protocol

import numpy as np

from study.base.arrays import Floats
from study.search.points import Point
from study.search.problem import Asking, Problem, Search
from study.search.sampling import sobol_alike
from study.search.staged import SampledProblem, Stages, merit_of, rough_view_of, roughly, valleys
from study.search.tournament import WARM_RADIUS, Round, Tournament, open_tournament

_PILOT, _PASSES = 8, 5
_LATER_STEPS = 3
_SMALLEST_RADIUS, _NEARLY_IN = 2e-3, 0.01
STAGES = {
    "thorough": Stages(
        Round(6, 10, 1e-3), Round(2, 6, 1e-3), (Round(1, 10, 3e-4),), (), (Round(1, 8, 3e-4),)
    ),
    "brief": Stages(Round(3, 8, 1e-3), Round(2, 3, 1e-3), (Round(1, 6, 1e-3),), (), (Round(1, 3, 1e-3),)),
}
MOST_DESIGNS = _PILOT + 2 + 2 * _PASSES  # that are analysed whole


class NearProblem(SampledProblem, Protocol):
    def near_view(self, point: Floats, samples: Any, margin: float, /) -> Any:
        """Part of the analyses, which agree with the whole here, but for a margin on what is limited."""


def search(problem: NearProblem, seed: int, stages: Stages) -> Search:
    space = problem.space
    pilot = space.designs(sobol_alike(space.roles, _PILOT, seed))
    whole, _ = yield from open_tournament(problem, pilot)
    view = yield from rough_view_of(problem, whole, pilot)
    alike, unlike = yield from roughly(valleys(problem, seed, stages), view)
    start, *others = whole.measure(designs := np.vstack([alike[0], unlike]), (yield designs))
    other = min(others, key=merit_of)
    end = yield from _descend(problem, whole, start, stages.tied[0], tied=True)
    if len(set(space.roles)) < len(space.roles) or merit_of(other) < merit_of(end):
        yield from _descend(problem, whole, min(end, other, key=merit_of), stages.free[0], tied=False)
    return whole.found()


def polish(problem: NearProblem, start: Floats) -> Search:
    whole, [point] = yield from open_tournament(problem, problem.space.rounded(start[None]))
    yield from _descend(problem, whole, point, STAGES["brief"].free[0], tied=False)
    return whole.found()


def _descend(
    problem: NearProblem, whole: Tournament, start: Point, effort: Round, *, tied: bool
) -> Asking[Point]:
    margin, radius = 0.0, WARM_RADIUS
    for left in range(_PASSES if np.isfinite(start.excess) else 0, 0, -1):
        view = problem.near_view(start.design, (yield start.design[None]).samples, margin)
        design, expected = yield from roughly(
            _one_descent(problem, start.design, effort, radius, tied=tied, is_last=left < 3), view
        )
        [end] = whole.measure(design[None], (yield design[None]))
        if not np.isfinite(end.excess):
            break
        gain, start = merit_of(start) - merit_of(end), end
        if gain < 3 * effort.tolerance and (end.excess == 0 or expected > _NEARLY_IN):
            break
        # The view errs more, the further it is taken. So aim inside a limit that it missed, by shorter moves.
        margin = max(margin, min(end.excess / 2, 0.01)) if expected == 0 else margin
        radius, effort = max(radius / 2, _SMALLEST_RADIUS), Round(1, _LATER_STEPS, effort.tolerance)
    return start


def _one_descent(
    problem: Problem, start: Floats, effort: Round, radius: float, *, tied: bool, is_last: bool
) -> Asking[tuple[Floats, float]]:
    """Where it ends, and by how much the view expects that to break the limits."""
    tournament, points = yield from open_tournament(problem, start[None])
    [descent] = yield from tournament.play(tournament.enter(points, radius, tied), [effort])
    best, centre = tournament.best, descent.centre
    if not is_last and centre.excess < _NEARLY_IN and merit_of(best) > merit_of(centre) + effort.tolerance:
        return centre.design, 0.0  # the next pass brings it within the limits
    return best.design, best.excess
