"""`--method paper` for ranges: the first paper's one surrogate, and its optimum."""

from typing import Any

import numpy as np

from study.base.arrays import Floats
from study.campaigns.campaign import Campaign, Document
from study.search.problem import Observed
from study.search.published import paper
from study.store.tables.optima import StoredSurrogate
from study.studies.bridge.appraisal import judge
from study.studies.bridge.optimization.analysed_designs import AnalysedDesigns
from study.studies.bridge.optimization.optimum import identity, keep, reused_optimum
from study.studies.bridge.optimization.search_problem import Assessor, analyse, floored
from study.studies.bridge.optimization.surrogates import surrogate_checks, surrogate_facts, surrogate_row
from study.studies.bridge.problem import BridgeProblem


def optimum_by_surrogate(problem: BridgeProblem, campaign: Campaign) -> Document:
    forms: list[Any] = [variable.form for variable in problem.variables]
    levels = np.array([form.levels or np.linspace(form.lower, form.upper, 3) for form in forms]).T
    seed, batches = campaign.options["seed"], list[AnalysedDesigns]()
    hashed = identity(problem, "paper", seed) | {"levels": levels.tolist()}
    if stored := reused_optimum(problem, hashed, campaign):
        return stored

    def analyse_and_keep(points: Floats) -> Observed:
        observed = floored(problem, analyse(problem, points, campaign.evaluator)[0])
        batches.append(AnalysedDesigns.of(problem, points, observed.responses))
        return observed

    result = paper.search(Assessor(problem), problem.space, levels, seed, analyse_and_keep)
    row = surrogate_row(problem, result.surrogate, problem.whole)
    campaign.store.add([(StoredSurrogate, [row])])
    designs = AnalysedDesigns.joined(batches).best_first()
    found = judge(problem, result.design, campaign.evaluator) | {
        "designs": len(designs),
        "history": result.history,
        "surrogate": surrogate_facts(row),
        "checks": surrogate_checks(result.surrogate.predicted, result.surrogate.observed),
        "predicted_peaks": dict(zip(problem.responses, result.predicted.tolist(), strict=False)),
    }
    return keep(problem, hashed, found, designs, campaign)
