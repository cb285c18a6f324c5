"""The default search: a global start, then a tournament of descents. It reports only what it analysed."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass

import numpy as np

from study.base.arrays import Floats
from study.search.descent import Asking, Descent, Point, appraise, best_point
from study.search.problem import Found, Observed, Problem, Search, objective
from study.search.sampling import sobol, sobol_alike

_START_DESIGNS = 512  # half of them with all supports alike
_START_RADIUS, _WARM_RADIUS = 0.12, 0.03
_APART = 0.25  # starts differ by this much in some variable
_RANKING_PENALTY = 1.0


@dataclass(frozen=True)
class Round:
    descents: int  # the best so many go on
    steps: int
    tolerance: float


@dataclass(frozen=True)
class Effort:
    name: str
    rounds: tuple[Round, ...]

    def most_designs(self, variables: int) -> int:
        return _START_DESIGNS + sum(r.descents * r.steps for r in self.rounds) * (variables + 4)


THOROUGH = Effort(
    "thorough", (Round(32, 6, 1e-3), Round(16, 10, 3e-4), Round(6, 20, 5e-5), Round(2, 50, 5e-6))
)
# For the cells of a large sweep, which also learn from each other. Its starts are THOROUGH's first.
BRIEF = Effort("brief", (Round(6, 6, 1e-3), Round(2, 10, 3e-4), Round(1, 25, 5e-5)))
_POLISH = Round(1, 25, 5e-5)


def search(problem: Problem, seed: int, effort: Effort = THOROUGH) -> Search:
    space, half = problem.space, _START_DESIGNS // 2
    designs = space.designs(
        np.vstack([sobol_alike(space.roles, half, seed), sobol(len(space.roles), half, seed + 1)])
    )
    observed = yield designs
    scale = _cost_scale(problem, designs, observed)
    points = appraise(problem, scale, designs, observed)

    starts = _choose_starts(problem, [points[:half], points[half:]], effort.rounds[0].descents)
    everyone = [Descent(problem, scale, start, _START_RADIUS) for start in starts]
    log = _Log(scale, len(designs), best_point(points))
    running = everyone
    for each in effort.rounds:
        running = _survivors(problem, running, each.descents)
        yield from _together([descent.run(each.steps, each.tolerance) for descent in running], running, log)
    return log.found(everyone)


def polish(problem: Problem, start: Floats) -> Search:
    """One descent from a design that is already good, such as a neighbouring cell's optimum."""
    designs = problem.space.rounded(start[None])
    observed = yield designs
    scale = _cost_scale(problem, designs, observed)
    descent = Descent(problem, scale, appraise(problem, scale, designs, observed)[0], _WARM_RADIUS)
    log = _Log(scale, 1, descent.best)
    yield from _together([descent.run(_POLISH.steps, _POLISH.tolerance)], [descent], log)
    return log.found([descent])


def _cost_scale(problem: Problem, designs: Floats, observed: Observed) -> float:
    costs = objective(problem, designs, observed.responses)
    costs = np.abs(costs[np.isfinite(costs)])
    return float(np.median(costs) or 1.0) if costs.size else 1.0


def _choose_starts(problem: Problem, families: Sequence[list[Point]], count: int) -> list[Point]:
    """The best of each family in turn, passing over any that lies close to one already taken."""
    ranked = [sorted(family, key=lambda point: point.merit(_RANKING_PENALTY)) for family in families]
    spread = [_spread_out(problem, family, _APART, count) for family in ranked]
    turns = [
        (rank, family[n]) for family, kept in zip(ranked, spread, strict=True) for rank, n in enumerate(kept)
    ]
    return [point for _, point in sorted(turns, key=lambda turn: turn[0])[:count]]


def _spread_out(problem: Problem, points: list[Point], apart: float, count: int) -> list[int]:
    positions = problem.space.positions(np.array([point.design for point in points]))
    kept: list[int] = []
    for n, position in enumerate(positions):
        if len(kept) < count and (np.abs(positions[kept] - position).max(axis=1) >= apart).all():
            kept.append(n)
    return kept


def _survivors(problem: Problem, descents: list[Descent], count: int) -> list[Descent]:
    if len(descents) <= count:
        return descents
    penalty = max(descent.penalty for descent in descents)
    ranked = sorted(descents, key=lambda descent: descent.centre.merit(min(penalty, 10.0)))
    # Two descents in one valley would only find the same floor.
    return [ranked[n] for n in _spread_out(problem, [descent.centre for descent in ranked], 0.03, count)]


class _Log:
    """The best design so far, and how it improved."""

    def __init__(self, scale: float, designs: int, best: Point) -> None:
        self.scale, self.designs, self.best = scale, designs, best
        self.history: list[tuple[int, float, float]] = []
        self.note(0, [])

    def note(self, designs: int, descents: list[Descent]) -> None:
        self.designs += designs
        best = best_point([self.best, *(descent.best for descent in descents)])
        if np.isfinite(best.excess) and (best is not self.best or not self.history):
            self.history.append((self.designs, float(best.cost * self.scale), float(best.excess)))
        self.best = best

    def found(self, descents: list[Descent]) -> Found:
        self.note(0, descents)
        winner = next((descent for descent in descents if descent.best is self.best), descents[0])
        others = [
            surrogate for descent in descents if descent is not winner for surrogate in descent.surrogates
        ]
        return Found(self.best.design, self.history, winner.surrogates, others)


def _together(runs: list[Asking], descents: list[Descent], log: _Log) -> Generator[Floats, Observed, None]:
    """Advance descents side by side, so that their designs fill the kernel's lanes."""
    asks = {run: designs for run in runs if (designs := next(run, None)) is not None}
    while asks:
        observed = yield np.vstack(list(asks.values()))
        first = 0
        for run, designs in list(asks.items()):
            try:
                asks[run] = run.send(observed[first : first + len(designs)])
            except StopIteration:
                del asks[run]
            first += len(designs)
        log.note(first, descents)
