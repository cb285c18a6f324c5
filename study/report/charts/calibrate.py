import numpy as np

from study.campaigns.campaign import saved_result
from study.report import figures
from study.report.axes import Result
from study.report.blocks import Block, Chart, Heading
from study.report.summaries.calibrate import advice_titles, cost_label
from study.store.campaigns import SavedCampaign
from study.store.database import Store


def charts(saved: SavedCampaign, store: Store) -> list[Block]:
    result = saved_result(saved)
    if not any(each["cost"] for each in result["explored"]):
        return []
    return [Heading("Charts"), _curves(result), _explored(result)]


def _curves(result: Result) -> Chart:
    figure, axes = figures.panels(len(result["curves"]), across=4, height=3.2, sharey=True)
    for panel, (kind, curve) in zip(axes, result["curves"].items(), strict=True):
        points = [(point["limit"], point["cost"]) for point in curve["points"] if point["cost"] is not None]
        end = [(curve["stops_governing_at"], curve["cost_without"])] if curve["stops_governing_at"] else []
        for chosen, style in ((sorted(points + end), "-"), (points, "o")):
            limits, costs = np.array(chosen).reshape(-1, 2).T
            panel.plot(100 * limits, costs, style, color=figures.BLUE, markersize=4)
        for limit, cost in end:
            panel.plot(100 * limit, cost, "D", color=figures.GREEN, label="stops governing")
        ceiling = 100 * result["ceilings"][kind]
        panel.axvline(ceiling, color=figures.RED, linestyle="--", linewidth=1, label="ceiling")
        panel.set(xlabel=f"{kind} limit (cm)")
    axes[0].set(ylabel=cost_label(result))
    figures.plain_numbers(axes[0].yaxis)
    figures.shared_legend(figure)
    return Chart("curves", "What each limit costs, with the others at their ceilings.", figure)


def _explored(result: Result) -> Chart:
    def ratios(entry: Result) -> list[float]:
        return [entry["limits"][kind] / ceiling for kind, ceiling in result["ceilings"].items()]

    figure, [axes] = figures.new_figure(height=4)
    feasible = [each for each in result["explored"] if each["cost"] is not None]
    for over, label, face in ((False, "under the ceilings", figures.GREY), (True, "over a ceiling", "none")):
        if some := [each for each in feasible if (max(ratios(each)) > 1) == over]:
            tightness = [100 * np.mean(ratios(each)) for each in some]
            costs = [each["cost"] for each in some]
            axes.plot(tightness, costs, "o", color=figures.GREY, mfc=face, markersize=4, label=label)
    if result["cheapest"]:
        budget = (1 + result["tolerance"]) * result["cheapest"]["cost"]
        axes.axhline(budget, color=figures.ORANGE, linewidth=1, linestyle="--", label="tolerance")
    for (name, title), marker in zip(advice_titles(result).items(), "Ds^", strict=False):
        axes.plot(
            100 * np.mean(ratios(result[name])), result[name]["cost"], marker, markersize=8, label=title
        )
    axes.set(xlabel="mean of limit over ceiling (%)", ylabel=cost_label(result))
    figures.plain_numbers(axes.yaxis)
    figure.legend(loc="outside right upper")
    return Chart(
        "explored",
        "The best design found for each set of limits that was tried, before penalties. "
        "Only the advised sets had a whole search.",
        figure,
    )
