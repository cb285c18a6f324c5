"""Gaussian-process regression, by which the search guesses what an analysis would give."""

from dataclasses import dataclass

import numpy as np

from study.base.arrays import Floats

# Peaks have kinks, so the kernel is the rough Matérn 3/2. Its length is in units of the points' spread.
_LENGTH = 0.8
# Lets the fit miss a point slightly, which keeps it well conditioned when points nearly coincide.
_NUGGET = 1e-3


@dataclass(frozen=True)
class Regression:
    """A plane plus a Matérn process. It scales itself to the points, however close together they are."""

    centre: Floats
    spread: float  # the points' root-mean-square distance from their centre
    points: Floats  # from the centre, in units of the spread
    mean: Floats
    weights: Floats  # (points, outputs)

    @classmethod
    def fit(cls, positions: Floats, outputs: Floats) -> "Regression":
        centre, mean = positions.mean(axis=0), outputs.mean(axis=0)
        spread = float(np.sqrt(positions.var(axis=0).sum())) or 1.0
        points = (positions - centre) / spread
        covariance = _covariance(points, points) + _NUGGET * np.eye(len(points))
        return cls(centre, spread, points, mean, np.linalg.solve(covariance, outputs - mean))

    def __call__(self, positions: Floats) -> Floats:
        return self.mean + _covariance((positions - self.centre) / self.spread, self.points) @ self.weights


def _covariance(first: Floats, second: Floats) -> Floats:
    products = first @ second.T
    squares = (first**2).sum(axis=1)[:, None] + (second**2).sum(axis=1) - 2 * products
    distances = np.sqrt(np.maximum(squares, 0.0)) / _LENGTH
    return products + (1 + distances) * np.exp(-distances)
