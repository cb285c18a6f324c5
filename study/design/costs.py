"""Damage and repair cost, after Ohkubo, Tanaka and Kadota, equations 6 to 16."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from study.base.arrays import Floats, PerDesign

# The repair factor is the highest of four straight lines in the damage.
_SLOPES, _INTERCEPTS = np.array([0.0, 1.0, 2.0, 6.0]), np.array([0.0, 0.0, -1 / 3, -3.0])
_BRITTLE = 1 - 1e-9  # of its ultimate displacement: where a brittle member's damage starts


def yield_displacement(values: Mapping[str, PerDesign]) -> PerDesign:
    """Where a member's damage starts. A linear bearing's starts at zero.

    A pier that fails in shear is brittle: its damage steps from 0 to 1 at its ultimate displacement, which
    may come before it yields.
    """
    if "qd" in values:
        return values["qd"] / (values["k1"] - values["k2"])
    if "yield_moment" in values and "ultimate_displacement" in values:
        return np.minimum(values["yield_displacement"], _BRITTLE * values["ultimate_displacement"])
    return values.get("yield_displacement", 0.0)


def is_brittle(yield_displacement: float, ultimate_displacement: float) -> bool:
    """Whether a member has no damage until it fails."""
    return yield_displacement >= _BRITTLE * ultimate_displacement


def _beyond_yield(peak: PerDesign, yielding: PerDesign, ultimate: PerDesign) -> Floats:
    return np.minimum(np.subtract(peak, yielding) / np.subtract(ultimate, yielding), 1.0)


def damage(peak: PerDesign, yield_displacement: PerDesign, ultimate_displacement: PerDesign) -> Floats:
    """Equation 6: 0 up to yield and 1 from the ultimate displacement on. The safety factor is its inverse."""
    return np.maximum(_beyond_yield(peak, yield_displacement, ultimate_displacement), 0.0)


def _repair_lines(damage: Floats) -> Floats:
    return np.multiply.outer(damage, _SLOPES) + _INTERCEPTS


def repair_factor(damage: PerDesign) -> Floats:
    """Equations 12 to 14: repair cost over initial cost; 1/3 at D = 1/3, 1 at 2/3 and 3 at collapse."""
    return _repair_lines(np.asarray(damage, dtype=float)).max(axis=-1)


@dataclass(frozen=True)
class PricedMember:
    """A member and its peak in a batch of designs. With no ultimate displacement, it is never repaired."""

    name: str
    count: int
    cost: PerDesign  # of one
    peak: Floats
    yield_displacement: PerDesign = 0.0
    ultimate_displacement: PerDesign | None = None
    mean_factor: Floats | None = None  # of each record's own repair factor, in place of that of `peak`

    @property
    def initial_cost(self) -> Floats:
        return self.count * self.cost + np.zeros_like(self.peak)

    @property
    def damage(self) -> Floats:
        if self.ultimate_displacement is None:
            return 0 * self.peak
        return damage(self.peak, self.yield_displacement, self.ultimate_displacement)

    @property
    def repair_cost(self) -> Floats:
        """Equations 10 and 11."""
        return (
            repair_factor(self.damage) if self.mean_factor is None else self.mean_factor
        ) * self.initial_cost


@dataclass(frozen=True)
class Costs:
    initial: Floats  # equation 4
    repair: Floats  # equation 9
    total: Floats  # equation 16


def bridge_costs(members: Sequence[PricedMember], repair_weight: float) -> Costs:
    initial = np.sum([member.initial_cost for member in members], axis=0)
    repair = np.sum([member.repair_cost for member in members], axis=0)
    return Costs(initial, repair, initial + repair_weight * repair)
