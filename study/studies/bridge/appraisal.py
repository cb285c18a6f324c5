"""One design, analysed and set beside its limits, checks and costs, as JSON."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from study.base.arrays import Floats
from study.base.errors import StudyError
from study.campaigns.campaign import Document, warn
from study.campaigns.evaluator import Analyses, Evaluator
from study.design.checked_values import checked_values
from study.inputs.designs import Designs
from study.inputs.values import Choices
from study.store import keys
from study.studies.bridge.checks import enforces_piles
from study.studies.bridge.conditions import describe_conditions, least_limits
from study.studies.bridge.descriptions import describe_built
from study.studies.bridge.problem import BridgeProblem, Shaken
from study.studies.bridge.views import View

_ON_BOUND = 1e-3  # of its range
_MOST_LISTED = 20


def setting_of(problem: BridgeProblem) -> Document:
    """What a reader needs to make sense of the numbers."""
    main, records = problem.demands[0], [record.name for record in problem.bridge.suite.records]
    return {
        "records": records,
        "combine": main.combine,
        "confidence": main.confidence,
        **dict(problem.objective),
    }


def require_converged(analyses: Sequence[Analyses], view: View) -> None:
    """`analyses` go by demand and then any stripes, each by direction."""
    sets = [
        (loadings, [f" in the variant {name}" * bool(n) for n, name in enumerate(view.variants)])
        for loadings in view.loadings
    ]
    if view.stripes:
        sets.append((view.stripes.loadings, [f", times {level:g}," for level in view.stripes.levels]))
    for n, each in enumerate(analyses):
        for (model, loading), reason in each.failures.items():
            loadings, models = sets[n * len(sets) // len(analyses)]
            raise StudyError(
                f"the analysis under {loadings[loading].record.name}{models[model]} failed ({reason}); "
                "try a smaller motions.dt"
            )


def appraise(problem: BridgeProblem, designs: Designs, evaluator: Evaluator) -> Document:
    """Of a batch of one. Every figure comes from the design's own analyses."""
    shaken = problem.shake(designs, evaluator, forces=True)
    require_converged(shaken.analyses, problem.whole)
    allowed = dict(zip(problem.responses, problem.demands[0].allowables(designs), strict=True))
    limits = {name: limit for name, (limit, _) in allowed.items() if limit < math.inf}
    collapsed = [
        name
        for demand, peaks in zip(problem.demands, shaken.by_record, strict=False)
        for name in beyond_ultimate(problem, demand.own(designs), peaks.max(axis=(0, 1, 2)))
    ]
    appraisal: Document = {
        **describe_conditions(problem, designs, shaken, problem.whole),
        "limits": limits,
        **_costs(problem, designs, shaken.peaks),
        **_analyses(problem, shaken),
        "beyond_ultimate": list(dict.fromkeys(collapsed)),
    }
    for check in appraisal["limit_checks"]:
        if check["demand"] is None:
            appraisal["limits"] = appraisal["limits"] | {check["response"]: check["limit"]}
    appraisal["checked"] = checked_values(appraisal)
    appraisal["least_limits"] = least_limits(problem, shaken.peaks[0])
    del appraisal["record_peaks"]  # they are in `by_record`
    if not problem.is_smooth:
        appraisal["limit_reasons"] = {name: allowed[name][1] for name in limits}
        appraisal |= describe_built(problem, designs, appraisal["peaks"])
    # Built members are held to the specification, so even an analysis of them is a check.
    if problem.bridge.built or problem.bridge.file.checks.model_fields_set:
        appraisal["passed"] = not (appraisal.get("failed_checks") or appraisal["broken_limits"])
    return appraisal


def judge(problem: BridgeProblem, point: Floats, evaluator: Evaluator) -> Document:
    """A point's appraisal as an optimum. A pile check that is not enforced leaves it feasible."""
    appraisal, enforced = appraise(problem, problem.build_one(point), evaluator), enforces_piles(problem)
    failed = [
        name for name in appraisal.get("failed_checks", ()) if enforced or not name.endswith(".yielding")
    ]
    verdict = {"feasible": not (appraisal["broken_limits"] or failed), **_variables(problem, point)}
    return verdict | appraisal | ({} if problem.is_smooth else {"pile_yielding_enforced": enforced})


def beyond_ultimate(problem: BridgeProblem, designs: Designs, peaks: Floats, row: int = 0) -> list[str]:
    """The responses that reach their member's ultimate displacement."""
    members = [designs.member(path, row) for path in problem.bridge.members]
    ultimates = [
        m.values[way].get("ultimate_displacement") for way in problem.bridge.directions for m in members
    ]
    return [
        name
        for name, peak, ultimate in zip(problem.responses, peaks, ultimates, strict=False)
        if ultimate and peak >= ultimate
    ]


def warn_of_collapse(where: Sequence[str]) -> None:
    """The model keeps its strength for ever, so it must be said when a real member would not."""
    warn([collapse_notice(where)] if where else [])


def collapse_notice(where: Sequence[str]) -> str:
    listed = ", ".join(where[:_MOST_LISTED]) + " and more" * (len(where) > _MOST_LISTED)
    return (
        f"Past the ultimate displacement under at least one record: {listed}. "
        "The model does not lose strength there; a real member would."
    )


def _number(value: Any) -> float:
    return float(np.ravel(value)[0])


def _costs(problem: BridgeProblem, designs: Designs, peaks: Floats) -> Document:
    missing, members = problem.bridge.missing_for_costs, {}
    for member in problem.priced_members(designs, peaks):
        facts: Document = {"count": member.count}
        if member.ultimate_displacement is not None:
            damage, along = _number(member.damage), designs.member(member.name).along
            if problem.is_smooth:
                facts["yield_displacement"] = _number(member.yield_displacement)
            facts |= {"ultimate_displacement": along["ultimate_displacement"], "damage": damage}
            facts["safety_factor"] = 1 / damage if damage else None
        if not missing:
            facts |= {key: _number(getattr(member, key)) for key in ("initial_cost", "repair_cost")}
        members[member.name] = facts
    if missing:
        some_given = any(designs.member(path).cost is not None for path in members)
        return {"members": members, "missing_for_costs": missing if some_given else []}
    costs = vars(problem.costs(designs, peaks))
    return {f"{part}_cost": _number(cost) for part, cost in costs.items()} | {"members": members}


def _analyses(problem: BridgeProblem, shaken: Shaken) -> Document:
    models = dict(
        zip(
            ("", "transverse_"),
            (each.model_keys[:1] for each in shaken.analyses[: len(problem.bridge.directions)]),
            strict=False,
        )
    )
    by_record = [
        {f"{prefix}analysis": keys.analysis_keys(own, loading.hashed)[0] for prefix, own in models.items()}
        | {"peaks": dict(zip(problem.responses, peaks.tolist(), strict=False))}
        | {"forces": {force.name: own for force, own in zip(problem.forces, forces.tolist(), strict=True)}}
        for loading, peaks, forces in zip(
            problem.loadings, shaken.by_record[0][0, 0], shaken.forces[0][0, 0], strict=True
        )
    ]
    return {f"{prefix}model": own[0] for prefix, own in models.items()} | {"by_record": by_record}


def _variables(problem: BridgeProblem, point: Floats) -> Document:
    variables, on_bounds = dict[str, Document](), {}
    for variable, position in zip(problem.variables, problem.space.positions(point), strict=True):
        form = variable.form
        variables[variable.name] = {"min": form.lower, "max": form.upper, "unit": variable.unit}
        if isinstance(form, Choices):
            variables[variable.name]["choices"] = list(form.options)
        if min(position, 1 - position) < _ON_BOUND:
            on_bounds[variable.name] = "min" if position < 0.5 else "max"
    design = dict(zip(variables, point.tolist(), strict=True))
    return {"design": design, "variables": variables, "on_bounds": on_bounds}
