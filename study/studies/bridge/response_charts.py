"""How one bridge moves, and how its foundations yield."""

from typing import Any

import numpy as np

from study.base.arrays import Floats
from study.dynamics.system import Resultant, Spring
from study.inputs.designs import Designs
from study.report import figures
from study.report.blocks import Chart, Result
from study.report.motion_charts import history_figure, loop_figure
from study.report.units import labelled, shown
from study.structure.kinds import assemble
from study.structure.piles import FoundationPushover
from study.structure.sections import Direction
from study.studies.bridge.checks import pile_checks
from study.studies.bridge.member_tables import WAYS
from study.studies.bridge.problem import BridgeProblem

_RECORDS_DRAWN = 3


def response_charts(result: Result, problem: BridgeProblem, designs: Designs) -> list[Chart]:
    """Histories along the axis under the records that govern most; the rest under the first of them."""

    def severity(n: int) -> tuple[float, float]:
        peaks = result["by_record"][n]["peaks"] | result["by_record"][n].get("forces", {})
        return max(
            (peaks.get(name, 0) / limit for name, limit in result["limits"].items()), default=0
        ), peaks["deck"]

    ranked = sorted(range(len(problem.loadings)), key=severity, reverse=True)
    charts, loops, governing = [], dict[str, dict](), result["records"][ranked[0]]
    for way in problem.bridge.directions:
        for n in ranked[: _RECORDS_DRAWN if way == "longitudinal" else 1]:
            dt, nodes, movements, own = _shake(problem, designs, way, n)
            for path, loop in own.items() if n == ranked[0] else ():
                loops.setdefault(path, {})[WAYS[way]] = loop
            if way == "longitudinal":
                charts.append(_histories(movements, dt, problem, n, result["records"][n]))
            else:
                charts.append(_across(problem, nodes, dt, governing))
    why = "comes nearest to a limit, or passes it most" if result["limits"] else "moves the deck most"
    return [charts[0], *([_loops(loops, f"{governing}, which {why}")] if loops else []), *charts[1:]]


def _shake(
    problem: BridgeProblem, designs: Designs, way: Direction, n: int
) -> tuple[float, Floats, Result, Result]:
    """The step; the histories of the deck's nodes; each member's movement; and each loop, of one support."""
    system, drawn = assemble(designs.models(way)), {}
    names = list(system.responses)
    for position, support in enumerate(problem.bridge.supports, 1):
        kinds = {kind: f"{kind}_force" for kind in ["bearing"] * bool(support.is_isolated or support.devices)}
        kinds |= {kind: f"{kind}_force" for kind in support.devices} | (
            {"shear": "shear"} if support.devices else {}
        )
        for kind, force in kinds.items():
            system.responses[f"{support.name}.{kind} "] = system.forces[f"{position}.{force}"]
            drawn[f"{support.name}.{kind}"] = f"{position}.bearing"
        if isinstance(pier := system.responses.get(f"{position}.pier"), Spring):
            system.responses[f"{support.name}.pier "] = Resultant({pier: 1 / support.count})
            drawn[f"{support.name}.pier"] = f"{position}.pier"
    response = problem.loadings[n].shake(system, history=True)
    assert response.history is not None
    rows, nodes = response.history[0], names.index("1.bearing")
    movements = dict(zip(problem.bridge.members, rows[nodes - 1 :], strict=False))
    loops = {
        path: (shown(rows[names.index(along)], "cm"), shown(force, "kN"))
        for (path, along), force in zip(drawn.items(), rows[len(names) :], strict=True)
    }
    return response.dt, rows[:nodes], movements, loops


def _across(problem: BridgeProblem, nodes: Floats, dt: float, record: str) -> Chart:
    deck, peaks = problem.bridge.file.deck, shown(np.abs(nodes).max(axis=1), "cm")
    figure, [history, plan] = figures.new_figure(1, 2, height=2.8)
    history.plot(
        np.arange(nodes.shape[1]) * dt,
        shown(nodes[peaks.argmax()], "cm"),
        color=figures.ORANGE,
        linewidth=0.8,
    )
    history.set(xlabel="time (s)", ylabel=labelled("deck, where it moves most", "cm"))
    stations = shown(np.r_[0, np.repeat(np.array(deck.spans) / deck.segments, deck.segments).cumsum()], "m")
    whole = np.r_[peaks, peaks[: len(stations) - len(peaks)][::-1]]  # the other half of a mirrored bridge
    plan.plot(stations, whole, color=figures.ORANGE)
    plan.plot(stations[:: deck.segments], whole[:: deck.segments], "^", color=figures.GREY, label="supports")
    plan.set(
        xlabel=labelled("along the deck", "m"), ylabel=labelled("peak", "cm"), ylim=(0, 1.1 * peaks.max())
    )
    plan.legend()
    return Chart("deck", f"The deck's displacement across the axis under {record}.", figure)


def _histories(movements: dict[str, Any], dt: float, problem: BridgeProblem, n: int, name: str) -> Chart:
    supports = [support.name for support in problem.bridge.supports]
    figure = history_figure(movements, dt, problem.loadings[n].record, name, supports)
    return Chart(
        f"history-{n + 1}",
        f"Displacements along the axis under {name}, until the shaking has died down.",
        figure,
    )


def _loops(loops: dict[str, dict], record: str) -> Chart:
    figure = loop_figure(loops)
    return Chart(
        "hysteresis", f"Hysteresis loops of one support of the nominal bridge, under {record}.", figure
    )


def pile_charts(problem: BridgeProblem, designs: Designs) -> list[Chart]:
    checks = pile_checks(problem, designs)[0]
    pushed = [(each, each.foundation) for each in checks if isinstance(each.foundation, FoundationPushover)]
    if not pushed:
        return []
    figure, axes = figures.panels(len(pushed), across=4, height=2.6, sharey=True)
    for panel, (check, curve) in zip(axes, pushed, strict=True):
        yielding = shown(curve.displacements[curve.yield_point], "cm")
        panel.plot(shown(curve.displacements, "cm"), curve.coefficients)
        panel.plot(yielding, curve.yield_coefficient, "o", color=figures.BLUE, label="yield, khyF")
        panel.axhline(
            check.result.pier_coefficient, color=figures.RED, linestyle="--", label="the pier's khp"
        )
        panel.set(
            title=f"{check.support}, {WAYS[check.direction]}",
            xlabel=labelled("at the pier's top", "cm"),
            xlim=0,
        )
    axes[0].set(ylabel="seismic coefficient", ylim=0)
    figures.shared_legend(figure)
    return [Chart("piles", "Pushover of each pile group.", figure)]
