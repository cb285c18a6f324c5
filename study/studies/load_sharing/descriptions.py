"""Load-sharing designs as JSON."""

import math

import numpy as np

from study.base.arrays import Ints
from study.campaigns.campaign import Document
from study.studies.load_sharing import method
from study.studies.load_sharing.candidates import ShareStudy
from study.studies.load_sharing.method import CONSTRAINTS, Assessment, assess


def outline(study: ShareStudy, assessed: Assessment, row: int) -> Document:
    """The two objectives of one design. Its share error is the root mean square over the supports."""
    return {
        "period": float(assessed.period[row]),
        "khc": float(assessed.khc[row]),
        "shares": assessed.shares[row].tolist(),
        "share_error": math.sqrt(assessed.squared_error[row] / len(study.supports)),
        "largest_share_error": float(np.abs(assessed.shares[row] - study.static.targets).max()),
    }


def gene_values(study: ShareStudy, design: Ints) -> dict[str, float]:
    """By variable name, such as "P1.bearing.layers"."""
    values: dict[str, float] = {}
    for support, picks in zip(study.supports, design, strict=True):
        for genes, numbers in zip(support.genes, support.numbers(*picks).values(), strict=True):
            values |= {gene.name: numbers[gene.key] for gene in genes.variables}
    return values


def describe_trade_off(study: ShareStudy, designs: Ints) -> list[Document]:
    assessed = assess(study.static, designs)
    return [
        outline(study, assessed, n) | {"design": gene_values(study, own)} for n, own in enumerate(designs)
    ]


def describe_design(study: ShareStudy, design: Ints) -> Document:
    assessed, values = assess(study.static, design[None]), gene_values(study, design)
    variables = [variable for own in study.supports for genes in own.genes for variable in genes.variables]
    ranges = {v.name: {"min": v.form.lower, "max": v.form.upper, "unit": v.unit} for v in variables}
    supports = [_support(study, assessed, n, *picks) for n, picks in enumerate(design)]
    objective = study.weights.objective(assessed.khc[0], assessed.squared_error[0], len(supports))
    return {
        "feasible": bool(assessed.feasible[0]),
        "targets": study.static.targets.tolist(),
        **outline(study, assessed, 0),
        "coefficient_weight": study.weights.coefficient,
        "share_weight": study.weights.share,
        "objective_value": float(objective),
        "supports": supports,
        "broken_constraints": [
            {"support": support["name"], "constraint": name, "margin": check["margin"]}
            for support in supports
            for name, check in support["constraints"].items()
            if check["enforced"] and not check["met"]
        ],
        "design": values,
        "variables": ranges,
        "on_bounds": {
            name: end
            for name, value in values.items()
            for end in ("min", "max")
            if ranges[name][end] == value
        },
    }


def _support(study: ShareStudy, assessed: Assessment, n: int, bearing: int, pier: int) -> Document:
    choices, support = study.supports[n], study.static.supports[n]
    members: Document = choices.numbers(bearing, pier)
    members["bearing"].setdefault(
        "layers", support.bearings.height[bearing] / members["bearing"]["layer_thickness"]
    )
    members["bearing"] |= {
        "height": float(support.bearings.height[bearing]),
        "stiffness": float(support.bearings.stiffness[bearing]),
    }
    if choices.pier:
        column = choices.pier.piers[pier]
        capacity = column.capacity("longitudinal")
        # The dashpots are no part of the optimum's key, so they are no part of the optimum.
        members["pier"] = {key: members["pier"][key] for key in choices.pier.genes.forms} | {
            "weight": method.pier_weight(column),
            "stiffness": capacity.stiffness,
            "lateral_capacity": capacity.lateral_capacity,
            "yield_displacement": capacity.yield_displacement,
            "ultimate_displacement": capacity.ultimate_displacement,
            "failure_mode": capacity.failure_mode,
        }
        members["foundation"] = {
            "stiffness": method.foundation_stiffness(choices.pier.foundation.along, column.height)
        }
    checks = {}
    for c, name in enumerate(CONSTRAINTS):
        demand, limit = float(assessed.demand[0, n, c]), float(assessed.capacity[0, n, c])
        if math.isfinite(limit):  # an abutment has no strength to check, and a limit may be left out
            checks[name] = {"demand": demand, "capacity": limit, "margin": 1 - demand / limit}
            checks[name]["met"] = demand / limit - 1 <= method.ROUNDING
            checks[name]["enforced"] = math.isfinite(assessed.leeway[n, c])
    return {
        "name": choices.name,
        "count": support.count,
        "deck_load": support.deck_load,
        "target": float(study.static.targets[n]),
        "share": float(assessed.shares[0, n]),
        "stiffness": float(assessed.stiffness[0, n]) / support.count,
        "allowable_ductility": float(support.substructures.ductility[pier]),
        "khe": float(assessed.khe[0, n]),
        "force": float(assessed.force[0, n]),
        **members,
        "constraints": checks,
    }
