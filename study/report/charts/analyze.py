from study.campaigns.bridge_problem import BridgeProblem
from study.campaigns.campaign import saved_result, saved_source
from study.report.blocks import Block
from study.report.charts.bridge import bridge_charts
from study.store.campaigns import SavedCampaign
from study.store.database import Store


def charts(saved: SavedCampaign, store: Store) -> list[Block]:
    return bridge_charts(saved_result(saved), BridgeProblem.read(saved_source(saved)))
