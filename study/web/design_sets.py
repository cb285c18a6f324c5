"""A campaign's designs, as results hold them: those of a sample, each cell's optimum, or a search's."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Select, select

from study.campaigns.campaign import Document, saved_source
from study.campaigns.loadings import Loading
from study.campaigns.rereading import rereading_warnings
from study.inputs.notices import silently
from study.store import keys
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.store.designs import designs_of_cell, keeps_designs
from study.store.tables.campaigns import Cell, CellSetting, Sample, SampleColumn
from study.store.tables.optima import Optimum, OptimumDesign
from study.studies import part
from study.studies.bridge.problem import BridgeProblem

COSTS = ("initial_cost", "repair_cost", "total_cost")


@dataclass(frozen=True)
class Choice:
    """Which of them. It is made among all, by the database."""

    first: int = 0
    count: int = 1
    cheapest_first: bool = False
    feasible_only: bool = False
    number: int | None = None

    def applied(self, query: Select, number: Any, table: type[Sample | Optimum | OptimumDesign]) -> Select:
        if self.number:
            query = query.where(number == self.number)
        if self.feasible_only:
            query = query.where(table.feasible)
        order = [table.total_cost.nulls_last()] if self.cheapest_first else []
        return query.order_by(*order, number).offset(self.first).limit(self.count)


def has_designs(store: Store, saved: SavedCampaign) -> bool:
    table = Sample if saved.submission.kind == "sample" else Cell
    return bool(store.rows(select(table.campaign_key).where(table.campaign_key == saved.key).limit(1)))


class Sampled:
    def __init__(self, store: Store, saved: SavedCampaign) -> None:
        self._key = saved.key
        named = select(SampleColumn).where(SampleColumn.campaign_key == saved.key)
        rows = store.rows(named.order_by(SampleColumn.position))
        self._names = {own: [r.name for r in rows if r.list_name == own] for own in ("variables", "peaks")}
        if rereading_warnings(saved, store, part):
            # Its records are not known, so no analysis is linked. Its variables are in kN, m, s and t.
            self._loadings, self._facts = list[Loading](), Document()
            self._variables = {name: {"unit": ""} for name in self._names["variables"]}
            self.currency = (saved.result or {}).get("currency")
            return
        with silently():
            problem = BridgeProblem.read(saved_source(saved))
            self._loadings = problem.loadings
        self._variables = {variable.name: {"unit": variable.unit} for variable in problem.variables}
        self._facts = {"records": [record.name for record in problem.bridge.suite.records]}
        self.currency = problem.objective.currency

    def read(self, store: Store, choice: Choice) -> list[Document]:
        query = select(Sample.__table__).where(Sample.campaign_key == self._key)
        return [
            {
                "number": row.design,
                "feasible": row.feasible,
                "failed": not row.peaks,
                **{name: getattr(row, name) for name in COSTS},
                "design": dict(zip(self._names["variables"], json.loads(row.variables), strict=True)),
                "variables": self._variables,
                "peaks": dict(zip(self._names["peaks"], json.loads(row.peaks or "[]"), strict=False)),
                **(self._analyses(row.model_key) if choice.number else {}),
            }
            for row in store.rows(choice.applied(query, Sample.design, Sample))
        ]

    def _analyses(self, model_key: str) -> Document:
        found = [keys.analysis_keys([model_key], loading.hashed)[0] for loading in self._loadings]
        return {"by_record": [{"analysis": key} for key in found], **self._facts}


class Optima:
    """A stored optimum may serve many cells, and knows neither their sites' risks nor whether it was
    verified. So what the campaign's result says of the very cell is laid over it."""

    def __init__(self, store: Store, saved: SavedCampaign) -> None:
        self._key, result = saved.key, saved.result or {}
        if saved.submission.kind == "sweep" and result:
            result = {"optima": [own | {"cell": n} for n, own in enumerate(result["optima"], 1)]}
        cases = [own | {"cell": {"case": name}} for name, own in result.get("cases", {}).items()]
        placed = list(_placed_optima([result | {"cell": 1}, *cases] if "design" in result else result))
        self._judged = {(each["key"], keys.canonical(each["cell"])): each for each in placed}
        self.currency = next((each["currency"] for each in (result, *placed) if "currency" in each), None)

    def read(self, store: Store, choice: Choice) -> list[Document]:
        query = select(Cell.cell, Optimum.key, Optimum.result).join(Optimum)
        rows = store.rows(choice.applied(query.where(Cell.campaign_key == self._key), Cell.cell, Optimum))
        settings: dict[int, Document] = {row.cell: {} for row in rows}
        mine = (CellSetting.campaign_key == self._key) & CellSetting.cell.in_(settings)
        for own in store.rows(select(CellSetting.__table__).where(mine).order_by(CellSetting.setting)):
            settings[own.cell][own.setting] = own.text_value if own.value is None else own.value
        return [
            json.loads(row.result)
            | self._said_of(row.key, row.cell, settings[row.cell])
            | {"number": row.cell, "cell": settings[row.cell]}
            for row in rows
        ]

    def _said_of(self, key: str, *places: int | Document) -> Document:
        found = (self._judged.get((key, keys.canonical(place))) for place in places)
        return next(filter(None, found), {})


class Searched:
    """Every design that the search for one cell's optimum analysed in full."""

    def __init__(self, store: Store, saved: SavedCampaign, cell: int) -> None:
        self._query, optima = designs_of_cell(saved.key, cell), Optima(store, saved)
        [self._optimum], self.currency = optima.read(store, Choice(number=cell)), optima.currency

    @staticmethod
    def exist(store: Store, saved: SavedCampaign, cell: int) -> bool:
        return keeps_designs(store) and bool(store.rows(designs_of_cell(saved.key, cell).limit(1)))

    def read(self, store: Store, choice: Choice) -> list[Document]:
        optimum = self._optimum
        by_life_cycle = optimum.get("minimize") == "life_cycle"
        return [
            {
                "number": row.design,
                "handle": f"{row.optimum_key[:12]}:{row.design}",
                **{name: getattr(row, name) for name in ("feasible", "utilisation", *COSTS)},
                "life_cycle_cost": row.minimised_cost if by_life_cycle else None,
                "design": dict(zip(optimum["design"], json.loads(row.variables), strict=True)),
                "variables": optimum["variables"],
            }
            for row in store.rows(choice.applied(self._query, OptimumDesign.design, OptimumDesign))
        ]


def _placed_optima(value: Any) -> Iterator[Document]:
    """Those that name their cell, by its number or by its settings."""
    if isinstance(value, dict) and value.keys() >= {"key", "design", "cell"}:
        yield value
    elif isinstance(value, dict | list):
        for held in value.values() if isinstance(value, dict) else value:
            yield from _placed_optima(held)
