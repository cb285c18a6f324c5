"""The dynamic check: the chosen design under the records, beside what the static method expects."""

from dataclasses import replace

import numpy as np

from study.base.errors import StudyError
from study.base.units import GRAVITY
from study.campaigns.campaign import Document
from study.campaigns.evaluator import Evaluator
from study.design.allowables import allowable
from study.design.members import Built
from study.inputs.designs import Designs
from study.store import keys
from study.studies.bridge.appraisal import require_converged
from study.studies.bridge.problem import BridgeProblem


def static_displacements(optimum: Document) -> dict[str, float]:
    """The deck's under khc; a bearing's by equation 5, and a foundation's under equation 4's force.

    A pier's follows the equal-energy rule behind khe: δy (1 + (khc W / Pa)²) / 2 once it has yielded.
    """
    khc = optimum["khc"]
    moves = {"deck": khc * GRAVITY * (optimum["period"] / (2 * np.pi)) ** 2}
    for support in optimum["supports"]:
        name = support["name"]
        moves[f"{name}.bearing"] = support["force"] / support["bearing"]["stiffness"]
        if pier := support.get("pier"):
            force = support["constraints"]["strength"]["demand"]
            over = khc * force / support["khe"] / pier["lateral_capacity"]
            yielding = pier["lateral_capacity"] / pier["stiffness"]
            moves[f"{name}.pier"] = yielding * (over if over <= 1 else (1 + over**2) / 2)
            moves[f"{name}.foundation"] = force / support["foundation"]["stiffness"]
    return moves


def allowed_displacements(optimum: Document) -> dict[str, float]:
    """What the constraints that are switched on allow: ua and γa Σte for a bearing, μa δy for a pier."""
    limits = {}
    for support in optimum["supports"]:
        on = {name: check["capacity"] for name, check in support["constraints"].items() if check["enforced"]}
        scales = {"displacement": 1.0, "shear_strain": support["bearing"]["height"]}
        if travels := [on[name] * scale for name, scale in scales.items() if name in on]:
            limits[f"{support['name']}.bearing"] = min(travels)
        if "strength" in on:
            yielding = on["strength"] / support["pier"]["stiffness"]
            limits[f"{support['name']}.pier"] = support["allowable_ductility"] * yielding
    return limits


def dynamic_check(
    problem: BridgeProblem, designs: Designs, optimum: Document, evaluator: Evaluator
) -> Document:
    """Along the axis. It also holds the design to the file's limits on piers, foundations and the deck."""
    loadings, names = problem.loadings, list(problem.bridge.members)
    analyses = evaluator.analyse(designs.models(), loadings)
    require_converged([analyses], replace(problem.whole, loadings=[loadings], stripes=None))
    by_record, limits = analyses.peaks[0], allowed_displacements(optimum)
    peaks = dict(zip(names, problem.demands[0].combined(by_record).tolist(), strict=True))
    for path, member in problem.bridge.members.items():
        own = problem.bridge.limits("longitudinal", problem.bridge.support_of(path))
        typed = Built(designs.member(path).values)  # the static method has the specification's own limits
        if (
            member.kind != "bearing"
            and (limit := allowable(member.kind, typed, "longitudinal", own)[0]) < np.inf
        ):
            limits[path] = min(limit, limits.get(path, limit))
    supports = optimum["supports"]
    forces = [own["bearing"]["stiffness"] * peaks[f"{own['name']}.bearing"] for own in supports]
    together = np.array(forces) * [own["count"] for own in supports]
    if not together.any():
        raise StudyError("the records do not move the bridge, so there are no forces to share")
    return {
        "records": [loading.record.name for loading in loadings],
        "combine": problem.demands[0].combine,
        "peaks": peaks,
        "static_peaks": static_displacements(optimum),
        "limits": limits,
        "broken_limits": [name for name, limit in limits.items() if peaks[name] > limit],
        "forces": forces,
        "shares": (together / together.sum()).tolist(),
        "model": analyses.model_keys[0],
        "by_record": [
            {
                "analysis": keys.analysis_keys(analyses.model_keys, loading.hashed)[0],
                "peaks": dict(zip(names, own.tolist(), strict=True)),
            }
            for loading, own in zip(loadings, by_record, strict=True)
        ],
    }
