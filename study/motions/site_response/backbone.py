"""A soil's stress under rising strain, from its modulus curve, as straight pieces that only ever flatten."""

import math
from dataclasses import dataclass

import numpy as np

from study.base.arrays import Floats
from study.base.errors import InputError
from study.motions.site_response.ground import HardinDrnevich, SoilTable

# Each corner sends out a small shock. With 6, spectra at 0.1 s were up to 13% from a smooth curve's.
_CORNERS_A_DECADE = 16
_HYPERBOLA_DECADES = (-2.5, 2.5)  # of γ / γr: from 99.7% of G0 to 99.7% of the strength
_TABLE_TOLERANCE = 0.05  # by which the backbone may pass above a tested point


@dataclass(frozen=True)
class Backbone:
    """Straight from the origin through the corners, and at `last_slope` beyond. Stress is over G0."""

    strains: Floats
    stresses: Floats
    last_slope: float

    def __call__(self, strain: float) -> float:
        within = np.interp(strain, np.append(0.0, self.strains), np.append(0.0, self.stresses))
        return float(within + self.last_slope * max(strain - self.strains[-1], 0.0))

    @property
    def slopes(self) -> Floats:
        """Before each corner, and after the last."""
        rises = np.diff(self.stresses, prepend=0.0) / np.diff(self.strains, prepend=0.0)
        return np.append(rises, self.last_slope)


def backbone(soil: HardinDrnevich | SoilTable) -> Backbone:
    if isinstance(soil, SoilTable):
        return _of_table(soil)
    ratios = _spaced(*(10**decade for decade in _HYPERBOLA_DECADES))
    return Backbone(soil.reference_strain * ratios, soil.reference_strain * ratios / (1 + ratios), 0.0)


def _spaced(first: float, last: float) -> Floats:
    return np.geomspace(first, last, math.ceil(_CORNERS_A_DECADE * math.log10(last / first) - 1e-9) + 1)


def _of_table(soil: SoilTable) -> Backbone:
    """Beyond its end a table keeps its last slope: a short one must not pass for a weak soil."""
    tested = np.array(soil.strains)
    measured = tested * soil.modulus_ratios
    between = _spaced(tested[0], tested[-1])
    strains = np.union1d(tested, between[np.abs(np.log(between[:, None] / tested)).min(axis=1) > 0.02])
    # Straight on logarithmic axes. Over log strain alone, stress can fall between two points that rise.
    stresses = np.maximum.accumulate(np.exp(np.interp(np.log(strains), np.log(tested), np.log(measured))))
    corners = _upper_hull(strains, stresses)
    through = Backbone(strains[corners], stresses[corners], 0.0)
    for strain, stress in zip(tested.tolist(), measured.tolist(), strict=True):
        if through(strain) > (1 + _TABLE_TOLERANCE) * stress:
            raise InputError(
                "the nonlinear method needs a stress (strain × modulus ratio) that rises ever more slowly; "
                f"for that, the ratio at a strain of {strain:g} would be {through(strain) / strain:.3g}, "
                f"not {stress / strain:.3g}"
            )
    return Backbone(through.strains, through.stresses, float(through.slopes[-2]))


def _upper_hull(strains: Floats, stresses: Floats) -> list[int]:
    """The corners of the lowest concave line from the origin that no point lies above."""
    corners: list[int] = []
    start, strain, stress = 0, 0.0, 0.0
    while start < len(strains):
        corners.append(start + int(np.argmax((stresses[start:] - stress) / (strains[start:] - strain))))
        start, strain, stress = corners[-1] + 1, strains[corners[-1]], stresses[corners[-1]]
    return corners
