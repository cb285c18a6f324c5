"""One built design, analysed in each direction and set beside its limits, checks and costs."""

import math

from study.base.arrays import Floats
from study.base.errors import StudyError
from study.campaigns.campaign import Document
from study.campaigns.evaluator import Evaluator
from study.design.members import RcPier
from study.inputs.design_study import BuiltBridge
from study.motions.design_spectra import design_spectrum
from study.store import keys
from study.studies.bridge.appraisal import GOVERNS, beyond_ultimate
from study.studies.bridge.built_problem import DesignProblem, Shaken, response_name
from study.studies.bridge.checks import pile_checks, utilisations
from study.studies.bridge.descriptions import describe_check, describe_member
from study.studies.bridge.editions import editions


def appraise_design(problem: DesignProblem, design: Floats, evaluator: Evaluator) -> Document:
    """With the keys of a plain bridge's appraisal. Every figure comes from the design's own analyses."""
    bridge = problem.study.build(design)
    shaken = problem.shake([bridge], evaluator)
    for analyses in shaken.analyses:
        for (_, loading), reason in analyses.failures.items():
            record = problem.loadings[loading].record.name
            raise StudyError(f"the analysis under {record} failed ({reason}); try a smaller motions.dt")
    peaks = dict(zip(problem.responses, shaken.peaks[0].tolist(), strict=True))
    allowed = dict(zip(problem.responses, problem.allowables(bridge), strict=True))
    limits = {name: limit for name, (limit, _) in allowed.items() if limit < math.inf}
    [uses] = utilisations(problem, [bridge], piles=True)
    failed = [name for name, use in uses.items() if use > 1]
    broken = [name for name, limit in limits.items() if peaks[name] > limit]
    appraisal = {
        "directions": list(problem.study.directions),
        "peaks": peaks,
        "limits": limits,
        "limit_reasons": {name: allowed[name][1] for name in limits},
        "broken_limits": broken,
        "governing_limits": [
            name for name, limit in limits.items() if GOVERNS * limit <= peaks[name] <= limit
        ],
        "utilisations": uses,
        "failed_checks": failed,
        # Real members are held to the specification, so even an analysis of them is a check.
        **({"passed": not (failed or broken)} if problem.study.real_members() else {}),
        "pile_yielding": [describe_check(check) for check in pile_checks(problem, [bridge])[0]],
        "real_members": _real_members(bridge, peaks),
        "editions": _editions(problem, bridge),
        **_costs(problem, bridge, shaken.peaks),
        **_analyses(problem, shaken),
    }
    return appraisal | {"beyond_ultimate": beyond_ultimate(appraisal), "warnings": _warnings(appraisal)}


def _editions(problem: DesignProblem, bridge: BuiltBridge) -> list[Document]:
    study, piles = problem.study.bridge, problem.study.file.pile_yielding
    target = design_spectrum(study.target_spectrum) if study.target_spectrum else None
    members = [member.real for _, _, member in bridge.members() if member.real]
    checks = {"coefficients": bool(piles), "yielding": bool(piles)}
    return editions(members, study.records, target, **checks) if members else []


def _warnings(appraisal: Document) -> list[str]:
    """Those of the members, each text once; and pile checks that the pier's greatest moment would change."""
    owners: dict[str, list[str]] = {}
    for path, member in appraisal["real_members"].items():
        for text in member.get("warnings", ()):
            owners.setdefault(text, []).append(path)
    return [f"{', '.join(paths)}: {text}" for text, paths in owners.items()] + [
        f"{response_name(check['direction'], check['support'])}.foundation: With the pier's greatest moment, "
        f"khp is {peak['pier_coefficient']:.2f}, not {check['pier_coefficient']:.2f}, and the foundation "
        f"{peak['verdict']}: it {'passes' if peak['passed'] else 'FAILS'}."
        for check in appraisal["pile_yielding"]
        if (peak := check["at_peak"])["verdict"] != check["verdict"]
    ]


def _real_members(bridge: BuiltBridge, peaks: dict[str, float]) -> Document:
    members = {}
    for _, path, member in bridge.members():
        if member.real:
            members[path] = describe_member(member)
        if isinstance(member.real, RcPier):
            for way, values in member.values.items():
                ductility = peaks[response_name(way, path)] / values["yield_displacement"]
                residual = member.real.capacity(way).residual_displacement(
                    ductility, values["post_yield_ratio"]
                )
                members[path][way] |= {"ductility": ductility, "residual_displacement": residual}
    return members


def _costs(problem: DesignProblem, bridge: BuiltBridge, peaks: Floats) -> Document:
    missing = problem.study.missing_for_costs()
    members = {}
    for priced, (_, path, member) in zip(
        problem.priced_members([bridge], peaks), bridge.members(), strict=True
    ):
        facts: Document = {"count": priced.count}
        if priced.ultimate_displacement is not None:
            damage = float(priced.damage[0])
            facts |= {"ultimate_displacement": member.along["ultimate_displacement"], "damage": damage}
            facts["safety_factor"] = 1 / damage if damage else None
        if not missing:
            facts |= {
                "initial_cost": float(priced.initial_cost[0]),
                "repair_cost": float(priced.repair_cost[0]),
            }
        members[path] = facts
    if missing:
        some_given = any(member.cost is not None for _, _, member in bridge.members())
        return {"members": members, "missing_for_costs": missing if some_given else []}
    costs = problem.costs([bridge], peaks)
    return {f"{part}_cost": float(getattr(costs, part)[0]) for part in ("initial", "repair", "total")} | {
        "members": members
    }


def _analyses(problem: DesignProblem, shaken: Shaken) -> Document:
    prefixes = ("", "transverse_")
    by_record = [
        {
            f"{prefix}analysis": keys.analysis_keys(analyses.model_keys, loading.hashed)[0]
            for prefix, analyses in zip(prefixes, shaken.analyses, strict=False)
        }
        | {"peaks": dict(zip(problem.responses, own.tolist(), strict=True))}
        for loading, own in zip(problem.loadings, shaken.by_record[0], strict=True)
    ]
    models = {
        f"{prefix}model": each.model_keys[0] for prefix, each in zip(prefixes, shaken.analyses, strict=False)
    }
    return models | {"by_record": by_record}
