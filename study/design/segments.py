"""A pier as segments, each with its moment–curvature law (Ozaki, Nariyuki, Hirao and Matsumoto, step 2)."""

from dataclasses import dataclass

import numpy as np

from study.base.arrays import Floats
from study.design.members import Built, RcPier
from study.structure.sections import FailureMode, moment_curvature
from study.structure.segmented import Column, kink_lengths

# Mu / My0. With less, all the yielding gathers in the lowest segment, however short that is.
LEAST_HARDENING = 1.02


@dataclass(frozen=True)
class CutPier:
    """Across the axis, in kN and m. Arrays hold the section at each segment's foot, from the base up."""

    height: float
    yield_moment: Floats
    yield_curvature: Floats
    ultimate_moment: Floats
    ultimate_curvature: Floats
    lengths: Floats  # over which each curvature acts
    column: Column | None  # None for a pier that stays whole, as one segment
    failure_mode: FailureMode | None  # None if the pier's values were typed

    @property
    def feet(self) -> Floats:
        return np.linspace(0, self.height, len(self.lengths), endpoint=False)

    @property
    def _arms(self) -> Floats:
        return self.height - self.feet

    @property
    def yield_displacement(self) -> float:
        """At the top, under a load there, when the first segment yields."""
        load = np.min(self.yield_moment / self._arms)
        return self._top_displacement(load * self._arms / self.yield_moment * self.yield_curvature)

    @property
    def ultimate_displacement(self) -> float:
        """Likewise, when the first segment reaches its ultimate curvature."""
        if self.column is None:
            return self._top_displacement(self.ultimate_curvature)
        utilisation = np.min(self.ultimate_moment / self._arms) * self._arms / self.yield_moment
        plastic = np.maximum(utilisation - 1, 0) * (1 / self.column.post_yield_ratio - 1)
        return self._top_displacement((utilisation + plastic) * self.yield_curvature)

    @property
    def plastic_length(self) -> float:
        """How far up it has then yielded."""
        return self.height * max(0.0, 1 - self.yield_moment[0] / self.ultimate_moment[0])

    def _top_displacement(self, curvatures: Floats) -> float:
        return float(np.sum(curvatures * self.lengths * self._arms))


def cut_pier(pier: Built, segments: int) -> CutPier:
    """Each law runs straight to the section's first yield, then straight to its ultimate point.

    A segment's axial load is the weight above its foot. A pier stays whole if it has no section, if one
    segment is asked for, or if its section does not harden.
    """
    real = pier.real
    if not isinstance(real, RcPier) or segments == 1:
        return _whole(pier)
    weight, capacity = real.above_footing.pier_weight, real.capacity("transverse")
    curves = [
        moment_curvature(
            real.section,
            real.axial_load - below,
            "transverse",
            real.rules.motion_type,
            capacity.tension_limit,
        )
        for below in np.linspace(0, weight, segments, endpoint=False)
    ]
    points = [
        (c.first_yield.moment, c.first_yield.curvature, c.ultimate.moment, c.ultimate.curvature)
        for c in curves
    ]
    moment, curvature, last_moment, last_curvature = np.array(points).T
    if np.any(last_moment < LEAST_HARDENING * moment):
        return _whole(pier)
    # Strain penetration makes every segment more flexible, and leaves its plastic curvature as it is.
    added = (capacity.penetration_factor - 1) * curvature
    curvature, last_curvature = curvature + added, last_curvature + added * last_moment / moment
    ratio = (last_moment / moment - 1) / (last_curvature / curvature - 1)

    if capacity.failure_mode != "flexure":
        # No ductility: it is lost when it yields, or when the shear reaches Ps0 if that comes first.
        share = min(1.0, capacity.lateral_capacity * real.height / moment[0])
        last_moment, last_curvature = share * moment, share * curvature
    column = Column(moment, curvature, ratio, weight, real.cap_weight)
    lengths = real.height * kink_lengths(segments)
    return CutPier(
        real.height, moment, curvature, last_moment, last_curvature, lengths, column, capacity.failure_mode
    )


def _whole(pier: Built) -> CutPier:
    """The spring that `study analyze` has, read as a curvature over a third of the height: δ = φ h² / 3."""
    values = pier.values["transverse"]
    height, yielding, ultimate = (
        values[key] for key in ("height", "yield_displacement", "ultimate_displacement")
    )
    failure_mode = None
    if isinstance(pier.real, RcPier):
        capacity = pier.real.capacity("transverse")
        failure_mode = capacity.failure_mode
        if failure_mode != "flexure":
            ultimate = yielding * capacity.lateral_capacity / capacity.ultimate_strength
    strength = min(ultimate / yielding, 1 + values["post_yield_ratio"] * (ultimate / yielding - 1))
    law = (
        values["yield_moment"],
        3 * yielding / height**2,
        strength * values["yield_moment"],
        3 * ultimate / height**2,
    )
    moment, curvature, last_moment, last_curvature = np.array(law)[:, None]
    return CutPier(
        height, moment, curvature, last_moment, last_curvature, np.array([height / 3]), None, failure_mode
    )
