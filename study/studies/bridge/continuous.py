"""The searches of a smooth problem, and its optimum as it is stored."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from study.base.arrays import Floats
from study.campaigns.campaign import Campaign, Document
from study.campaigns.evaluator import Evaluator
from study.search import corrected, paper, staged, verified
from study.store.database import Store
from study.store.optima import store_optimum
from study.studies.bridge.appraisal import judge
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.quests import Ending, Quest, visited_by
from study.studies.bridge.searching import run_searches


def verified_quest(problem: BridgeProblem, seed: int, effort: verified.Effort = verified.THOROUGH) -> Quest:
    are_alike = problem.has_like_supports
    effort = verified.WIDE_GLANCE if effort is verified.GLANCE and not are_alike else effort
    how = {"method": "verified", "effort": effort.name, "seed": seed}
    if not problem.is_staged:
        begin = partial(verified.search, problem, seed, effort)
        return Quest(problem, how, begin, effort.most_designs(problem.space))
    stages = (corrected if problem.whole.stripes else staged).STAGES[effort.name]
    stages = stages if are_alike else replace(stages, rough_scouts=staged.ROUGH_SCOUTS[effort.name])
    if problem.whole.stripes:
        begin = partial(corrected.search, problem, seed, stages)
        return Quest(problem, how | {"corrected": True}, begin, corrected.MOST_DESIGNS)
    begin = partial(staged.search, problem, seed, stages)
    return Quest(problem, how | {"staged": True}, begin, stages.most_designs(problem.space))


def polishing_quest(problem: BridgeProblem, start: Floats) -> Quest:
    how = {"method": "verified", "warm_start": start.tolist()}
    if problem.whole.stripes:
        return Quest(problem, how, partial(corrected.polish, problem, start), corrected.MOST_DESIGNS)
    return Quest(
        problem, how, partial(verified.polish, problem, start), verified.most_polished(problem.space)
    )


def paper_quest(problem: BridgeProblem, seed: int) -> Quest:
    forms: list[Any] = [variable.form for variable in problem.variables]
    levels = np.array([form.levels or np.linspace(form.lower, form.upper, 3) for form in forms]).T
    how = {"method": "paper", "levels": levels.tolist(), "seed": seed}
    return Quest(
        problem, how, partial(paper.search, problem, levels, seed), paper.most_designs(problem.space)
    )


def settle(
    quest: Quest, ending: Ending, evaluator: Evaluator, seed: int, design: Floats | None = None
) -> Document:
    """Appraise where a search ended, or else a better `design` from elsewhere, and store the optimum."""
    problem, hashed, notes = quest.problem, quest.hashed, dict(ending.notes)
    if design is None or np.array_equal(design, ending.design):
        design = ending.design
    else:
        hashed = hashed | {"adopted": design.tolist()}
    if "predicted_peaks" in notes:
        notes["predicted_peaks"] = dict(zip(problem.responses, notes["predicted_peaks"], strict=False))
    found = {"seed": seed, **judge(problem, design, evaluator), "designs": ending.designs, **notes}
    objective = problem.objective
    return store_optimum(evaluator.store, found, hashed, objective.minimize, objective.repair_weight)


def optimise(problem: BridgeProblem, campaign: Campaign, method: str, stage: str) -> Document:
    seed = campaign.options["seed"]
    quest = (paper_quest if method == "paper" else verified_quest)(problem, seed)
    [ending] = run_searches([quest], campaign, lambda done: campaign.progress(stage, done, 1))
    optimum = settle(quest, ending, campaign.evaluator, seed)
    return optimum | (cheapest_alike([quest], optimum, campaign.store) if method == "verified" else {})


def cheapest_alike(quests: list[Quest], optimum: Document, store: Store) -> Document:
    """The searches begin with all supports alike, so what that costs takes no further analysis."""
    problem = quests[0].problem
    if not (problem.bridge.counterparts and optimum["feasible"]):
        return {}
    points, peaks = visited_by(quests, store)
    alike = (peaks <= problem.limits).all(axis=1)
    for columns in problem.bridge.counterparts.values():
        alike &= np.ptp(points[:, columns], axis=1) == 0
    if not alike.any():
        return {"alike": None}
    costs = problem.minimised(problem.build(points[alike]), peaks[alike])
    design = dict(zip(optimum["design"], points[alike][costs.argmin()].tolist(), strict=True))
    return {"alike": {"design": design, "cost": float(costs.min())}}
