"""One cell of a sweep: its problem, and the best design that has been found for it."""

from dataclasses import dataclass, field

import numpy as np

from study.base.arrays import Floats
from study.campaigns.campaign import Document
from study.search.verified import THOROUGH
from study.studies.bridge.optimize import Plan
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.quests import Ending, Quest


@dataclass(frozen=True)
class Candidate:
    design: Floats
    peaks: Floats
    cost: float
    excess: float

    @property
    def rank(self) -> tuple[float, float]:
        return self.excess, self.cost

    @property
    def mended_cost(self) -> float:
        """A guess, were it brought within the limits."""
        return self.cost * (1 + self.excess)


@dataclass(eq=False)
class Cell:
    plan: Plan
    neighbours: list["Cell"] = field(default_factory=list)
    best: Candidate | None = None
    hope: Candidate | None = None  # the design of least `mended_cost`, which may lie in a better valley
    # Those of its own searches, each with the rank of where it ended.
    endings: list[tuple[tuple[float, float], Quest, Ending]] = field(default_factory=list)
    starts: list[Floats] = field(default_factory=list)
    optimum: Document | None = None  # in place of those two, if its problem is not smooth

    @property
    def problem(self) -> BridgeProblem:
        return self.plan.problem

    @property
    def cost(self) -> float:
        """Of its best design; inf while none meets its limits."""
        return float(self.best.cost) if self.best and self.best.excess == 0 else np.inf

    @property
    def optimize_cost(self) -> float | None:
        """Where the search of `study optimize` ended: inf if outside the limits, None if it was not made."""
        if own := self.optimum:
            return own[f"{self.problem.objective.minimize}_cost"] if own["feasible"] else np.inf
        ranks = (rank for rank, quest, _ in self.endings if quest.how.get("effort") == THOROUGH.name)
        return next((np.inf if over else cost for over, cost in ranks), None)
