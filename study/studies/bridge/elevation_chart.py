"""The drawing of an outline, with each member's use of its limit beneath it. Both axes have one scale."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Polygon, Rectangle

from study.report import figures
from study.report.blocks import measure
from study.report.units import shown
from study.studies.bridge.outline import Column, Outline, Station
from study.studies.bridge.uses import Use

Uses = Mapping[tuple[str | None, str], Use]

_PARTS = ("bearing", "damper", "stopper", "pier", "foundation", "shear")
_FILLS = {
    "within its limit": "#BFE1F5",
    "at its limit": "#F5C869",
    "over its limit": "#EE8866",
    "no limit shown": "#EEEEEE",
}
_INK = "#222222"
_SYMBOL = 0.12  # inches: the height of a bearing, and the measure of all that has no size
_DRAWN = 8.0  # inches of the figure's width; the rest is for the names of rows
_TALLEST = 3.6  # inches, from the bearings to the piles' tips
_MOST_SPANS = 6  # in one drawing
_LONGEST_NAME = 16


def _fill(use: Use | None) -> str:
    within, at, over, none = _FILLS.values()
    return none if use is None else over if use.broken else at if use.governs else within


def _tag(use: Use) -> dict[str, Any]:
    """One that is over its limit is outlined, so that it stands out in a grey print too."""
    return {"boxstyle": "round,pad=0.2", "facecolor": _fill(use), "linewidth": 1.2 * use.broken}


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"


def _depth(stations: Sequence[Station]) -> float:
    return max((each.column.depth for each in stations if each.column), default=0.0)


def elevation_figures(outline: Outline, uses: Uses) -> list[Figure]:
    """A long bridge is cut into lengths, each of which starts with the support that ended the last."""
    stations = outline.stations
    count = max(1, -(-(len(stations) - 1) // _MOST_SPANS))
    cuts = np.linspace(0, len(stations) - 1, count + 1).round().astype(int)
    lengths = [stations[first : last + 1] for first, last in pairwise(cuts)]
    footing = max((each.column.footing_width or 0 for each in stations if each.column), default=0.0)
    longest = max(own[-1].x - own[0].x for own in lengths) + footing
    per_inch = max(longest / (_DRAWN - 1.4), _depth(stations) / _TALLEST) or 1.0
    return [_figure(outline, own, uses, per_inch) for own in lengths]


def _figure(outline: Outline, stations: Sequence[Station], uses: Uses, per_inch: float) -> Figure:
    size = _SYMBOL * per_inch
    rows = [part for part in _PARTS if any((each.name, part) in uses for each in stations)]
    base = -max(_depth(stations), 4 * size) - 3 * size
    top, bottom = 7.5 * size, base - (2 * len(rows) + 2.5) * size
    drawn, legend = (top - bottom) / per_inch, 0.35
    figure, [axes] = figures.new_figure(height=drawn + legend)
    figure.set_layout_engine("none")
    width, middle = figure.get_figwidth(), (stations[0].x + stations[-1].x) / 2
    right = middle + _DRAWN / 2 * per_inch
    left = right - width * per_inch
    axes.set_position((0, legend / (drawn + legend), 1, drawn / (drawn + legend)))
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    axes.set_axis_off()
    pen = _Pen(axes, size)
    pen.deck(stations, outline, uses.get((None, "deck")))
    centre = (outline.stations[0].x + outline.stations[-1].x) / 2
    for station in stations:
        pen.support(station, {part: uses.get((station.name, part)) for part in _PARTS}, centre)
        pen.text(station.x, base + size, _short(station.name) + "′" * station.mirror, fontsize=10)
    for n, part in enumerate(rows):
        y = base - (2 * n + 1) * size
        pen.text(left + size / 2, y, "support's shear" if part == "shear" else part, ha="left")
        pen.line([left + size / 2, right - size / 2], [y + size] * 2, color="#DDDDDD")
        for station in stations:
            if use := uses.get((station.name, part)):
                pen.text(station.x, y, use.shown, bbox=_tag(use))
    if outline.has_spans or _depth(stations):
        pen.scale_bar(right - size, bottom + size, per_inch)
    handles = [Patch(facecolor=fill, edgecolor=_INK, label=text) for text, fill in _FILLS.items() if uses]
    handles.append(Patch(facecolor="white", edgecolor=_INK, linestyle="--", label="not to scale"))
    figure.legend(handles=handles, loc="lower center", ncols=len(handles), borderaxespad=0.1)
    return figure


@dataclass(frozen=True)
class _Pen:
    """The bearings stand on y = 0. `size` is a symbol's height, in m."""

    axes: Any
    size: float

    def text(self, x: float, y: float, text: str, **style: Any) -> None:
        self.axes.text(x, y, text, **{"ha": "center", "va": "center", "color": _INK} | style)

    def line(self, xs: Any, ys: Any, **style: Any) -> None:
        self.axes.plot(xs, ys, **{"color": _INK, "linewidth": 0.7} | style)

    def box(
        self, x: float, top: float, width: float, height: float, fill: str, name: str, **style: Any
    ) -> None:
        look: dict[str, Any] = {"facecolor": fill, "edgecolor": _INK, "linewidth": 0.7, "label": name}
        self.axes.add_patch(Rectangle((x - width / 2, top - height), width, height, **look | style))

    def deck(self, stations: Sequence[Station], outline: Outline, use: Use | None) -> None:
        size, start, end = self.size, stations[0].x, stations[-1].x
        middle, length = (start + end) / 2, end - start + 6.4 * size
        self.box(middle, 2.1 * size, length, 1.1 * size, _fill(use), "deck", linestyle="--")
        if use:
            self.text(middle, 6.2 * size, f"deck: {use.shown}", bbox=_tag(use))
        for near, far in pairwise(stations) if outline.has_spans else ():
            self.line([near.x, far.x], [3.3 * size] * 2, marker="|", markersize=7, markeredgewidth=0.7)
            self.text((near.x + far.x) / 2, 4.1 * size, measure(far.x - near.x, "m", 4), fontsize=8)
        if not outline.has_spans:
            self.text(middle, 3.6 * size, "spans not to scale", fontsize=8)

    def support(self, station: Station, uses: Mapping[str, Use | None], centre: float) -> None:
        x, size, fills = station.x, self.size, {part: _fill(use) for part, use in uses.items()}
        inward = 1 if x <= centre else -1
        if station.column:
            self.column(x, station.column, fills, inward)
        else:
            self.abutment(x, inward)
        self.bearing(x, station.bearing, fills["bearing"])
        if station.damper or station.stopper:  # a ledge for them to stand on
            self.line([x - 2.2 * size, x + 2.2 * size], [0, 0], linewidth=1.2)
        if station.damper:
            rod = x + inward * size * np.array([1.0, 1.0, 3.0, 3.0])
            self.line(rod, size * np.array([0, 0.5, 0.5, 1]))
            self.box(
                x + inward * 2 * size,
                0.78 * size,
                1.1 * size,
                0.56 * size,
                fills["damper"],
                "damper",
                zorder=3,
            )
        if station.stopper:
            self.box(
                x - inward * 1.25 * size, 0.7 * size, 0.45 * size, 0.7 * size, fills["stopper"], "stopper"
            )
            self.box(x - inward * 2 * size, size, 0.45 * size, 0.7 * size, fills["stopper"], "stopper")

    def bearing(self, x: float, kind: str, fill: str) -> None:
        size = self.size
        self.box(x, size, 1.3 * size, size, fill, "bearing")
        across = np.linspace(-0.65, 0.65, 15)
        if kind in ("slider", "pendulum"):
            rise = 0.9 * across**2 - 0.15 if kind == "pendulum" else 0 * across
            self.line(x + size * across, size * (0.5 + rise), linewidth=1.2)
            return
        for level in (0.25, 0.5, 0.75):
            self.line(x + size * across[[0, -1]], [level * size] * 2, linewidth=0.4)
        if kind == "lead":
            self.box(x, size, 0.22 * size, size, _INK, "plug")

    def abutment(self, x: float, inward: int) -> None:
        corners = np.array([(2.3, 0), (2.3, -3.5), (-4.7, -3.5), (-4.7, 2.1), (-3.7, 2.1), (-3.7, 0)])
        points = (x, 0) + self.size * corners * (inward, 1)
        look: dict[str, Any] = {"edgecolor": _INK, "linewidth": 0.7, "linestyle": "--", "label": "abutment"}
        self.axes.add_patch(Polygon(points, facecolor=_fill(None), **look))

    def column(self, x: float, column: Column, fills: Mapping[str, str], inward: int) -> None:
        size, height, thickness = self.size, column.height, column.footing_thickness
        width = column.width or 0.8 * size
        footing = column.footing_width or max(3 * size, 2 * width)
        self.box(x, 0, width, height, fills["pier"], "pier", linestyle="-" if column.width else "--")
        outline = "-" if column.footing_width else "--"
        self.box(x, -height, footing, thickness, fills["foundation"], "footing", linestyle=outline)
        if height > 1.5 * size:
            beside = x + inward * (width + size) / 2
            side = "left" if inward > 0 else "right"
            self.text(beside, -height / 2, measure(height, "m", 4), ha=side, fontsize=8)
        if not (piles := column.piles):
            return
        for offset in piles.offsets:
            top = -height - thickness
            self.box(
                x + offset, top, piles.diameter, piles.length, fills["foundation"], "pile", linewidth=0.5
            )
        if piles.length > 1.5 * size:
            beside, side = x + inward * (footing + size) / 2, "left" if inward > 0 else "right"
            self.text(
                beside, piles.length / 2 - column.depth, measure(piles.length, "m", 4), ha=side, fontsize=8
            )

    def scale_bar(self, right: float, y: float, per_inch: float) -> None:
        """A round number of the unit that is shown, at most an inch long."""
        per_metre = shown(1.0, "m")
        decade = 10 ** np.floor(np.log10(per_inch * per_metre))
        length = max(n * decade for n in (1, 2, 5) if n * decade <= per_inch * per_metre * 1.001) / per_metre
        self.line([right - length, right], [y, y], marker="|", markersize=6, linewidth=1.2, label="scale")
        self.text(right - length - self.size / 2, y, measure(length, "m", 4), ha="right", fontsize=8)
