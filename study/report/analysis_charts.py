"""One stored analysis of any model, run again: its peaks, its time history and its loops."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from study.dynamics.system import Force, Resultant, Spring, System
from study.dynamics.time_history import time_history
from study.report.blocks import Block, Chart, Paragraph, Table, short_length
from study.report.motion_charts import history_figure, loop_figure
from study.report.units import labelled, shown
from study.store.analyses import LoadedAnalysis
from study.structure.kinds import assemble
from study.structure.models import Models

_MEMBER = re.compile(r"(\d+)\.(bearing|pier|foundation|damper|stopper|shear)")


def _named(response: str, supports: Sequence[str]) -> str | None:
    """None for what is not a member's displacement. Of the deck's nodes, each stands for the deck."""
    if found := _MEMBER.fullmatch(response):
        position = int(found[1])
        return f"{supports[position - 1] if position <= len(supports) else position}.{found[2]}"
    return first if (first := response.partition(".")[0]) in ("deck", "displacement") else None


def _largest(responses: Sequence[str], peaks: Sequence[float], supports: Sequence[str]) -> dict[str, int]:
    """Each name's place among the responses."""
    places: dict[str, int] = {}
    for n, (response, peak) in enumerate(zip(responses, peaks, strict=False)):
        if (name := _named(response, supports)) and peak >= peaks[places.get(name, n)]:
            places[name] = n
    return places


def named_peaks(
    responses: Sequence[str], peaks: Sequence[float], supports: Sequence[str]
) -> dict[str, float]:
    return {name: peaks[n] for name, n in _largest(responses, peaks, supports).items()}


def analysis_blocks(analysis: LoadedAnalysis, supports: Sequence[str] = ()) -> list[Block]:
    """`supports` are their names, in order. Without them, they go by position."""
    if analysis.peaks is None:
        return [Paragraph(f"This analysis failed: {analysis.reason}.", "bad")]
    model, record, system = analysis.model, analysis.record, assemble(analysis.model)
    responses, looped = list(system.responses), _watch_loops(system, model)
    again = time_history(system, record.acceleration, record.dt, analysis.parts, history=True)
    if again.failures or again.history is None:
        return [Paragraph(f"This analysis failed: {again.failures[0]}.", "bad")]
    rows, places = again.history[0], _largest(responses, analysis.peaks, supports)
    ground = replace(record, acceleration=system.ground_factor * record.acceleration)
    present = [name.removesuffix(".bearing") for name in places if name.endswith(".bearing")]
    figure = history_figure(
        {name: rows[n] for name, n in places.items()}, again.dt, ground, record.name, present
    )
    way = {"bridge": " along the axis"}.get(model.kind, " across the axis" * bool(present))
    loops = {
        _named(path, supports) or path: {"": (shown(rows[responses.index(along)], "cm"), shown(force, "kN"))}
        for (path, along), force in zip(looped.items(), rows[len(responses) :], strict=True)
    }
    peaks = [[name, short_length(analysis.peaks[n])] for name, n in places.items()]
    blocks: list[Block] = [
        Chart("history", f"Displacements{way} under {record.name}, until the shaking has died down.", figure)
    ]
    if loops:
        caption = "Hysteresis loops of one support." if present else "The hysteresis loop, for a mass of 1 t."
        blocks.append(Chart("hysteresis", caption, loop_figure(loops)))
    if not np.allclose(np.abs(rows[: len(responses)]).max(axis=1), analysis.peaks, rtol=1e-4, atol=1e-12):
        text = "Run again by this version, the analysis does not give the peaks that are stored."
        blocks.insert(0, Paragraph(text, "bad"))
    return [*blocks, Table(labelled("Peak displacements", "cm"), ["response", "peak"], peaks)]


def _watch_loops(system: System, model: Models) -> dict[str, str]:
    """Adds each loop's force to the responses. Returns the response that each is drawn against."""
    looped = {}
    if isinstance(spring := system.responses.get("displacement"), Spring):
        system.responses["oscillator "], looped["oscillator"] = Force(spring), "displacement"
    for position, shape in enumerate(model.shape.get("supports", ()), 1):
        devices = [kind for kind in ("damper", "stopper") if kind in shape]
        for kind in ["bearing", *devices, *["shear"] * bool(devices)]:
            force = system.forces[f"{position}.{kind}" + "_force" * (kind != "shear")]
            system.responses[f"{position}.{kind} "], looped[f"{position}.{kind}"] = (
                force,
                f"{position}.bearing",
            )
        if isinstance(pier := system.responses.get(path := f"{position}.pier"), Spring):
            system.responses[f"{path} "], looped[path] = (
                Resultant({pier: 1 / model[f"{position}.count"]}),
                path,
            )
    return looped
