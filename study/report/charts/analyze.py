from study.campaigns.bridge_problem import BridgeProblem
from study.campaigns.campaign import saved_result, saved_source
from study.campaigns.design.problem import DesignProblem
from study.report.blocks import Block
from study.report.charts.bridge import bridge_charts
from study.report.charts.real_members import design_charts
from study.report.summaries.real_members import is_real
from study.store.campaigns import SavedCampaign
from study.store.database import Store


def charts(saved: SavedCampaign, store: Store) -> list[Block]:
    result, source = saved_result(saved), saved_source(saved)
    if is_real(result):
        return design_charts(result, DesignProblem.read(source))
    return bridge_charts(result, BridgeProblem.read(source))
