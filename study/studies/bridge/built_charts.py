"""The charts of a bridge that has real members, choices, or both directions."""

import numpy as np
from matplotlib.axes import Axes

from study.base.arrays import Floats
from study.dynamics.system import Force, Spring
from study.inputs.design_study import BuiltBridge
from study.report import figures
from study.report.blocks import Block, Chart, Heading
from study.structure.kinds import assemble
from study.structure.piles import FoundationPushover
from study.studies.bridge.built_problem import DesignProblem
from study.studies.bridge.checks import pile_checks
from study.studies.bridge.member_tables import WAYS
from study.studies.bridge.response_charts import Result, cost_breakdown, limit_use, spectra


def design_charts(result: Result, problem: DesignProblem) -> list[Block]:
    bridge = problem.study.build(list(result.get("design", {}).values()))
    charts = [limit_use(result)] if result["limits"] else []
    charts += [cost_breakdown(result)] if "total_cost" in result else []
    blocks: list[Block] = [Heading("Limits and costs"), *charts] if charts else []
    blocks += [Heading("Response"), *_responses(result, problem, bridge), *_pushovers(problem, bridge)]
    return [*blocks, Heading("Records"), spectra(problem.plain)]


def _responses(result: Result, problem: DesignProblem, bridge: BuiltBridge) -> list[Block]:
    """Under the record that moves the deck most."""
    record = int(np.argmax([each["peaks"]["deck"] for each in result["by_record"]]))
    name, counts = result["records"][record], {path: support.count for support, path, _ in bridge.members()}
    figure, [history, *plan] = figures.new_figure(1, len(problem.study.directions), height=2.8)
    loops: dict[str, list] = {}
    for direction in problem.study.directions:
        system = assemble(problem.models([bridge], direction))
        nodes = sum(response.startswith("deck") for response in system.responses)
        watched = zip(problem.paths[1:], list(system.responses.values())[nodes:], strict=True)
        springs = {path: spring for path, spring in watched if isinstance(spring, Spring)}
        system.responses |= {f"force {n}": Force(spring) for n, spring in enumerate(springs.values())}
        response = problem.loadings[record].shake(system, history=True)
        assert response.history is not None
        movements, peaks = response.history[0], response.peaks[0, :nodes]
        times = np.arange(movements.shape[1]) * response.dt
        history.plot(times, 100 * movements[peaks.argmax()], linewidth=0.8, label=WAYS[direction])
        for path, force in zip(springs, movements[len(movements) - len(springs) :], strict=True):
            loop = 100 * movements[nodes + problem.paths.index(path) - 1], force / counts[path]
            loops.setdefault(path, []).append((WAYS[direction], loop))
        if direction == "transverse":
            _plan(plan[0], problem, peaks)
    history.set(xlabel="time (s)", ylabel="deck, where it moves most (cm)")
    history.legend()
    blocks: list[Block] = [Chart("deck", f"The deck's displacement under {name}.", figure)]
    return [*blocks, _loops(loops, name)] if loops else blocks


def _plan(axes: Axes, problem: DesignProblem, peaks: Floats) -> None:
    deck = problem.study.file.deck
    stations = np.r_[0, np.repeat(np.array(deck.spans) / deck.segments, deck.segments).cumsum()]
    whole = 100 * (
        peaks if len(peaks) == len(stations) else np.r_[peaks, peaks[: len(stations) - len(peaks)][::-1]]
    )
    axes.plot(stations, whole, color=figures.ORANGE)
    axes.plot(stations[:: deck.segments], whole[:: deck.segments], "^", color=figures.GREY, label="supports")
    axes.set(xlabel="along the deck (m)", ylabel="peak across the axis (cm)", ylim=0)
    axes.legend()


def _loops(loops: dict[str, list], record: str) -> Chart:
    figure, axes = figures.panels(len(loops), height=2.5)
    for panel, path in zip(axes, sorted(loops, key=lambda path: path.rpartition(".")[2]), strict=True):
        for way, loop in loops[path]:
            panel.plot(*loop, linewidth=0.7, label=way)
        panel.set(title=path, xlabel="displacement (cm)", ylabel="force (kN)")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    return Chart("hysteresis", f"Hysteresis loops of one support under {record}.", figure)


def _pushovers(problem: DesignProblem, bridge: BuiltBridge) -> list[Block]:
    pushed = [
        (c, c.foundation)
        for c in pile_checks(problem, [bridge])[0]
        if isinstance(c.foundation, FoundationPushover)
    ]
    if not pushed:
        return []
    figure, axes = figures.panels(len(pushed), across=4, height=2.6, sharey=True)
    for panel, (check, curve) in zip(axes, pushed, strict=True):
        yielding = 100 * curve.displacements[curve.yield_point]
        panel.plot(100 * curve.displacements, curve.coefficients)
        panel.plot(yielding, curve.yield_coefficient, "o", color=figures.BLUE, label="yield, khyF")
        panel.axhline(
            check.result.pier_coefficient, color=figures.RED, linestyle="--", label="the pier's khp"
        )
        panel.set(title=f"{check.support}, {WAYS[check.direction]}", xlabel="at the pier's top (cm)", xlim=0)
    axes[0].set(ylabel="seismic coefficient", ylim=0)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    return [Heading("Foundations"), Chart("piles", "Pushover of each pile group.", figure)]
