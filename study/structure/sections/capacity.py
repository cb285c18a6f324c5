"""Strength and ductility of a cantilever RC pier (highway specification, Part V)."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal, TypeAlias

from study.structure.sections.hinge import penetration_length, plastic_hinge
from study.structure.sections.moment_curvature import (
    MomentCurvature,
    Point,
    greatest_moment,
    moment_curvature,
)
from study.structure.sections.rules import PierRules
from study.structure.sections.shapes import Direction, Section
from study.structure.sections.shear import shear_shares
from study.structure.sections.unbuildable import require_metres, require_positive

FailureMode: TypeAlias = Literal["flexure", "shear after yielding", "shear"]

_TALLEST = 300.0  # m
_LEAST_DUCTILITY = 1.001  # of a pier that crushes first, since damage divides by δu − δy


@dataclass(frozen=True)
class PierCapacity:
    """Forces (kN) and displacements (m) at the top of the pier, in one direction."""

    section: Section
    height: float
    axial_load: float
    direction: Direction
    curve: MomentCurvature
    hinge_length: float  # Lp
    penetration_length: float  # Lsp; 0 unless the rules count it
    tension_limit: float | None  # εst
    first_yield_displacement: float  # δy0
    yield_displacement: float  # δy
    ultimate_displacement: float  # δu
    shear_capacity: float  # Ps
    static_shear_capacity: float  # Ps0: without load reversals
    rules: PierRules

    @property
    def yield_moment(self) -> float:
        """Of the elastic, perfectly plastic idealisation, so equal to the ultimate moment."""
        return self.curve.ultimate.moment

    @property
    def ultimate_strength(self) -> float:
        """Pu = Mu / h, which is also the idealisation's Py."""
        return self.yield_moment / self.height

    @property
    def stiffness(self) -> float:
        """Py / δy, kN/m."""
        return self.ultimate_strength / self.yield_displacement

    @property
    def penetration_factor(self) -> float:
        return _penetration_factor(self.penetration_length, self.height)

    @cached_property
    def peak(self) -> Point:
        """The curve's greatest moment, which may be well above Mu, since the cover is gone by then."""
        return greatest_moment(
            self.section, self.axial_load, self.direction, self.rules.motion_type, self.tension_limit
        )

    @property
    def peak_strength(self) -> float:
        return self.peak.moment / self.height

    @property
    def failure_mode(self) -> FailureMode:
        return self._mode_under(self.ultimate_strength)

    @property
    def failure_mode_at_peak(self) -> FailureMode:
        return self._mode_under(self.peak_strength)

    def _mode_under(self, force: float) -> FailureMode:
        if force <= self.shear_capacity:
            return "flexure"
        return "shear after yielding" if force <= self.static_shear_capacity else "shear"

    @property
    def lateral_capacity(self) -> float:
        """Pa: Pu, or Ps0 for a pier that fails in shear."""
        return min(self.ultimate_strength, self.static_shear_capacity)

    @property
    def shear_failure_displacement(self) -> float:
        """Where the force reaches Pa: at yield, or before it if the pier fails in shear."""
        return self.yield_displacement * self.lateral_capacity / self.ultimate_strength

    @property
    def failure_displacement(self) -> float:
        """Where the pier collapses. Only one that fails in flexure reaches δu."""
        if self.failure_mode != "flexure":
            return self.shear_failure_displacement
        return max(self.ultimate_displacement, _LEAST_DUCTILITY * self.yield_displacement)

    @property
    def weight_factor(self) -> float:
        """cp in W = Wu + cp Wp: half of the pier's weight, or all of it if it fails in shear (recalled)."""
        return 1.0 if self.failure_mode == "shear" else 0.5

    @property
    def allowable_ductility(self) -> float:
        """μa = 1 + (δu − δy) / (α δy), or 1 unless the pier fails in flexure."""
        if self.failure_mode != "flexure":
            return 1.0
        return 1 + (self.ultimate_displacement / self.yield_displacement - 1) / self.rules.alpha

    @property
    def allowable_residual_displacement(self) -> float:
        return self.rules.residual_drift * self.height

    def residual_displacement(self, ductility: float, post_yield_ratio: float = 0.0) -> float:
        """δR = cR (μr − 1)(1 − r) δy, after a response of that ductility."""
        plastic = max(ductility - 1, 0.0) * self.yield_displacement
        return self.rules.residual_factor * plastic * (1 - post_yield_ratio)


def _penetration_factor(length: float, height: float) -> float:
    """(1 + Lsp / h)², on elastic displacements: the pier bends as if it were fixed Lsp below its base."""
    return (1 + length / height) ** 2


def _first_yield_displacement(curve: MomentCurvature, height: float) -> float:
    """δy0 = ∫ φ x dx, with φ linear in the moment up to cracking, and from there to first yield."""
    crack, base = curve.cracking, curve.first_yield
    if crack.moment >= base.moment or crack.curvature >= base.curvature:
        # The bars yield as the section cracks, so only the cracked stiffness can be counted on.
        return base.curvature * height**2 / 3
    uncracked = height * crack.moment / base.moment
    cracked = height - uncracked
    above = crack.curvature * uncracked**2 / 3
    below = crack.curvature * (2 * uncracked + height) + base.curvature * (uncracked + 2 * height)
    return above + below * cracked / 6


@lru_cache(maxsize=1 << 15)
def pier_capacity(
    section: Section,
    height: float,
    axial_load: float,
    direction: Direction = "longitudinal",
    rules: PierRules = PierRules(),  # noqa: B008 (frozen)
) -> PierCapacity:
    """A pier of one section, loaded at `height` (m), with `axial_load` (kN) at its base.

    δy = δy0 Mu / My0, and δu = δy + (φu − φy) Lp (h − Lp / 2). Strain penetration raises δy0, and
    leaves δu − δy as it is.
    """
    require_positive(height=height)
    require_metres(_TALLEST, height=height)
    hinge, tension_limit = plastic_hinge(section, height, direction, rules.edition)
    curve = moment_curvature(section, axial_load, direction, rules.motion_type, tension_limit)
    penetration = penetration_length(section) if rules.strain_penetration else 0.0
    first_yield = _first_yield_displacement(curve, height) * _penetration_factor(penetration, height)
    yielding = first_yield * curve.ultimate.moment / curve.first_yield.moment
    plastic_curvature = max(curve.ultimate.curvature - curve.yielding.curvature, 0.0)
    if curve.crushes_first:
        plastic_curvature = 0.0
    concrete, hoops = shear_shares(section, height, direction, rules)
    return PierCapacity(
        section=section,
        height=height,
        axial_load=axial_load,
        direction=direction,
        curve=curve,
        hinge_length=hinge,
        penetration_length=penetration,
        tension_limit=tension_limit,
        first_yield_displacement=first_yield,
        yield_displacement=yielding,
        ultimate_displacement=yielding + plastic_curvature * hinge * (height - hinge / 2),
        shear_capacity=rules.cc * concrete + hoops,
        static_shear_capacity=concrete + hoops,
        rules=rules,
    )
