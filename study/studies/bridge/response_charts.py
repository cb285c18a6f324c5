"""The charts of one analysed bridge: limits, costs, and how it moves."""

from typing import Any

import numpy as np

from study.dynamics.system import Force, Spring
from study.motions.design_spectra import design_spectrum
from study.motions.spectra import response_spectrum
from study.report import figures
from study.report.blocks import Block, Chart, Heading, with_unit
from study.structure.kinds import assemble
from study.studies.bridge.problem import BridgeProblem

Result = dict[str, Any]
_RECORDS_DRAWN = 3


def bridge_charts(result: Result, problem: BridgeProblem) -> list[Block]:
    blocks: list[Block] = []
    if result["limits"] or "total_cost" in result:
        blocks.append(Heading("Limits and costs"))
    if result["limits"]:
        blocks.append(limit_use(result))
    if "total_cost" in result:
        blocks.append(cost_breakdown(result))
    return [*blocks, Heading("Response"), *_responses(result, problem), Heading("Records"), spectra(problem)]


def limit_use(result: Result) -> Chart:
    names = list(result["limits"])
    figure, [axes] = figures.new_figure(height=1.1 + 0.24 * len(names))
    uses = [100 * result["peaks"][name] / result["limits"][name] for name in names]
    colours = [figures.RED if name in result["broken_limits"] else figures.SKY for name in names]
    axes.barh(range(len(names)), uses, color=colours, tick_label=names)
    for record in result.get("by_record", ()):
        own = [100 * record["peaks"][name] / result["limits"][name] for name in names]
        axes.plot(own, range(len(names)), "|", color="black", markersize=9)
    axes.axvline(100, color=figures.RED, linewidth=1)
    axes.set(xlabel="peak over its limit (%)")
    axes.invert_yaxis()
    return Chart(
        "limits", "Use of each limit. Bars combine the records; ticks are the single records.", figure
    )


def cost_breakdown(result: Result) -> Chart:
    members = result["members"]
    figure, [axes] = figures.new_figure(height=1.3 + 0.24 * len(members))
    initial, repair = (
        [member[f"{part}_cost"] for member in members.values()] for part in ("initial", "repair")
    )
    axes.barh(range(len(members)), initial, tick_label=list(members), label="initial")
    axes.barh(range(len(members)), repair, left=initial, label="repair")
    axes.set(xlabel=with_unit("cost", result["currency"]))
    axes.invert_yaxis()
    figures.plain_numbers(axes.xaxis)
    figure.legend(loc="outside upper right", ncols=2)
    return Chart("costs", "Cost of each member, for all the supports that it stands for.", figure)


def _responses(result: Result, problem: BridgeProblem) -> list[Block]:
    design = np.array([list(result.get("design", {}).values())])
    system = assemble(problem.study.models(design))
    springs = {
        n: s
        for n, s in zip(problem.responses, system.responses.values(), strict=True)
        if isinstance(s, Spring)
    }
    system.responses |= {f"force {n}": Force(spring) for n, spring in enumerate(springs.values())}
    strongest = sorted(range(len(problem.loadings)), key=lambda n: -result["by_record"][n]["peaks"]["deck"])
    blocks: list[Block] = []
    for rank, n in enumerate(strongest[:_RECORDS_DRAWN]):
        response = problem.loadings[n].shake(system, history=True)
        assert response.history is not None
        movements = dict(zip(problem.responses, response.history[0], strict=False))
        name = result["records"][n]
        blocks.append(_histories(movements, response.dt, problem, n, name))
        if rank == 0 and springs:
            forces = dict(zip(springs, response.history[0, len(movements) :], strict=True))
            blocks.append(_loops(movements, forces, result, name))
    return blocks


def _histories(movements: dict[str, Any], dt: float, problem: BridgeProblem, n: int, name: str) -> Chart:
    record = problem.loadings[n].record
    energy = np.cumsum(record.acceleration**2)
    end = min(record.duration, record.dt * np.searchsorted(energy, 0.995 * energy[-1]) + 5)
    kinds = list(dict.fromkeys(response.rpartition(".")[2] for response in movements))
    figure, axes = figures.new_figure(1 + len(kinds), height=1.25, sharex=True)
    axes[0].plot(np.arange(record.points) * record.dt, record.acceleration, color=figures.GREY, linewidth=0.6)
    axes[0].set(ylabel="ground\n(m/s²)", title=name, xlim=(0, end))
    colours = {
        s.name: figures.COLOURS[k % len(figures.COLOURS)] for k, s in enumerate(problem.study.supports)
    }
    lines = {}
    for response, movement in movements.items():
        support, _, kind = response.rpartition(".")
        shown = movement[: int(end / dt) + 2]
        panel = axes[1 + kinds.index(kind)]
        [lines[support]] = panel.plot(
            np.arange(len(shown)) * dt, 100 * shown, color=colours.get(support, "black"), linewidth=0.8
        )
        panel.set(ylabel=f"{kind}\n(cm)")
    axes[-1].set(xlabel="time (s)")
    figure.align_ylabels()
    figure.legend([lines[name] for name in colours], list(colours), loc="outside right upper")
    return Chart(f"history-{n + 1}", f"Displacements under {name}, until the shaking has died down.", figure)


def _loops(movements: dict[str, Any], forces: dict[str, Any], result: Result, record: str) -> Chart:
    ordered = sorted(forces, key=lambda name: name.rpartition(".")[2])
    figure, axes = figures.panels(len(ordered), height=2.5)
    for panel, name in zip(axes, ordered, strict=True):
        panel.plot(100 * movements[name], forces[name] / result["members"][name]["count"], linewidth=0.7)
        panel.set(title=name, xlabel="displacement (cm)", ylabel="force (kN)")
    return Chart(
        "hysteresis", f"Hysteresis loops of one support under {record}, which moves the deck most.", figure
    )


def spectra(problem: BridgeProblem) -> Chart:
    periods = np.geomspace(0.05, 6, 160)
    figure, [axes] = figures.new_figure()
    for record in problem.study.records:
        axes.loglog(periods, response_spectrum(record, periods), linewidth=1, label=f" {record.name}")
    target = problem.study.target_spectrum
    if target:
        axes.loglog(periods, design_spectrum(target)(periods), "k--", label=f" target: {target}")
    axes.set(xlabel="period (s)", ylabel="acceleration (m/s²)")
    figures.plain_numbers(axes.xaxis, axes.yaxis)
    figure.legend(loc="outside right upper")
    hint = (
        ""
        if target
        else ' To draw a design spectrum too, set motions.target = "highway-type2-ground2" or another.'
    )
    return Chart("spectra", f"Acceleration response spectra at 5% damping.{hint}", figure)
