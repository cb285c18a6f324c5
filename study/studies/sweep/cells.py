"""One cell of a sweep: its problem, and the best design that has been found for it."""

from dataclasses import dataclass, field

import numpy as np

from study.base.arrays import Floats
from study.search.multistart import Outcome
from study.studies.bridge.optimization.catalog_curves import CatalogMapping
from study.studies.bridge.optimization.jobs import JobResult
from study.studies.bridge.optimize import Plan
from study.studies.bridge.problem import BridgeProblem


@dataclass(frozen=True)
class Candidate:
    """A design that some cell's search found, with its cost and excess in this cell."""

    outcome: Outcome
    peaks: Floats


@dataclass(eq=False)
class Cell:
    plan: Plan
    neighbours: list["Cell"] = field(default_factory=list)
    best: Candidate | None = None
    promising: Candidate | None = None  # it may exceed a limit, and yet lie near a better optimum
    identical: Candidate | None = None  # the best whose supports are identical
    results: list[JobResult] = field(default_factory=list)  # of its own populations
    mapping: CatalogMapping | None = None  # where members come from catalogues
    # Where the search of `study optimize` ended: inf if outside the limits, None if it was not made.
    optimize_cost: float | None = None
    # The excess and cost that it had when it was last searched, or searched around.
    searched_at: tuple[float, float] = (np.inf, np.inf)

    @property
    def problem(self) -> BridgeProblem:
        return self.plan.problem

    @property
    def cost(self) -> float:
        """Of its best design; inf while none meets its limits."""
        return float(self.best.outcome.cost) if self.best and self.best.outcome.excess == 0 else np.inf

    def consider(self, candidate: Candidate) -> None:
        offered = candidate.outcome
        if offered.excess == np.inf:
            return
        if self.best is None or offered.rank < self.best.outcome.rank:
            self.best = candidate
        if offered.start.identical and (self.identical is None or offered.rank < self.identical.outcome.rank):
            self.identical = candidate
        if self.promising is None or offered.promise < self.promising.outcome.promise:
            self.promising = candidate
