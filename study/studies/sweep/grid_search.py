"""A sweep's cells as problems, and the order in which they are searched."""

from collections.abc import Collection, Mapping
from itertools import compress

from study.base.errors import InputError
from study.inputs.slips import warn_once
from study.store.keys import key_of
from study.studies.bridge.optimize import Plan, plan
from study.studies.bridge.problem import BridgeProblem
from study.studies.sweep.cells import Cell
from study.studies.sweep.exchange import Exchange
from study.studies.sweep.file import Grid, Place

# A grid this small has few neighbours to learn from, so each cell also gets the whole search.
FEW_CELLS = 16


def read_cells(grid: Grid) -> dict[Place, Plan]:
    cells: dict[Place, Plan] = {}
    count = len(grid.places)
    for place in grid.places:
        if grid.source.show_progress:
            grid.source.show_progress("Reading the cells", len(cells), count, "")
        try:
            cells[place] = plan(grid.source_at(place))
        except InputError as error:
            shown = ", ".join(f"{key} = {value}" for key, value in grid.cell(place).items())
            raise InputError(f"{error} (in the sweep's cell {shown})") from None
    _warn_of_idle_axes(grid, cells)
    return cells


def _all_that_counts(problem: BridgeProblem) -> str:
    unseen = [[loading.hashed for loading in demand.unseen] for demand in problem.demands]
    targets = [repr(demand.source.document["motions"].get("target")) for demand in problem.demands]
    return key_of([problem.hashed(), unseen, targets])


def _warn_of_idle_axes(grid: Grid, cells: Mapping[Place, Plan]) -> None:
    keys = {place: _all_that_counts(each.problem) for place, each in cells.items()}
    for n, axis in enumerate(grid.axes):
        lines: dict[Place, set[str]] = {}
        for place, key in keys.items():
            lines.setdefault((*place[:n], *place[n + 1 :]), set()).add(key)
        if len(axis.values) > 1 and (idle := sum(len(line) == 1 for line in lines.values())):
            where = "" if idle == len(lines) else " in some cells"
            warn_once(
                grid.source, f"sweep.{axis.key} changes nothing{where}; does every support set its own?"
            )


def searched_wholly(plans: Collection[Plan], thorough: bool) -> list[bool]:
    """Whether each gets the whole search. Steps and choices have too many local optima for a brief one."""
    thorough = thorough or sum(plan.problem.is_smooth for plan in plans) <= FEW_CELLS
    return [thorough or not plan.problem.is_smooth for plan in plans]


def search_grid(
    grid: Grid, plans: Mapping[Place, Plan], exchange: Exchange, thorough: bool, label: str = ""
) -> dict[Place, Cell]:
    cells = dict(zip(plans, exchange.add(plans.values()), strict=True))
    for place, cell in cells.items():
        cell.neighbours += [cells[other] for other in grid.neighbours(place) if other in cells]
    whole = list(compress(cells.values(), searched_wholly(plans.values(), thorough)))
    exchange.search_wholly(whole, f"{label}Searching each cell thoroughly")
    exchange.search_briefly(cells.values(), f"{label}Searching each cell", f"{label}Making further starts")
    exchange.follow_up(cells.values(), f"{label}Trading designs")
    return cells
