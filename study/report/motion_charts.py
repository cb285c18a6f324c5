"""Time histories and hysteresis loops."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from study.base.arrays import Floats
from study.motions.record import Record
from study.report import figures
from study.report.units import labelled, shown, unit


def history_figure(
    movements: Mapping[str, Floats], dt: float, record: Record, title: str, supports: Sequence[str]
) -> Figure:
    """The ground, then a panel for each kind of member, until the shaking has died down."""
    energy = np.cumsum(record.acceleration**2)
    end = min(record.duration, record.dt * np.searchsorted(energy, 0.995 * energy[-1]) + 5)
    kinds = list(dict.fromkeys(response.rpartition(".")[2] for response in movements))
    figure, axes = figures.new_figure(1 + len(kinds), height=1.25, sharex=True)
    axes[0].plot(
        np.arange(record.points) * record.dt,
        shown(record.acceleration, "m/s²"),
        color=figures.GREY,
        linewidth=0.6,
    )
    axes[0].set(ylabel=f"ground\n({unit('m/s²')})", title=title, xlim=(0, end))
    colours = {name: figures.COLOURS[k % len(figures.COLOURS)] for k, name in enumerate(supports)}
    lines = {}
    for response, movement in movements.items():
        support, _, kind = response.rpartition(".")
        drawn = shown(movement[: int(end / dt) + 2], "cm")
        panel = axes[1 + kinds.index(kind)]
        [lines[support]] = panel.plot(
            np.arange(len(drawn)) * dt, drawn, color=colours.get(support, "black"), linewidth=0.8
        )
        panel.set(ylabel=f"{kind}\n({unit('cm')})")
    axes[-1].set(xlabel="time (s)")
    figure.align_ylabels()
    if colours:
        figure.legend([lines[name] for name in colours], list(colours), loc="outside right upper")
    return figure


def loop_figure(loops: Mapping[str, Mapping[str, tuple[Floats, Floats]]]) -> Figure:
    """By member, then by direction: its displacement and its force, in the units that are shown."""
    figure, axes = figures.panels(len(loops), height=2.5)
    for panel, path in zip(axes, sorted(loops, key=lambda path: path.rpartition(".")[2]), strict=True):
        for way, loop in loops[path].items():
            panel.plot(*loop, linewidth=0.7, label=way if len(loops[path]) > 1 else None)
        panel.set(title=path, xlabel=labelled("displacement", "cm"), ylabel=labelled("force", "kN"))
    figures.shared_legend(figure)
    return figure
