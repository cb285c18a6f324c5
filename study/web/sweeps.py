"""A sweep to explore, with a slider for each axis."""

import numpy as np
from flask import Blueprint, abort, render_template

from study.campaigns.campaign import saved_result
from study.report.blocks import Result
from study.studies.sweep.labels import axis_label, value_label
from study.studies.sweep.one_cell import cell_blocks, headline
from study.web.site import Opened, as_html, opened, whole_number
from study.web.tabs import campaign_page

pages = Blueprint("sweeps", __name__, url_prefix="/campaigns/<handle>")


def _asked(own: Opened) -> tuple[Result, int]:
    if own.saved.submission.kind != "sweep":
        abort(404, f"Campaign {own.saved.id} is not a sweep.")
    result = saved_result(own.saved)
    feasible = (n for n, optimum in enumerate(result["optima"], 1) if optimum["feasible"])
    number = whole_number("cell", next(feasible, 1))
    if number > len(result["optima"]):
        abort(404, f"There is no cell {number}.")
    return result, number


@pages.get("/explore")
def explore(handle: str) -> str:
    own = opened(handle)
    result, number = _asked(own)
    place = np.unravel_index(number - 1, [len(axis["values"]) for axis in result["axes"]])
    sliders = [
        {"label": axis_label(axis), "values": [value_label(axis, v) for v in axis["values"]], "at": int(at)}
        for axis, at in zip(result["axes"], place, strict=True)
    ]
    return campaign_page("explore.html", own, "Explore", sliders=sliders, cell=_cell(own, result, number))


@pages.get("/cell")
def cell(handle: str) -> str:
    own = opened(handle)
    return _cell(own, *_asked(own))


def _cell(own: Opened, result: Result, number: int) -> str:
    def draw() -> str:
        return render_template(
            "cell.html",
            campaign=own.standing,
            number=number,
            headline=headline(result, number),
            body=as_html(cell_blocks(result, number)),
        )

    return own.drawn(("cell", number), draw)
