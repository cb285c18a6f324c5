"""Design spectra of the Japanese highway and railway standards, EN 1998-1, AASHTO, and users' own tables.

The standards' own text was not at hand. Every figure here is "seen", which means that it agrees with public
programs or worked examples, except `KHC_FLOOR`, which is "recalled": unconfirmed.
"""

import logging
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from study.base.arrays import Floats
from study.base.errors import InputError, suggestion
from study.base.units import GRAVITY, RATIO, plain_text, quantity

GAL = 0.01  # m/s²
KHC_FLOOR = 0.6
_USUAL_PEAKS = (0.5, 50.0)  # m/s²
_LONGEST_PERIOD = 100.0  # s
# Since the 2012 edition, Level 2 Type I has factors of its own. Level 1 and Type II share the others.
ZONE_FACTORS = {"A1": 1.0, "A2": 1.0, "B1": 0.85, "B2": 0.85, "C": 0.7}
TYPE1_ZONE_FACTORS = {"A1": 1.2, "A2": 1.0, "B1": 1.2, "B2": 1.0, "C": 0.8}
HIGHWAY = "Japan Road Association, Specifications for Highway Bridges, Part V"
RAILWAY = "Railway Technical Research Institute, seismic design standard for railway structures"
EUROCODE = "EN 1998-1 (2004)"
AASHTO = "AASHTO LRFD Bridge Design Specifications, in the two-period form used since 2008"

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Branches:
    """`rise · T^rise_power`, at least `floor`; `plateau` between the `corners` (s); `tail · T^tail_power`."""

    rise: float
    rise_power: float
    plateau: float
    corners: tuple[float, float]
    tail: float
    tail_power: float
    floor: float = 0.0

    def __call__(self, periods: ArrayLike) -> Floats:
        period = np.asarray(periods, dtype=np.float64)
        first, second = self.corners
        rising = np.maximum(self.rise * period**self.rise_power, self.floor)
        falling = self.tail * np.maximum(period, second) ** self.tail_power
        return np.where(period < first, rising, np.where(period <= second, self.plateau, falling))


@dataclass(frozen=True)
class Ramped:
    """A straight rise from `start` to `plateau` at `tb` (s); level to `tc`; then 1/T; past `td` 1/T²."""

    start: float
    plateau: float
    tb: float
    tc: float
    td: float | None = None

    def __call__(self, periods: ArrayLike) -> Floats:
        period = np.asarray(periods, dtype=np.float64)
        rising = self.start + (self.plateau - self.start) * np.minimum(period / self.tb, 1)
        return rising / np.maximum(period / self.tc, 1) / np.maximum(period / (self.td or math.inf), 1)


@dataclass(frozen=True)
class Tabulated:
    """Straight lines on logarithmic axes through the points; level beyond the first and the last."""

    periods: tuple[float, ...]
    values: tuple[float, ...]

    def __call__(self, periods: ArrayLike) -> Floats:
        # A logarithmic axis cannot hold period zero.
        known, wanted = (np.log(np.maximum(each, 1e-3)) for each in (self.periods, np.asarray(periods)))
        return np.exp(np.interp(wanted, known, np.log(self.values)))


@dataclass(frozen=True)
class TabulatedFromZero(Tabulated):
    """From period zero to the next one it is straight on linear axes, as the standards draw their spectra."""

    first_segment: str = (
        "linear"  # it is hashed with the points, so results of any other shape are not reused
    )

    def __call__(self, periods: ArrayLike) -> Floats:
        wanted = np.asarray(periods, dtype=np.float64)
        ramp = np.interp(wanted, self.periods[:2], self.values[:2])
        return np.where(wanted < self.periods[1], ramp, super().__call__(wanted))


@dataclass(frozen=True)
class DesignSpectrum:
    """Called on periods (s), it gives the acceleration (m/s²) at `damping`."""

    name: str
    source: str
    shape: Branches | Ramped | Tabulated
    factor: float = 1.0  # the shape's unit in m/s², times the zone and damping factors
    damping: float = 0.05
    zone_factor: float = 1.0
    is_pseudo: bool = False  # of ω²·Sd, as outside Japan; otherwise of the absolute acceleration

    def __call__(self, periods: ArrayLike) -> Floats:
        return self.factor * self.shape(periods)

    @property
    def period_range(self) -> tuple[float, float]:
        """The periods (s) for which it is defined."""
        if isinstance(self.shape, Tabulated):
            return self.shape.periods[0], self.shape.periods[-1]
        return 0.0, math.inf

    def adjusted(self, zone_factor: float = 1.0, damping: float = 0.05) -> "DesignSpectrum":
        """Times the zone factor `cz`, and carried to another damping by `cD`, or EN 1998-1's own η."""
        if not 0.01 <= zone_factor <= 100:
            raise InputError(
                f"a zone factor is a positive number such as 1, 0.85 or 0.7, not {zone_factor:g}"
            )
        change = zone_factor * damping_factor(damping) / damping_factor(self.damping)
        shape = self.shape
        if isinstance(shape, Ramped) and self.source.startswith(EUROCODE):
            plateau = shape.plateau * eurocode_damping(damping) / eurocode_damping(self.damping)
            shape, change = replace(shape, plateau=plateau), zone_factor
        zone_factor *= self.zone_factor
        return replace(
            self, shape=shape, factor=self.factor * change, damping=damping, zone_factor=zone_factor
        )


# In gal, at 5% damping.
_HIGHWAY_SPECTRA = {
    "highway-level1-ground1": Branches(431, 1 / 3, 200, (0.1, 1.1), 220, -1, floor=160),
    "highway-level1-ground2": Branches(427, 1 / 3, 250, (0.2, 1.3), 325, -1, floor=200),
    "highway-level1-ground3": Branches(430, 1 / 3, 300, (0.34, 1.5), 450, -1, floor=240),
    "highway-type1-ground1": Branches(2579, 1 / 3, 1400, (0.16, 0.6), 840, -1),
    "highway-type1-ground2": Branches(2153, 1 / 3, 1300, (0.22, 0.9), 1170, -1),
    "highway-type1-ground3": Branches(1719, 1 / 3, 1200, (0.34, 1.4), 1680, -1),
    "highway-type2-ground1": Branches(4463, 2 / 3, 2000, (0.3, 0.7), 1104, -5 / 3),
    "highway-type2-ground2": Branches(3224, 2 / 3, 1750, (0.4, 1.2), 2371, -5 / 3),
    "highway-type2-ground3": Branches(2381, 2 / 3, 1500, (0.5, 1.5), 2948, -5 / 3),
}
_RAILWAY_SPECTRA = {
    "railway-spectrum2-g0": Branches(1650, 0, 1650, (0, 0.5), 750, -1.137),
    "railway-spectrum2-g1": Branches(2200, 0, 2200, (0, 0.5), 1000, -1.137),
    "railway-spectrum2-g2": Branches(6401.95, 0.65, 2600, (0.25, 0.65), 1593.15, -1.137),
    "railway-spectrum2-g3": Branches(4550.76, 0.65, 2300, (0.35, 0.8), 1784.6, -1.137),
    "railway-spectrum2-g4": Branches(3561.46, 0.65, 1800, (0.35, 1.1), 2006.02, -1.137),
    "railway-spectrum2-g5": Branches(2572.17, 0.65, 1300, (0.35, 1.6), 2218.34, -1.137),
}
SPECTRA = {
    name: DesignSpectrum(name, source, shape, GAL)
    for source, shapes in ((f"{HIGHWAY} (2017)", _HIGHWAY_SPECTRA), (RAILWAY, _RAILWAY_SPECTRA))
    for name, shape in shapes.items()
}
KINDS = (*SPECTRA, "en1998", "aashto")
# The recommended S, TB, TC and TD (s), by type and ground.
_EUROCODE_GROUNDS = {
    (1, "A"): (1.0, 0.15, 0.4, 2.0),
    (1, "B"): (1.2, 0.15, 0.5, 2.0),
    (1, "C"): (1.15, 0.2, 0.6, 2.0),
    (1, "D"): (1.35, 0.2, 0.8, 2.0),
    (1, "E"): (1.4, 0.15, 0.5, 2.0),
    (2, "A"): (1.0, 0.05, 0.25, 1.2),
    (2, "B"): (1.35, 0.05, 0.25, 1.2),
    (2, "C"): (1.5, 0.1, 0.25, 1.2),
    (2, "D"): (1.8, 0.1, 0.3, 1.2),
    (2, "E"): (1.6, 0.05, 0.25, 1.2),
}
# The standard lateral seismic coefficient for Level 2 Type II, by ground class.
TYPE2_KHC0 = {
    1: Branches(4.46, 2 / 3, 2.00, (0.3, 0.7), 1.24, -4 / 3),
    2: Branches(3.22, 2 / 3, 1.75, (0.4, 1.2), 2.23, -4 / 3),
    3: Branches(2.38, 2 / 3, 1.50, (0.5, 1.5), 2.57, -4 / 3),
}


def design_spectrum(name: str, zone_factor: float = 1.0, damping: float = 0.05) -> DesignSpectrum:
    """A standard's spectrum by name, such as "highway-type2-ground2" or "railway-spectrum2-g3"."""
    found = SPECTRA.get(plain_text(name).casefold())
    if found is None:
        raise InputError(f"'{name}' is not a known design spectrum. {suggestion(name, KINDS)}")
    return found.adjusted(zone_factor, damping)


def eurocode_spectrum(
    kind: int, ground: str, ag: float, annex: Sequence[float | None] = (None,) * 4
) -> DesignSpectrum:
    """The horizontal elastic spectrum, for `ag` in g. A national annex may have its own S, TB, TC and TD."""
    soil, tb, tc, td = (
        own or usual for own, usual in zip(annex, _EUROCODE_GROUNDS[kind, ground], strict=True)
    )
    if not tb <= tc <= td:
        raise InputError(f"TB, TC and TD must rise, and {tb:g}, {tc:g} and {td:g} s do not")
    source = f"{EUROCODE}, with S {soil:g}, TB {tb:g} s, TC {tc:g} s and TD {td:g} s, and continued past 4 s"
    shape = Ramped(ag * soil, 2.5 * ag * soil, tb, tc, td)
    return DesignSpectrum(
        f"en1998-type{kind}-ground{ground}-{ag:.3g}g", source, shape, GRAVITY, is_pseudo=True
    )


def eurocode_damping(damping: float) -> float:
    return max(math.sqrt(0.1 / (0.05 + damping)), 0.55)


def aashto_spectrum(peak: float, short: float, one_second: float) -> DesignSpectrum:
    """From As, SDS and SD1, in g, which hold the site factors already."""
    corner = one_second / short
    name = f"aashto-{peak:.3g}g-{short:.3g}g-{one_second:.3g}g"
    return DesignSpectrum(name, AASHTO, Ramped(peak, short, 0.2 * corner, corner), GRAVITY, is_pseudo=True)


def zone_factor(given: object, spectrum: str = "highway-type2") -> float:
    """For that spectrum: the factor of a highway zone such as "B1", or a number as it is."""
    factors = TYPE1_ZONE_FACTORS if spectrum.startswith("highway-type1") else ZONE_FACTORS
    zone = plain_text(str(given)).upper()
    if zone[:1].isalpha():
        if not spectrum.startswith("highway-"):
            raise InputError(f"zones are the highway specification's; give {spectrum} its factor as a number")
        if zone not in factors:
            raise InputError(f"must be a number, or one of the zones {', '.join(factors)}, not {given!r}")
        return factors[zone]
    factor = quantity(given, RATIO)
    if factors is TYPE1_ZONE_FACTORS and factor in set(ZONE_FACTORS.values()) - set(factors.values()):
        own = " or ".join(f"{factors[z]:g} in zone {z}" for z in factors if ZONE_FACTORS[z] == factor)
        _log.warning(
            "%g is a zone factor of Type II. Since 2012, Type I has its own: %s. Give the zone's name.",
            factor,
            own,
        )
    return factor


def tabulated_spectrum(name: str, periods: ArrayLike, accelerations: ArrayLike) -> DesignSpectrum:
    """A user's own spectrum at 5% damping, from periods (s), in any order, and accelerations (m/s²)."""
    period, value = np.asarray(periods, dtype=np.float64), np.asarray(accelerations, dtype=np.float64)
    if period.shape != value.shape or period.size < 2:
        raise InputError(f"{name}: a spectrum needs at least two periods, each with its acceleration")
    if not np.all(np.isfinite(period) & np.isfinite(value) & (period >= 0) & (value > 0)):
        raise InputError(f"{name}: a spectrum's periods cannot be negative, and its values must be positive")
    if period.max() > _LONGEST_PERIOD:
        raise InputError(
            f"{name}: its periods reach {period.max():g} s; "
            "head their column 'T (s)', or 'T (ms)' for milliseconds"
        )
    if not 1e-9 < value.min() <= value.max() < 1e9:
        raise InputError(
            f"{name}: {value.min():.3g} to {value.max():.3g} m/s2 is not a spectrum of ground motion"
        )
    order = np.lexsort((-value, period))
    period, value = period[order], value[order]
    # A corner may be typed twice, as the end of one branch and the start of the next.
    repeats = np.append(False, np.diff(period) == 0)
    twice = period[repeats & (value < 0.98 * np.roll(value, 1))]
    if twice.size:
        raise InputError(f"{name}: the period {twice[0]:g} s is listed twice, with different accelerations")
    if repeats[1:].all():
        raise InputError(f"{name}: a spectrum needs at least two periods, each with its acceleration")
    shape = TabulatedFromZero if period[0] == 0 else Tabulated
    points = tuple(period[~repeats].tolist()), tuple(value[~repeats].tolist())
    return DesignSpectrum(name, "the user's table", shape(*points))


def warn_of_unit(spectrum: DesignSpectrum) -> None:
    """Of a table that peaks where no design spectrum does, as when g is taken for gal."""
    if not isinstance(spectrum.shape, Tabulated):
        return
    peak = spectrum.factor * max(spectrum.shape.values)
    if not _USUAL_PEAKS[0] <= peak <= _USUAL_PEAKS[1]:
        _log.warning(
            "The target %s peaks at %.6g gal, but a design spectrum peaks at %g to %g gal. Check its unit.",
            spectrum.name,
            *(value / GAL for value in (peak, *_USUAL_PEAKS)),
        )


def damping_factor(damping: float) -> float:
    """The highway standard's `cD = 1.5 / (40h + 1) + 0.5`, which is 1 at 5%."""
    if not 0 <= damping < 1:
        raise InputError(
            f"damping is a fraction of critical, from 0 to below 1 (0.05 is 5%), not {damping:g}"
        )
    return 1.5 / (40 * damping + 1) + 0.5


def khc0(periods: ArrayLike, ground: int) -> Floats:
    """The standard lateral seismic coefficient of Level 2 Type II, on ground class 1, 2 or 3."""
    if ground not in TYPE2_KHC0:
        raise InputError(f"the ground class is 1, 2 or 3, not {ground!r}")
    return TYPE2_KHC0[ground](periods)


def khc(periods: ArrayLike, ground: int, zone_factor: float = 1.0, floor: float = KHC_FLOOR) -> Floats:
    """The design lateral seismic coefficient of Level 2 Type II: `cz · khc0`, but at least `floor`."""
    return np.maximum(zone_factor * khc0(periods, ground), floor)
