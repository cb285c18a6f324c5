"""The attenuation model of Kanno et al. (2006), for Japan. Its coefficients are "seen" in public programs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from study.base.arrays import Floats
from study.motions.design_spectra import Tabulated

Measure: TypeAlias = Literal["pga", "pgv"]
# A peak value, or the 5%-damped acceleration at a period (s).
Ordinate: TypeAlias = Measure | float

DEEP_KM = 30.0  # earthquakes below this depth take the deep coefficients
LARGEST_MAGNITUDE = 8.2  # in the records that it was fitted to; recalled
_CENTI = 0.01  # the model is in gal and cm/s

# Shallow a, b, c, d, σ; deep a, b, c, σ; site p, q.
KANNO_2006: Mapping[Ordinate, tuple[float, ...]] = {
    "pga": (0.556, -0.00307, 0.256, 0.00547, 0.366, 0.409, -0.00389, 1.56, 0.397, -0.5514, 1.349),
    "pgv": (0.702, -0.000925, -1.93, 0.00217, 0.321, 0.552, -0.00324, -0.571, 0.356, -0.7057, 1.765),
    0.05: (0.540, -0.00354, 0.479, 0.00611, 0.374, 0.394, -0.00404, 1.76, 0.418, -0.3244, 0.7962),
    0.1: (0.520, -0.00409, 0.847, 0.00732, 0.404, 0.377, -0.00431, 2.12, 0.461, -0.3199, 0.7776),
    0.15: (0.518, -0.00380, 0.892, 0.00595, 0.405, 0.388, -0.00436, 2.12, 0.455, -0.5308, 1.276),
    0.2: (0.535, -0.00339, 0.761, 0.00525, 0.401, 0.401, -0.00422, 2.02, 0.438, -0.6831, 1.647),
    0.3: (0.556, -0.00258, 0.505, 0.00389, 0.392, 0.425, -0.00378, 1.75, 0.415, -0.8045, 1.963),
    0.4: (0.577, -0.00212, 0.262, 0.00329, 0.404, 0.445, -0.00338, 1.49, 0.407, -0.8676, 2.131),
    0.5: (0.593, -0.00161, 0.0375, 0.00216, 0.405, 0.471, -0.00303, 1.19, 0.404, -0.9094, 2.247),
    0.7: (0.634, -0.00118, -0.370, 0.00215, 0.413, 0.512, -0.00262, 0.718, 0.401, -0.9622, 2.407),
    1.0: (0.710, -0.000878, -1.04, 0.00208, 0.406, 0.574, -0.00223, 0.0794, 0.405, -0.9264, 2.322),
    1.5: (0.773, -0.000518, -1.70, 0.00167, 0.398, 0.640, -0.00195, -0.632, 0.405, -0.8531, 2.121),
    2.0: (0.804, -0.000356, -2.08, 0.00195, 0.387, 0.680, -0.00171, -1.12, 0.399, -0.7756, 1.921),
    3.0: (0.862, -0.000197, -2.72, 0.00207, 0.378, 0.729, -0.00169, -1.72, 0.387, -0.6845, 1.699),
    5.0: (0.916, -0.000360, -3.35, 0.00303, 0.377, 0.818, -0.00167, -2.70, 0.346, -0.5861, 1.456),
}


@dataclass(frozen=True)
class Earthquake:
    """What shapes a wave: the moment magnitude, the distance to the fault, and whether it is deep."""

    magnitude: float
    distance_km: float
    deep: bool = False


@dataclass(frozen=True)
class Attenuation:
    """log Y = a M + b X − log(X + d · 10^(M/2)) + c + p log Vs30 + q, with a normal scatter σ in log Y.

    Y is the peak of the two horizontal components' vector sum, times `component_factor`.
    """

    vs30: float = 400.0  # m/s, of the bedrock
    truncation: float = 3.0  # the scatter is cut off at this many σ each way
    component_factor: float = 1.0
    coefficients: Mapping[Ordinate, tuple[float, ...]] = field(default_factory=lambda: KANNO_2006)

    def median(self, ordinate: Ordinate, magnitude: ArrayLike, distance_km: ArrayLike, deep: bool) -> Floats:
        """In m/s², or m/s for the PGV."""
        row = self.coefficients[ordinate]
        a, b, c, d = (*row[5:8], 0.0) if deep else row[:4]
        p, q = row[9:]
        m, x = np.asarray(magnitude, dtype=np.float64), np.asarray(distance_km, dtype=np.float64)
        log = a * m + b * x - np.log10(x + d * 10 ** (m / 2)) + c + p * np.log10(self.vs30) + q
        return self.component_factor * _CENTI * 10**log

    def sigma(self, ordinate: Ordinate, deep: bool) -> float:
        """The standard deviation of log10 Y."""
        return self.coefficients[ordinate][8 if deep else 4]

    def spectrum(self, earthquake: Earthquake) -> Tabulated:
        """The median 5%-damped acceleration (m/s²) by period."""
        periods = sorted(each for each in self.coefficients if not isinstance(each, str))
        medians = (
            self.median(period, earthquake.magnitude, earthquake.distance_km, earthquake.deep)
            for period in periods
        )
        # Rounded, so that a last bit of another processor's `log` does not make another wave.
        return Tabulated(tuple(periods), tuple(float(f"{median:.8g}") for median in medians))
