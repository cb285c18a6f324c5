"""Soil layers, and what the highway specification (Part IV, 2002) makes of their N values. In kN and m."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from study.base.arrays import Floats
from study.structure.sections.unbuildable import Unbuildable


@dataclass(frozen=True)
class SoilRules:
    """For cast-in-place piles. docs/members.md says which values are seen and which recalled."""

    modulus_per_blow: float = 2800.0  # E0 = 2800 N
    seismic_factor: float = 2.0  # α
    # Design programs find BH with α = 1 and then double kH, which makes the sway spring about 5% softer.
    static_loading_width: bool = False
    layered: bool = False  # springs from each layer's own kH, in place of the mean down to 1/β
    sand_friction_per_blow: float = 5.0
    sand_friction_limit: float = 200.0
    clay_friction_per_blow: float = 10.0
    clay_friction_limit: float = 150.0
    sand_tip_per_blow: float = 100.0
    sand_tip_limit: float = 3000.0
    cohesion_per_blow: float = 6.25
    sand_passive_factor: float = 3.0  # αp
    clay_passive_factor: float = 1.5
    shadow_factor: float = 0.5  # on the piles behind the front row, in sand


@dataclass(frozen=True)
class SoilLayer:
    """`unit_weight` is the effective one. Strengths that are not given come from the N value."""

    thickness: float
    kind: Literal["sand", "clay"]
    n_value: float
    unit_weight: float = 9.0
    cohesion: float | None = None
    friction_angle: float | None = None  # degrees

    def strength(self, rules: SoilRules) -> tuple[float, float]:
        """c and φ (rad): φ = 15° + √(15 N) ≤ 45° for sand, and c = 6.25 N for clay."""
        sand = self.kind == "sand"
        cohesion = 0.0 if sand else rules.cohesion_per_blow * self.n_value
        angle = min(15 + math.sqrt(15 * self.n_value), 45.0) if sand else 0.0
        return (
            cohesion if self.cohesion is None else self.cohesion,
            math.radians(angle if self.friction_angle is None else self.friction_angle),
        )

    def passive_coefficient(self, rules: SoilRules) -> float:
        """Coulomb's KEP on a vertical face, with a wall friction of −φ/6."""
        _, angle = self.strength(rules)
        wall = -angle / 6
        root = math.sqrt(math.sin(angle - wall) * math.sin(angle) / math.cos(wall))
        return math.cos(angle) ** 2 / (math.cos(wall) * (1 - root) ** 2)

    def skin_friction(self, rules: SoilRules) -> float:
        """f, kN/m². None is counted in a layer with N ≤ 2, unless its cohesion was measured."""
        if self.kind == "clay" and self.cohesion is not None:
            return min(self.cohesion, rules.clay_friction_limit)
        if self.n_value <= 2:
            return 0.0
        if self.kind == "sand":
            return min(rules.sand_friction_per_blow * self.n_value, rules.sand_friction_limit)
        return min(rules.clay_friction_per_blow * self.n_value, rules.clay_friction_limit)

    def tip_resistance(self, rules: SoilRules) -> float:
        """qd, kN/m²: 3 qu = 6 c in clay."""
        if self.kind == "clay":
            return 6 * self.strength(rules)[0]
        return min(rules.sand_tip_per_blow * self.n_value, rules.sand_tip_limit)


@dataclass(frozen=True)
class Soil:
    """Layers from the footing's underside down. `overburden` is the effective stress at that level."""

    layers: tuple[SoilLayer, ...]
    overburden: float = 0.0
    rules: SoilRules = SoilRules()

    @property
    def edges(self) -> Floats:
        return np.cumsum([0.0, *(layer.thickness for layer in self.layers)])

    def require_depth(self, length: float) -> None:
        if self.edges[-1] < length - 1e-9:
            detail = f"they reach {self.edges[-1]:g} m below the footing, and the piles {length:g} m"
            raise Unbuildable("the soil layers end above the pile tip", detail)

    def lengths_between(self, top: Floats | float, bottom: Floats | float) -> Floats:
        """How much of each layer (last axis) lies between two depths."""
        upper, lower = self.edges[:-1], self.edges[1:]
        return np.clip(np.asarray(bottom)[..., None], upper, lower) - np.clip(
            np.asarray(top)[..., None], upper, lower
        )

    def each(self, value: Callable[[SoilLayer], float]) -> Floats:
        return np.array([value(layer) for layer in self.layers], dtype=float)

    def tip_layer(self, length: float) -> SoilLayer:
        """The layer that the tip has entered: one that only begins there does not count."""
        self.require_depth(length)
        return self.layers[int(np.searchsorted(self.edges[1:], length - 1e-9))]

    def reaction_limits(self, depths: Floats, spacing_ratio: float, front: bool) -> Floats:
        """pHU = ηp αp (KEP σ'v + 2 c √KEP), kN/m², at each depth as if it lay in each layer (last axis).

        In sand ηp αp is the spacing square to the load, in diameters, up to αp.
        """
        rules = self.rules

        def factor(layer: SoilLayer) -> float:
            if layer.kind == "clay":
                return rules.clay_passive_factor if layer.n_value > 2 else 1.0
            return min(spacing_ratio, rules.sand_passive_factor) * (1.0 if front else rules.shadow_factor)

        stress = self.overburden + self.lengths_between(0.0, depths) @ self.each(lambda s: s.unit_weight)
        passive = self.each(lambda layer: layer.passive_coefficient(rules))
        cohesion = self.each(lambda layer: layer.strength(rules)[0])
        return self.each(factor) * (passive * stress[:, None] + 2 * cohesion * np.sqrt(passive))
