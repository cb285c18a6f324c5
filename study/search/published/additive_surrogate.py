"""Surrogates of log responses with one term for each variable, as branch and bound needs them.

Each term is the paper's Chebyshev quadratic. A discrete option also has a small offset of its own,
because real members do not grow smoothly: a wider pier takes one more bar, or none.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from study.base.arrays import Floats, Ints
from study.search.published.branch_and_bound import Separable
from study.search.published.mixed_problem import Trial

_GRID = np.linspace(0, 1, 33)
_SMOOTH_RIDGE, _OFFSET_RIDGE = 1e-6, 0.3
# A trial counts half when its log cost is this far from the best, or a log ratio this far from its limit.
_COST_BAND, _RATIO_BAND = 0.05, 0.25


def _chebyshev(places: Floats) -> Floats:
    centred = 2 * places - 1
    return np.column_stack([centred, centred**2 - 2 / 3])


def _option_terms(size: int) -> Floats:
    return np.hstack([_chebyshev(np.linspace(0, 1, size)), np.eye(size)])


@dataclass(frozen=True)
class AdditiveSurrogate:
    model: Separable
    coefficients: Floats  # (terms, responses)
    errors: Floats  # for each response: weighted root mean square, each combination left out of its own fit

    def of_options(self, options: Ints) -> Floats:
        terms = (table[column] for table, column in zip(self.model.discrete, options.T, strict=True))
        return sum(terms, np.tile(self.model.constant, (len(options), 1)))

    def of_places(self, places: Floats) -> Floats:
        terms = np.hstack([np.empty((len(places), 0)), *map(_chebyshev, places.T)])
        return terms @ self.coefficients[len(self.coefficients) - terms.shape[1] :]

    def predict(self, options: Ints, places: Floats) -> Floats:
        return self.of_options(options) + self.of_places(places)

    def shifted(self, offsets: Floats) -> Separable:
        return Separable(self.model.constant + offsets, self.model.discrete, self.model.continuous)


def fit_additive(sizes: Sequence[int], trials: Sequence[Trial], best: Trial) -> AdditiveSurrogate:
    """Weighted towards the trials that cost about as much as `best` and lie near their limits."""
    options = np.array([trial.combination for trial in trials], dtype=np.int64)
    places, logs = np.array([t.place for t in trials]), np.array([t.logs for t in trials])
    tables = [*map(_option_terms, sizes), *(_chebyshev(_GRID) for _ in best.place)]
    blocks = [table[column] for table, column in zip(tables, options.T, strict=False)]
    terms = np.hstack([np.ones((len(trials), 1)), *blocks, *map(_chebyshev, places.T)])
    ridge = np.concatenate(
        [[0.0], *([_SMOOTH_RIDGE] * 2 + [_OFFSET_RIDGE] * (t.shape[1] - 2) for t in tables)]
    )

    # The many close trials of one refinement would otherwise outvote all the others.
    labels = np.c_[options, np.round(places * 4)] if not len(sizes) else options
    _, group, members = np.unique(labels, axis=0, return_inverse=True, return_counts=True)
    weights = 1 / members[group] / (1 + ((logs[:, 0] - best.logs[0]) / _COST_BAND) ** 2) ** 0.5
    coefficients, errors = [], []
    for column, values in enumerate(logs.T):
        weight = weights / (1 + (values / _RATIO_BAND) ** 2) if column else weights
        weight = weight / weight.max()
        solver = np.linalg.solve(terms.T @ (weight[:, None] * terms) + np.diag(ridge), terms.T * weight)
        coefficients.append(solver @ values)
        leverage = np.bincount(group, np.einsum("ij,ji->i", terms, solver))[group]
        misses = (values - terms @ coefficients[-1]) / (1 - np.minimum(leverage, 0.9))
        errors.append(np.sqrt(np.average(misses**2, weights=weight)))

    fitted = np.array(coefficients).T
    parts = np.split(fitted[1:], np.cumsum([table.shape[1] for table in tables])[:-1])
    values = [table @ part for table, part in zip(tables, parts, strict=True)]
    model = Separable(fitted[0], values[: len(sizes)], values[len(sizes) :])
    return AdditiveSurrogate(model, fitted, np.array(errors))
