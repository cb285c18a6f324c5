from typing import Any

import numpy as np
from matplotlib.patches import Circle, Rectangle

from study.campaigns.campaign import saved_result
from study.report import figures
from study.report.blocks import Block, Chart, Heading, Result
from study.report.units import is_metric, labelled, shown
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.members.section_summary import DIRECTIONS


def charts(saved: SavedCampaign, store: Store) -> list[Block]:
    return [Heading("Sections and their curves"), overview(saved_result(saved))]


def overview(result: Result) -> Chart:
    figure, axes = figures.new_figure(len(result["piers"]), 3, height=3.3, width_ratios=[2, 3, 3])
    for (name, pier), (plan, bending, pushing) in zip(
        result["piers"].items(), axes.reshape(-1, 3), strict=True
    ):
        _plan(plan, name, pier)
        for (way, words), colour in zip(DIRECTIONS.items(), figures.COLOURS, strict=False):
            _bending(bending, pier[way], words, colour)
            _pushing(pushing, pier[way], colour)
        bending.set(xlabel=labelled("curvature", "1/m"), ylabel=labelled("moment", "kN·m"), xlim=0, ylim=0)
        pushing.set(
            xlabel=labelled("displacement at the top", "cm"), ylabel=labelled("force", "kN"), xlim=0, ylim=0
        )
        figures.plain_numbers(bending.yaxis, pushing.yaxis)
        if not is_metric():  # curvatures per inch have too many digits for the usual number of ticks
            bending.locator_params("x", nbins=4)
        bending.legend(loc="lower right")
        pushing.plot([], [], "D", color=figures.GREY, markersize=4, label="allowable ductility")
        pushing.plot([], [], ":", color=figures.GREY, label="shear capacity")
        pushing.legend(loc="lower right")
    caption = (
        "The bars; the cracked section's moment and curvature, with cracking, first yield and the ultimate "
        "point (dots), its greatest moment (triangle) and its idealisation (dashed); and the idealised pier."
    )
    return Chart("section", caption, figure)


def _plan(axes: Any, name: str, pier: Result) -> None:
    along, across = shown(np.array(pier["widths"]), "m")
    round_one = pier["shape"] == "circle"
    outline = Circle((0, 0), along / 2) if round_one else Rectangle((-along / 2, -across / 2), along, across)
    outline.set(facecolor="#e6e6e6", edgecolor=figures.GREY)
    axes.add_patch(outline)
    axes.plot(*shown(np.array(pier["bars"]), "m").T, ".", color="black", markersize=2)
    axes.set(
        title=name,
        aspect="equal",
        xlabel=labelled("along the axis", "m"),
        ylabel=labelled("across the axis", "m"),
    )
    axes.grid(False)


def _bending(axes: Any, own: Result, label: str, colour: str) -> None:
    def place(curvature: Any, moment: Any) -> tuple[Any, Any]:
        return shown(np.array(curvature), "1/m"), shown(np.array(moment), "kN·m")

    points = {name: place(point["curvature"], point["moment"]) for name, point in own["points"].items()}
    axes.plot(*place(own["curve"]["curvatures"], own["curve"]["moments"]), color=colour, label=label)
    axes.plot(
        *np.array([(0, 0), points["yielding"], points["ultimate"]]).T, "--", color=colour, linewidth=0.8
    )
    marked = np.array([points[name] for name in ("cracking", "first_yield", "ultimate")])
    axes.plot(*marked.T, "o", color=colour, markersize=4, clip_on=False)
    if "peak" in points:
        axes.plot(*points["peak"], "^", color=colour, markersize=5, clip_on=False)


def _pushing(axes: Any, own: Result, colour: str) -> None:
    force, shear = shown(own["lateral_capacity"], "kN"), shown(own["shear_capacity"], "kN")
    yielding = shown(own["yield_displacement"], "cm") * own["lateral_capacity"] / own["ultimate_strength"]
    ultimate = shown(own["ultimate_displacement"], "cm")
    last = ultimate if own["failure_mode"] == "flexure" else yielding
    axes.plot([0, yielding, last], [0, force, force], color=colour)
    axes.plot(own["allowable_ductility"] * yielding, force, "D", color=colour, markersize=4)
    axes.plot([0, ultimate], [shear, shear], ":", color=colour)
