from typing import Any

import numpy as np

from study.campaigns.campaign import saved_result
from study.report import figures
from study.report.blocks import Block, Chart, Heading, Result, under, warning_blocks
from study.report.units import labelled, shown
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.pushover.summary import METHOD_NAMES, control_point, main_events, over_records, record_of

_STYLES: dict[str, dict[str, Any]] = {
    "dynamic": {"color": "black", "linewidth": 2.0},
    "adaptive": {"color": figures.BLUE},
    "mass": {"color": figures.ORANGE, "linestyle": "--"},
}
_MOST_MODES_DRAWN = 9


def charts(saved: SavedCampaign, store: Store) -> list[Block]:
    result = saved_result(saved)
    return [
        *under("Warnings", warning_blocks(result)),
        Heading("Deformed shapes"),
        _shapes(result),
        Heading("Capacity curve"),
        _capacity(result),
        Heading("Modes"),
        _modes(result),
    ]


def _shapes(result: Result) -> Chart:
    piers = list(result["piers"])
    across = min(len(piers), 6) or 1
    rows = -(-len(piers) // across)
    figure, [whole] = figures.new_figure(height=3.0 + 2.6 * rows)
    whole.remove()
    grid = figure.add_gridspec(1 + rows, across)
    plan = figure.add_subplot(grid[0, :])
    _draw(plan, [node for node in result["nodes"] if node["support"] is None], "distance")
    plan.set(
        xlabel=labelled("along the bridge", "m"), ylabel=labelled("the deck's displacement", "cm"), ylim=0
    )
    _mark_supports(plan, result)
    figure.legend(*plan.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    panels: list[Any] = []
    for n, name in enumerate(piers):
        first = panels[0] if panels else None
        panels.append(figure.add_subplot(grid[1 + n // across, n % across], sharex=first, sharey=first))
        _draw(panels[-1], [node for node in result["nodes"] if node["support"] == name], "height")
        panels[-1].set(
            title=name,
            xlabel=labelled("displacement", "cm"),
            ylabel="" if n % across else labelled("height", "m"),
        )
    if panels:
        panels[0].set(xlim=0, ylim=0)
    caption = (
        f"Each node's peak displacement relative to the ground, {over_records(result)}: the deck in plan, "
        "and the piers. The time history's peaks do not all come at one moment."
    )
    if missing := [METHOD_NAMES[m] for m in ("adaptive", "mass") if result["nodes"][0][m] is None]:
        caption += f" No estimate is drawn for {' or '.join(missing)}: a demand exceeds the curve's end."
    return Chart("deformed-shapes", caption, figure)


def _draw(axes: Any, nodes: list[Result], coordinate: str) -> None:
    places = [shown(node[coordinate], "m") for node in nodes]
    for method, style in _STYLES.items():
        if nodes[0][method] is not None:
            peaks = [shown(node[method], "cm") for node in nodes]
            line = (places, peaks) if coordinate == "distance" else (peaks, places)
            axes.plot(*line, label=METHOD_NAMES[method], **style)


def _mark_supports(axes: Any, result: Result) -> None:
    supports = result["supports"]
    top = axes.secondary_xaxis("top")
    top.set_xticks([shown(each["distance"], "m") for each in supports], [each["name"] for each in supports])
    top.spines["top"].set_visible(False)
    for support in supports:
        axes.axvline(shown(support["distance"], "m"), color=figures.GREY, linewidth=0.5, linestyle=":")


def _place(displacement: Any, force: Any) -> tuple[Any, Any]:
    return shown(np.array(displacement), "cm"), shown(np.array(force), "kN")


def _capacity(result: Result) -> Chart:
    figure, (bridge, oscillator) = figures.new_figure(1, 2, height=4.2)
    keys = {"adaptive": result["curve"], "mass": result["by_record"][0]["mass"]["curve"]}
    for pattern, key in keys.items():
        curve, colour = result["curves"][key], _STYLES[pattern]["color"]
        points = {name: np.array(values) for name, values in curve["points"].items()}
        label = f"{METHOD_NAMES[pattern]}, at {control_point(curve)}"
        bridge.plot(*_place(points["displacement"], points["base_shear"]), color=colour, label=label)
        events = np.array([_place(event["displacement"], event["base_shear"]) for event in curve["events"]])
        bridge.plot(*events.T, "o", color=colour, markersize=3)
        bridge.plot(*events[-1], "X", color=colour, markersize=8)
        _equivalent(oscillator, curve, points, colour)
        demands = [r[pattern]["demand"] for r in result["by_record"] if r[pattern]["curve"] == key]
        forces = np.interp(demands, points["oscillator_displacement"], points["oscillator_force"])
        oscillator.plot(*_place(demands, forces), "v", color=colour, markeredgecolor="black")
    _label_events(bridge, result["curves"][result["curve"]]["events"])
    bridge.set(
        xlabel=labelled("the control point's displacement", "cm"),
        ylabel=labelled("base shear", "kN"),
        xlim=0,
        ylim=0,
    )
    oscillator.set(xlabel=labelled("D*", "cm"), ylabel=labelled("Q*", "kN"), xlim=0, ylim=0)
    oscillator.plot([], [], ":", color=figures.GREY, label="bilinear, of equal energy")
    oscillator.plot([], [], "v", color=figures.GREY, markeredgecolor="black", label="a record's demand")
    for axes in (bridge, oscillator):
        axes.legend(loc="upper left")
        figures.plain_numbers(axes.yaxis)
    caption = (
        "Left: the bridge, with a dot at every event and a cross at the curve's end. Right: the equivalent "
        f"oscillator. The adaptive pattern has the Sa of {record_of(result)}."
    )
    return Chart("capacity-curve", caption, figure)


def _equivalent(axes: Any, curve: Result, points: Result, colour: str) -> None:
    axes.plot(*_place(points["oscillator_displacement"], points["oscillator_force"]), color=colour)
    fit = curve["oscillator"]
    corners = [0, fit["yield_displacement"], fit["ultimate_displacement"]]
    last = fit["yield_force"] * (1 + fit["post_yield_ratio"] * (fit["ductility"] - 1))
    axes.plot(*_place(corners, [0, fit["yield_force"], last]), ":", color=colour)


def _label_events(axes: Any, events: list[Result]) -> None:
    """In a column in the empty corner under the curve, so that near events' labels do not overlap."""
    main = main_events(events)
    for n, event in enumerate([*main[:-1][:9], main[-1]]):
        members = list(dict.fromkeys(name.partition(".segment.")[0] for name in event["members"]))
        names = ", ".join(members[:2]) + (", …" if len(members) > 2 else "")
        axes.annotate(
            f"{event['event']} {names}",
            _place(event["displacement"], event["base_shear"]),
            (0.99, 0.03 + 0.052 * n),
            textcoords="axes fraction",
            horizontalalignment="right",
            fontsize=7.5,
            arrowprops={"arrowstyle": "-", "color": "#bbbbbb", "linewidth": 0.6, "relpos": (0, 0.5)},
        )


def _modes(result: Result) -> Chart:
    modes = result["modes"]
    if len(modes) > _MOST_MODES_DRAWN:
        ranked = sorted(modes, key=lambda mode: (-mode["contribution"], mode["mode"]))
        modes = sorted(ranked[:_MOST_MODES_DRAWN], key=lambda mode: mode["mode"])
    distances = [shown(node["distance"], "m") for node in result["nodes"] if node["support"] is None]
    piers = [
        shown(support["distance"], "m")
        for support in result["supports"]
        if support["name"] in result["piers"]
    ]
    figure, panels = figures.panels(len(modes), height=1.9, sharex=True, sharey=True)
    for mode, axes in zip(modes, panels, strict=True):
        colour = figures.BLUE if mode["taken"] else figures.GREY
        axes.plot(distances, mode["deck_shape"], color=colour)
        axes.plot(piers, mode["pier_top_shape"], "s", color=colour, markersize=4)
        title = f"{mode['mode']}: T = {mode['period']:.3f} s, α/αmax = {mode['relative_contribution']:.2f}"
        axes.set(title=title, ylim=(-1.15, 1.15))
    figure.supxlabel(labelled("along the bridge", "m"), fontsize=9)
    caption = (
        "The elastic modes: the deck (line) and the piers' tops (squares), grey if not taken. A mode in "
        "which they hardly move is one of the footings."
    )
    if len(modes) < len(result["modes"]):
        caption += f" These {len(modes)} contribute most."
    return Chart("modes", caption, figure)
