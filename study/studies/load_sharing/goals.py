"""What a search is after. A goal keeps the best designs that it is offered, and says what would beat them."""

import math
from typing import Protocol

import numpy as np

from study.base.arrays import Floats, Ints
from study.studies.load_sharing.method import Weights

# The trade-off is traced to within these: a part of khc, and an rms share error or a part of it.
KHC_STEP = 0.0025
ERROR_STEP = 5e-5
ERROR_PART = 0.01


class Goal(Protocol):
    def offer(self, khc: Floats, squared_error: Floats, designs: Ints) -> None:
        """Take note of some feasible designs."""

    def room(self, khc: float) -> float:
        """The squared error under which a design with this khc would still be of interest."""

    def rank(self, khc: float, squared_error: float) -> float:
        """Of a region with these lower bounds. The lowest is searched first."""


class Optimum:
    """The design of least weighted objective."""

    def __init__(self, weights: Weights, supports: int, tolerance: float) -> None:
        self._weights, self._supports, self._tolerance = weights, supports, tolerance
        self.objective = math.inf
        self.design: Ints | None = None

    def offer(self, khc: Floats, squared_error: Floats, designs: Ints) -> None:
        objective = np.asarray(self._weights.objective(khc, squared_error, self._supports))
        best = objective.argmin()
        if objective[best] < self.objective:
            self.objective, self.design = float(objective[best]), designs[best]

    def room(self, khc: float) -> float:
        spare = self.objective - self._tolerance - self._weights.coefficient * khc
        return spare / self._weights.per_squared_error(self._supports)

    def rank(self, khc: float, squared_error: float) -> float:
        return float(self._weights.objective(khc, squared_error, self._supports))


class AnyDesign:
    def __init__(self) -> None:
        self.design: Ints | None = None

    def offer(self, khc: Floats, squared_error: Floats, designs: Ints) -> None:
        self.design = designs[squared_error.argmin()]

    def room(self, khc: float) -> float:
        return math.inf if self.design is None else 0.0

    def rank(self, khc: float, squared_error: float) -> float:
        return 0.0


class TradeOff:
    """The designs that no other beats in both khc and share error, by rising khc."""

    def __init__(self, supports: int) -> None:
        self._supports = supports
        self.khc, self.squared_error = np.empty(0), np.empty(0)
        self.designs = np.empty((0, supports, 2), dtype=np.int64)

    def offer(self, khc: Floats, squared_error: Floats, designs: Ints) -> None:
        khc, error = np.append(self.khc, khc), np.append(self.squared_error, squared_error)
        order = np.lexsort((error, khc))
        kept = order[np.diff(np.minimum.accumulate(error[order]), prepend=np.inf) < 0]
        self.khc, self.squared_error = khc[kept], error[kept]
        self.designs = np.concatenate([self.designs, designs])[kept]

    def room(self, khc: float) -> float:
        rivals = int(np.searchsorted(self.khc, khc * (1 + KHC_STEP), side="right"))
        return self._clearly_below(self.squared_error[rivals - 1]) if rivals else math.inf

    def rank(self, khc: float, squared_error: float) -> float:
        return math.sqrt(squared_error) - math.sqrt(self.room(khc))

    def _clearly_below(self, squared_error: float) -> float:
        error = math.sqrt(squared_error / self._supports)
        return self._supports * max(error - max(ERROR_STEP, ERROR_PART * error), 0.0) ** 2

    def distinct(self) -> Ints:
        """The designs that differ from their neighbours by more than the steps."""
        closer: list[int] = []
        for n, error in enumerate(self.squared_error):
            if not closer or error < self._clearly_below(self.squared_error[closer[-1]]):
                closer.append(n)
        lower: list[int] = []
        for n in reversed(closer):
            if not lower or self.khc[n] * (1 + KHC_STEP) < self.khc[lower[-1]]:
                lower.append(n)
        return self.designs[lower[::-1]]
