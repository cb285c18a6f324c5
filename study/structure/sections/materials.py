"""Concrete and reinforcing steel, after the highway specification (Part V, 1996 and 2002). In kN and m."""

import math
from dataclasses import dataclass

import numpy as np

from study.base.errors import InputError
from study.structure.sections.rules import Edition, MotionType
from study.structure.sections.unbuildable import require_positive

MPA = 1000.0  # kN/m²

# Nominal areas of JIS G 3112 deformed bars, m².
BAR_AREAS = {
    "D6": 31.67e-6,
    "D10": 71.33e-6,
    "D13": 126.7e-6,
    "D16": 198.6e-6,
    "D19": 286.5e-6,
    "D22": 387.1e-6,
    "D25": 506.7e-6,
    "D29": 642.4e-6,
    "D32": 794.2e-6,
    "D35": 956.6e-6,
    "D38": 1140e-6,
    "D41": 1340e-6,
    "D51": 2027e-6,
}
# Design strength against Young's modulus, N/mm² (recalled).
_STRENGTHS = (21, 24, 27, 30, 40, 50, 60)
_MODULI = (23500, 25000, 26500, 28000, 31000, 33000, 35000)
TABULATED_STRENGTHS = _STRENGTHS[0], _STRENGTHS[-1]
LARGEST_CONFINING_RATIO = 0.018
_STRAIGHT = 1.001  # Ec εcc / σcc of a curve that is all but straight


def bar_diameter(area: float) -> float:
    return math.sqrt(4 * area / math.pi)


def bar_name(area: float) -> str:
    """ "D32" for the area of that bar, in m²; any other area in mm²."""
    for name, nominal in BAR_AREAS.items():
        if abs(area - nominal) < 1e-4 * nominal:
            return name
    return f"{area * 1e6:.4g} mm²"


@dataclass(frozen=True)
class Concrete:
    """`strength` is σck. Without a `modulus`, the specification's for that strength is used.

    Beyond its table the modulus goes as the cube root of the strength, much as it does within it.
    """

    strength: float = 24 * MPA
    modulus: float | None = None
    unit_weight: float = 24.5

    def __post_init__(self) -> None:
        require_positive(strength=self.strength, modulus=self.modulus, unit_weight=self.unit_weight)
        if not 5 * MPA <= self.strength <= 200 * MPA:
            raise InputError(
                f"a concrete strength of {self.strength / MPA:g} N/mm2 is outside 5 to 200 N/mm2; "
                'a bare number is in kN/m2, so write it as "24 N/mm2"'
            )
        if self.modulus and not 5_000 * MPA <= self.modulus <= 100_000 * MPA:
            raise InputError(
                f"a concrete modulus of {self.modulus / MPA:g} N/mm2 is outside 5,000 to 100,000 N/mm2; "
                'a bare number is in kN/m2, so write it as "25000 N/mm2"'
            )

    @property
    def elastic_modulus(self) -> float:
        strength = self.strength / MPA
        beyond = strength / min(max(strength, _STRENGTHS[0]), _STRENGTHS[-1])
        return self.modulus or float(np.interp(strength, _STRENGTHS, _MODULI)) * MPA * beyond ** (1 / 3)

    @property
    def flexural_strength(self) -> float:
        """σbt = 0.23 σck^⅔, in N/mm² (recalled)."""
        return 0.23 * (self.strength / MPA) ** (2 / 3) * MPA


@dataclass(frozen=True)
class Steel:
    """Elastic, then perfectly plastic. The default is SD345."""

    yield_strength: float = 345 * MPA
    modulus: float = 200_000 * MPA

    def __post_init__(self) -> None:
        require_positive(yield_strength=self.yield_strength, modulus=self.modulus)
        if not 100 * MPA <= self.yield_strength <= 2000 * MPA:
            raise InputError(
                f"a steel strength of {self.yield_strength / MPA:g} N/mm2 is outside 100 to 2000 N/mm2; "
                'a bare number is in kN/m2, so write it as "345 N/mm2"'
            )

    @property
    def yield_strain(self) -> float:
        return self.yield_strength / self.modulus


@dataclass(frozen=True)
class ConfinedConcrete:
    """Hoshikuma's curve: σ = Ec ε (1 − (ε/εcc)^(n−1) / n) up to εcc, then falling with Edes.

    It carries no tension, and nothing past the ultimate strain: that is how the cover spalls.
    """

    modulus: float
    peak_stress: float
    peak_strain: float
    falling_modulus: float
    ultimate_strain: float

    @property
    def exponent(self) -> float:
        elastic = self.modulus * self.peak_strain
        return elastic / (elastic - self.peak_stress)

    @property
    def is_straight(self) -> bool:
        return self.peak_strain <= _STRAIGHT * self.peak_stress / self.modulus


def confine(
    concrete: Concrete,
    steel: Steel,
    ratio: float,
    shape: tuple[float, float],
    motion_type: MotionType,
    edition: Edition,
) -> ConfinedConcrete:
    """The curve for the volume ratio ρs of confining steel, and the section's factors (α, β)."""
    alpha, beta = shape
    pressure = min(ratio, LARGEST_CONFINING_RATIO) * steel.yield_strength
    peak_stress = concrete.strength + 3.8 * alpha * pressure
    peak_strain = 0.002 + 0.033 * beta * pressure / concrete.strength
    falling = 11.2 * concrete.strength**2 / pressure
    if concrete.elastic_modulus * peak_strain <= peak_stress:  # no such curve: it rises straight to its peak
        peak_strain = _STRAIGHT * peak_stress / concrete.elastic_modulus
    lost = 0.5 if edition == "2012" else 0.2 if motion_type == "II" else 0.0
    ultimate = peak_strain + lost * peak_stress / falling
    return ConfinedConcrete(concrete.elastic_modulus, peak_stress, peak_strain, falling, ultimate)
