"""Nomograms: one axis of the grid runs along each panel, one makes its lines, and the rest make panels."""

import itertools
import textwrap
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from operator import itemgetter
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from study.campaigns.campaign import saved_result, saved_source
from study.campaigns.rereading import has_inputs
from study.report import figures
from study.report.blocks import Block, Chart, Heading, Paragraph, Result, with_unit
from study.report.units import labelled, shown
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.bridge.charts import sureness_charts
from study.studies.sweep.file import read_grid
from study.studies.sweep.labels import (
    axis_label,
    cost_parts,
    in_words,
    is_numeric,
    kinds_of,
    setting_label,
    shown_number,
    value_label,
    worst_damage,
)

_MOST_PANELS = 24
_MOST_VARIABLES = 6
_UNSWEPT: Result = {"key": "", "values": [""], "unit": ""}


@dataclass(frozen=True)
class Layout:
    along: Result
    lines: Result
    others: list[Result]
    optima: Any  # an array of them, by the other axes, then lines, then along

    @classmethod
    def of(cls, result: Result, panelled: int = 0) -> "Layout":
        """So many of the first axes only ever make panels."""
        axes = result["axes"]
        optima = np.array(result["optima"], dtype=object).reshape([len(axis["values"]) for axis in axes])
        # Panels are scarcer than points, so the longest axes run along and make the lines.
        first, *rest = sorted(range(panelled, len(axes)), key=lambda n: -len(axes[n]["values"]))
        others = [*rest[1:], *range(panelled)]
        lines = axes[rest[0]] if rest else _UNSWEPT
        ordered = optima.transpose([*others, *rest[:1], first])
        shaped = ordered.reshape(-1, len(lines["values"]), len(axes[first]["values"]))
        return cls(axes[first], lines, [axes[n] for n in others], shaped)

    def figure(self, **sharing: Any) -> tuple[Figure, Iterator[tuple[Axes, Any]]]:
        """Each panel, titled, with its optima by line and along."""
        count = min(len(self.optima), _MOST_PANELS)
        last = len(self.others[-1]["values"]) if self.others else 1
        across = min(count, last if 1 < last <= 4 else 3)
        figure, axes = figures.panels(count, across, height=3.8 if count == 1 else 2.5, **sharing)
        settings = [[setting_label(axis, value) for value in axis["values"]] for axis in self.others]
        for panel, title in zip(axes, itertools.product(*settings), strict=False):
            panel.set_title("\n".join(textwrap.fill(part, 100 // across) for part in title), fontsize=8.5)
        figure.supxlabel(axis_label(self.along), fontsize=9)
        return figure, zip(axes, self.optima, strict=False)


def charts(saved: SavedCampaign, store: Store) -> list[Block]:
    result = saved_result(saved)
    layout, first = Layout.of(result), result["optima"][0]
    further, whole = cost_parts(result["optima"])
    blocks: list[Block] = [Heading("Nomograms")]
    if len(layout.optima) > _MOST_PANELS:
        text = (
            f"Only the first {_MOST_PANELS} of {len(layout.optima)} panels are drawn; `study export` has all."
        )
        blocks.append(Paragraph(text, "bad"))
    if result["feasible"]:
        label = with_unit(in_words(whole), first["currency"])
        blocks.append(nomogram(layout, "cost", label, in_words(whole).capitalize(), itemgetter(whole)))
        if whole == "life_cycle_cost":
            blocks.append(
                nomogram(
                    layout,
                    "collapse",
                    "collapses a year",
                    "The rate of collapse",
                    itemgetter("collapse_rate"),
                )
            )
        blocks += [*_strengths(layout, first), *_damages(layout, first)]
    blocks += [Heading("What governs"), _governing(layout, whole)]
    if not result["feasible"]:
        return blocks
    return [
        *blocks,
        Heading(f"Initial and {in_words(further)}"),
        _split(result, layout, further),
        *_sureness(result, saved),
    ]


def _sureness(result: Result, saved: SavedCampaign) -> list[Block]:
    if not has_inputs(saved):
        return []
    grid = read_grid(saved_source(saved))
    n, optimum = next((n, each) for n, each in enumerate(result["optima"]) if each["feasible"])
    return sureness_charts(f"The records, in cell {n + 1}", optimum, grid.source_at(list(grid.places)[n]))


def nomogram(layout: Layout, name: str, label: str, what: str, read: Callable[[Result], Any]) -> Chart:
    figure, panels = layout.figure(sharex=True, sharey=True)
    along, numeric = layout.along, is_numeric(layout.along)
    positions = [shown_number(along, value) if numeric else n for n, value in enumerate(along["values"])]
    for panel, optima in panels:
        for n, (value, line) in enumerate(zip(layout.lines["values"], optima, strict=True)):
            heights = np.array([read(each) if each["feasible"] else None for each in line], dtype=float)
            # Each line is thinner than the last, so that lines which coincide can all be seen.
            size = 1 - 0.6 * n / max(1, len(optima) - 1)
            style, name_of_line = "o-" if numeric else "o", _legend(layout, value)
            panel.plot(
                positions, heights, style, label=name_of_line, markersize=8 * size, linewidth=3 * size**1.5
            )
        if not numeric or len(positions) <= 6:
            panel.set_xticks(positions, _ticks(along))
        figures.plain_numbers(panel.yaxis)
    figure.supylabel(label, fontsize=9)
    figures.shared_legend(figure, axis_label(layout.lines))
    return Chart(name, f"{what} in each cell's optimum. A cell with no design is left out.", figure)


def _legend(layout: Layout, value: Any) -> str | None:
    # matplotlib hides a label that starts with an underscore.
    return None if layout.lines is _UNSWEPT else f" {value_label(layout.lines, value)}"


def _ticks(axis: Result) -> list[str]:
    width = max(10, 100 // len(axis["values"]))
    return [textwrap.fill(value_label(axis, value), width, max_lines=4) for value in axis["values"]]


def _role(variable: str) -> str:
    """P1.bearing.qd is a bearing.qd."""
    return variable.partition(".")[2] if variable.count(".") == 2 else variable


def _strengths(layout: Layout, first: Result) -> Iterator[Chart]:
    units = {_role(name): facts["unit"] for name, facts in first["variables"].items()}
    for role, unit in itertools.islice(units.items(), _MOST_VARIABLES):

        def mean(optimum: Result, role: str = role, unit: str = unit) -> float | None:
            values = [value for name, value in optimum["design"].items() if _role(name) == role]
            return shown(float(np.mean(values)), unit) if values else None

        yield nomogram(layout, role, labelled(role, unit), f"The mean {role} over the supports", mean)


def _damages(layout: Layout, first: Result) -> Iterator[Chart]:
    for kind in ("pier", "bearing"):

        def damage(optimum: Result, kind: str = kind) -> float | None:
            return worst_damage(optimum, kind)

        if damage(first) is not None:
            yield nomogram(
                layout,
                f"{kind}-damage",
                f"{kind} damage",
                f"The worst {kind}'s damage (0 at yield, 1 at the ultimate)",
                damage,
            )


def _governing(layout: Layout, whole: str) -> Chart:
    figure, panels = layout.figure(sharex=True, sharey=True)
    costs = np.vectorize(lambda each: each[whole] if each["feasible"] else np.nan, otypes=[float])
    known = [cost for cost in costs(layout.optima).ravel() if np.isfinite(cost)] or [0, 1]
    size = min(9, 70 / len(layout.along["values"]))
    marks = {kind: kind[0].upper() for kind in ("bearing", "pier", "foundation", "deck")}
    others = kinds_of([name for optimum in layout.optima.flat for name in optimum["governing_limits"]])
    marks |= dict(zip((kind for kind in others if kind not in marks), ascii_lowercase, strict=False))
    for panel, optima in panels:
        image = panel.imshow(
            costs(optima),
            "YlOrBr",
            vmin=min(known),
            vmax=max(known),
            alpha=0.55,
            aspect="auto",
            origin="lower",
        )
        for (line, n), optimum in np.ndenumerate(optima):
            letters = "".join(marks[kind] for kind in kinds_of(optimum["governing_limits"])) or "-"
            panel.text(n, line, letters if optimum["feasible"] else "×", ha="center", va="center", size=size)
        panel.set_xticks(range(optima.shape[1]), _ticks(layout.along))
        panel.set_yticks(range(optima.shape[0]), _ticks(layout.lines))
        panel.grid(False)
    figure.supylabel(axis_label(layout.lines), fontsize=9)
    if np.isfinite(costs(layout.optima)).any():
        label = with_unit(in_words(whole), layout.optima.flat[0]["currency"])
        figures.plain_numbers(figure.colorbar(image, ax=figure.axes, label=label, aspect=40).ax.yaxis)
    key = ", ".join(f"{mark} {kind}" for kind, mark in marks.items()) + "; - none; × no design"
    return Chart("governing", f"The limits that govern each cell: {key}.", figure)


def _split(result: Result, layout: Layout, further: str) -> Chart:
    figure, [axes] = figures.new_figure(height=4.2)
    for n, value in enumerate(layout.along["values"]):
        optima = [optimum for optimum in layout.optima[:, :, n].ravel() if optimum["feasible"]]
        initial, repair = ([optimum[key] for optimum in optima] for key in ("initial_cost", further))
        axes.plot(initial, repair, "osD^v"[n % 5], markersize=5, label=f" {value_label(layout.along, value)}")
    currency = result["optima"][0]["currency"]
    axes.set(xlabel=with_unit("initial cost", currency), ylabel=with_unit(in_words(further), currency))
    figures.plain_numbers(axes.xaxis, axes.yaxis)
    figures.shared_legend(figure, axis_label(layout.along))
    return Chart(
        "initial-and-repair",
        f"Initial cost against {in_words(further)}, for every cell with a design.",
        figure,
    )
