"""One cell of a sweep, counted from 1: its design, what governs it, and what moving each setting costs."""

import textwrap
from typing import Any

import numpy as np

from study.base.figures import significant
from study.report import figures
from study.report.blocks import Block, Chart, Paragraph, Result, money, percent, with_unit
from study.studies.bridge import tables
from study.studies.bridge.charts import limit_use
from study.studies.bridge.summary import summary
from study.studies.sweep.labels import axis_label, cost_parts, in_words, is_numeric, shown_number, value_label


def headline(result: Result, number: int) -> list[tuple[str, str, str]]:
    """A label, a value and a tone each. A cell with no design has no cost."""
    optima, optimum = result["optima"], result["optima"][number - 1]
    if not optimum["feasible"]:
        return [("no design meets the limits; the nearest breaks", tables.shortfalls(optimum), "bad")]
    further, whole = cost_parts(optima)
    least = min(each[whole] for each in optima if each["feasible"])
    costs = [
        (with_unit(in_words(key), optimum["currency"]), money(optimum[key], least), "plain")
        for key in (whole, "initial_cost", further)
    ]
    return [
        *costs,
        ("over the cheapest cell", percent(optimum[whole] / least - 1 if least else None), "plain"),
        ("governed by", ", ".join(tables.governing(optimum)) or "none", "plain"),
    ]


def cell_blocks(result: Result, number: int) -> list[Block]:
    optimum = {"name": result["name"], **result["optima"][number - 1]}
    _, *described = summary(optimum)
    # What is wrong with the design comes before all else.
    warnings = [each for each in described if isinstance(each, Paragraph) and each.tone == "bad"]
    rest = [each for each in described if each not in warnings]
    use = [limit_use(optimum)] if tables.worst_of(optimum) else []
    return [*warnings, *([_slices(result, number)] if result["feasible"] else []), *use, *rest]


def _slices(result: Result, number: int) -> Chart:
    axes, (_, whole) = result["axes"], cost_parts(result["optima"])
    costs = np.array([each[whole] if each["feasible"] else np.nan for each in result["optima"]])
    costs = costs.reshape([len(axis["values"]) for axis in axes])
    place: tuple[Any, ...] = np.unravel_index(number - 1, costs.shape)
    figure, panels = figures.panels(len(axes), across=4, height=2.3, sharey=True)
    for n, (axis, panel) in enumerate(zip(axes, panels, strict=True)):
        line, values = costs[(*place[:n], slice(None), *place[n + 1 :])], axis["values"]
        along = np.array([shown_number(axis, v) for v in values] if is_numeric(axis) else range(len(values)))
        panel.plot(along, line, "o-" if is_numeric(axis) else "o")
        none = along[np.isnan(line)]
        panel.plot(none, 0 * none + 0.95, "x", color=figures.RED, transform=panel.get_xaxis_transform())
        panel.axvline(along[place[n]], color=figures.ORANGE, linewidth=2, zorder=1)
        if not is_numeric(axis):
            panel.set_xticks(along, [textwrap.fill(value_label(axis, v), 12, max_lines=3) for v in values])
        elif len(values) <= 6:
            panel.set_xticks(along, [significant(value, 3) for value in along])
        panel.set(xlabel=axis_label(axis))
    panels[0].set(ylabel=with_unit(in_words(whole), result["optima"][0]["currency"]))
    figures.plain_numbers(panels[0].yaxis)
    if not any(np.isfinite(panel.lines[0].get_ydata()).any() for panel in panels):
        panels[0].set_yticks([])
    return Chart("slices", "The cost as one setting moves from this cell. A cross marks no design.", figure)
