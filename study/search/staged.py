"""The search for a problem whose every design takes many analyses. It reports only what it analysed whole.

1. A few Sobol designs, analysed whole, show which part of the analyses can stand for them all.
2. On that rough view, corrected to the whole, descents find the valleys.
3. The best valleys are descended whole with the supports alike, which takes few designs a step.
4. The view is chosen and corrected again there, and looks for cheaper optima near by.
5. The best design is finished whole.
"""

from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from study.base.arrays import Floats
from study.search.descent import FIRST_PENALTY, LARGEST_RADIUS, MOVES_A_STEP, Descent
from study.search.points import Point
from study.search.problem import Asking, Problem, Returned, Roughly, Search, Space
from study.search.sampling import sobol, sobol_alike
from study.search.scout import slopes_through
from study.search.tournament import (
    FAR_SCOUTS,
    START_RADIUS,
    VALLEYS_APART,
    WARM_RADIUS,
    Round,
    Tournament,
    most_promising,
    open_tournament,
    scouting,
    strict_merit,
    strictly,
    survivors,
)

_PILOT, _STARTS, _NEAR = 16, 64, 0.4  # designs; Sobol designs of each kind; of the way to a shaken design
_SHAKE = 0.1  # of each range


class SampledProblem(Problem, Protocol):
    def rough_view(self, points: Floats, samples: Any, anchor: int, /) -> Any:
        """The few analyses that best follow the whole over these points, and agree with it at the anchor."""


@dataclass(frozen=True)
class Stages:
    rough_tied: Round
    rough_free: Round
    tied: tuple[Round, ...]
    rough_shaken: tuple[Round, ...]
    free: tuple[Round, ...]
    rough_scouts: tuple[Round, ...] = ()

    def most_designs(self, space: Space) -> int:
        """Of those that are analysed whole."""
        tied = sum(each.descents * each.steps for each in self.tied) * (len(set(space.roles)) + MOVES_A_STEP)
        free = sum(each.descents * each.steps for each in self.free) * (len(space.roles) + MOVES_A_STEP)
        return 2 * _PILOT + tied + free


STAGES = {
    "thorough": Stages(
        rough_tied=Round(8, 10, 1e-3),
        rough_free=Round(4, 8, 1e-3),
        tied=(Round(3, 4, 1e-3), Round(1, 12, 2e-4)),
        rough_shaken=(Round(6, 6, 1e-3), Round(2, 10, 3e-4)),
        free=(Round(2, 4, 3e-4), Round(1, 18, 2e-4)),
    ),
    "brief": Stages(Round(4, 10, 1e-3), Round(2, 6, 1e-3), (Round(1, 10, 5e-4),), (), (Round(1, 6, 5e-4),)),
}

# By effort, where the supports differ.
ROUGH_SCOUTS = {"thorough": FAR_SCOUTS, "brief": scouting((6, 6), (3, 6), (2, 0))}


def search(problem: SampledProblem, seed: int, stages: Stages) -> Search:
    space = problem.space
    pilot = space.designs(sobol_alike(space.roles, _PILOT, seed))
    whole, _ = yield from open_tournament(problem, pilot)
    view = yield from rough_view_of(problem, whole, pilot)
    alike, unlike = yield from roughly(valleys(problem, seed, stages), view)

    ends = whole.measure(designs := np.vstack([alike, unlike]), (yield designs))
    tied = yield from whole.play(
        whole.enter(ends[: len(alike)], WARM_RADIUS, tied=True), strictly(stages.tied)
    )
    starts = [tied[0].centre, *ends[len(alike) :]]
    if stages.rough_shaken and len(set(space.roles)) < len(space.roles):
        # The others are off their limits only by the rough view's error, which a descent soon mends.
        centre = starts[int(np.argmin([strict_merit(starts[0]), *map(merit_of, starts[1:])]))].design
        far = space.positions(shaken(space, centre, _PILOT // 2, seed + 2))
        near = np.vstack([centre, space.designs(_NEAR * far + (1 - _NEAR) * space.positions(centre))])
        view = yield from rough_view_of(problem, whole, near, anchor=0)
        designs = yield from roughly(_near_optima(problem, np.vstack([centre, unlike]), seed, stages), view)
        starts = [starts[0], *whole.measure(designs, (yield designs))]
    yield from whole.play(whole.enter(starts, WARM_RADIUS), [stages.free[0], *strictly(stages.free[1:])])
    return whole.found()


def shaken(space: Space, design: Floats, count: int, seed: int) -> Floats:
    shakes = np.random.default_rng(seed).normal(0, _SHAKE, (count, len(design)))
    return space.designs(np.clip(space.positions(design) + shakes, 0, 1))


def merit_of(point: Point) -> float:
    return point.merit(FIRST_PENALTY)


def rough_view_of(
    problem: SampledProblem, whole: Tournament, designs: Floats, anchor: int | None = None
) -> Asking[Any]:
    observed = yield designs
    merits = [merit_of(point) for point in whole.measure(designs, observed)]
    return problem.rough_view(designs, observed.samples, int(np.argmin(merits)) if anchor is None else anchor)


def valleys(problem: Problem, seed: int, stages: Stages) -> Asking[tuple[Floats, Floats]]:
    """The best ends with the supports alike, and the best with them free."""
    space = problem.space
    positions = [sobol_alike(space.roles, _STARTS, seed), sobol(len(space.roles), _STARTS, seed + 1)]
    tournament, points = yield from open_tournament(problem, space.designs(np.vstack(positions)))
    starts = most_promising(problem, points[:_STARTS], stages.rough_tied.descents)
    tied = yield from tournament.play(tournament.enter(starts, START_RADIUS, tied=True), [stages.rough_tied])
    alike = [descent.centre for descent in survivors(problem, tied, replace(stages.tied[0], strict=True))]
    entrants = tournament.enter(alike, WARM_RADIUS)
    if stages.rough_scouts:
        entrants = entrants[:1] + (yield from _scouted(tournament, points[_STARTS:], stages))
    else:
        others = most_promising(problem, points[_STARTS:], stages.rough_free.descents // 2)
        entrants += tournament.enter(others, START_RADIUS)
    ends = yield from tournament.play(entrants, [stages.rough_free])
    count = stages.rough_scouts[-1].descents if stages.rough_scouts else 1
    best = survivors(problem, ends, Round(count, apart=VALLEYS_APART, strict=True))
    return np.array([point.design for point in alike]), np.array([each.centre.design for each in best])


def _scouted(tournament: Tournament, starts: list[Point], stages: Stages) -> Asking[list[Descent]]:
    slopes = slopes_through(tournament.problem, starts)
    return tournament.scout(starts, LARGEST_RADIUS, slopes, stages.rough_scouts)


def _near_optima(problem: Problem, starts: Floats, seed: int, stages: Stages) -> Asking[Floats]:
    shakes = shaken(problem.space, starts[0], stages.rough_shaken[0].descents - len(starts), seed)
    tournament, points = yield from open_tournament(problem, np.vstack([starts, shakes]))
    entrants, rounds = tournament.enter(points, START_RADIUS), strictly(stages.rough_shaken)
    if stages.rough_scouts:  # again, since the first view may have been far out in the best valley
        far = problem.space.designs(sobol(len(problem.space.roles), _STARTS // 2, seed + 3))
        entrants += yield from _scouted(tournament, tournament.measure(far, (yield far)), stages)
        rounds[0] = replace(rounds[0], descents=len(entrants))
    ends = yield from tournament.play(entrants, rounds)
    return np.array([descent.centre.design for descent in ends])


def roughly(asking: Asking[Returned], view: Any) -> Asking[Returned]:
    try:
        wanted = next(asking)
        while True:
            wanted = asking.send((yield Roughly(wanted, view)))
    except StopIteration as end:
        return end.value
