"""Whether a pile foundation may yield, after the highway specification as the second paper applies it.

A foundation passes if it stays elastic under the pier's strength. If the pier has strength to spare it may
yield instead, within limits on its ductility (equation 1), sway (equation 2) and rotation (equation 3).
"""

from dataclasses import dataclass

from study.design.allowables import KHE_FLOOR, reduced_coefficient
from study.structure.piles import FoundationPushover, FoundationSprings, Superstructure
from study.structure.sections import PierCapacity


@dataclass(frozen=True)
class YieldingRules:
    """The three limits and the strength margin are the paper's; the other two factors are recalled."""

    overstrength: float = 1.1
    strength_margin: float = 1.5
    reduction: float = 2 / 3
    ductility: float = 4.0
    displacement: float = 0.4
    rotation: float = 0.02


@dataclass(frozen=True)
class GivenYield:
    """The user's own khyF. With no curve to read, sway and rotation grow in the springs' proportions."""

    yield_coefficient: float
    yield_sway: float
    yield_rotation: float

    def footing_at(self, ductility: float) -> tuple[float, float]:
        return ductility * self.yield_sway, ductility * self.yield_rotation


def given_yield(
    coefficient: float, springs: FoundationSprings, above: Superstructure, weight: float, thickness: float
) -> GivenYield:
    """The elastic movement of a footing of that weight and thickness, at the yield coefficient."""
    force, moment = (coefficient * load for load in above.loads_on(weight, thickness))
    determinant = springs.sway * springs.rocking - springs.coupling**2
    sway = (springs.rocking * force - springs.coupling * moment) / determinant
    return GivenYield(coefficient, sway, (springs.sway * moment - springs.coupling * force) / determinant)


@dataclass(frozen=True)
class YieldingCheck:
    yield_coefficient: float  # khyF
    pier_coefficient: float  # 1.1 Pu / W
    design_coefficient: float  # khcF
    pier_strength: float  # Pu
    spare_strength: float  # 1.5 khe W: from here on the pier has strength to spare
    ductility: float  # μFr
    displacement: float  # δF0
    rotation: float  # φF0
    rules: YieldingRules

    @property
    def yields(self) -> bool:
        return self.yield_coefficient < self.pier_coefficient

    @property
    def may_yield(self) -> bool:
        return self.pier_strength >= self.spare_strength

    @property
    def utilisation(self) -> float:
        """At most 1 if it passes: the better of staying elastic, and yielding within every limit."""
        yielding = max(
            self.spare_strength / self.pier_strength,
            self.ductility / self.rules.ductility,
            self.displacement / self.rules.displacement,
            self.rotation / self.rules.rotation,
        )
        return min(self.pier_coefficient / self.yield_coefficient, yielding)

    @property
    def passed(self) -> bool:
        return self.utilisation <= 1

    @property
    def verdict(self) -> str:
        if not self.yields:
            return "stays elastic"
        if not self.may_yield:
            return "yields, and the pier has no strength to spare"
        return "may yield, within the limits" if self.passed else "yields beyond the limits"


def check_yielding(
    foundation: FoundationPushover | GivenYield,
    pier: PierCapacity,
    above: Superstructure,
    khc: float,
    zone_factor: float,
    rules: YieldingRules,
) -> YieldingCheck:
    """`khc` is the design coefficient before ductility, so khe = khc / √(2μa − 1) ≥ 0.4 cz.

    μFr = (1 + (khcF / khyF)²) / 2 by equal energy, or khcF / khyF while that is under 1.
    """
    weight = above.equivalent_weight
    khe = float(reduced_coefficient(khc, pier.allowable_ductility, KHE_FLOOR * zone_factor))
    demand = rules.reduction * khc / foundation.yield_coefficient
    ductility = (1 + demand**2) / 2 if demand > 1 else demand
    displacement, rotation = foundation.footing_at(ductility)
    return YieldingCheck(
        yield_coefficient=foundation.yield_coefficient,
        pier_coefficient=rules.overstrength * pier.ultimate_strength / weight,
        design_coefficient=rules.reduction * khc,
        pier_strength=pier.ultimate_strength,
        spare_strength=rules.strength_margin * khe * weight,
        ductility=ductility,
        displacement=abs(displacement),
        rotation=abs(rotation),
        rules=rules,
    )
