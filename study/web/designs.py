"""A campaign's designs as a table with linked plots, and one design with its analyses."""

from typing import Any

from flask import Blueprint, abort, request, url_for

from study.campaigns.campaign import Document
from study.report.units import is_metric
from study.web.design_columns import Column, columns
from study.web.design_sets import Choice, Optima, Sampled, Searched, has_designs
from study.web.record_runs import run_table, runs_of
from study.web.site import Opened, opened, store, whole_number
from study.web.tabs import campaign_page

pages = Blueprint("designs", __name__, url_prefix="/campaigns/<handle>/designs")

# A page's size does not grow with the campaign.
_MOST_DESIGNS, _MOST_VALUES = 1000, 100_000


def _source(own: Opened, cell: int | None = None) -> Sampled | Optima | Searched:
    """With a `cell`, the designs that its search analysed."""
    if not has_designs(store(), own.saved):
        abort(404, f"Campaign {own.saved.id} has no designs.")
    if cell:
        if not Searched.exist(store(), own.saved, cell):
            abort(404, f"Cell {cell} has no analysed designs.")
        return own.worked_out(("designs", cell), lambda: Searched(store(), own.saved, cell))
    kind = Sampled if own.saved.submission.kind == "sample" else Optima
    return own.worked_out("designs", lambda: kind(store(), own.saved))


def _asked_cell() -> int | None:
    return whole_number("cell") if "cell" in request.args else None


def _only_cell(own: Opened) -> int | None:
    """A table of one optimum would say little, so it gives way to the designs of its search."""
    is_single = own.saved.submission.kind == "optimize" and "cases" not in (own.saved.result or {})
    return 1 if is_single and Searched.exist(store(), own.saved, 1) else None


def _columns(own: Opened, designs: list[Document]) -> list[Column]:
    return columns(designs, (own.saved.result or {}).get("axes", ()), _source(own).currency)


def design_of(own: Opened, number: int, cell: int | None = None) -> Document:
    found = _source(own, cell).read(store(), Choice(number=number)) if 0 < number < 2**31 else []
    return found[0] if found else abort(404, f"There is no design {number}.")


@pages.get("")
def table(handle: str) -> str:
    own, page = opened(handle), whole_number("page")
    asked: dict[str, Any] = {name: request.args.get(name) or None for name in ("cheapest", "within")}
    asked["cell"] = _asked_cell() or _only_cell(own)
    source = _source(own, asked["cell"])
    size = max(1, min(_MOST_DESIGNS, _MOST_VALUES // len(_columns(own, source.read(store(), Choice())))))
    choice = Choice((page - 1) * size, size + 1, bool(asked["cheapest"]), bool(asked["within"]))
    designs = source.read(store(), choice)
    beside = {"Previous": page > 1 and page - 1, "Next": len(designs) > size and page + 1}
    designs = designs[:size]
    return campaign_page(
        "designs.html",
        own,
        "Designs",
        first=choice.first + 1,
        cell=asked["cell"],
        links={word: url_for(".table", handle=handle, page=n, **asked) for word, n in beside.items() if n},
        unconverted=not is_metric() and any(design.get("cell") for design in designs),
        data={
            "numbers": [design["number"] for design in designs],
            "feasible": [design["feasible"] for design in designs],
            "columns": [vars(column) for column in _columns(own, designs)],
        },
    )


@pages.get("/<int:number>")
def design(handle: str, number: int) -> str:
    own, cell = opened(handle), _asked_cell()
    found = design_of(own, number, cell)
    runs = run_table(store(), found, runs_of(found), campaign=own.saved.id, design=number)
    further = {"cell": cell, "handle": found.get("handle")}
    further["has_searched"] = not cell and Searched.exist(store(), own.saved, number)
    return campaign_page(
        "design.html", own, "Designs", number=number, columns=_columns(own, [found]), runs=runs, **further
    )
