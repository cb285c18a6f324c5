"""Cells that are searched side by side, and are each offered every design that any of them analysed.

A cell ends with the best of all those designs, so a looser cell is never dearer than a tighter one.
Only this campaign's own searches are offered: whatever else the store holds cannot steer it.
"""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from study.base.arrays import Floats
from study.campaigns.campaign import Campaign, Document
from study.campaigns.errands import each_in_workers
from study.search.problem import best_index, excess
from study.search.verified import BRIEF, GLANCE, Effort
from study.store.keys import key_of
from study.studies.bridge.assurance import assure
from study.studies.bridge.continuous import cheapest_alike, polishing_quest, settle, verified_quest
from study.studies.bridge.optimize import Plan
from study.studies.bridge.quests import Quest, visited_by
from study.studies.bridge.searching import run_searches
from study.studies.sweep.cells import Candidate, Cell
from study.studies.sweep.rough_cells import RoughCells, settle_rough

_SEARCHES_AT_ONCE = 256  # bounds the memory that their designs take
_ROUNDS = 3
_SETTLED_AT_ONCE, _SECONDS_TO_SETTLE = 12, 0.03
_WORTH_POLISHING = 2e-4  # of the cost, gained by another cell's design
_SAME_START = 0.01  # of each variable's range
_NEARLY_IN, _WORTH_HOPING, _OTHER_VALLEY = 0.05, 2e-3, 0.1  # of a limit, the cost, and a variable's range
_FAR_OFF = 0.9  # a peak over its limit


class Exchange:
    def __init__(self, campaign: Campaign, seed: int) -> None:
        self.campaign, self.seed = campaign, seed
        self._cells: dict[str, Cell] = {}
        self._finished: list[Quest] = []
        self._courses: set[str] = set()
        self._rough = RoughCells(campaign)

    def add(self, plans: Iterable[Plan]) -> list[Cell]:
        """A cell for each problem; equal problems share one."""
        known = len(self._cells)
        cells = [self._cells.setdefault(plan.problem.key, Cell(plan)) for plan in plans]
        if new := list(self._cells.values())[known:]:
            self._offer(self._finished, new)
        return cells

    def search(self, cells: Iterable[Cell], efforts: Sequence[Effort], stage: str) -> None:
        """A thorough search is the one that `study optimize` makes."""
        smooth, rough = _apart(cells)
        self._rough.search(rough, stage)
        work = []
        for effort, cell in itertools.product(efforts, smooth):
            problem, own_seed = cell.problem, int(key_of([self.seed, cell.problem.key])[:7], 16)
            # A staged search takes no glance, and so draws its own numbers.
            if not (problem.is_staged and effort is GLANCE):
                is_own = effort is (BRIEF if problem.is_staged else GLANCE)
                work.append((cell, verified_quest(problem, own_seed if is_own else self.seed, effort)))
        self._run(work, stage)

    def trade(self, cells: Iterable[Cell], stage: str, rounds: int = _ROUNDS) -> None:
        """Each cell descends from a better design that it was offered, a hopeful one, or a neighbour's."""
        distinct, rough = _apart(cells)
        for number, cell in enumerate(rough):
            self.campaign.progress(stage, number, len(rough))
            self._rough.descend(cell)
        for cell in _apart(self._cells.values())[1]:
            self._rough.take_offers(cell)
        for number in range(1, rounds + 1):
            quests = []
            for cell in distinct:
                if start := _next_start(cell):
                    cell.starts.append(start.design)
                    course = _course(cell, start)
                    if course not in self._courses or not cell.endings:
                        quests.append((cell, polishing_quest(cell.problem, start.design)))
                    self._courses.add(course)
            self._run(quests, f"{stage}, round {number} of {rounds}")

    def offer(self, cell: Cell, points: list[Floats]) -> None:
        """Designs that were found for another problem with the same variables."""
        self._rough.try_out(cell, points, own=False)

    def settle(self, cell: Cell, plan: Plan) -> Document:
        """Store the cell's best design as an optimum. Plans that share a cell may differ in [verify]."""
        return _settle(self.campaign, self.seed, [(cell, plan)])[0]

    def settle_all(self, cells: Sequence[tuple[Cell, Plan]], stage: str) -> list[Document]:
        size = min(_SETTLED_AT_ONCE, -(-len(cells) // self.campaign.workers.jobs))
        alone = [(replace(cell, neighbours=[]), plan) for cell, plan in cells]
        tasks = [(self.seed, alone[first : first + size]) for first in range(0, len(cells), size)]
        optima: dict[int, list[Document]] = {}
        self.campaign.progress(stage, 0, len(tasks))
        for number, some in each_in_workers(self.campaign, _settle, tasks, _SECONDS_TO_SETTLE * len(cells)):
            optima[number] = some
            self.campaign.progress(stage, len(optima), len(tasks))
        return [optimum for number in range(len(tasks)) for optimum in optima[number]]

    def _run(self, work: Sequence[tuple[Cell, Quest]], stage: str) -> None:
        known = {quest.key for quest in self._finished}
        work = [(cell, quest) for cell, quest in work if quest.key not in known]
        work.sort(key=lambda each: each[1].problem.family)  # those of a family share the kernel's lanes
        for first in range(0, len(work), _SEARCHES_AT_ONCE):
            some = work[first : first + _SEARCHES_AT_ONCE]
            quests = [quest for _, quest in some]

            def progress(ended: float, first: int = first) -> None:
                self.campaign.progress(stage, first + ended, len(work))

            endings = run_searches(quests, self.campaign, progress)
            for (cell, quest), ending in zip(some, endings, strict=True):
                history = ending.notes["history"]
                rank = (history[-1][2], history[-1][1]) if history else (np.inf, np.inf)
                cell.endings.append((rank, quest, ending))
                cell.starts.append(ending.design)
            self._finished += quests
            self._offer(quests, list(self._cells.values()))

    def _offer(self, quests: Sequence[Quest], cells: Sequence[Cell]) -> None:
        takers: dict[str, dict[str, list[Cell]]] = {}
        for cell in _apart(cells)[0]:
            pricing = key_of(cell.problem.pricing)
            takers.setdefault(cell.problem.family, {}).setdefault(pricing, []).append(cell)
        givers: dict[str, list[Quest]] = {}
        for quest in quests:
            givers.setdefault(quest.problem.family, []).append(quest)
        for family in givers.keys() & takers.keys():
            for first in range(0, len(givers[family]), _SEARCHES_AT_ONCE):
                some = givers[family][first : first + _SEARCHES_AT_ONCE]
                designs, peaks = visited_by(some, self.campaign.store)
                for priced_alike in takers[family].values():
                    _take_best(priced_alike, designs, peaks)


def _settle(campaign: Campaign, seed: int, cells: Sequence[tuple[Cell, Plan]]) -> list[Document]:
    optima = []
    for cell, plan in cells:
        if cell.optimum:
            optimum = settle_rough(cell, campaign)
        else:
            _, quest, ending = min(cell.endings, key=lambda each: each[0])
            optimum = settle(quest, ending, campaign.evaluator, seed, cell.best.design if cell.best else None)
            optimum |= cheapest_alike([quest for _, quest, _ in cell.endings], optimum, campaign.store)
        optima.append(assure(plan.problem, optimum, campaign))
    return optima


def _apart(cells: Iterable[Cell]) -> tuple[list[Cell], list[Cell]]:
    """Each once: those whose problems are smooth, and the others."""
    distinct = dict.fromkeys(cells)
    return [c for c in distinct if c.problem.is_smooth], [c for c in distinct if not c.problem.is_smooth]


def _take_best(cells: list[Cell], designs: Floats, peaks: Floats) -> None:
    costs = cells[0].problem.minimised(cells[0].problem.build(designs, check=False), peaks)
    columns = np.ascontiguousarray(peaks.T)
    for cell in cells:
        rows = np.flatnonzero(costs < cell.cost)
        if cell.cost < np.inf:
            for column, limit in zip(columns, cell.problem.limits, strict=True):
                rows = rows[column[rows] <= limit * (1 + _NEARLY_IN)]
        if not len(rows):
            continue
        excesses = excess(cell.problem, peaks[rows])
        best, hope = (
            Candidate(designs[rows[n]].copy(), peaks[rows[n]].copy(), costs[rows[n]], excesses[n])
            for n in (best_index(costs[rows], excesses), int(np.argmin(costs[rows] * (1 + excesses))))
        )
        if np.isfinite(best.excess) and (cell.best is None or best.rank < cell.best.rank):
            cell.best = best
        if hope.excess <= _NEARLY_IN and (cell.hope is None or hope.mended_cost < cell.hope.mended_cost):
            cell.hope = hope


def _next_start(cell: Cell) -> Candidate | None:
    best = cell.best
    if best is None:
        return None
    space = cell.problem.space
    tried = space.positions(np.array([best.design, *cell.starts]))

    def distance(design: Floats) -> float:
        return float(np.abs(tried - space.positions(design)).max(axis=1).min())

    own_excess, own_cost = min((rank for rank, _, _ in cell.endings), default=(np.inf, np.inf))
    was_beaten = best.excess < 0.99 * own_excess or best.cost < own_cost - _WORTH_POLISHING * abs(own_cost)
    if was_beaten and not any(np.array_equal(best.design, start) for start in cell.starts):
        return best
    hope = cell.hope
    if hope and hope.mended_cost < (1 - _WORTH_HOPING) * cell.cost and distance(hope.design) > _OTHER_VALLEY:
        return hope
    offered = [
        other.best
        for other in cell.neighbours
        if other.best and other.problem.is_smooth and _has_same_variables(cell, other)
    ]
    # The one that is nearest in cost lies across the smallest change of limits.
    for candidate in sorted(offered, key=lambda candidate: abs(candidate.cost - best.cost)):
        start = replace(candidate, design=space.rounded(candidate.design))
        if distance(start.design) > _SAME_START:
            return start
    return None


def _course(cell: Cell, start: Candidate) -> str:
    """Descents from one design go the same way if the cells differ only in limits that are far off."""
    problem = cell.problem
    near = np.where(start.peaks > _FAR_OFF * problem.limits, problem.limits, 0.0)
    return key_of([problem.family, problem.pricing, start.design, near])


def _has_same_variables(first: Cell, second: Cell) -> bool:
    mine, theirs = ([variable.name for variable in each.problem.variables] for each in (first, second))
    return mine == theirs and first.problem.columns == second.problem.columns
