"""Cells with choices or real members. Each is optimised as `study optimize` would, then tries the others'."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from study.base.errors import InputError
from study.campaigns.campaign import Campaign, Document
from study.studies.bridge.built_problem import DesignProblem
from study.studies.bridge.discrete import identity, judge, keep
from study.studies.bridge.optimize import Plan, find_optimum
from study.studies.sweep.file import Place


def optimise_real_cells(plans: Mapping[Place, Plan], campaign: Campaign, seed: int) -> dict[Place, Document]:
    optima = {
        place: find_optimum(replace(plan, stage=f"Cell {n} of {len(plans)}"), campaign, "verified", seed)
        for n, (place, plan) in enumerate(plans.items(), 1)
    }
    offered = {tuple(each["design"].items()): each for each in optima.values()}.values()
    for n, (place, plan) in enumerate(plans.items()):
        campaign.progress("Trading designs", n, len(plans))
        assert isinstance(plan.problem, DesignProblem)
        optima[place] = _best_of(plan.problem, optima[place], list(offered), campaign, seed)
    return optima


def _best_of(
    problem: DesignProblem, own: Document, offered: list[Document], campaign: Campaign, seed: int
) -> Document:
    cost, best = f"{own['minimize']}_cost", own
    for other in offered:
        if other["variables"] != own["variables"] or other["design"] == own["design"]:
            continue
        try:
            judged = judge(problem, np.array(list(other["design"].values())), campaign)
        except InputError:  # it cannot be built with this cell's values
            continue
        if judged["feasible"] and not (best["feasible"] and best[cost] <= judged[cost]):
            best = own | judged
    if best is own:
        return own
    hashed = identity(problem, "verified", seed) | {"adopted": best["design"]}
    return keep(problem, hashed, {key: value for key, value in best.items() if key != "key"}, campaign)
