import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from study.base.arrays import Floats
from study.campaigns.campaign import saved_result
from study.report import figures
from study.report.blocks import Block, Chart, Heading, Result, under, warning_blocks
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.nomogram import hazard_charts
from study.studies.nomogram.hazard_export import view_rows
from study.studies.nomogram.hazard_summary import level_tables
from study.studies.nomogram.summary import distinct, points_of

_PAPERS_PERIOD = 1.0  # s, of its figure 7


def charts(saved: SavedCampaign, store: Store) -> list[Block]:
    result = saved_result(saved)
    blocks = under("Warnings", warning_blocks(result))
    for number, site in enumerate(result["sites"], 1):
        points = points_of(result, site["name"])
        blocks += [
            Heading(f"Nomogram for {site['name']}"),
            _nomogram(points, result["costs"]["fitted_khy"], number),
        ]
    if len(result["sites"]) > 1:
        blocks += [Heading("The sites side by side"), _side_by_side(result)]
    costs = view_rows(store, "nomogram_costs", saved.id, "khy")
    blocks += [Heading("Total cost against yield coefficient"), _costs(result, costs)]
    blocks += hazard_charts.hazard_charts(saved, store)
    for site in result["sites"]:
        if site["levels"]:
            blocks += [Heading(f"Levels at {site['name']}"), *level_tables(site)]
    return blocks


def _column(rows: list[Result], key: str) -> Floats:
    return np.array([row[key] for row in rows], dtype=float)  # None becomes a gap


def _curve(points: list[Result], ductility: float) -> list[Result]:
    return [point for point in points if point["ductility"] == ductility]


def _colour(index: int) -> str:
    return figures.COLOURS[index % len(figures.COLOURS)]


def finish_axes(axes: Axes) -> None:
    axes.set(xscale="log", yscale="log", xlabel="equivalent period Teq (s)", ylabel="yield coefficient khy")
    figures.plain_numbers(axes.xaxis, axes.yaxis)
    axes.grid(which="minor", color="#f3f3f3")


def draw_nomogram(axes: Axes, points: list[Result], *, spread: bool) -> list[Line2D | Patch]:
    """Figure 8; returns what its legend should hold."""
    keys: list[Line2D | Patch] = []
    for index, ductility in enumerate(distinct(points, "ductility")):
        curve, colour = _curve(points, ductility), _colour(index)
        period, khy = _column(curve, "period"), _column(curve, "khy")
        axes.plot(period, _column(curve, "level2_khy"), "--", color=colour, linewidth=1)
        keys += axes.plot(period, khy, color=colour, linewidth=1.8, label=f"μM = {ductility:g}")
        if spread:
            axes.fill_between(
                period,
                _column(curve, "band_low"),
                _column(curve, "band_high"),
                color=colour,
                alpha=0.25,
                linewidth=0,
            )
            # A little apart, so that one curve's bars do not hide another's.
            axes.vlines(
                period * 1.008**index,
                _column(curve, "scatter_low"),
                _column(curve, "scatter_high"),
                color=colour,
                linewidth=0.9,
            )
        for point in curve:
            face = "white" if point["extrapolated"] else colour
            marker = {"upper": "^", "lower": "v", None: "o"}[point["edge"]]
            axes.plot(
                point["period"],
                point["khy"],
                marker,
                color=colour,
                markerfacecolor=face,
                markersize=8 if point["edge"] else 4.5,
            )
    keys.append(Line2D([], [], color="k", linestyle="--", linewidth=1, label="Level 2 required yield"))
    if spread:
        keys.append(Patch(color="k", alpha=0.2, linewidth=0, label="within 2% of the least cost"))
        if points[0]["scatter_low"] is not None:
            keys.append(
                Line2D(
                    [],
                    [],
                    color="k",
                    marker="|",
                    markersize=12,
                    linestyle="",
                    label="90% of other draws of waves",
                )
            )
    if any(point["extrapolated"] for point in points):
        keys.append(
            Line2D(
                [],
                [],
                color="k",
                marker="o",
                markerfacecolor="white",
                linestyle="",
                label="costs extrapolated",
            )
        )
    if any(point["edge"] for point in points):
        keys.append(Line2D([], [], color="k", marker="^", linestyle="", label="on the grid's edge"))
    return keys


def _nomogram(points: list[Result], fitted: list[float], number: int) -> Chart:
    figure, [axes] = figures.new_figure(height=5.4)
    figure.legend(handles=draw_nomogram(axes, points, spread=True), loc="outside right upper")
    finish_axes(axes)
    caption = (
        "The yield coefficient of least total cost (figure 8 of the paper), over Level 2's required-yield "
        f"spectra. Open dots are outside the {fitted[0]:g} to {fitted[1]:g} that the cost equations were "
        "fitted on."
    )
    return Chart(f"nomogram-{number}", caption, figure)


def _side_by_side(result: Result) -> Chart:
    ductilities = distinct(result["nomogram"], "ductility")
    figure, panels = figures.panels(len(ductilities), across=2, height=2.9)
    for axes, ductility in zip(panels, ductilities, strict=True):
        lines = []
        for index, site in enumerate(result["sites"]):
            curve = _curve(points_of(result, site["name"]), ductility)
            period = _column(curve, "period")
            lines += axes.plot(period, _column(curve, "khy"), ".-", color=_colour(index))
            axes.fill_between(
                period,
                _column(curve, "scatter_low"),
                _column(curve, "scatter_high"),
                color=_colour(index),
                alpha=0.15,
                linewidth=0,
            )
        lines += axes.plot(period, _column(curve, "level2_khy"), "k--", linewidth=1)
        axes.set_title(f"μM = {ductility:g}")
        finish_axes(axes)
    figure.legend(
        lines, [*(site["name"] for site in result["sites"]), "Level 2"], loc="outside lower center", ncols=5
    )
    return Chart(
        "sites", "Each site's optimum. Shading holds 90% of the optima of other draws of the waves.", figure
    )


def _costs(result: Result, costs: list[Result]) -> Chart:
    period = min(
        distinct(result["nomogram"], "period"), key=lambda each: abs(math.log(each / _PAPERS_PERIOD))
    )
    points = [point for point in result["nomogram"] if point["period"] == period]
    ductilities = distinct(points, "ductility")
    millions = max(point["total_cost"] for point in points) >= 1e7
    scale, unit = (1e6, f"million {result['currency']}") if millions else (1.0, result["currency"])
    figure, panels = figures.panels(len(ductilities), across=2, height=3.0)
    for axes, ductility in zip(panels, ductilities, strict=True):
        lines, optima = [], _curve(points, ductility)
        for index, best in enumerate(optima):
            rows = [
                row
                for row in _curve(costs, ductility)
                if (row["site"], row["period"]) == (best["site"], period)
            ]
            khy, total, error = (
                _column(rows, "khy"),
                _column(rows, "total_cost") / scale,
                _column(rows, "cost_error") / scale,
            )
            lines += axes.plot(khy, total, color=_colour(index))
            axes.fill_between(khy, total - error, total + error, color=_colour(index), alpha=0.2, linewidth=0)
            axes.plot(
                best["khy"],
                best["total_cost"] / scale,
                "o",
                color=_colour(index),
                markerfacecolor="none",
                markersize=9,
            )
        lines += axes.plot(khy, _column(rows, "initial_cost") / scale, "k:", linewidth=1)
        axes.set(title=f"μM = {ductility:g}", xlabel="yield coefficient khy", ylabel=f"cost ({unit})")
        axes.set(
            xlim=(0, min(2.2 * max(_column(optima, "khy")), 1.03 * khy[-1])),
            ylim=(0, 3 * max(_column(optima, "total_cost")) / scale),
        )
        figures.plain_numbers(axes.yaxis)
    figure.legend(
        lines, [*(best["site"] for best in optima), "initial cost"], loc="outside lower center", ncols=5
    )
    caption = (
        f"Total cost at {period:g} s (figure 7 of the paper), with its standard error and its least value."
    )
    return Chart("total-cost", caption, figure)
