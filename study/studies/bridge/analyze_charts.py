from study.campaigns.campaign import saved_result, saved_source
from study.report.blocks import Block
from study.store.campaigns import SavedCampaign
from study.store.database import Store
from study.studies.bridge.built_charts import design_charts
from study.studies.bridge.built_problem import DesignProblem
from study.studies.bridge.member_tables import is_real
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.response_charts import bridge_charts


def charts(saved: SavedCampaign, store: Store) -> list[Block]:
    result, source = saved_result(saved), saved_source(saved)
    if is_real(result):
        return design_charts(result, DesignProblem.read(source))
    return bridge_charts(result, BridgeProblem.read(source))
