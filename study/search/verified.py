"""The default search: a global start, then a tournament of descents. It reports only what it analysed.

1. Sobol designs, most of them with all supports alike.
2. Descents that keep the supports alike. They are cheap, and find the narrow valleys of tight limits.
3. Scouts from the other Sobol designs. Where the supports differ, the best valley may be far from those.
4. Free descents, from the best ends of both.
5. Scouts and descents from the leader, shaken: cheaper optima often lie near, with the load shared otherwise.
"""

from dataclasses import dataclass, replace

import numpy as np

from study.base.arrays import Floats
from study.search.descent import FIRST_PENALTY, LARGEST_RADIUS, MOVES_A_STEP, Descent
from study.search.problem import Asking, Problem, Search, Space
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

_SHAKEN_RADIUS, _REACH = 0.08, 0.4  # of each range
_WORTH_A_WAVE, _WAVE = 0.015, 64  # of the cost; designs
_WORTH_OVERTIME = 0.05  # of a limit
_PRESSING_PENALTY = 10 * FIRST_PENALTY
_STEPS_KEPT = 10  # of the budget, for the last round
_FEWEST_BUDGETED = 8  # variables; the first stages cost as much with fewer


@dataclass(frozen=True)
class Shake:
    """Pairs of opposite moves, as fractions of each range.

    A support's variables move `together`, and the others the other way. That shifts load between supports
    along the valley, where moving each variable `apart` mostly climbs its sides.
    """

    pairs: int
    together: float
    apart: float
    rounds: tuple[Round, ...]
    scouts: tuple[Round, ...] = ()  # that come first

    def least_designs(self, size: int) -> int:
        """With fewer, its descents would end before they could win."""
        steps = 2 * self.pairs + _STEPS_KEPT if self.scouts else 2 * self.pairs * self.rounds[0].steps
        return steps * (size + MOVES_A_STEP)


@dataclass(frozen=True)
class Effort:
    name: str
    designs_a_variable: int  # at most, but for overtime
    alike: int  # Sobol designs
    unlike: int
    tied: tuple[Round, ...]
    waves: int  # of further tied descents, where the limits are hard to meet
    ends: int  # of the tied descents, that go on freely
    scouts: tuple[Round, ...]  # from the unlike designs
    free: tuple[Round, ...]  # of those ends and the scouts'
    shakes: tuple[Shake, ...]
    last: Round
    restarts: int
    overtime: tuple[Shake, ...] = ()  # on a second budget, if it ends outside the limits

    def most_designs(self, space: Space) -> int:
        return self.designs_a_variable * max(_FEWEST_BUDGETED, len(space.roles))


_NEAR, _NEAR_BRIEFLY = (Round(8, 5), Round(4, 5), Round(2)), (Round(4, 5), Round(2, 5))
_SETTLE = (Round(4, 3, 7e-4), Round(2, 6, 7e-4))
THOROUGH = Effort(
    "thorough",
    designs_a_variable=250,
    alike=64,
    unlike=24,
    tied=(Round(6, 4, 1e-3), Round(2, 8, 1e-3)),
    waves=3,
    ends=2,
    scouts=FAR_SCOUTS,
    free=(Round(5, 3, 7e-4), Round(2, 6, 7e-4)),
    shakes=(
        Shake(4, 0.18, 0.1, _SETTLE, _NEAR),
        Shake(4, 0.12, 0.12, _SETTLE, _NEAR),
        Shake(4, 0.18, 0.1, _SETTLE, _NEAR),
        Shake(2, 0.07, 0.06, _SETTLE, _NEAR_BRIEFLY),
        Shake(2, 0.15, 0.1, _SETTLE, _NEAR_BRIEFLY),
    ),
    last=Round(1, 30, 1e-4),
    restarts=3,
    overtime=(Shake(3, 0.1, 0.12, (Round(8, 6, 7e-4), Round(3, 12, 7e-4))),) * 2,
)
# For the cells of a large sweep, which also learn from each other.
BRIEF = Effort(
    "brief",
    designs_a_variable=110,
    alike=256,
    unlike=0,
    tied=(Round(8, 4, 1e-3), Round(3, 8, 1e-3)),
    waves=1,
    ends=2,
    scouts=(),
    free=(),
    shakes=(Shake(2, 0.1, 0.1, (Round(6, 4, 1e-3), Round(2, 4, 1e-3))),),
    last=Round(1, 10, 3e-4),
    restarts=0,
)
# Cells begin on the same designs, and so would all miss the same valley. Each therefore also looks by itself.
GLANCE = replace(
    BRIEF,
    name="glance",
    designs_a_variable=40,
    alike=48,
    tied=(Round(3, 4, 1e-3), Round(1, 8, 1e-3)),
    waves=0,
    ends=0,
)
# Where the supports differ, the best valley may hold no design in which they are alike.
WIDE_GLANCE = replace(
    GLANCE,
    name="wide glance",
    designs_a_variable=80,
    unlike=16,
    scouts=scouting((5, 6), (3, 5), (2, 0)),
    free=(Round(2, 3, 1e-3), Round(1, 6, 1e-3)),
)
_POLISH = Round(1, 25, 1e-4)


def search(problem: Problem, seed: int, effort: Effort = THOROUGH) -> Search:
    space, size, budget = problem.space, len(problem.space.roles), effort.most_designs(problem.space)
    positions = [sobol_alike(space.roles, effort.alike, seed), sobol(size, effort.unlike, seed + 1)]
    tournament, points = yield from open_tournament(problem, space.designs(np.vstack(positions)))
    until = budget - _STEPS_KEPT * (size + MOVES_A_STEP)

    rounds = [replace(each, apart=VALLEYS_APART) for each in effort.tied]
    starts = most_promising(problem, points[: effort.alike], rounds[0].descents)
    yield from tournament.play(tied := tournament.enter(starts, START_RADIUS, tied=True), rounds, until)
    kept, before = list[Descent](), tournament.designs
    if effort.scouts:
        slopes = slopes_through(problem, points) if effort.unlike > size else None
        kept = yield from tournament.scout(
            points[effort.alike :], LARGEST_RADIUS, slopes, effort.scouts, until
        )
        entrants = _freed(tournament, tied, effort) + kept
        kept = yield from tournament.play(entrants, strictly(effort.free), until)
    more = yield from _ways_in(
        tournament, tied, kept, seed, effort, (until + tournament.designs - before) // 2
    )
    if not effort.ends:
        return tournament.found()
    kept += _freed(tournament, more if kept else tied + more, effort)

    # Cells with other valleys draw other shakes; those that differ only in idle limits share their analyses.
    leader = survivors(problem, kept, Round(1, strict=True))[0].centre
    random = np.random.default_rng([seed, *np.frombuffer(leader.design.tobytes(), "u4")])
    kept = yield from _shake(tournament, kept, effort.shakes, random, until)
    yield from _finish(tournament, kept, effort, budget)
    # To say wrongly that no design meets the limits is worse than to go over the budget.
    is_late = bool(effort.overtime) and tournament.best.excess > 0
    if is_late and _WORTH_OVERTIME <= tournament.best.excess < np.inf:
        kept += yield from _nearest_valley(tournament, seed, effort, until + budget)
    if is_late and tournament.best.excess < _WORTH_OVERTIME:
        kept = yield from tournament.play(kept, [effort.last], until + budget)
        kept = yield from _shake(tournament, kept, effort.overtime, random, until + budget)
        yield from _finish(tournament, kept, effort, 2 * budget)
    return tournament.found()


def _nearest_valley(tournament: Tournament, seed: int, effort: Effort, until: int) -> Asking[list[Descent]]:
    """Descents from new starts that care for the limits far more than for the cost."""
    problem, space = tournament.problem, tournament.problem.space
    designs = space.designs(sobol_alike(space.roles, 4 * effort.alike, seed + 2 + effort.waves))
    points = tournament.measure(designs, (yield designs))
    starts = most_promising(problem, points, effort.tied[0].descents, penalty=_PRESSING_PENALTY)
    tied = tournament.enter(starts, START_RADIUS, tied=True)
    for descent in tied:
        descent.penalty = _PRESSING_PENALTY
    yield from tournament.play(tied, effort.tied, until)
    return (yield from tournament.play(_freed(tournament, tied, effort), strictly([effort.last]), until))


def _shake(
    tournament: Tournament,
    kept: list[Descent],
    shakes: tuple[Shake, ...],
    random: np.random.Generator,
    until: int,
) -> Asking[list[Descent]]:
    problem, space = tournament.problem, tournament.problem.space
    for shake in shakes:
        if tournament.designs + shake.least_designs(len(space.roles)) > until:
            continue
        [leader] = survivors(problem, kept, Round(1, strict=True))
        designs = _shaken(space, leader.centre.design, shake, random)
        starts = tournament.measure(designs, (yield designs))
        if shake.scouts:
            slopes = leader.slopes if leader.slopes.any() else None
            entrants = yield from tournament.scout(starts, _SHAKEN_RADIUS, slopes, shake.scouts, until)
        else:
            entrants = tournament.enter(starts, _SHAKEN_RADIUS)
        kept = yield from tournament.play(entrants + kept, strictly(shake.rounds), until)
    return kept


def _freed(tournament: Tournament, tied: list[Descent], effort: Effort) -> list[Descent]:
    cut = Round(effort.ends, apart=VALLEYS_APART, strict=True)
    best = survivors(tournament.problem, tied, cut) if tied else []
    return tournament.enter([each.centre for each in best], WARM_RADIUS)


def _ways_in(
    tournament: Tournament, tied: list[Descent], free: list[Descent], seed: int, effort: Effort, until: int
) -> Asking[list[Descent]]:
    """More tied descents. While the best lies outside the limits, a narrow way in is looked for around it."""
    problem, space, more = tournament.problem, tournament.problem.space, list[Descent]()
    rounds = [replace(each, apart=VALLEYS_APART) for each in effort.tied]
    for wave in range(effort.waves):
        leader = min((each.centre for each in tied + more), key=lambda point: point.merit(FIRST_PENALTY))
        near_enough = leader.merit(FIRST_PENALTY) + _WORTH_A_WAVE * abs(leader.cost)
        reached = min(strict_merit(each.centre) for each in tied + more + free)
        if tournament.designs > until or not reached > near_enough:
            break
        lower, upper = (np.clip(space.positions(leader.design) + side, 0, 1) for side in (-_REACH, _REACH))
        designs = space.designs(
            lower + (upper - lower) * sobol_alike(space.roles, max(_WAVE, effort.alike // 2), seed + 2 + wave)
        )
        around = [leader, *tournament.measure(designs, (yield designs))]
        starts = [
            each for each in most_promising(problem, around, rounds[0].descents, 0.18) if each is not leader
        ]
        entrants = tournament.enter(starts, _SHAKEN_RADIUS, tied=True)
        yield from tournament.play(entrants, rounds, 2 * until)
        more += entrants
    return more


def _shaken(space: Space, design: Floats, shake: Shake, random: np.random.Generator) -> Floats:
    supports = np.array([space.roles[:n].count(role) for n, role in enumerate(space.roles)])
    shifts = random.normal(size=(shake.pairs, supports.max() + 1))
    if supports.any():
        shifts -= shifts.mean(axis=1, keepdims=True)
    shifts *= shake.together / np.sqrt((shifts**2).mean(axis=1, keepdims=True))
    moves = shifts[:, supports] + random.normal(0, shake.apart, (shake.pairs, len(design)))
    return space.designs(np.clip(space.positions(design) + np.vstack([moves, -moves]), 0, 1))


def _finish(tournament: Tournament, kept: list[Descent], effort: Effort, budget: int) -> Asking[None]:
    """A descent can stall on a kink halfway along a valley, and a new one with a long stride gets past it."""
    [winner] = yield from tournament.play(kept, strictly([effort.last]), budget)
    led_only_outside = not np.array_equal(winner.best.design, tournament.best.design)
    for _ in range(max(effort.restarts, led_only_outside)):
        before = tournament.best
        yield from tournament.play(tournament.enter([before], START_RADIUS), [effort.last], budget)
        if strict_merit(before) <= strict_merit(tournament.best) + effort.last.tolerance:
            break


def polish(problem: Problem, start: Floats) -> Search:
    """One descent from a design that is already good, such as a neighbouring cell's optimum."""
    tournament, points = yield from open_tournament(problem, problem.space.rounded(start[None]))
    yield from tournament.play(tournament.enter(points, WARM_RADIUS), [_POLISH])
    return tournament.found()


def most_polished(space: Space) -> int:
    return 1 + _POLISH.steps * (len(space.roles) + MOVES_A_STEP)
