import numpy as np

from study.campaigns.campaign import saved_result, saved_source
from study.report import figures
from study.report.blocks import Block, Chart, Heading, with_unit
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.bridge.built_charts import design_charts
from study.studies.bridge.built_problem import DesignProblem
from study.studies.bridge.member_tables import is_real
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.response_charts import Result, bridge_charts


def charts(saved: SavedCampaign, store: Store) -> list[Block]:
    result = saved_result(saved)
    if is_real(result):
        blocks = design_charts(result, DesignProblem.read(saved_source(saved)))
        return [*blocks, Heading("The search"), convergence(result)] if result.get("history") else blocks
    blocks = bridge_charts(result, BridgeProblem.read(saved_source(saved)))
    blocks += [Heading("The search"), convergence(result)]
    return [*blocks, surrogate_check(result)] if result.get("checks") else blocks


def convergence(result: Result) -> Chart:
    steps, costs, excesses = np.array(result["history"]).T
    by_paper = result["method"] == "paper" and not is_real(result)
    if not by_paper:  # the line runs on to the end of the search
        steps, costs, excesses = (np.append(row, row[-1]) for row in (steps, costs, excesses))
        steps[-1] = max(steps[-1], result["designs"])
    figure, [left, right] = figures.new_figure(1, 2, height=3)
    style, label = ("default", "iteration") if by_paper else ("steps-post", "designs analysed")
    left.plot(steps, costs, drawstyle=style)
    left.set(xlabel=label, ylabel=with_unit(f"{result['minimize']} cost", result["currency"]))
    right.plot(steps, 100 * excesses, drawstyle=style, color=figures.RED, clip_on=False)
    right.set(xlabel=label, ylabel="worst excess over a limit (%)", ylim=(0, max(1, 105 * excesses.max())))
    figures.plain_numbers(left.yaxis)
    what = "Each iterate, as the surrogate sees it." if by_paper else "The best design analysed so far."
    return Chart("convergence", f"Convergence. {what}", figure)


def surrogate_check(result: Result) -> Chart:
    predicted, analysed = (100 * np.array(result["checks"][side]) for side in ("predicted", "analysed"))
    kinds = np.array([name.rpartition(".")[2] for name in result["peaks"]])
    figure, axes = figures.panels(len(set(kinds)), across=4, height=2.6)
    for panel, kind in zip(axes, dict.fromkeys(kinds), strict=True):
        panel.plot(
            analysed[:, kinds == kind], predicted[:, kinds == kind], ".", color=figures.BLUE, markersize=4
        )
        middle = analysed[:, kinds == kind].mean()
        panel.axline((middle, middle), slope=1, color=figures.GREY, linewidth=0.8)
        panel.set(title=kind, xlabel="analysed (cm)", ylabel="predicted (cm)")
    which = "The surrogate" if result["method"] == "paper" else "The surrogates that led to this design,"
    return Chart("surrogate", f"{which} against analyses that were not used in the fit.", figure)
