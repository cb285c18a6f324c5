"""The conditional mean spectrum (Baker): what an earthquake's spectrum is, given the peak that it reached."""

import math

from study.motions.design_spectra import Tabulated
from study.motions.hazard.attenuation import Attenuation, Earthquake, Measure

# Bradley (2011 for the PGA, 2012 for the PGV), "seen" in two public programs. They were fitted to shallow
# crustal earthquakes. Each row is the period (s) below which it holds, then a, b, c and d.
_BRADLEY: dict[Measure, tuple[tuple[float, ...], ...]] = {
    "pga": ((0.2, 1.00, 0.895, 0.06, 1.6), (math.inf, 0.97, 0.25, 0.8, 0.8)),
    "pgv": (
        (0.1, 0.73, 0.54, 0.045, 1.8),
        (0.75, 0.54, 0.81, 0.28, 1.5),
        (2.5, 0.80, 0.76, 1.1, 3.0),
        (math.inf, 0.76, 0.70, 5.0, 3.2),
    ),
}


def correlation(measure: Measure, period: float) -> float:
    """Between the scatter of the peak's logarithm and that of the spectrum's, from 0.01 to 10 s."""
    a, b, c, d = next(row[1:] for row in _BRADLEY[measure] if period < row[0])
    return (a + b) / 2 - (a - b) / 2 * math.tanh(d * math.log(period / c))


def epsilon(model: Attenuation, earthquake: Earthquake, measure: Measure, level: float) -> float:
    """By how many standard deviations the level is above the earthquake's median."""
    median = model.median(measure, earthquake.magnitude, earthquake.distance_km, earthquake.deep)
    return math.log10(level / float(median)) / model.sigma(measure, earthquake.deep)


def conditional_spectrum(
    model: Attenuation, earthquake: Earthquake, measure: Measure, level: float
) -> Tabulated:
    """log Sa = log median + ρ ε σ, in m/s² at 5% damping."""
    median, above = model.spectrum(earthquake), epsilon(model, earthquake, measure, level)
    values = (
        value * 10 ** (correlation(measure, period) * above * model.sigma(period, earthquake.deep))
        for period, value in zip(median.periods, median.values, strict=True)
    )
    # Rounded, as the median is.
    return Tabulated(median.periods, tuple(float(f"{value:.8g}") for value in values))
