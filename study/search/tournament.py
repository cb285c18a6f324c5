"""Descents that advance side by side, of which the best go on. Where they stand can be saved."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from study.base.arrays import Floats
from study.search.descent import FIRST_PENALTY, Descent
from study.search.points import Point, best_point, measure, spread_out
from study.search.problem import Asking, Found, Observed, Problem, objective
from study.search.scout import Scout

# As fractions of each range.
START_RADIUS, WARM_RADIUS, VALLEYS_APART = 0.12, 0.03, 0.12
_SCOUTED_RADIUS, _STARTS_APART, _SCOUTS_APART = 0.05, 0.25, 0.08
_STRICT_PENALTY, _NEARLY_IN = 6.0, 0.004


@dataclass(frozen=True)
class Round:
    descents: int  # the best so many go on
    steps: int = 0
    tolerance: float = 0.0
    apart: float = 0.03  # two descents in one valley would only find the same floor
    strict: bool = False  # whether they are ranked by `strict_merit`


def scouting(*rounds: tuple[int, int]) -> tuple[Round, ...]:
    """How many scouts take how many steps, in each round."""
    return tuple(Round(count, steps, apart=_SCOUTS_APART) for count, steps in rounds)


FAR_SCOUTS = scouting((14, 5), (10, 5), (6, 5), (3, 0))


def open_tournament(problem: Problem, designs: Floats) -> Asking[tuple["Tournament", list[Point]]]:
    observed = yield designs
    costs = np.abs(objective(problem, designs, observed.responses))
    costs = costs[np.isfinite(costs)]
    tournament = Tournament(problem, float(np.median(costs) or 1.0) if costs.size else 1.0)
    return tournament, tournament.measure(designs, observed)


def most_promising(
    problem: Problem,
    points: list[Point],
    count: int,
    apart: float = _STARTS_APART,
    penalty: float = FIRST_PENALTY,
) -> list[Point]:
    ranked = sorted(points, key=lambda point: point.merit(penalty))
    return [ranked[n] for n in spread_out(problem, ranked, apart, count)]


def strict_merit(point: Point) -> float:
    """Where a limit is dearer than the penalty, a valley that never gets within it can look the best."""
    return point.merit(FIRST_PENALTY) + _STRICT_PENALTY * max(0.0, point.excess - _NEARLY_IN)


def strictly(rounds: Sequence[Round]) -> list[Round]:
    return [replace(each, strict=True) for each in rounds]


def survivors(problem: Problem, descents: list[Descent], cut: Round) -> list[Descent]:
    def standing(descent: Descent) -> float:
        # Any that has been seen to stall outside the limits is judged by the penalty that it has reached.
        merit = descent.merit(descent.centre)
        return max(merit, strict_merit(descent.centre)) if cut.strict else merit

    ranked = sorted(descents, key=standing)
    return [ranked[n] for n in spread_out(problem, [each.centre for each in ranked], cut.apart, cut.descents)]


class Tournament:
    """Every descent of one search, the best design so far, and how it improved."""

    best: Point

    def __init__(self, problem: Problem, scale: float) -> None:
        self.problem, self.scale = problem, scale
        self.designs = 0  # that it has asked for
        self.history: list[tuple[int, float, float]] = []
        self._descents: list[Descent] = []

    def measure(self, designs: Floats, observed: Observed) -> list[Point]:
        points = measure(self.problem, self.scale, designs, observed)
        self.note(len(designs), points)
        return points

    def enter(self, starts: list[Point], radius: float, tied: bool = False) -> list[Descent]:
        entrants = [Descent(self.problem, self.scale, start, radius, tied) for start in starts]
        self._descents += entrants
        return entrants

    def scout(
        self,
        starts: list[Point],
        radius: float,
        slopes: Floats | None,
        rounds: Sequence[Round],
        until: float = np.inf,
    ) -> Asking[list[Descent]]:
        """Descents that begin where the best scouts from these starts have ended."""
        scouts: list[Descent] = [Scout(self.problem, self.scale, start, radius, slopes) for start in starts]
        ends = yield from self.play(scouts, rounds, until)
        return self.enter([each.centre for each in ends], _SCOUTED_RADIUS)

    def play(
        self, descents: list[Descent], rounds: Sequence[Round], until: float = np.inf
    ) -> Asking[list[Descent]]:
        """It takes no step that could bring the tournament's designs past `until`."""
        yield (match := Match(self, descents, rounds, until))
        return match.contenders

    def note(self, designs: int, points: list[Point]) -> None:
        before = [self.best] if self.designs else []
        self.designs += designs
        self.best = best_point([*before, *points])
        if np.isfinite(self.best.excess) and not (before and self.best is before[0]):
            self.history.append((self.designs, float(self.best.cost * self.scale), float(self.best.excess)))

    def found(self) -> Found:
        if not self._descents:
            return Found(self.best.design, self.history, [])
        winners = [each for each in self._descents if np.array_equal(each.best.design, self.best.design)]
        winner = winners[-1] if winners else self._descents[0]
        others = [surrogate for each in self._descents if each is not winner for surrogate in each.surrogates]
        return Found(self.best.design, self.history, winner.surrogates, others)


class Match:
    """Some rounds of a tournament. A search yields it, and is taken up again once it has been played."""

    def __init__(
        self, tournament: Tournament, entrants: list[Descent], rounds: Sequence[Round], until: float
    ) -> None:
        self._tournament, self._entrants, self._rounds, self._until = tournament, entrants, rounds, until
        self.contenders = entrants
        self._moving: list[Descent] = []
        self._rounds_begun = self._steps_left = 0

    def saved(self) -> list[Any]:
        """Between two steps. Later ones leave it as it is."""
        own, tournament = self._entrants, self._tournament
        places = [[own.index(each) for each in some] for some in (self.contenders, self._moving)]
        standing = [tournament.best, tournament.designs, list(tournament.history)]
        return [self._rounds_begun, self._steps_left, places, standing, [each.saved() for each in own]]

    def restore(self, saved: list[Any]) -> None:
        self._rounds_begun, self._steps_left, places, (best, designs, history), descents = saved
        self.contenders, self._moving = ([self._entrants[n] for n in some] for some in places)
        self._tournament.best, self._tournament.designs = best, designs
        self._tournament.history = [tuple(each) for each in history]
        for descent, own in zip(self._entrants, descents, strict=True):
            descent.restore(own)

    def goes_on(self) -> bool:
        """Chooses the descents that take the next step."""
        while True:
            if self._steps_left:
                tolerance = self._rounds[self._rounds_begun - 1].tolerance
                self._moving = [each for each in self._moving if each.goes_on(tolerance)]
                needed = sum(each.most_a_step for each in self._moving)
                if self._moving and self._tournament.designs + needed <= self._until:
                    return True
                self._steps_left = 0
            if self._rounds_begun == len(self._rounds):
                return False
            following = self._rounds[self._rounds_begun]
            if len(self.contenders) > following.descents:
                self.contenders = survivors(self._tournament.problem, self.contenders, following)
            self._moving, self._steps_left = self.contenders, following.steps
            self._rounds_begun += 1

    def step(self) -> Generator[Floats, Observed, None]:
        """Descents advance side by side, so that their designs make one batch."""
        tournament, steps = self._tournament, [descent.step() for descent in self._moving]
        asks = {step: next(step) for step in steps}
        while asks:
            asked = np.vstack(list(asks.values()))
            points, first = measure(tournament.problem, tournament.scale, asked, (yield asked)), 0
            for step, designs in list(asks.items()):
                try:
                    asks[step] = step.send(points[first : first + len(designs)])
                except StopIteration:
                    del asks[step]
                first += len(designs)
            tournament.note(len(np.unique(asked, axis=0)), [descent.best for descent in self.contenders])
        self._steps_left -= 1
