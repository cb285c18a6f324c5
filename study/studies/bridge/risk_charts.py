"""Where a design's annual loss comes from."""

import numpy as np

from study.report import figures
from study.report.blocks import Chart, Result, with_unit
from study.report.units import labelled, shown
from study.studies.bridge.risk_tables import level_unit


def level_label(result: Result) -> str:
    return labelled(f"{result['risk']['measure']} at the foundations", level_unit(result))


def loss_charts(result: Result) -> list[Chart]:
    if not (own := result.get("risk")):
        return []
    figure, [hazard, by_level] = figures.new_figure(1, 2, sharex=True)
    unit, rows = level_unit(result), own["loss_by_level"]
    hazard.plot(shown(np.array(own["curve"]["levels"]), unit), own["curve"]["rates"], ".-")
    hazard.set(xscale="log", yscale="log", xlabel=level_label(result), ylabel="times exceeded a year")
    hazard.yaxis.set_major_formatter("{x:.0e}")
    levels = shown(np.array([row["level"] for row in rows]), unit)
    losses = np.array([row["annual_loss"] for row in rows])
    collapses = (
        own["collapse_loss"] * result["initial_cost"] * np.array([row["collapse_rate"] for row in rows])
    )
    width = 0.8 * levels * np.log(levels[1:] / levels[:-1]).min(initial=0.2)
    by_level.bar(
        levels, losses - collapses, width, label="repair and closure" if own["closure"] else "repair"
    )
    by_level.bar(levels, collapses, width, bottom=losses - collapses, color=figures.RED, label="collapse")
    by_level.set(xlabel=level_label(result), ylabel=with_unit("annual loss", result["currency"]))
    by_level.use_sticky_edges = False
    by_level.set_ylim(bottom=0)
    figures.plain_numbers(hazard.xaxis, by_level.yaxis)
    figures.shared_legend(figure)
    return [
        Chart("loss", "The site's hazard, and the annual loss from the motion nearest to each level.", figure)
    ]
