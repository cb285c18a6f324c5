"""A hazard curve: the probability that the motion exceeds each level at least once in a span of years."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from study.base.arrays import Floats
from study.base.errors import InputError
from study.motions.hazard.attenuation import Measure

# The unit that engineers use, and how many of it make 1 m/s² or 1 m/s.
SHOWN_UNITS: dict[Measure, str] = {"pga": "gal", "pgv": "cm/s"}
SHOWN_PER_SI = 100.0


def shown(level: float, measure: Measure) -> str:
    return f"{SHOWN_PER_SI * level:.6g} {SHOWN_UNITS[measure]}"


@dataclass(frozen=True)
class HazardCurve:
    measure: Measure
    levels: tuple[float, ...]  # m/s² or m/s, rising
    probabilities: tuple[float, ...]
    years: float

    def __post_init__(self) -> None:
        if len(self.levels) < 2 or len(self.levels) != len(self.probabilities):
            raise InputError(
                "a hazard curve needs two or more levels, each with its probability; "
                f"this one has {len(self.levels)} levels and {len(self.probabilities)} probabilities"
            )
        if not 0 < self.years < np.inf:
            raise InputError(f"a hazard curve's time span must be above zero, not {self.years:g} years")
        places = [shown(level, self.measure) for level in self.levels]
        for index, (level, probability) in enumerate(zip(self.levels, self.probabilities, strict=True)):
            if not 0 <= level < np.inf:
                raise InputError(f"the level {places[index]} must be a number, zero or above")
            if not 0 <= probability <= 1:
                raise InputError(f"the probability at {places[index]} is {probability:g}, outside 0 to 1")
            if index and level <= self.levels[index - 1]:
                raise InputError(f"the levels must rise, but {places[index]} follows {places[index - 1]}")
        rises = np.flatnonzero(np.diff(self.probabilities) > 0)
        if rises.size:
            low, high = rises[0], rises[0] + 1
            raise InputError(
                f"the hazard curve rises, from {self.probabilities[low]:.8g} at {places[low]} to "
                f"{self.probabilities[high]:.8g} at {places[high]}; a probability of exceedance can only fall"
            )
        if self.probabilities[0] == 0:
            raise InputError("the hazard curve is zero throughout")

    def exceedance(self, levels: ArrayLike, years: float) -> Floats:
        """The probability of exceeding each level in `years`: 1 − (1 − P)^(years / span), as for Poisson.

        Between the curve's points the rate is straight on logarithmic axes, or else, beside a level or a
        probability of zero or a probability of one, the probability is straight. It is never extrapolated.
        """
        wanted = np.atleast_1d(np.asarray(levels, dtype=np.float64))
        known, chances = np.array(self.levels), np.array(self.probabilities)
        beyond = wanted[(wanted < known[0] * (1 - 1e-9)) | (wanted > known[-1] * (1 + 1e-9))]
        if beyond.size:
            first, last, level = (shown(each, self.measure) for each in (known[0], known[-1], beyond[0]))
            raise InputError(f"{level} is beyond the hazard curve, which runs from {first} to {last}")
        low = np.clip(np.searchsorted(known, wanted, side="right") - 1, 0, len(known) - 2)
        with np.errstate(divide="ignore", invalid="ignore"):
            rates, logs = -np.log1p(-chances), np.log(known)
            fraction = (np.log(wanted) - logs[low]) / (logs[low + 1] - logs[low])
            curved = rates[low] * (rates[low + 1] / rates[low]) ** fraction
            straight = -np.log1p(-np.interp(wanted, known, chances))
        logarithmic = (known[low] > 0) & (chances[low] < 1) & (chances[low + 1] > 0)
        return -np.expm1(-np.where(logarithmic, curved, straight) * years / self.years)
