"""Laminated rubber bearings from their dimensions (highway bearing practice). In kN and m."""

from dataclasses import dataclass

from study.base.errors import InputError
from study.structure.sections.unbuildable import require_positive


@dataclass(frozen=True)
class RubberRules:
    """The two strains are Ohkubo, Tanaka and Kadota's; the rest is recalled."""

    allowable_strain: float = 2.5
    rupture_strain: float = 5.0
    allowable_stress: float = 8000.0
    buckling_safety: float = 2.5
    # Of round lead-rubber bearings.
    displaced_buckling_safety: float = 1.1
    lead_stress: float = 8330.0
    bulk_modulus: float = 2e6
    # The usual diameters of a lead core, over the bearing's.
    least_plug_ratio: float = 1 / 6
    greatest_plug_ratio: float = 1 / 3
    enforce_proportions: bool = False
    rotation: float = 0.005  # rad, for the total shear strain: AASHTO's allowance for uncertainties


@dataclass(frozen=True)
class RubberBearing:
    """`count` equal pads side by side on one support. `height` is the rubber's alone, Σte.

    Only the shape factor and buckling need `layer_thickness`, te.
    """

    width_along: float
    width_across: float
    height: float
    shear_modulus: float
    count: int = 1
    layer_thickness: float | None = None
    rules: RubberRules = RubberRules()

    def __post_init__(self) -> None:
        require_positive(width_along=self.width_along, width_across=self.width_across, height=self.height)
        require_positive(shear_modulus=self.shear_modulus, count=self.count)
        require_positive(layer_thickness=self.layer_thickness)
        if (self.layer_thickness or 0) > self.height * (1 + 1e-9):
            raise InputError("one layer of rubber is thicker than the rubber's whole height")

    @property
    def area(self) -> float:
        """Of all the pads."""
        return self.count * self.width_along * self.width_across

    @property
    def volume(self) -> float:
        return self.area * self.height

    @property
    def stiffness(self) -> float:
        """k = G A / Σte, of all the pads, in either direction."""
        return self.shear_modulus * self.area / self.height

    @property
    def ultimate_displacement(self) -> float:
        return self.rules.rupture_strain * self.height

    @property
    def shape_factor(self) -> float:
        """S = a b / (2 (a + b) te)."""
        if self.layer_thickness is None:
            raise InputError("the shape factor needs the thickness of one layer of rubber")
        a, b = self.width_along, self.width_across
        return a * b / (2 * (a + b) * self.layer_thickness)

    @property
    def buckling_stress(self) -> float:
        """The allowable stress against buckling, G a S / (2.5 Σte), with a the shorter side."""
        side = min(self.width_along, self.width_across)
        return self.shear_modulus * side * self.shape_factor / (self.rules.buckling_safety * self.height)

    def bearing_stress(self, vertical_load: float) -> float:
        """Under the load on all the pads, on their whole area."""
        return vertical_load / self.area
