"""The charts of an analysed bridge or an optimum: its limits, costs and search."""

import numpy as np

from study.campaigns.campaign import saved_result, saved_source
from study.campaigns.rereading import has_inputs
from study.inputs.source import Source
from study.report import figures
from study.report.blocks import Block, Chart, Result, under, with_unit
from study.report.units import labelled, shown
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.bridge import tables
from study.studies.bridge.assurance import where
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.response_charts import pile_charts, response_charts
from study.studies.bridge.risk_charts import loss_charts
from study.studies.bridge.risk_tables import cost_words
from study.studies.bridge.scatter_charts import scatter_charts
from study.studies.bridge.suite_charts import spectra


def charts(saved: SavedCampaign, store: Store) -> list[Block]:
    result = saved_result(saved)
    use = [limit_use(result)] if tables.worst_of(result) else []
    use += scatter_charts(result)
    search = [convergence(result)] if result.get("history") else []
    return [
        *under("Limits and costs", use + ([cost_breakdown(result)] if "total_cost" in result else [])),
        *under("Loss", loss_charts(result)),
        *(_from_inputs(result, saved_source(saved)) if has_inputs(saved) else []),
        *under("The search", search + ([surrogate_check(result)] if result.get("checks") else [])),
    ]


def _from_inputs(result: Result, source: Source) -> list[Block]:
    problem = BridgeProblem.read(source)
    designs = problem.build_one([result["design"][variable.name] for variable in problem.variables])
    return [
        *under("Response", response_charts(result, problem, designs)),
        *under("Foundations", pile_charts(problem, designs)),
        *under("Records", _spectra(result, problem)),
    ]


def sureness_charts(title: str, result: Result, source: Source) -> list[Block]:
    """Of the one design that stands for a study of many. Release 0.1.0 stored nothing to draw them from."""
    if "suites" not in result:
        return []
    return under(title, scatter_charts(result) + _spectra(result, BridgeProblem.read(source)))


def _spectra(result: Result, problem: BridgeProblem) -> list[Chart]:
    suites = result.get("suites") or [{}] * len(problem.demands)
    names = [" ".join(filter(None, ["spectra", demand.name])) for demand in problem.demands]
    return [
        spectra(demand.bridge.suite, own.get("yielded_period"), name)
        for demand, own, name in zip(problem.demands, suites, names, strict=True)
    ]


def limit_use(result: Result) -> Chart:
    worst = tables.worst_of(result)
    figure, [axes] = figures.new_figure(height=1.1 + 0.24 * len(worst))
    uses = [100 * own["bound"] / own["limit"] for own in worst.values()]
    colours = [figures.RED if name in result["broken_limits"] else figures.SKY for name in worst]
    axes.barh(range(len(worst)), uses, color=colours, tick_label=list(map(where, worst.values())))
    axes.axvline(100, color=figures.RED, linewidth=1)
    axes.set(xlabel="use of the limit (%)")
    axes.invert_yaxis()
    return Chart("limits", "Use of each limit, where it is greatest.", figure)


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


def convergence(result: Result) -> Chart:
    steps, costs, excesses = np.array(result["history"]).T
    by_paper = "predicted_peaks" in result
    if not by_paper:  # the line runs on to the end of the search
        steps, costs, excesses = (np.append(row, row[-1]) for row in (steps, costs, excesses))
        steps[-1] = max(steps[-1], result["designs"])
    figure, [left, right] = figures.new_figure(1, 2, height=3)
    style, label = ("default", "iteration") if by_paper else ("steps-post", "designs analysed")
    left.plot(steps, costs, drawstyle=style)
    left.set(xlabel=label, ylabel=with_unit(cost_words(result["minimize"]), result["currency"]))
    right.plot(steps, 100 * excesses, drawstyle=style, color=figures.RED, clip_on=False)
    right.set(xlabel=label, ylabel="worst excess over a limit (%)", ylim=(0, max(1, 105 * excesses.max())))
    figures.plain_numbers(left.yaxis)
    what = "Each iterate, as the surrogate sees it." if by_paper else "The best design analysed so far."
    return Chart("convergence", f"Convergence. {what}", figure)


def surrogate_check(result: Result) -> Chart:
    predicted, analysed = (
        shown(np.array(result["checks"][side])[:, : len(result["peaks"])], "cm")
        for side in ("predicted", "analysed")
    )
    kinds = np.array([name.rpartition(".")[2] for name in result["peaks"]])
    figure, axes = figures.panels(len(set(kinds)), across=4, height=2.6)
    for panel, kind in zip(axes, dict.fromkeys(kinds), strict=True):
        panel.plot(
            analysed[:, kinds == kind], predicted[:, kinds == kind], ".", color=figures.BLUE, markersize=4
        )
        middle = analysed[:, kinds == kind].mean()
        panel.axline((middle, middle), slope=1, color=figures.GREY, linewidth=0.8)
        panel.set(title=kind, xlabel=labelled("analysed", "cm"), ylabel=labelled("predicted", "cm"))
    which = "The surrogate" if result["method"] == "paper" else "The surrogates that led to this design,"
    return Chart("surrogate", f"{which} against analyses that were not used in the fit.", figure)
