"""Response against level, and the fragility curves."""

import numpy as np
from scipy.special import ndtr

from study.campaigns.campaign import saved_result
from study.report import figures
from study.report.blocks import Block, Chart, Result, under
from study.report.units import labelled, shown
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.structure.responses import shown_unit
from study.studies.bridge.risk_charts import level_label, loss_charts
from study.studies.bridge.risk_tables import level_unit


def charts(saved: SavedCampaign, store: Store) -> list[Block]:
    result = saved_result(saved)
    return [
        *under("Loss", loss_charts(result)),
        *under("Response and fragility", [_responses(result), _fragility(result)]),
    ]


def _responses(result: Result) -> Chart:
    levels = shown(np.array(result["levels"]), level_unit(result))
    figure, axes = figures.panels(len(result["responses"]), height=2.4)
    for panel, (name, by_record) in zip(axes, result["responses"].items(), strict=True):
        unit = shown_unit(name)
        peaks = shown(np.array(by_record), unit)
        panel.plot(levels, peaks.T, color="#999999", linewidth=0.4, alpha=0.7, label="each record")
        panel.plot(levels, np.median(peaks, axis=0), color=figures.BLUE, linewidth=1.8, label="median")
        if limit := result["limits"].get(name):
            panel.axhline(shown(limit, unit), color=figures.RED, linewidth=1, label="limit")
        panel.set(
            title=name, xscale="log", yscale="log" if peaks.all() else "linear", ylabel=labelled("peak", unit)
        )
        figures.plain_numbers(panel.xaxis, panel.yaxis, sparse=True)
    figure.supxlabel(level_label(result), fontsize=9)
    figures.shared_legend(figure)
    caption = (
        "Each record's peaks at each level. The model keeps its strength past collapse; a bridge does not."
    )
    return Chart("responses", caption, figure)


def _fragility(result: Result) -> Chart:
    levels, unit = np.array(result["levels"]), level_unit(result)
    fine = np.geomspace(levels[0], levels[-1], 200)
    figure, axes = figures.panels(
        len(result["fragility"]),
        height=2.4 if len(result["fragility"]) > 1 else 3.4,
        sharey=True,
    )
    for panel, (name, own) in zip(axes, result["fragility"].items(), strict=True):
        if own["median"]:
            band = f"{result['band_confidence']:.0%} band"
            panel.fill_between(
                shown(levels, unit),
                own["low"],
                own["high"],
                color=figures.SKY,
                alpha=0.35,
                linewidth=0,
                label=band,
            )
            panel.plot(
                shown(fine, unit),
                ndtr(np.log(fine / own["median"]) / own["dispersion"]),
                color=figures.BLUE,
                label="fit",
            )
        shares = np.array(own["failures"]) / len(result["records"])
        panel.plot(
            shown(levels, unit), shares, ".", color="black", markersize=4, label="share of the records"
        )
        panel.set(title=name, xscale="log", ylim=(-0.03, 1.03))
        figures.plain_numbers(panel.xaxis, sparse=len(axes) > 1)
    figure.supxlabel(level_label(result), fontsize=9)
    figure.supylabel("probability", fontsize=9)
    figures.shared_legend(figure)
    return Chart("fragility", "The chance of collapse, and of passing each limit, at a level.", figure)
