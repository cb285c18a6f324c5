"""Which variables drive a response."""

import numpy as np

from study.base.arrays import Floats

_DEGREE = 3
_POINTS_A_TERM = 3
_POINTS_AT_ONCE = 4096  # bounds the memory


def main_effects(positions: Floats, responses: Floats) -> Floats | None:
    """Each variable's share of each response's variance, (variables, responses): first-order Sobol indices.

    They come from one least-squares fit of a cubic in each variable. What is left of 1 is due to
    interactions. None if there are too few points to tell.
    """
    points, variables = positions.shape
    if points < _POINTS_A_TERM * (_DEGREE * variables + 1):
        return None
    size = _DEGREE * variables
    gram, moments, sums = np.zeros((size, size)), np.zeros((size, responses.shape[1])), np.zeros(size)
    means = responses.mean(axis=0)
    for first in range(0, points, _POINTS_AT_ONCE):
        some = slice(first, first + _POINTS_AT_ONCE)
        terms = np.polynomial.legendre.legvander(2 * positions[some] - 1, _DEGREE)[:, :, 1:].reshape(-1, size)
        gram += terms.T @ terms
        moments += terms.T @ (responses[some] - means)
        sums += terms.sum(axis=0)
    gram -= np.outer(sums, sums) / points  # as if the terms had been centred
    coefficients = np.linalg.lstsq(gram, moments)[0].reshape(variables, _DEGREE, -1)
    blocks = gram.reshape(variables, _DEGREE, variables, _DEGREE)
    explained = np.einsum("vir,vivj,vjr->vr", coefficients, blocks, coefficients) / points
    variance = responses.var(axis=0)
    return np.divide(explained, variance, out=np.zeros_like(explained), where=np.ptp(responses, axis=0) > 0)
