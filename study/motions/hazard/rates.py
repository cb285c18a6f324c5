"""A hazard curve as annual rates of exceedance, straight on logarithmic axes between its points."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from study.base.arrays import Floats
from study.base.errors import InputError
from study.motions.hazard.curve import HazardCurve
from study.motions.hazard.curve_files import FileCurve
from study.motions.intensity import require_usable, unit_of

_ABSURD = {"m/s": 30.0, "m/s2": 400.0}  # no curve goes on this far, unless its unit was mistaken


@dataclass(frozen=True)
class RateCurve:
    measure: str
    levels: tuple[float, ...]  # m/s or m/s², rising
    rates: tuple[float, ...]  # a year

    def __post_init__(self) -> None:
        if len(self.levels) < 2 or self.rates[0] == self.rates[-1]:
            raise InputError("the curve needs two or more different probabilities between 0 and 1")

    @classmethod
    def of_file(cls, found: FileCurve, name: str) -> "RateCurve":
        """λ = −ln(1 − P) / years, at its points with 0 < P < 1."""
        try:
            require_usable(found.measure)
            if (top := max(found.levels, default=0)) > _ABSURD[unit := unit_of(found.measure)]:
                raise InputError(
                    f"its levels reach {top:g} {unit}, which no ground does; is {found.unit} right?"
                )
            if min(found.probabilities, default=0) < 0:
                raise InputError("a rate or a probability is negative")
            HazardCurve(
                "pgv" if found.measure == "PGV" else "pga", found.levels, found.probabilities, found.years
            )  # refuses one that rises
            points = [
                (x, p) for x, p in zip(found.levels, found.probabilities, strict=True) if x and 0 < p < 1
            ]
            rates = tuple(float(-np.log1p(-chance) / found.years) for _, chance in points)
            return cls(found.measure, tuple(level for level, _ in points), rates)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None

    def amplified(self, factor: float) -> "RateCurve":
        return RateCurve(self.measure, tuple(factor * level for level in self.levels), self.rates)

    def __call__(self, levels: ArrayLike) -> Floats:
        """Level beyond its ends."""
        return np.exp(np.interp(np.log(levels), np.log(self.levels), np.log(self.rates)))
