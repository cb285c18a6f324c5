"""Round lead-rubber bearings from their dimensions, in kN and m. The formulas are seen in public programs."""

import math
from dataclasses import dataclass

import scipy

from study.structure.rubber import RubberRules
from study.structure.sections import Unbuildable

_LEAST_OVERLAP = 0.2  # a displaced bearing keeps this much of its buckling load


def overlap(offset: float) -> float:
    """Ar / A of two equal circles, whose centres are this share of their diameter apart."""
    angle = 2 * math.acos(min(offset, 1.0))
    return (angle - math.sin(angle)) / math.pi


@dataclass(frozen=True)
class LeadRubberBearing:
    """`count` equal bearings on one support, each with one plug. They share its dead `load`."""

    diameter: float  # of the bonded rubber
    plug_diameter: float
    layers: int
    layer_thickness: float
    shear_modulus: float
    count: int
    load: float
    rules: RubberRules

    def __post_init__(self) -> None:
        if self.plug_diameter >= self.diameter:
            raise Unbuildable(
                "the plug is as wide as its bearing, or wider",
                f"plug_diameter is {self.plug_diameter:g} m, and diameter {self.diameter:g} m",
            )

    @property
    def height(self) -> float:
        """Tr, of the rubber alone."""
        return self.layers * self.layer_thickness

    @property
    def plug_area(self) -> float:
        return self.count * math.pi * self.plug_diameter**2 / 4

    @property
    def area(self) -> float:
        """Of all the bearings' rubber."""
        return self.count * math.pi * self.diameter**2 / 4 - self.plug_area

    @property
    def volume(self) -> float:
        return self.area * self.height

    @property
    def stiffness(self) -> float:
        """Kd = G A / Tr."""
        return self.shear_modulus * self.area / self.height

    @property
    def strength(self) -> float:
        """Qd = σL π Di² / 4."""
        return self.rules.lead_stress * self.plug_area

    @property
    def ultimate_displacement(self) -> float:
        return self.rules.rupture_strain * self.height

    @property
    def shape_factor(self) -> float:
        """S = (D² − Di²) / (4 D t)."""
        return (self.diameter**2 - self.plug_diameter**2) / (4 * self.diameter * self.layer_thickness)

    @property
    def compression_modulus(self) -> float:
        """1 / Ec = 1 / (6 G S² F) + 4 / (3 K), where F allows for the hole."""
        r = self.diameter / self.plug_diameter
        ring = (r**2 + 1) / (r - 1) ** 2 + (1 + r) / ((1 - r) * math.log(r))
        return 1 / (
            1 / (6 * self.shear_modulus * self.shape_factor**2 * ring) + 4 / (3 * self.rules.bulk_modulus)
        )

    @property
    def buckling_load(self) -> float:
        """Pcr = π √(G A · Ec I / 3) / Tr, of all the bearings at rest."""
        inertia = self.count * math.pi * (self.diameter**4 - self.plug_diameter**4) / 64
        shear, bending = self.shear_modulus * self.area, self.compression_modulus * inertia / 3
        return math.pi * math.sqrt(shear * bending) / self.height

    def displaced_buckling_load(self, displacement: float) -> float:
        """Pcr · max(Ar / A, 0.2)."""
        return self.buckling_load * max(overlap(displacement / self.diameter), _LEAST_OVERLAP)

    @property
    def stable_displacement(self) -> float:
        """Up to which it carries its load with the rules' margin; at most its diameter."""
        needed = self.rules.displaced_buckling_safety * self.load / self.buckling_load
        if needed <= _LEAST_OVERLAP:
            return self.diameter
        # One that buckles at rest still gets a limit, so that a search can tell how far off it is.
        return self.diameter * float(
            scipy.optimize.brentq(lambda offset: overlap(offset) - min(needed, 0.99), 0, 1)
        )
