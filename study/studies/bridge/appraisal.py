"""One design, analysed and set beside its limits and costs."""

import logging
from collections.abc import Sequence
from typing import Any

import numpy as np

from study.base.arrays import Floats
from study.base.errors import StudyError
from study.campaigns.campaign import Document
from study.campaigns.evaluator import Evaluator
from study.store import keys
from study.studies.bridge.problem import BridgeProblem

GOVERNS = 0.995  # of its limit
_ON_BOUND = 1e-3  # of its range
_MOST_LISTED = 20

_log = logging.getLogger(__name__)


def setting_of(problem: BridgeProblem) -> Document:
    """What a reader needs to make sense of the numbers."""
    study = problem.study
    return {
        "records": [record.name for record in study.records],
        "combine": study.combine,
        "minimize": study.objective.minimize,
        "repair_weight": study.objective.repair_weight,
        "currency": study.objective.currency,
    }


def appraise(problem: BridgeProblem, design: Floats, evaluator: Evaluator) -> Document:
    """Every figure comes from the design's own analyses."""
    analyses = evaluator.analyse(problem.study.models(design[None]), problem.loadings)
    for (_, loading), reason in analyses.failures.items():
        record = problem.loadings[loading].record.name
        raise StudyError(f"the analysis under {record} failed ({reason}); try a smaller motions.dt")
    combined = problem.combine(analyses)
    peaks = dict(zip(problem.responses, combined[0].tolist(), strict=True))
    limits = problem.study.limits
    appraisal = {
        "peaks": peaks,
        "limits": limits,
        "broken_limits": [name for name, limit in limits.items() if peaks[name] > limit],
        "governing_limits": [
            name for name, limit in limits.items() if GOVERNS * limit <= peaks[name] <= limit
        ],
        **_costs(problem, design[None], combined),
        "model": analyses.model_keys[0],
        "by_record": [
            {
                "analysis": keys.analysis_keys(analyses.model_keys, loading.hashed)[0],
                "peaks": dict(zip(problem.responses, own.tolist(), strict=True)),
            }
            for loading, own in zip(problem.loadings, analyses.peaks[0], strict=True)
        ],
    }
    return appraisal | {"beyond_ultimate": beyond_ultimate(appraisal)}


def beyond_ultimate(appraisal: Document) -> list[str]:
    """The members that reach their ultimate displacement under at least one record."""
    ultimates = {name: member.get("ultimate_displacement") for name, member in appraisal["members"].items()}
    return [
        name
        for name, ultimate in ultimates.items()
        if ultimate and any(each["peaks"][name] >= ultimate for each in appraisal["by_record"])
    ]


def warn_of_collapse(where: Sequence[str]) -> None:
    """The model keeps its strength for ever, so it must be said when a real member would not."""
    if where:
        _log.warning("%s", collapse_notice(where))


def collapse_notice(where: Sequence[str]) -> str:
    listed = ", ".join(where[:_MOST_LISTED]) + " and more" * (len(where) > _MOST_LISTED)
    return (
        f"Past the ultimate displacement under at least one record: {listed}. "
        "The model does not lose strength there; a real member would."
    )


def _number(value: Any) -> float:
    return float(np.ravel(value)[0])


def _costs(problem: BridgeProblem, designs: Floats, peaks: Floats) -> Document:
    priced = not problem.study.missing_for_costs()
    members = {}
    for member in problem.priced_members(designs, peaks):
        facts: Document = {"count": member.count}
        if member.ultimate_displacement is not None:
            damage = _number(member.damage)
            facts |= {
                "yield_displacement": _number(member.yield_displacement),
                "ultimate_displacement": _number(member.ultimate_displacement),
                "damage": damage,
                "safety_factor": 1 / damage if damage else None,
            }
        if priced:
            facts |= {
                "initial_cost": _number(member.initial_cost),
                "repair_cost": _number(member.repair_cost),
            }
        members[member.name] = facts
    if not priced:
        some_given = any("cost" in member.values for member in problem.study.members.values())
        return {
            "members": members,
            "missing_for_costs": problem.study.missing_for_costs() if some_given else [],
        }
    costs = problem.costs(designs, peaks)
    totals = {f"{part}_cost": _number(getattr(costs, part)) for part in ("initial", "repair", "total")}
    return totals | {"members": members}


def describe_variables(problem: BridgeProblem, design: Floats) -> Document:
    variables, on_bounds = {}, {}
    names = [variable.name for variable in problem.study.variables]
    for variable, position in zip(problem.study.variables, problem.space.positions(design), strict=True):
        variables[variable.name] = {
            "min": variable.form.lower,
            "max": variable.form.upper,
            "unit": variable.unit,
        }
        if min(position, 1 - position) < _ON_BOUND:
            on_bounds[variable.name] = "min" if position < 0.5 else "max"
    return {
        "design": dict(zip(names, design.tolist(), strict=True)),
        "variables": variables,
        "on_bounds": on_bounds,
    }
