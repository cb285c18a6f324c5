"""Cornell's (1968) hazard analysis: how often each source makes the site's motion exceed each level."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy
from numpy.typing import ArrayLike

from study.base.arrays import Floats
from study.base.errors import InputError
from study.motions.hazard.attenuation import DEEP_KM, Attenuation, Earthquake, Measure
from study.motions.hazard.geometry import Fault, Geometry

_MAGNITUDE_STEP = 0.05


@dataclass(frozen=True)
class GutenbergRichter:
    """log N = a − b M, cut off at both ends."""

    b_value: float
    smallest: float
    largest: float

    def __post_init__(self) -> None:
        if not self.smallest < self.largest:
            raise InputError(
                f"the least magnitude, {self.smallest:g}, must be below the greatest, {self.largest:g}"
            )

    def bins(self) -> tuple[Floats, Floats]:
        """Magnitudes, and the probability of each."""
        edges = _edges(self.smallest, self.largest)
        shares = -np.diff(10 ** (-self.b_value * (edges - self.smallest)))
        return (edges[:-1] + edges[1:]) / 2, shares / shares.sum()


@dataclass(frozen=True)
class Characteristic:
    """One magnitude, or any within `spread` of it alike. On a fault it breaks the whole plane."""

    magnitude: float
    spread: float = 0.0

    def bins(self) -> tuple[Floats, Floats]:
        edges = _edges(self.magnitude - self.spread, self.magnitude + self.spread)
        return (edges[:-1] + edges[1:]) / 2, np.full(len(edges) - 1, 1 / (len(edges) - 1))


def _edges(smallest: float, largest: float) -> Floats:
    return np.linspace(
        smallest, largest, max(math.ceil((largest - smallest) / _MAGNITUDE_STEP - 1e-9), 1) + 1
    )


@dataclass(frozen=True)
class Source:
    name: str
    geometry: Geometry
    magnitudes: GutenbergRichter | Characteristic
    annual_rate: float  # of all its earthquakes, as a Poisson process

    @property
    def deep(self) -> bool:
        return self.geometry.depth_km > DEEP_KM

    def ruptures(self) -> tuple[Floats, Floats, Floats]:
        """Each rupture's magnitude, distance (km) and annual rate."""
        floating = isinstance(self.geometry, Fault) and isinstance(self.magnitudes, GutenbergRichter)
        fixed = None if floating else self.geometry.distances(None)
        parts = []
        for magnitude, share in zip(*self.magnitudes.bins(), strict=True):
            distances, chances = fixed or self.geometry.distances(magnitude)
            parts.append((np.full(len(distances), magnitude), distances, self.annual_rate * share * chances))
        magnitudes, distances, rates = np.concatenate(parts, axis=1)
        return magnitudes, distances, rates


@dataclass(frozen=True)
class Exceedance:
    """By (source, level): the annual rate, and the mean magnitude and distance of its earthquakes."""

    rates: Floats
    magnitudes: Floats  # NaN where the rate is zero
    distances_km: Floats


def exceedance(
    sources: Sequence[Source], model: Attenuation, measure: Measure, levels: ArrayLike
) -> Exceedance:
    """ν(y) = Σ rate · P(Y > y | M, X) over each source's ruptures; levels in m/s² or m/s."""
    logs = np.log10(np.asarray(levels, dtype=np.float64))
    cut = scipy.special.ndtr(-model.truncation)
    sums = np.empty((3, len(sources), len(logs)))
    for index, source in enumerate(sources):
        magnitudes, distances, rates = source.ruptures()
        medians = np.log10(model.median(measure, magnitudes, distances, source.deep))
        for column, log in enumerate(logs):
            above = scipy.special.ndtr((medians - log) / model.sigma(measure, source.deep))
            each = rates * np.clip((above - cut) / (1 - 2 * cut), 0, 1)
            sums[:, index, column] = each.sum(), (each * magnitudes).sum(), (each * distances).sum()
    with np.errstate(invalid="ignore"):
        return Exceedance(sums[0], sums[1] / sums[0], sums[2] / sums[0])


@dataclass(frozen=True)
class Contribution:
    """A source's share of the hazard at one level, and the earthquake that stands for it there."""

    source: str
    share: float
    earthquake: Earthquake


def contributions(
    sources: Sequence[Source], model: Attenuation, measure: Measure, levels: Sequence[float]
) -> list[list[Contribution]]:
    """For each level, the sources that can exceed it (Kameda et al. 1997).

    A level that none can reach has no probability; its waves are shaped as if the scatter were not cut off.
    """
    cut = exceedance(sources, model, measure, levels)
    whole = exceedance(sources, replace(model, truncation=math.inf), measure, levels)
    by_level = []
    for column, level in enumerate(levels):
        found = cut if cut.rates[:, column].any() else whole
        rates, magnitudes, distances = (
            each[:, column].tolist() for each in (found.rates, found.magnitudes, found.distances_km)
        )
        if not sum(rates) > 0:
            raise InputError(f"no source comes anywhere near the level {level:g}; check their places")
        by_level.append(
            [
                # Rounded, so that a small change in a source leaves its waves and analyses as they were.
                Contribution(
                    source.name,
                    rate / sum(rates),
                    Earthquake(round(magnitude, 1), max(float(f"{distance:.2g}"), 1.0), source.deep),
                )
                for source, rate, magnitude, distance in zip(
                    sources, rates, magnitudes, distances, strict=True
                )
                if rate > 0
            ]
        )
    return by_level
