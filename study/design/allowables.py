"""How far each member may move: the least of the user's limits and the specification's."""

import math
from collections.abc import Mapping

import numpy as np

from study.base.arrays import Floats, PerDesign
from study.design.members import Built, RcPier
from study.structure.lead_rubber import LeadRubberBearing
from study.structure.rubber import RubberBearing
from study.structure.sections import Direction

KHE_FLOOR = 0.4  # times the zone factor


def reduced_coefficient(khc: PerDesign, ductility: PerDesign, least: float) -> Floats:
    """khe = khc / √(2μa − 1) by equal energy, but at least `least` (highway specification, Part V)."""
    return np.maximum(khc / np.sqrt(2 * ductility - 1), least)


def allowable(
    kind: str, member: Built, direction: Direction, limits: Mapping[str, float]
) -> tuple[float, str]:
    """The allowable peak in m, infinite if there is none, and what sets it."""
    candidates = [(limits.get(kind, math.inf), "displacement")]
    values, real = member.values[direction], member.real
    if isinstance(real, LeadRubberBearing):
        candidates.append((real.stable_displacement, "buckling"))
    if isinstance(real, RubberBearing | LeadRubberBearing):
        candidates.append(
            (limits.get("shear_strain", real.rules.allowable_strain) * real.height, "shear strain")
        )
    if kind == "pier" and "ductility" in limits:
        candidates.append((limits["ductility"] * values["yield_displacement"], "ductility"))
    if isinstance(real, RcPier):
        candidates += _by_specification(real, direction, values["post_yield_ratio"])
    return min(candidates, key=lambda candidate: candidate[0])


def _by_specification(pier: RcPier, direction: Direction, post_yield_ratio: float) -> list[tuple[float, str]]:
    capacity = pier.capacity(direction)
    yielding = capacity.yield_displacement
    if capacity.failure_mode != "flexure":
        return [(capacity.shear_failure_displacement, "shear failure")]
    # The residual displacement grows in step with the ductility beyond 1.
    residual = 1 + capacity.allowable_residual_displacement / capacity.residual_displacement(
        2, post_yield_ratio
    )
    return [
        (capacity.allowable_ductility * yielding, "allowable ductility"),
        (residual * yielding, "residual"),
    ]


def static_checks(member: Built, deck_load: float, direction: Direction) -> dict[str, float]:
    """The member's checks that need no time history, each at most 1 where it is passed."""
    real = member.real
    if isinstance(real, RubberBearing) and direction == "longitudinal":
        return _pad_checks(real, deck_load) | _proportion_check(member)
    if isinstance(real, LeadRubberBearing) and direction == "longitudinal":
        buckling = real.rules.buckling_safety * deck_load / real.buckling_load
        stress = deck_load / real.area / real.rules.allowable_stress
        return {"stress": stress, "buckling": buckling} | _proportion_check(member)
    if isinstance(real, RcPier) and real.rules.least_strength:
        return {"strength": real.rules.least_strength / real.strength_ratio(direction)}
    return {}


def _proportion_check(bearing: Built) -> dict[str, float]:
    proportion = bearing.plug_proportion
    if proportion and proportion.rules.enforce_proportions:
        return {"proportions": proportion.utilisation}
    return {}


def _pad_checks(bearing: RubberBearing, deck_load: float) -> dict[str, float]:
    """The dead load's stress over what is allowed, on the pads' whole area."""
    stress = bearing.bearing_stress(deck_load)
    buckling = {"buckling": stress / bearing.buckling_stress} if bearing.layer_thickness else {}
    return {"stress": stress / bearing.rules.allowable_stress} | buckling
