"""One step's quadratic programme, beside SciPy's SLSQP on the same merit."""

import numpy as np
import pytest
from scipy.optimize import minimize

from study.search.planes import Planes
from study.search.quadratic import solve_step


@pytest.mark.parametrize("summed", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_no_move_has_less_merit(seed, summed):
    normal = np.random.default_rng(seed).normal
    lines, overs = 0.1 * normal(size=(2, 2, 3)), 0.2 * normal(size=(2, 5))
    planes = Planes(normal(size=4), lines, normal(size=(2, 2, 3, 4)), overs, normal(size=(2, 5, 4)))

    def terms(move):
        over = np.vstack([overs + planes.over_gradients @ move, np.zeros(5)])
        return (lines + planes.line_gradients @ move).reshape(2, -1), over.T if summed else over.reshape(
            1, -1
        )

    def merit(move, highest=None):
        highest = np.concatenate([each.max(axis=1) for each in terms(move)]) if highest is None else highest
        return planes.smooth_gradient @ move + move @ move / 2 + highest[:2].sum() + 0.5 * highest[2:].sum()

    def above(x):
        own = zip((x[4:6], x[6:]), terms(x[:4]), strict=True)
        return np.concatenate([(highest[:, None] - each).ravel() for highest, each in own])

    slacks = 7 if summed else 3
    peer = minimize(
        lambda x: merit(x[:4], x[4:]),
        np.r_[np.zeros(4), np.ones(slacks)],
        method="SLSQP",
        bounds=[(-0.2, 0.2)] * 4 + [(None, None)] * slacks,
        constraints={"type": "ineq", "fun": above},
        tol=1e-10,
    )
    move = solve_step(planes, np.eye(4), 0.5, np.full(4, -0.2), np.full(4, 0.2), summed=summed).move
    assert merit(move) == pytest.approx(peer.fun, abs=1e-4)
