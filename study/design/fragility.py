"""Lognormal fragility curves, fitted by maximum likelihood to whether each record fails at each level."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from study.base.arrays import Flags, Floats

CONFIDENCE = 0.9  # of a band, two-sided
_ITERATIONS = 100


@dataclass(frozen=True)
class Fragility:
    """P = Φ(a + b ln x), which is Φ(ln(x / median) / dispersion)."""

    coefficients: Floats  # a and b
    covariances: Floats  # (2, 2, 2): the sandwich, and that of independent trials
    records: int

    @property
    def median(self) -> float:
        return float(np.exp(-self.coefficients[0] / self.coefficients[1]))

    @property
    def dispersion(self) -> float:
        return float(1 / self.coefficients[1])

    def __call__(self, levels: ArrayLike) -> Floats:
        return scipy.special.ndtr(self.coefficients[0] + self.coefficients[1] * np.log(levels))

    def _reach(self, terms: Floats) -> Floats:
        spread = np.sqrt(np.einsum("...i,kij,...j->...k", terms, self.covariances, terms).max(axis=-1))
        return scipy.special.stdtrit(self.records - 1, (1 + CONFIDENCE) / 2) * spread

    def band(self, levels: Floats) -> tuple[Floats, Floats]:
        terms = np.column_stack([np.ones(len(levels)), np.log(levels)])
        middle, reach = terms @ self.coefficients, self._reach(terms)
        return scipy.special.ndtr(middle - reach), scipy.special.ndtr(middle + reach)

    @property
    def median_band(self) -> tuple[float, float]:
        ratio = np.exp(self._reach(np.array([1.0, np.log(self.median)])) * self.dispersion)
        return float(self.median / ratio), float(self.median * ratio)


def fit_fragility(levels: Floats, failed: Flags) -> Fragility | None:
    """`failed` is (records, levels). None unless failures and survivals overlap, which fixes a dispersion.

    Every level has the same records, so the covariance is the sandwich that keeps each one's together.
    Few records can make that shrink to nothing, so a band is never narrower than independent trials give.
    """
    failing, surviving = levels[failed.any(axis=0)], levels[~failed.all(axis=0)]
    if len(failed) < 2 or not len(failing) or not len(surviving) or failing.min() >= surviving.max():
        return None
    terms, signs = np.column_stack([np.ones(len(levels)), np.log(levels)]), np.where(failed, 1.0, -1.0)
    coefficients = np.zeros(2)
    for _ in range(_ITERATIONS):  # Newton's method; the log-likelihood is concave
        z = signs * (terms @ coefficients)
        mills = np.exp(-(z**2) / 2 - np.log(2 * np.pi) / 2 - scipy.special.log_ndtr(z))
        scores = (signs * mills) @ terms
        inverse = np.linalg.pinv(terms.T * (mills * (mills + z)).sum(axis=0) @ terms)
        coefficients = coefficients + (step := inverse @ scores.sum(axis=0))
        if np.abs(step).max() < 1e-10:
            covariance = inverse @ scores.T @ scores @ inverse * len(failed) / (len(failed) - 1)
            return (
                Fragility(coefficients, np.array([covariance, inverse]), len(failed))
                if coefficients[1] > 0
                else None
            )
    return None
