"""A problem with discrete and continuous variables, and the record of the points tried on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from study.base.arrays import Flags, Floats, Ints
from study.search.published.branch_and_bound import PENALTY, Combination


class MixedProblem(Protocol):
    """A point is an option of each discrete variable, and a place from 0 to 1 for each continuous one."""

    @property
    def sizes(self) -> Sequence[int]: ...

    @property
    def dimensions(self) -> int: ...

    def evaluate(self, options: Ints, places: Floats) -> Floats:
        """A row for each point: its objective, then ratios that must not pass 1. NaN if it has no answer."""

    def admits(self, options: Ints, places: Floats) -> Flags:
        """False for a point that is known to fail without being evaluated."""


@dataclass(frozen=True)
class Trial:
    combination: Combination
    place: Floats
    logs: Floats  # of the objective and the ratios

    @property
    def point(self) -> tuple[Combination, Floats]:
        return self.combination, self.place

    @cached_property
    def violation(self) -> float:
        return float(self.logs[1:].max(initial=0.0))

    @property
    def feasible(self) -> bool:
        return self.violation <= 0

    @property
    def merit(self) -> float:
        return float(self.logs[0]) + PENALTY * self.violation


class Trials:
    """Evaluates points, each once, and keeps those that have an answer."""

    def __init__(self, problem: MixedProblem) -> None:
        self.problem = problem
        self.answered: list[Trial] = []
        self.best: Trial | None = None  # the cheapest feasible one, or else the nearest to feasible
        self.visited: dict[Combination, list[Floats]] = {}  # every place tried, with or without an answer
        self._known: dict[tuple[Combination, bytes], Trial | None] = {}

    def __len__(self) -> int:
        return len(self._known)

    @property
    def ceiling(self) -> float:
        """The log objective that a point must beat to be of any use."""
        return self.best.merit if self.best and self.best.feasible else np.inf

    def run(self, points: Sequence[tuple[Combination, Floats]]) -> list[Trial | None]:
        keys = [(combination, place.tobytes()) for combination, place in points]
        new = {key: point for key, point in zip(keys, points, strict=True) if key not in self._known}
        if new:
            options, places = zip(*new.values(), strict=True)
            rows = self.problem.evaluate(np.array(options, dtype=np.int64), np.array(places))
            for point, logs in zip(new.values(), np.log(np.maximum(rows, 1e-12)), strict=True):
                self._note(*point, logs if np.isfinite(logs).all() else None)
        return [self._known[key] for key in keys]

    def _note(self, combination: Combination, place: Floats, logs: Floats | None) -> None:
        self.visited.setdefault(combination, []).append(place)
        trial = None if logs is None else self._keep(Trial(combination, place, logs))
        self._known[combination, place.tobytes()] = trial

    def _keep(self, trial: Trial) -> Trial:
        self.answered.append(trial)
        if self.best is None or (trial.violation, trial.merit) < (self.best.violation, self.best.merit):
            self.best = trial
        return trial
