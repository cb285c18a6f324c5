"""Reading the designs that a campaign's searches analysed in full."""

import json
from typing import Any

from sqlalchemy import Select, select

from study.store.database import Store
from study.store.tables.campaigns import Cell
from study.store.tables.optima import OptimumDesign, OptimumVariable

FIGURES = ("minimised_cost", "utilisation", "initial_cost", "repair_cost", "total_cost")


def designs_of_cell(campaign_key: str, cell: int) -> Select:
    joined = select(OptimumDesign.__table__).join(Cell, Cell.optimum_key == OptimumDesign.optimum_key)
    return joined.where((Cell.campaign_key == campaign_key) & (Cell.cell == cell))


def keeps_designs(store: Store) -> bool:
    """A database of release 0.2.0 or earlier does not, until something is written to it."""
    return bool(store.columns(OptimumDesign.__table__))


def design_rows(store: Store, campaign_key: str, cell: int = 1) -> list[dict[str, Any]]:
    """One cell's, from the best: each with its number, verdict, costs and variables."""
    rows = store.rows(designs_of_cell(campaign_key, cell).order_by("design")) if keeps_designs(store) else []
    if not rows:
        return []
    named = select(OptimumVariable.variable).where(OptimumVariable.optimum_key == rows[0].optimum_key)
    names = [name for (name,) in store.rows(named.order_by(OptimumVariable.position))]
    return [
        {name: getattr(row, name) for name in ("design", "feasible", *FIGURES)}
        | dict(zip(names, map(float, json.loads(row.variables)), strict=True))
        for row in rows
    ]
