"""What an additive surrogate misses, interpolated between the trials, with a standard error (kriging).

The kernel is a product of one over the discrete variables and one over the continuous ones, so that every
combination can be predicted at every place by matrix products.
"""

from collections.abc import Sequence

import numpy as np
import scipy

from study.base.arrays import Floats, Ints
from study.search.published.additive_surrogate import AdditiveSurrogate
from study.search.published.mixed_problem import Trial

# Correlation lengths for one variable whose range is 1; they grow with the root of the number of variables.
_DISCRETE_LENGTH, _CONTINUOUS_LENGTH = 1.2, 0.5
_NUGGET = 2e-4


def _matern(first: Floats, second: Floats, length: float) -> Floats:
    if not first.shape[1]:
        return np.ones((len(first), len(second)))
    scaled = scipy.spatial.distance.cdist(first, second) * (3 / first.shape[1]) ** 0.5 / length
    return (1 + scaled) * np.exp(-scaled)


class Kriging:
    def __init__(self, trend: AdditiveSurrogate, sizes: Sequence[int], trials: Sequence[Trial]) -> None:
        self._trend, self._last = trend, np.maximum(np.array(sizes) - 1, 1)
        self._options = np.array([trial.combination for trial in trials], dtype=np.int64)
        self._places = np.array([trial.place for trial in trials])
        residuals = np.array([trial.logs for trial in trials]) - trend.predict(self._options, self._places)
        kernel = self._by_options(self._options) * self._by_places(self._places) + _NUGGET * np.eye(
            len(trials)
        )
        self._inverse = scipy.linalg.cho_solve(scipy.linalg.cho_factor(kernel), np.eye(len(trials)))
        self._weights = self._inverse @ residuals
        # Each trial's error when it is left out, in units of the kernel's own standard error.
        self._scales = np.sqrt(np.mean(self._weights**2 / self._inverse.diagonal()[:, None], axis=0)) + 1e-6
        self.errors = (
            np.sqrt(np.mean((self._weights / self._inverse.diagonal()[:, None]) ** 2, axis=0)) + 1e-6
        )

    def _by_options(self, options: Ints) -> Floats:
        return _matern(options / self._last, self._options / self._last, _DISCRETE_LENGTH)

    def _by_places(self, places: Floats) -> Floats:
        return _matern(places, self._places, _CONTINUOUS_LENGTH)

    def everywhere(self, options: Ints, places: Floats) -> Floats:
        """Log responses of each combination at each place: (responses, combinations, places)."""
        left, right = self._by_options(options), self._by_places(places).T
        of_options, of_places = self._trend.of_options(options), self._trend.of_places(places)
        return np.array(
            [
                (left * weights) @ right + first[:, None] + second
                for weights, first, second in zip(self._weights.T, of_options.T, of_places.T, strict=True)
            ]
        )

    def standard_errors(self, options: Ints, places: Floats) -> Floats:
        """At single points: (responses, points)."""
        kernel = self._by_options(options) * self._by_places(places)
        variance = 1 + _NUGGET - np.einsum("ij,ij->i", kernel @ self._inverse, kernel)
        return np.outer(self._scales, np.sqrt(np.maximum(variance, _NUGGET)))
