import numpy as np
from sqlalchemy import select

from study.campaigns.campaign import saved_result, saved_source
from study.campaigns.rereading import has_inputs
from study.report import figures
from study.report.blocks import Block, Chart, Heading, Result, with_unit
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.store.tables.campaigns import Sample
from study.studies.bridge.charts import sureness_charts

_POINTS_DRAWN = 2048


def charts(saved: SavedCampaign, store: Store) -> list[Block]:
    result = saved_result(saved)
    blocks: list[Block] = []
    if any(response["drivers"] for response in result["responses"].values()):
        blocks += [Heading("What drives each response"), _drivers(result)]
    if "total_cost" in result["responses"]:
        blocks += [Heading("Costs"), _costs(result, saved.key, store)]
    if not has_inputs(saved):
        return blocks
    return blocks + sureness_charts("The cheapest design", result["cheapest"] or {}, saved_source(saved))


def _drivers(result: Result) -> Chart:
    responses = result["responses"]
    variables = list(responses["deck"]["drivers"])
    shares = 100 * np.array(
        [[response["drivers"][name] for response in responses.values()] for name in variables]
    )
    figure, [axes] = figures.new_figure(height=1.6 + 0.26 * len(variables))
    axes.pcolormesh(shares, cmap="Blues", vmin=0, vmax=100)
    for (row, column), share in np.ndenumerate(shares):
        if share >= 1:
            colour = "white" if share > 55 else "black"
            axes.text(column + 0.5, row + 0.5, f"{share:.0f}", ha="center", va="center", color=colour)
    axes.set_xticks(np.arange(len(responses)) + 0.5, list(responses), rotation=35, ha="right")
    axes.set_yticks(np.arange(len(variables)) + 0.5, variables)
    axes.invert_yaxis()
    return Chart(
        "drivers", "Share of each response's variance (%) that each variable explains alone.", figure
    )


def _costs(result: Result, campaign_key: str, store: Store) -> Chart:
    mine = (Sample.campaign_key == campaign_key) & (Sample.design <= _POINTS_DRAWN)
    query = select(Sample.initial_cost, Sample.repair_cost, Sample.feasible).where(mine)
    initial, repair, feasible = np.array([tuple(row) for row in store.rows(query)], dtype=float).T
    figure, [axes] = figures.new_figure(height=4)
    for within, colour, label in ((0, "#bbbbbb", "over a limit"), (1, figures.BLUE, "within the limits")):
        axes.plot(initial[feasible == within], repair[feasible == within], ".", color=colour, label=label)
    axes.set(
        xlabel=with_unit("initial cost", result["currency"]),
        ylabel=with_unit("repair cost", result["currency"]),
    )
    figures.plain_numbers(axes.xaxis, axes.yaxis)
    axes.legend()
    return Chart("costs", f"Initial against repair cost, for the first {len(initial):,} designs.", figure)
