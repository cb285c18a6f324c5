from itertools import pairwise

import numpy as np

from study.campaigns.campaign import saved_result, saved_source
from study.campaigns.rereading import has_inputs
from study.report import figures
from study.report.blocks import Block, Chart, Heading, Result
from study.report.units import labelled, shown
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.bridge.charts import sureness_charts
from study.studies.calibration import by_risk_report
from study.studies.calibration.curves import NOISE
from study.studies.calibration.file import read_calibration
from study.studies.calibration.portfolio import rounded_up
from study.studies.calibration.summary import SHORT_SEARCHES, advice_titles, cost_label, is_whole


def charts(saved: SavedCampaign, store: Store) -> list[Block]:
    result = saved_result(saved)
    if "by" in result:
        return by_risk_report.charts(result)
    if not any(each["cost"] for each in result["explored"]):
        return []
    return [Heading("Charts"), _curves(result), _explored(result), *_sureness(result, saved)]


def _sureness(result: Result, saved: SavedCampaign) -> list[Block]:
    if not (result["cheapest"] and has_inputs(saved)):
        return []
    first = read_calibration(saved_source(saved)).bridges[0]
    source = first.grid.source_at(next(iter(first.grid.places)))
    title = f"The records, for the cheapest design of {first.name}"
    return sureness_charts(title, result["cheapest"]["optima"][0], source)


def _curves(result: Result) -> Chart:
    figure, axes = figures.panels(len(result["curves"]), across=4, height=3.2, sharey=True)
    for panel, (kind, curve) in zip(axes, result["curves"].items(), strict=True):
        points = [
            (shown(each["limit"], "cm"), each["cost"]) for each in curve["points"] if each["cost"] is not None
        ]
        for (tight, dear), (loose, cheap) in pairwise(points):
            # A looser limit is never dearer, and that is all that is known between two points.
            if dear - cheap <= NOISE * cheap:
                panel.plot([tight, loose], [dear, cheap], color=figures.BLUE)
            else:
                box = {"color": figures.SKY, "alpha": 0.35, "linewidth": 0, "label": "the cost lies in here"}
                panel.fill_between([tight, loose], cheap, dear, **box)
        panel.plot(*np.reshape(points, (-1, 2)).T, "o", color=figures.BLUE, markersize=3.5, label="optimum")
        for each in curve["points"]:
            if each["cost"] is None:
                on_top = {"transform": panel.get_xaxis_transform(), "clip_on": False}
                panel.plot(
                    shown(each["limit"], "cm"), 1, "x", color=figures.GREY, label="no design", **on_top
                )
        if curve["stops_governing_at"]:
            [end] = rounded_up([curve["stops_governing_at"]])
            panel.plot(
                shown(end, "cm"), curve["cost_without"], "D", color=figures.GREEN, label="stops governing"
            )
        ceiling = shown(result["ceilings"][kind], "cm")
        panel.axvline(ceiling, color=figures.RED, linestyle="--", linewidth=1, label="ceiling")
        panel.set(xlabel=labelled(f"{kind} limit", "cm"))
    axes[0].set(ylabel=cost_label(result))
    figures.plain_numbers(axes[0].yaxis)
    figures.shared_legend(figure)
    how = "Each point has had a whole search." if is_whole(result) else SHORT_SEARCHES
    return Chart("curves", f"What each limit costs, with the others at their ceilings. {how}", figure)


def _explored(result: Result) -> Chart:
    def ratios(entry: Result) -> list[float]:
        return [entry["limits"][kind] / ceiling for kind, ceiling in result["ceilings"].items()]

    figure, [axes] = figures.new_figure(height=4)
    feasible = [each for each in result["explored"] if each["cost"] is not None and each.get("whole_search")]
    for over, label, face in ((False, "under the ceilings", figures.GREY), (True, "over a ceiling", "none")):
        if some := [each for each in feasible if (max(ratios(each)) > 1) == over]:
            tightness = [100 * np.mean(ratios(each)) for each in some]
            costs = [each["cost"] for each in some]
            axes.plot(tightness, costs, "o", color=figures.GREY, mfc=face, markersize=4, label=label)
    if result["cheapest"]:
        budget = (1 + result["tolerance"]) * result["cheapest"]["cost"]
        axes.axhline(budget, color=figures.ORANGE, linewidth=1, linestyle="--", label="tolerance")
    for (name, title), marker in zip(advice_titles(result).items(), "Ds^", strict=False):
        axes.plot(
            100 * np.mean(ratios(result[name])), result[name]["cost"], marker, markersize=8, label=title
        )
    axes.set(xlabel="mean of limit over ceiling (%)", ylabel=cost_label(result))
    figures.plain_numbers(axes.yaxis)
    figure.legend(loc="outside right upper")
    return Chart(
        "explored",
        "The optimum under each set of limits that had a whole search, before penalties.",
        figure,
    )
