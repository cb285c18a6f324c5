"""The rules that a reviewer asks of an isolated bridge, for a batch of designs. In kN, m and s.

A use is at most 1 where its rule is met. The rules of re-centring, wind and temperature are recalled.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from study.base.arrays import Floats, PerDesign
from study.base.units import GRAVITY

AASHTO_RESTORING_SHARE, AASHTO_LONGEST_PERIOD = 0.025, 6.0  # of the deck's weight; s
EUROCODE_LEAST_TRAVEL = 0.5  # d / d0
P_DELTA_SHARE = 0.25  # of a pier's strength
_HOPELESS = 1000.0  # stands for a use without end, which JSON cannot hold


@dataclass(frozen=True)
class Isolator:
    """The bearings of all the supports that one stands for. Linear ones have no strength."""

    stiffness: PerDesign  # Kd, once yielded
    strength: PerDesign  # Qd
    elastic: PerDesign  # k1

    @classmethod
    def of(cls, bearing: Mapping[str, PerDesign], count: int) -> "Isolator":
        if "qd" not in bearing:
            return cls(count * bearing["k"], 0.0, count * bearing["k"])
        return cls(count * bearing["k2"], count * bearing["qd"], count * bearing["k1"])

    def force(self, displacement: PerDesign) -> Floats:
        """On the skeleton."""
        size = np.abs(displacement)
        return np.sign(displacement) * np.minimum(self.elastic * size, self.strength + self.stiffness * size)

    def cycle_energy(self, displacement: PerDesign) -> Floats:
        """4 Qd (d − dy): the area of its loop between plus and minus this displacement."""
        yielding = np.divide(self.strength, np.maximum(np.subtract(self.elastic, self.stiffness), 1e-300))
        return 4 * self.strength * np.maximum(displacement - yielding, 0.0)


def use_of(demand: PerDesign, capacity: PerDesign) -> Floats:
    return np.divide(demand, np.maximum(capacity, np.maximum(np.divide(demand, _HOPELESS), 1e-300)))


def total_strength(isolators: Sequence[Isolator]) -> PerDesign:
    return sum(each.strength for each in isolators)


def recentring_use(
    rule: str, isolators: Sequence[Isolator], peaks: Sequence[Floats], weight: PerDesign
) -> Floats:
    """AASHTO's Σ Kd·d ≥ 0.025 W, or EN 1998-2's d / d0 ≥ 0.5 with d0 = Σ Qd / Σ Kd. Each has its own d."""
    restoring = sum(each.stiffness * peak for each, peak in zip(isolators, peaks, strict=True))
    if rule == "aashto":
        return use_of(AASHTO_RESTORING_SHARE * weight, restoring)
    return use_of(EUROCODE_LEAST_TRAVEL * total_strength(isolators), restoring)


def post_yield_period(isolators: Sequence[Isolator], weight: PerDesign) -> Floats:
    """Of the deck on Σ Kd alone."""
    return 2 * np.pi * np.sqrt(use_of(weight / GRAVITY, sum(each.stiffness for each in isolators)))


def still_point(isolators: Sequence[Isolator], stations: Sequence[float], strain: float) -> Floats:
    """Where the deck does not move as it expands: the bearings' forces balance, on rigid piers."""
    low, high = np.array(min(stations)), np.array(max(stations))
    for _ in range(44):
        middle = (low + high) / 2
        pull = sum(each.force(strain * (x - middle)) for each, x in zip(isolators, stations, strict=True))
        # Sliders alone may balance over a whole stretch. Then any point of it will do.
        low, high = np.where(pull >= 0, middle, low), np.where(pull <= 0, middle, high)
    return (low + high) / 2


def residual_drift(peak: Floats, pier: Mapping[str, PerDesign], factor: float) -> Floats:
    """δR / h, with δR = cR (μ − 1)(1 − r) δy (highway specification, Part V; seen)."""
    plastic = np.maximum(peak - pier["yield_displacement"], 0.0)
    return factor * plastic * (1 - pier["post_yield_ratio"]) / pier["height"]


def p_delta_share(pier: Mapping[str, float], deck_load: float, top: float, bearing: float) -> float:
    """The weights' moment over the yield moment. The deck's load is taken to move with the whole bearing."""
    return (pier["top_weight"] * top + deck_load * (top + bearing)) / pier["yield_moment"]
