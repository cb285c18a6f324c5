"""Chebyshev's orthogonal polynomials on a three-level array: Ohkubo, Tanaka and Kadota, equation 5."""

from dataclasses import dataclass

import numpy as np

from study.base.arrays import Floats


@dataclass(frozen=True)
class Chebyshev:
    """y = b0 + Σ b1·(A − Ā) + Σ b2·((A − Ā)² − skew·(A − Ā) − spread).

    With levels evenly spaced by h, skew is 0 and spread is (3² − 1)·h²/12, as printed.
    """

    means: Floats
    skews: Floats
    spreads: Floats
    coefficients: Floats  # b0, then each b1, then each b2; (1 + 2·variables, responses)

    @classmethod
    def fit(cls, designs: Floats, responses: Floats) -> "Chebyshev":
        """`designs` are the rows of an orthogonal array, so each coefficient is a plain projection."""
        means = designs.mean(axis=0)
        spreads = ((designs - means) ** 2).mean(axis=0)
        skews = ((designs - means) ** 3).mean(axis=0) / spreads
        terms = cls(means, skews, spreads, np.empty(0)).terms(designs)
        return cls(means, skews, spreads, terms.T @ responses / (terms**2).sum(axis=0)[:, None])

    def terms(self, designs: Floats) -> Floats:
        offsets = designs - self.means
        return np.hstack(
            [np.ones((len(designs), 1)), offsets, offsets**2 - self.skews * offsets - self.spreads]
        )

    def __call__(self, designs: Floats) -> Floats:
        return self.terms(designs) @ self.coefficients
