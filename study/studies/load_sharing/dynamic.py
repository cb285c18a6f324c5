"""The dynamic check: the chosen design under the records, beside what the static method expects."""

from typing import Any

import numpy as np

from study.base.errors import StudyError
from study.base.units import GRAVITY
from study.campaigns.campaign import Document
from study.campaigns.evaluator import Evaluator
from study.campaigns.loadings import Loading
from study.design.members import pier_values
from study.store import keys
from study.structure.bridge import bridges
from study.structure.models import Models
from study.studies.load_sharing.candidates import ShareStudy


def model_of(study: ShareStudy, optimum: Document) -> Models:
    """Linear bearings, and Takeda piers with their section's yield point."""
    supports = []
    for choices, support in zip(study.supports, optimum["supports"], strict=True):
        table: dict[str, Any] = {"count": support["count"]}
        table["bearing"] = {"law": "linear", "k": support["bearing"]["stiffness"]}
        if own := choices.pier:
            combination = own.genes.combination_of(optimum["design"])
            pier = own.chosen(optimum["design"])
            table["pier"] = own.genes.numbers(combination) | pier_values(pier, "longitudinal")
            table["foundation"] = own.foundation.along
        supports.append(table)
    return bridges(study.problem.deck_weight, supports)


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
    study: ShareStudy, optimum: Document, loadings: list[Loading], combine: str, evaluator: Evaluator
) -> Document:
    analyses = evaluator.analyse(model_of(study, optimum), loadings)
    for (_, loading), reason in analyses.failures.items():
        record = loadings[loading].record.name
        raise StudyError(f"the analysis under {record} failed ({reason}); try a smaller motions.dt")

    def named(response: str) -> str:
        position, dot, member = response.partition(".")
        return f"{study.supports[int(position) - 1].name}.{member}" if dot else response

    names, by_record = [named(response) for response in analyses.responses], analyses.peaks[0]
    combined = by_record.max(axis=0) if combine == "max" else by_record.mean(axis=0)
    peaks, limits = dict(zip(names, combined.tolist(), strict=True)), allowed_displacements(optimum)
    supports = optimum["supports"]
    forces = [own["bearing"]["stiffness"] * peaks[f"{own['name']}.bearing"] for own in supports]
    together = np.array(forces) * [own["count"] for own in supports]
    if not together.any():
        raise StudyError("the records do not move the bridge, so there are no forces to share")
    return {
        "records": [loading.record.name for loading in loadings],
        "combine": combine,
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
