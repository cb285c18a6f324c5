"""A suite's spectra beside its target."""

import numpy as np

from study.inputs.motions import Suite
from study.report import figures
from study.report.blocks import Chart
from study.report.units import labelled, shown

_MOST_NAMED = 5  # records that get a colour and a name of their own


def spectra(suite: Suite, period: float | None = None, name: str = "spectra") -> Chart:
    """`period` is the yielded bridge's."""
    (shortest, longest), target, count = suite.periods or (0.1, 5), suite.target, len(suite.records)
    marked = period or longest
    periods = np.geomspace(min(0.05, shortest, marked), 1.25 * max(longest, marked), 160)
    each = suite.spectra(periods)
    figure, panels = figures.new_figure(1, 2 if target else 1, sharex=True)
    curves = [(panels[0], np.ones_like(periods) / shown(1.0, "m/s²"))]
    if target:
        first, last = target.period_range
        wanted = target(periods)
        wanted = np.where((first <= periods) & (periods <= last) & (wanted > 0), wanted, np.nan)
        curves.append((panels[1], wanted))
    for axes, unit in curves:
        for record, own in zip(suite.records, each, strict=True):
            if count <= _MOST_NAMED:
                axes.plot(periods, own / unit, linewidth=0.8, label=f" {record.name}")
            else:
                label = f"{count} records"
                axes.plot(periods, own / unit, color="#999999", linewidth=0.4, alpha=0.6, label=label)
        if count > 1:
            colour = "black" if count <= _MOST_NAMED else figures.BLUE
            axes.plot(periods, each.mean(axis=0) / unit, color=colour, linewidth=1.8, label="their mean")
        if target:
            axes.plot(periods, wanted / unit, "--", color=figures.RED, linewidth=1.4, label="target")
        if suite.periods:
            axes.axvspan(*suite.periods, color=figures.SKY, alpha=0.12, linewidth=0, label="periods fitted")
        if period:
            axes.axvline(period, color="black", linestyle=":", label=f"yielded bridge, {period:.2g} s")
        axes.set(xscale="log", xlabel="period (s)", xlim=(periods[0], periods[-1]))
    panels[0].set(yscale="log", ylabel=labelled("acceleration", "m/s²"))
    figures.plain_numbers(panels[0].xaxis, panels[0].yaxis)
    kind = "Pseudo-acceleration" if target and target.is_pseudo else "Acceleration"
    caption = f"{kind} response spectra at 5% damping"
    if target:
        ratios = np.nan_to_num(each.mean(axis=0) / wanted)
        panels[1].set(ylabel="over the target", ylim=(0, min(3, max(1.5, 1.3 * ratios.max()))))
        zone = f", times {target.zone_factor:g}" if target.zone_factor != 1 else ""
        caption += f", against {target.name}{zone}."
        if period and (cover := suite.cover(period)):
            caption += f" At {period:.2g} s the mean is {cover:.0%} of the target."
    else:
        caption += '. To draw a design spectrum too, set motions.target = "highway-type2-ground2" or another.'
    entries = dict(zip(*reversed(panels[0].get_legend_handles_labels()), strict=True))
    figure.legend(
        entries.values(), entries.keys(), loc="outside upper center", ncols=3 if count <= _MOST_NAMED else 5
    )
    return Chart(name, " ".join([caption, *suite.notes]), figure)
