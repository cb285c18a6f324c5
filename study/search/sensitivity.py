"""Which variables drive a response."""

import numpy as np

from study.base.arrays import Floats

_DEGREE = 3
_POINTS_A_TERM = 3


def main_effects(positions: Floats, responses: Floats) -> Floats | None:
    """Each variable's share of each response's variance, (variables, responses): first-order Sobol indices.

    They come from one least-squares fit of a cubic in each variable. What is left of 1 is due to
    interactions. None if there are too few points to tell.
    """
    points, variables = positions.shape
    if points < _POINTS_A_TERM * (_DEGREE * variables + 1):
        return None
    terms = np.polynomial.legendre.legvander(2 * positions - 1, _DEGREE)[:, :, 1:]
    terms = terms - terms.mean(axis=0)
    flat, centred = terms.reshape(points, -1), responses - responses.mean(axis=0)
    coefficients = np.linalg.lstsq(flat.T @ flat, flat.T @ centred)[0].reshape(variables, _DEGREE, -1)
    explained = np.array([(terms[:, n] @ coefficients[n]).var(axis=0) for n in range(variables)])
    variance = responses.var(axis=0)
    return np.divide(explained, variance, out=np.zeros_like(explained), where=np.ptp(responses, axis=0) > 0)
