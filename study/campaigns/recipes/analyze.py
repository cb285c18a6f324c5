"""One bridge with no variables left."""

import numpy as np

from study.base.errors import InputError
from study.campaigns.appraisal import appraise, setting_of
from study.campaigns.bridge_problem import BridgeProblem
from study.campaigns.campaign import Campaign, Document
from study.inputs.source import Source


def prepare(source: Source, options: Document) -> BridgeProblem:
    problem = BridgeProblem.read(source)
    if variables := problem.study.variables:
        others = f" (and so are {len(variables) - 1} more)" if len(variables) > 1 else ""
        raise InputError(
            f"{source.name}: {variables[0].name}: is still a variable{others}; give it one value, "
            "in the file or with --set, or use `study optimize`"
        )
    return problem


def run(problem: BridgeProblem, campaign: Campaign) -> Document:
    return appraise(problem, np.empty(0), campaign.evaluator) | setting_of(problem)
