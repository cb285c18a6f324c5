"""The default search: a global start, then a tournament of descents. It reports only what it analysed.

1. Sobol designs, half of them with all supports alike.
2. Descents that keep the supports alike. They are cheap, and find the narrow valleys of tight limits.
3. Free descents, from the ends of those and from the other Sobol designs; the best go on each round.
4. The same again from the winner, shaken: cheaper optima often lie near, with one support unlike the rest.
"""

from collections.abc import Generator, Sequence
from dataclasses import dataclass

import numpy as np

from study.base.arrays import Floats
from study.search.descent import FIRST_PENALTY, MOVES_A_STEP, Descent
from study.search.points import Point, best_point, measure, spread_out
from study.search.problem import Found, Observed, Problem, Search, Space, objective
from study.search.sampling import sobol, sobol_alike

# As fractions of each range.
START_RADIUS, WARM_RADIUS, _SHAKE = 0.12, 0.03, 0.1
_STARTS_APART, _ENDS_APART = 0.25, 0.03


@dataclass(frozen=True)
class Round:
    descents: int  # the best so many go on
    steps: int
    tolerance: float


@dataclass(frozen=True)
class Effort:
    name: str
    starts: int  # Sobol designs of each of the two kinds
    tied: Round
    free: tuple[Round, ...]
    shaken: tuple[Round, ...] = ()

    def most_designs(self, space: Space) -> int:
        tied = self.tied.descents * self.tied.steps * (len(set(space.roles)) + MOVES_A_STEP)
        steps = sum(each.descents * each.steps for each in (*self.free, *self.shaken))
        shaken = self.shaken[0].descents if self.shaken else 0
        return 2 * self.starts + tied + steps * (len(space.roles) + MOVES_A_STEP) + shaken


THOROUGH = Effort(
    "thorough",
    starts=256,
    tied=Round(20, 12, 1e-3),
    free=(Round(20, 6, 1e-3), Round(8, 10, 3e-4), Round(3, 15, 5e-5)),
    shaken=(Round(12, 8, 5e-4), Round(5, 12, 5e-5), Round(2, 35, 5e-6)),
)
# For the cells of a large sweep, which also learn from each other.
BRIEF = Effort(
    "brief",
    starts=128,
    tied=Round(5, 12, 1e-3),
    free=(Round(3, 6, 1e-3),),
    shaken=(Round(3, 6, 1e-3), Round(1, 20, 2e-4)),
)
_POLISH = Round(1, 25, 5e-5)


def search(problem: Problem, seed: int, effort: Effort = THOROUGH) -> Search:
    space, size = problem.space, len(problem.space.roles)
    positions = [sobol_alike(space.roles, effort.starts, seed), sobol(size, effort.starts, seed + 1)]
    tournament, points = yield from open_tournament(problem, space.designs(np.vstack(positions)))

    starts = most_promising(problem, points[: effort.starts], effort.tied.descents)
    tied = yield from tournament.play(tournament.enter(starts, START_RADIUS, tied=True), [effort.tied])

    count = effort.free[0].descents
    ends = [descent.centre for descent in survivors(problem, tied, count // 2)]
    starts = most_promising(problem, points[effort.starts :], count - len(ends))
    entrants = tournament.enter(ends, WARM_RADIUS) + tournament.enter(starts, START_RADIUS)
    finalists = yield from tournament.play(entrants, effort.free)

    if effort.shaken:
        designs = shaken(space, tournament.best.design, effort.shaken[0].descents, seed)
        entrants = tournament.enter(tournament.measure(designs, (yield designs)), START_RADIUS)
        entrants = yield from tournament.play(entrants, effort.shaken[:1])
        yield from tournament.play(entrants + finalists, effort.shaken[1:])
    return tournament.found()


def shaken(space: Space, design: Floats, count: int, seed: int) -> Floats:
    shakes = np.random.default_rng(seed).normal(0, _SHAKE, (count, len(design)))
    return space.designs(np.clip(space.positions(design) + shakes, 0, 1))


def polish(problem: Problem, start: Floats) -> Search:
    """One descent from a design that is already good, such as a neighbouring cell's optimum."""
    tournament, points = yield from open_tournament(problem, problem.space.rounded(start[None]))
    yield from tournament.play(tournament.enter(points, WARM_RADIUS), [_POLISH])
    return tournament.found()


def most_polished(space: Space) -> int:
    return 1 + _POLISH.steps * (len(space.roles) + MOVES_A_STEP)


def open_tournament(
    problem: Problem, designs: Floats
) -> Generator[Floats, Observed, tuple["Tournament", list[Point]]]:
    observed = yield designs
    costs = np.abs(objective(problem, designs, observed.responses))
    costs = costs[np.isfinite(costs)]
    tournament = Tournament(problem, float(np.median(costs) or 1.0) if costs.size else 1.0)
    return tournament, tournament.measure(designs, observed)


def most_promising(problem: Problem, points: list[Point], count: int) -> list[Point]:
    ranked = sorted(points, key=lambda point: point.merit(FIRST_PENALTY))
    return [ranked[n] for n in spread_out(problem, ranked, _STARTS_APART, count)]


def survivors(problem: Problem, descents: list[Descent], count: int) -> list[Descent]:
    # Any that has been seen to stall outside the limits is judged by the penalty that it has reached.
    ranked = sorted(descents, key=lambda descent: descent.centre.merit(descent.penalty))
    # Two descents in one valley would only find the same floor.
    return [ranked[n] for n in spread_out(problem, [each.centre for each in ranked], _ENDS_APART, count)]


class Tournament:
    """Every descent of one search, the best design so far, and how it improved."""

    best: Point

    def __init__(self, problem: Problem, scale: float) -> None:
        self.problem, self.scale = problem, scale
        self._descents: list[Descent] = []
        self._designs = 0
        self._history: list[tuple[int, float, float]] = []

    def measure(self, designs: Floats, observed: Observed) -> list[Point]:
        points = measure(self.problem, self.scale, designs, observed)
        self._note(len(designs), points)
        return points

    def enter(self, starts: list[Point], radius: float, tied: bool = False) -> list[Descent]:
        entrants = [Descent(self.problem, self.scale, start, radius, tied) for start in starts]
        self._descents += entrants
        return entrants

    def play(
        self, descents: list[Descent], rounds: Sequence[Round]
    ) -> Generator[Floats, Observed, list[Descent]]:
        """Descents advance side by side, so that their designs fill the kernel's lanes."""
        for each in rounds:
            if len(descents) > each.descents:
                descents = survivors(self.problem, descents, each.descents)
            runs = [descent.run(each.steps, each.tolerance) for descent in descents]
            asks = {run: designs for run in runs if (designs := next(run, None)) is not None}
            while asks:
                asked = np.vstack(list(asks.values()))
                points, first = measure(self.problem, self.scale, asked, (yield asked)), 0
                for run, designs in list(asks.items()):
                    try:
                        asks[run] = run.send(points[first : first + len(designs)])
                    except StopIteration:
                        del asks[run]
                    first += len(designs)
                self._note(first, [descent.best for descent in descents])
        return descents

    def _note(self, designs: int, points: list[Point]) -> None:
        before = [self.best] if self._designs else []
        self._designs += designs
        self.best = best_point([*before, *points])
        if np.isfinite(self.best.excess) and not (before and self.best is before[0]):
            self._history.append((self._designs, float(self.best.cost * self.scale), float(self.best.excess)))

    def found(self) -> Found:
        winners = [descent for descent in self._descents if descent.best is self.best]
        if not self._descents:
            return Found(self.best.design, self._history, [])
        winner = winners[-1] if winners else self._descents[0]
        others = [surrogate for each in self._descents if each is not winner for surrogate in each.surrogates]
        return Found(self.best.design, self._history, winner.surrogates, others)
