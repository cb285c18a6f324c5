"""One bridge with no variables left."""

import numpy as np

from study.base.errors import InputError
from study.campaigns.campaign import Campaign, Document
from study.inputs.slips import warn_once
from study.inputs.source import Source
from study.studies.bridge.appraisal import appraise, setting_of, warn_of_collapse
from study.studies.bridge.built_appraisal import appraise_design
from study.studies.bridge.built_problem import DesignProblem
from study.studies.bridge.doubts import warn_of_doubts
from study.studies.bridge.planning import is_plain
from study.studies.bridge.problem import BridgeProblem


def prepare(source: Source, options: Document) -> BridgeProblem | DesignProblem:
    if source.document.get("cases"):
        warn_once(
            source, "The file is analysed as written; [cases] are for `study optimize` and `study sweep`."
        )
    if is_plain(source):
        plain = BridgeProblem.read(source)
        _require_no_variables(plain, source)
        return plain
    problem = DesignProblem.read(source)
    _require_no_variables(problem.plain, source)
    problem.study.build()
    warn_of_doubts(problem.study, source)
    return problem


def _require_no_variables(problem: BridgeProblem, source: Source) -> None:
    if variables := problem.study.variables:
        others = f" (and so are {len(variables) - 1} more)" if len(variables) > 1 else ""
        raise InputError(
            f"{source.name}: {variables[0].name}: is still a variable{others}; give it one value, "
            "in the file or with --set, or use `study optimize`"
        )


def run(problem: BridgeProblem | DesignProblem, campaign: Campaign) -> Document:
    if isinstance(problem, DesignProblem):
        result = appraise_design(problem, np.empty(0), campaign.evaluator) | setting_of(problem.plain)
    else:
        result = appraise(problem, np.empty(0), campaign.evaluator) | setting_of(problem)
    warn_of_collapse(result["beyond_ultimate"])
    return result
