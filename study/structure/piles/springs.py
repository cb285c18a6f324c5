"""Springs and axial capacities of cast-in-place piles (highway specification, Part IV, 2002)."""

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import lru_cache

import numpy as np
import scipy

from study.base.arrays import Floats
from study.structure.piles.group import PileGroup
from study.structure.piles.layered import head_springs
from study.structure.sections import Direction, Unbuildable

_PLATE = 0.3  # m: the loading plate that kH0 refers to
_LONG_PILE = 3.0  # βL from which a pile acts as if it had no end
_LAYERING_TOLERANCE = 0.05
_WATER = 10.0  # kN/m³


@dataclass(frozen=True)
class FoundationSprings:
    """On the footing's sway and rotation at the pile heads: kN/m, kN/rad and kN·m/rad."""

    sway: float
    coupling: float
    rocking: float


def _rigidity(group: PileGroup) -> float:
    return group.section.concrete.elastic_modulus * group.section.second_moment("longitudinal")


@lru_cache(maxsize=4096)
def subgrade(group: PileGroup) -> tuple[float, Floats]:
    """β, and each layer's kH = kH0 (BH / 0.3)^−¾ in kN/m³, with kH0 = α E0 / 0.3 and BH = √(D / β).

    β = (kH D / 4EI)^¼ takes the mean kH down to 1/β, so the three are solved together.
    """
    soil, rules, diameter = group.soil, group.soil.rules, group.diameter
    plate_moduli = soil.each(lambda layer: rules.modulus_per_blow * layer.n_value / _PLATE)

    def moduli(depth: float, alpha: float) -> Floats:
        return alpha * plate_moduli * (math.sqrt(diameter * depth) / _PLATE) ** -0.75

    def beta(depth: float, layer_moduli: Floats) -> float:
        mean = float(soil.lengths_between(0.0, depth) @ layer_moduli) / depth
        return (mean * diameter / (4 * _rigidity(group))) ** 0.25

    def solve(product: Callable[[float], float]) -> float:
        if product(group.length) < 1:
            raise _too_short(group, "the soil hardly holds them")
        return float(scipy.optimize.brentq(lambda depth: product(depth) - 1, 1e-6, group.length, xtol=1e-12))

    alpha = 1.0 if rules.static_loading_width else rules.seismic_factor
    loaded_depth = solve(lambda depth: depth * beta(depth, moduli(depth, alpha)))
    seismic = moduli(loaded_depth, rules.seismic_factor)
    depth = solve(lambda depth: depth * beta(depth, seismic))
    if group.length < _LONG_PILE * depth and not rules.layered:
        remedy = f"they need {_LONG_PILE:g} unless rules.soil.layered is true"
        raise _too_short(group, f"βL is {group.length / depth:.2f}, and {remedy}")
    return 1 / depth, seismic


def _too_short(group: PileGroup, why: str) -> Unbuildable:
    detail = f"for piles of {group.diameter:g} m by {group.length:g} m, {why}"
    return Unbuildable("the piles are too short for the spring formulas", detail)


def axial_stiffness(group: PileGroup) -> float:
    """Kv = (0.031 L/D − 0.15) A E / L of one pile; L/D under 10 counts as 10 (recalled)."""
    factor = 0.031 * max(group.length / group.diameter, 10.0) - 0.15
    return factor * group.section.area * group.section.concrete.elastic_modulus / group.length


@lru_cache(maxsize=4096)
def axial_capacities(group: PileGroup) -> tuple[float, float]:
    """Push-in and pull-out capacity of one pile, kN: the soil's, or the pile's own if that is less."""
    soil, section = group.soil, group.section
    frictions = soil.each(lambda layer: layer.skin_friction(soil.rules))
    shaft = section.perimeter * float(soil.lengths_between(0.0, group.length) @ frictions)
    tip = section.area * soil.tip_layer(group.length).tip_resistance(soil.rules)
    weight = section.area * group.length * max(section.concrete.unit_weight - _WATER, 0.0)
    bars = section.steel_area * section.steel.yield_strength
    return min(shaft + tip, 0.85 * section.concrete.strength * section.area + bars), min(shaft + weight, bars)


def _uniform_springs(group: PileGroup) -> tuple[float, float, float]:
    """n long piles in soil of the mean kH: sway n 4EIβ³, coupling −n 2EIβ², rocking n 2EIβ."""
    beta, rigidity = subgrade(group)[0], group.piles * _rigidity(group)
    return 4 * rigidity * beta**3, -2 * rigidity * beta**2, 2 * rigidity * beta


def _layered_springs(group: PileGroup) -> tuple[float, ...]:
    lengths, beddings = group.soil.lengths_between(0.0, group.length), group.diameter * subgrade(group)[1]
    layers = tuple(zip(lengths.tolist(), beddings.tolist(), strict=True))
    return tuple(group.piles * each for each in head_springs(_rigidity(group), layers))


def foundation_springs(
    group: PileGroup, direction: Direction = "longitudinal", *, layered: bool | None = None
) -> FoundationSprings:
    """Piles with fixed heads. Their axial stiffness adds Kv Σx² to the rocking."""
    layered = group.soil.rules.layered if layered is None else layered
    sway, coupling, bending = (_layered_springs if layered else _uniform_springs)(group)
    axial = axial_stiffness(group) * float(np.sum(group.offsets(direction) ** 2))
    return FoundationSprings(sway, coupling, axial + bending)


def layering_doubts(group: PileGroup) -> list[str]:
    """A warning, if the mean kH is used and is a poor stand-in for the layers."""
    if group.soil.rules.layered:
        return []
    mean, exact = (asdict(foundation_springs(group, layered=way)) for way in (False, True))
    errors = {name: mean[name] / exact[name] - 1 for name in mean}
    off = [
        f"{abs(error):.0%} too {'stiff' if error > 0 else 'soft'} in {name}"
        for name, error in errors.items()
        if abs(error) > _LAYERING_TOLERANCE
    ]
    if not off:
        return []
    return [
        f"With the mean kH, the piles are {' and '.join(off)} beside a beam on each layer's own springs. "
        "Set rules.soil.layered = true to use that solution."
    ]
