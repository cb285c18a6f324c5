"""One bridge with no variables left."""

from study.campaigns.campaign import Campaign, Document
from study.inputs.slips import warn_once
from study.inputs.source import Source
from study.studies.bridge.appraisal import appraise, setting_of, warn_of_collapse
from study.studies.bridge.doubts import warn_if_changed, warn_of_doubts
from study.studies.bridge.problem import BridgeProblem


def prepare(source: Source, options: Document) -> BridgeProblem:
    if source.document.get("cases"):
        text = "The file is analysed as written; [cases] are for `study optimize` and `study sweep`."
        warn_once(source, text)
    problem = BridgeProblem.read(source)
    warn_if_changed(problem.build_one(), source, options)
    warn_of_doubts(problem)
    return problem


def run(problem: BridgeProblem, campaign: Campaign) -> Document:
    result = appraise(problem, problem.build_one(), campaign.evaluator) | setting_of(problem)
    warn_of_collapse(result["beyond_ultimate"])
    return result
