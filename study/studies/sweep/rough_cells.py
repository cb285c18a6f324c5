"""Cells whose problems are not smooth. Each is optimised as `study optimize` would, and tries the others'."""

from dataclasses import dataclass, field

import numpy as np

from study.base.arrays import Floats
from study.campaigns.campaign import Campaign, Document
from study.campaigns.errands import each_in_workers
from study.search.mixed_problem import Trials
from study.studies.bridge import discrete
from study.studies.bridge.appraisal import judge
from study.studies.bridge.checks import enforces_piles
from study.studies.bridge.choosing import Choosing, menus_of, ratios_of
from study.studies.bridge.optimize import Plan, find_optimum
from study.studies.sweep.cells import Candidate, Cell

_SECONDS_A_SEARCH = 2.0  # at the least


@dataclass
class RoughCells:
    campaign: Campaign
    _found: dict[tuple, list[Floats]] = field(default_factory=dict)  # by the variables that they are of
    _offered: dict[Cell, int] = field(default_factory=dict)  # how many of those each cell has tried

    def _alike(self, cell: Cell) -> list[Floats]:
        return self._found.setdefault(tuple(cell.problem.variables), [])

    def search(self, cells: list[Cell], stage: str) -> None:
        new, ended = [cell for cell in cells if cell.optimum is None], 0
        tasks = [(cell.plan, f"{stage}: {n} of {len(new)}") for n, cell in enumerate(new, 1)]
        for number, found in each_in_workers(self.campaign, _search, tasks, _SECONDS_A_SEARCH * len(new)):
            new[number].optimum, ended = found, ended + 1
            self.campaign.progress(stage, ended, len(new))
        for cell in new:  # in their own order, whichever ended first
            assert cell.optimum
            self._share(cell, np.array(list(cell.optimum["design"].values())))

    def descend(self, cell: Cell) -> None:
        """A cell without a search of its own walks from its best design, and from a cheaper one outside."""
        self.take_offers(cell)
        cheaper = [other.best for other in cell.neighbours if other.best and other.cost < cell.cost]
        starts = [cell.best, max(cheaper, key=lambda each: each.cost, default=None)]
        problem = cell.problem
        if cell.optimum or not any(starts):
            return
        choosing = Choosing(
            problem, menus_of(problem), self.campaign.evaluator, piles=enforces_piles(problem)
        )
        for start in filter(None, starts):
            choosing.walk_from(start.design, trials := Trials(choosing))
            if trials.best:
                self._share(cell, choosing.design(trials.best))

    def _share(self, cell: Cell, point: Floats) -> None:
        if not any(np.array_equal(point, other) for other in self._alike(cell)):
            self._alike(cell).append(point)
        self.try_out(cell, [point], own=True)

    def take_offers(self, cell: Cell) -> None:
        points, first = self._alike(cell), self._offered.get(cell, 0)
        self._offered[cell] = len(points)
        self.try_out(cell, points[first:], own=False)

    def try_out(self, cell: Cell, points: list[Floats], *, own: bool) -> None:
        """Another cell's design is of use only within this one's limits."""
        problem = cell.problem
        if not points or not (designs := problem.build(np.array(points))):
            return
        peaks = problem.shake(designs, self.campaign.evaluator).peaks
        ratios = ratios_of(problem, designs, peaks, piles=enforces_piles(problem))
        excesses = np.max([np.ones(len(designs)), *ratios.values()], axis=0) - 1
        for found in map(Candidate, designs.points, peaks, problem.minimised(designs, peaks), excesses):
            is_better = cell.best is None or found.rank < cell.best.rank
            if is_better and np.isfinite(found.cost) and (own or found.excess == 0):
                cell.best = found


def _search(campaign: Campaign, plan: Plan, stage: str) -> Document:
    return find_optimum(plan, campaign, "verified", stage)


def settle_rough(cell: Cell, campaign: Campaign) -> Document:
    own, problem = cell.optimum, cell.problem
    assert own
    if not cell.best or cell.best.excess or cell.best.design.tolist() == list(own["design"].values()):
        return own
    found = own | judge(problem, cell.best.design, campaign.evaluator)
    del found["key"]
    hashed = discrete.identity(problem, "verified", own["seed"]) | {"adopted": found["design"]}
    return discrete.keep(problem, hashed, found, campaign)
