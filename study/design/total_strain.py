"""AASHTO's total shear strain of a rubber bearing in an earthquake, γc + γs + 0.5 γr (recalled)."""

from dataclasses import dataclass

from study.structure.lead_rubber import LeadRubberBearing
from study.structure.rubber import RubberBearing

AASHTO_TOTAL_STRAIN = 5.5
_COMPRESSION_COEFFICIENT = 1.0  # Dc
_ROUND_ROTATION_COEFFICIENT, _RECTANGULAR_ROTATION_COEFFICIENT = 0.375, 0.5  # Dr


@dataclass(frozen=True)
class ShearStrains:
    compression: float  # γc = Dc σ / (G S)
    displacement: float  # γs = d / Tr
    rotation: float  # γr = Dr B² θ / (t Tr)

    @property
    def total(self) -> float:
        return self.compression + self.displacement + 0.5 * self.rotation


def shear_strains(bearing: object, load: float, stiffness: float, displacement: float) -> ShearStrains | None:
    """None unless it is a rubber bearing whose layers are known. The deck rotates about its transverse axis.

    `load` and `stiffness` (Kd) are those of one support. G is taken from Kd = G A / Tr, so that it follows
    a property variant.
    """
    if not isinstance(bearing, RubberBearing | LeadRubberBearing) or not bearing.layer_thickness:
        return None
    if isinstance(bearing, LeadRubberBearing):
        width, coefficient = bearing.diameter, _ROUND_ROTATION_COEFFICIENT
    else:
        width, coefficient = bearing.width_along, _RECTANGULAR_ROTATION_COEFFICIENT
    stress, modulus = load / bearing.area, stiffness * bearing.height / bearing.area
    return ShearStrains(
        compression=_COMPRESSION_COEFFICIENT * stress / (modulus * bearing.shape_factor),
        displacement=displacement / bearing.height,
        rotation=coefficient * width**2 * bearing.rules.rotation / (bearing.layer_thickness * bearing.height),
    )
