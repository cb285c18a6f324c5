"""An optimum for each cell of a grid."""

from dataclasses import dataclass

from study.campaigns.campaign import Campaign, Document
from study.inputs.source import Source
from study.store.optima import store_cells
from study.studies.bridge.appraisal import warn_of_collapse
from study.studies.bridge.assurance import verdict_of
from study.studies.bridge.optimize import Plan
from study.studies.sweep.amounts import Work, bytes_of, work_of_cells
from study.studies.sweep.axes import describe_axes
from study.studies.sweep.estimate import estimate
from study.studies.sweep.exchange import Exchange
from study.studies.sweep.file import Grid, Place, read_grid
from study.studies.sweep.grid_search import read_cells, search_grid

# `study show KEY` has them; in every cell they would only bury the results.
_SEARCH_NOTES = ("history", "checks", "alternatives", "insensitive_variables")


@dataclass(frozen=True)
class Sweep:
    grid: Grid
    cells: dict[Place, Plan]


def prepare(source: Source, options: Document) -> Sweep:
    grid = read_grid(source)
    return Sweep(grid, read_cells(grid))


def _work(sweep: Sweep, options: Document) -> Work:
    return work_of_cells(sweep.cells.values(), options["thorough"], options.get("effort", 1))


def usual_bytes(sweep: Sweep, options: Document) -> float:
    return bytes_of(_work(sweep, options))


def dry_run(sweep: Sweep, options: Document, jobs: int | None) -> Document:
    return describe_grid(sweep.grid, sweep.cells) | {"estimate": estimate(_work(sweep, options), jobs)}


def describe_grid(grid: Grid, cells: dict[Place, Plan]) -> Document:
    return {"axes": describe_axes(grid, cells), "cells": [grid.cell(place) for place in cells]}


def run(sweep: Sweep, campaign: Campaign) -> Document:
    exchange = Exchange(campaign)
    searched = search_grid(sweep.grid, sweep.cells, exchange, campaign.options["thorough"])
    settled = exchange.settle_all(
        [(searched[place], plan) for place, plan in sweep.cells.items()], "Storing the optima"
    )
    optima = [
        {"cell": sweep.grid.cell(place)} | without_search_notes(optimum)
        for place, optimum in zip(sweep.cells, settled, strict=True)
    ]
    store_cells(campaign.store, campaign.key, optima)
    warn_of_collapse(cells_beyond_ultimate(optima))
    return {
        "axes": describe_axes(sweep.grid, sweep.cells),
        "feasible": any(optimum["feasible"] for optimum in optima),
        **verdict_of(optima, "cells"),
        "optima": optima,
    }


def cells_beyond_ultimate(optima: list[Document]) -> list[str]:
    return [f"cell {n}" for n, each in enumerate(optima, 1) if each["feasible"] and each["beyond_ultimate"]]


def without_search_notes(optimum: Document) -> Document:
    return {key: value for key, value in optimum.items() if key not in _SEARCH_NOTES}
