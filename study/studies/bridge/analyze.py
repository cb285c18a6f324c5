"""One bridge with no variables left."""

from study.campaigns.campaign import Campaign, Document, warn
from study.inputs.slips import warn_once
from study.inputs.source import Source
from study.store.optima import store_judgements
from study.studies.bridge.appraisal import appraise, warn_of_collapse
from study.studies.bridge.assurance import assure, doubts
from study.studies.bridge.demands import require_unseen
from study.studies.bridge.doubts import warn_if_changed, warn_of_doubts
from study.studies.bridge.problem import BridgeProblem


def prepare(source: Source, options: Document) -> BridgeProblem:
    if source.document.get("cases"):
        text = "The file is analysed as written; [cases] are for `study optimize` and `study sweep`."
        warn_once(source, text)
    problem = BridgeProblem.read(source)
    warn_if_changed(problem.build_one(), source, options)
    warn_of_doubts(problem)
    require_unseen(problem.demands)
    return problem


def run(problem: BridgeProblem, campaign: Campaign) -> Document:
    result = assure(problem, appraise(problem, problem.build_one(), campaign.evaluator), campaign)
    store_judgements(campaign.store, campaign.key, [result])
    warn(doubts(result))
    warn_of_collapse(result["beyond_ultimate"])
    return result
