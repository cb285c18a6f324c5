"""Cells that are searched side by side, and are each offered the best designs of all the others.

A cell ends with the best of those designs, so a looser cell is never costlier than a tighter one.
Only this campaign's own designs are offered: whatever else the store holds cannot steer it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from study.base.arrays import Floats
from study.campaigns.campaign import Campaign, Document
from study.campaigns.errands import each_in_workers
from study.search.evolution import Start
from study.search.multistart import Multistart, given, independent, promise
from study.search.problem import ranked
from study.store.keys import key_of
from study.studies.bridge.assurance import assure
from study.studies.bridge.optimization.jobs import JobResult, SearchJob
from study.studies.bridge.optimization.optimum import settle
from study.studies.bridge.optimization.search_problem import Assessor
from study.studies.bridge.optimization.searching import SHORT_STARTS, run_many_jobs, whole_search
from study.studies.bridge.optimize import Plan, search_plans
from study.studies.sweep.cells import Candidate, Cell

ROUNDS = 3  # of searching around the cells' best designs; few cells still gain in the last
_WORTH_FOLLOWING = 1e-3  # of the cost or of a limit, gained since a cell was last searched
_FAR_OFF = 0.9  # of a limit; one that a design uses less of has no bearing on the search around it
_BRIEF_STARTS = 2  # in every cell; and as many independent ones in every distinct situation
_SETTLED_AT_ONCE, _SECONDS_TO_SETTLE = 12, 0.03


def brief_search(plan: Plan, seed: int, effort: int) -> Multistart:
    """For a cell of a large grid, which also learns from the other cells."""
    whole = whole_search(plan.searched, seed, effort)
    if whole.identical_size and plan.problem.has_like_supports:
        return replace(whole, starts=0, identical_starts=0, short_starts=_BRIEF_STARTS, rounds=0)
    return replace(whole, starts=_BRIEF_STARTS, identical_starts=1, short_starts=0, rounds=0)


class Exchange:
    def __init__(self, campaign: Campaign) -> None:
        self.campaign, self.seed = campaign, campaign.options["seed"]
        self.effort = campaign.options.get("effort", 1)
        self._cells: dict[str, Cell] = {}
        self._found: dict[str, dict[str, JobResult]] = {}  # by family, and by the job's key
        self._followed: set[str] = set()

    def add(self, plans: Iterable[Plan]) -> list[Cell]:
        """A cell for each problem; equal problems share one."""
        known = len(self._cells)
        cells = [self._cells.setdefault(plan.problem.key, Cell(plan)) for plan in plans]
        for cell in list(self._cells.values())[known:]:
            _offer(list(self._found.get(cell.problem.family, {}).values()), [cell])
        return cells

    def search_wholly(self, cells: Iterable[Cell], stage: str) -> None:
        """By the search that `study optimize` makes."""
        cells = [cell for cell in dict.fromkeys(cells) if cell.optimize_cost is None]
        searches = search_plans([cell.plan for cell in cells], self.campaign, stage)
        for cell, (search, mapping) in zip(cells, searches, strict=True):
            cell.searched_at = excess, cost = min(outcome.rank for outcome in search.outcomes)
            cell.optimize_cost, cell.mapping = np.inf if excess else cost, mapping
        self._share([(cell, search.results) for cell, (search, _) in zip(cells, searches, strict=True)])

    def search_briefly(self, cells: Iterable[Cell], stage: str, further_stage: str) -> None:
        """Every cell gets a short search. Then the loosest cell of each situation gets a longer one."""
        cells = [cell for cell in dict.fromkeys(cells) if not cell.results]
        self._run(
            [(cell, start) for cell in cells for start in self._brief_search(cell).populations(0, [])], stage
        )
        before, searched = {cell: cell.best.outcome.rank for cell in cells if cell.best}, set[Cell]()
        for _ in range(
            ROUNDS
        ):  # a design that is found for one cell can leave the others of its situation behind
            loosest = {_situation(cell, cell.best): cell for cell in _tightest_first(cells) if cell.best}
            chosen = [cell for cell in loosest.values() if cell not in searched]
            self._run([(cell, start) for cell in chosen for start in self._further(cell)], further_stage)
            searched.update(chosen)
        for cell, rank in before.items():  # so that only those that have gained are followed up
            cell.searched_at = rank

    def follow_up(self, cells: Iterable[Cell], stage: str, *, quickly: bool = False) -> None:
        """Search around each cell's best design, for as long as that keeps getting better.

        To do it `quickly` is to make one round, and only to recombine.
        """
        cells, rounds = _tightest_first(dict.fromkeys(cells))[::-1], 1 if quickly else ROUNDS
        for number in range(1, rounds + 1):
            work = [(cell, start) for cell in cells for start in self._following(cell, number, quickly)]
            self._run(work, stage if quickly else f"{stage}, round {number} of {rounds}")

    def offer(self, cell: Cell, points: list[Floats], stage: str) -> None:
        """Designs that were found for another problem with the same variables."""
        self._run([(cell, given(np.array(points)))] if points else [], stage)

    def settle(self, cell: Cell, plan: Plan) -> Document:
        """Store the cell's best design as an optimum. Plans that share a cell may differ in [verify]."""
        return _settle(self.campaign, [(cell, plan)])[0]

    def settle_all(self, cells: Sequence[tuple[Cell, Plan]], stage: str) -> list[Document]:
        size = min(_SETTLED_AT_ONCE, -(-len(cells) // self.campaign.workers.jobs))
        alone = [(replace(cell, neighbours=[]), plan) for cell, plan in cells]
        tasks = [(alone[first : first + size],) for first in range(0, len(cells), size)]
        optima: dict[int, list[Document]] = {}
        self.campaign.progress(stage, 0, len(tasks))
        for number, some in each_in_workers(self.campaign, _settle, tasks, _SECONDS_TO_SETTLE * len(cells)):
            optima[number] = some
            self.campaign.progress(stage, len(optima), len(tasks))
        return [optimum for number in range(len(tasks)) for optimum in optima[number]]

    def _brief_search(self, cell: Cell) -> Multistart:
        """Each cell draws its own numbers, or all would miss the same optimum."""
        return brief_search(cell.plan, int(key_of([self.seed, cell.problem.key])[:7], 16), self.effort)

    def _further(self, cell: Cell) -> list[Start]:
        """More starts, and a population that refines its best design."""
        assert cell.best
        plan = replace(
            self._brief_search(cell), starts=_BRIEF_STARTS, identical_starts=1, short_starts=SHORT_STARTS
        )
        return [*plan.populations(0, []), plan.follow_up([cell.best.outcome], 0, 0)[0]]

    def _following(self, cell: Cell, number: int, quickly: bool) -> list[Start]:
        if not (cell.best and cell.promising):
            return []
        best = cell.best.outcome
        if not _has_gained(cell.searched_at, best.rank):
            return []
        cell.searched_at, situation = best.rank, _situation(cell, cell.best)
        if situation in self._followed:
            return []
        self._followed.add(situation)
        others = [
            other.best.outcome.design
            for other in sorted(cell.neighbours, key=lambda other: _cost_apart(cell, other))
            if other.best and _variable_names(other) == _variable_names(cell)
        ]
        outcomes = [best, cell.promising.outcome, *independent([result.outcome for result in cell.results])]
        starts = self._brief_search(cell).follow_up(outcomes, 0, number, others)
        return [replace(starts[0], generations=starts[0].generations // 2)] if quickly else starts

    def _run(self, work: Sequence[tuple[Cell, Start]], stage: str) -> None:
        self.campaign.progress(stage, 0, 1)
        jobs = [SearchJob(cell.plan.searched, start) for cell, start in work]
        results = run_many_jobs(jobs, self.campaign, lambda share: self.campaign.progress(stage, share, 1))
        self._share([(cell, [result]) for (cell, _), result in zip(work, results, strict=True)])

    def _share(self, found: Sequence[tuple[Cell, Sequence[JobResult]]]) -> None:
        new: dict[str, dict[str, JobResult]] = {}
        for cell, results in found:
            cell.results = list({result.key: result for result in (*cell.results, *results)}.values())
            for result in results:
                cell.consider(Candidate(result.outcome, result.peaks))
                if result.outcome.excess < np.inf:
                    new.setdefault(cell.problem.family, {})[result.key] = result
        takers: dict[str, list[Cell]] = {}
        for cell in self._cells.values():
            takers.setdefault(cell.problem.family, []).append(cell)
        for family, by_key in new.items():
            self._found.setdefault(family, {}).update(by_key)
            _offer(list(by_key.values()), takers[family])


def _offer(results: Sequence[JobResult], cells: Sequence[Cell]) -> None:
    """Each cell considers the results' best designs, whose peaks are the same in all cells of a family."""
    designs = np.array([result.outcome.design for result in results])
    peaks = np.array([result.peaks for result in results])
    identical = np.array([result.outcome.start.identical for result in results])
    for cell in cells if results else ():
        assessed = Assessor(cell.problem).assess(designs, peaks)
        costs, excesses = assessed.costs, assessed.excess
        orders = [excesses, np.where(identical, excesses, np.inf), promise(costs, excesses)]
        for row in (ranked(costs, order)[0] for order in orders):
            outcome = replace(results[row].outcome, cost=float(costs[row]), excess=float(excesses[row]))
            cell.consider(Candidate(outcome, peaks[row]))


def _settle(campaign: Campaign, cells: Sequence[tuple[Cell, Plan]]) -> list[Document]:
    optima = []
    for cell, plan in cells:
        offered = [candidate for candidate in (cell.best, cell.identical) if candidate]
        adopted = [(candidate.outcome.design, candidate.peaks) for candidate in offered]
        optimum = settle(cell.plan.searched, cell.results, campaign, cell.mapping, adopted)
        optima.append(assure(plan.problem, optimum, campaign))
    return optima


def _has_gained(before: tuple[float, float], now: tuple[float, float]) -> bool:
    """Each is an excess and a cost."""
    if before[0] > 0:
        return now[0] == 0 or now[0] < before[0] - _WORTH_FOLLOWING
    return now[1] < (1 - _WORTH_FOLLOWING) * before[1]


def _situation(cell: Cell, best: Candidate) -> str:
    """Cells that have one best design, and differ only in limits that it is far from, need one search."""
    problem = cell.problem
    if not problem.is_smooth:  # its limits differ from design to design
        return key_of([problem.key, best.outcome.design])
    near = np.where(best.peaks > _FAR_OFF * problem.limits, problem.limits, 0.0)
    return key_of([problem.family, problem.pricing, best.outcome.design, near])


def _tightest_first(cells: Iterable[Cell]) -> list[Cell]:
    """By their limits. What is best in a looser cell is best in a tighter one too, if it fits there."""
    return sorted(cells, key=lambda cell: cell.problem.limits.tolist())


def _cost_apart(first: Cell, second: Cell) -> float:
    """The neighbour that is nearest in cost lies across the smallest change."""
    return abs(first.best.outcome.cost - second.best.outcome.cost) if first.best and second.best else np.inf


def _variable_names(cell: Cell) -> list[str]:
    return [variable.name for variable in cell.problem.variables]
