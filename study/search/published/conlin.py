"""Convex approximation solved through its Lagrangian dual (Fleury and Braibant), with move limits."""

from collections.abc import Callable

import numpy as np
import scipy

from study.base.arrays import Floats

MOVE_LIMIT = 0.3
_ITERATIONS = 300
_SETTLED = 1e-5
# Capping the multipliers keeps the dual bounded when no design within the move limits is feasible.
_LARGEST_MULTIPLIER = 100.0


def conlin(
    functions: Callable[[Floats], Floats], start: Floats, lower: Floats, upper: Floats
) -> list[Floats]:
    """Minimise column 0 of `functions(designs)` with the other columns at most 0. Returns every iterate.

    All should be of order one. A variable's move limit halves when it turns back, or the iterates
    would hop across the kinks of the repair cost for ever.
    """
    # Reciprocals need positive variables.
    shift = np.where(lower > 0, 0.0, upper - 2 * lower)
    lower, upper, path = lower + shift, upper + shift, [start + shift]
    limits, last_move = np.full(len(start), MOVE_LIMIT), np.zeros(len(start))
    for _ in range(_ITERATIONS):
        here = path[-1]
        nudges = np.where(here * (1 + 1e-6) > upper, -1e-6, 1e-6)
        values = functions(here * np.vstack([np.ones(len(here)), 1 + np.diag(nudges)]) - shift)
        gradients = ((values[1:] - values[0]) / nudges[:, None]).T
        box = np.maximum(lower / here, 1 - limits), np.minimum(upper / here, 1 + limits)
        move = _solve_dual(values[0], gradients, *box) - 1
        path.append(np.clip(here * (1 + move), lower, upper))
        if np.abs(move).max() < _SETTLED:
            break
        limits = np.where(move * last_move < 0, limits / 2, np.minimum(MOVE_LIMIT, limits * 1.1))
        last_move = move
    return [design - shift for design in path]


def _solve_dual(values: Floats, gradients: Floats, lower: Floats, upper: Floats) -> Floats:
    """The best ratio r of each variable to its present value.

    A function is taken as linear in r where it rises and in 1/r where it falls, which is convex and
    separable, so the Lagrangian's minimum over each variable has a closed form.
    """
    rising, falling = np.maximum(gradients, 0), np.maximum(-gradients, 0)

    def ratios(multipliers: Floats) -> Floats:
        weights = np.append(1.0, multipliers)
        return np.clip(np.sqrt((weights @ falling + 1e-14) / (weights @ rising + 1e-14)), lower, upper)

    def negative_dual(multipliers: Floats) -> tuple[float, Floats]:
        ratio = ratios(multipliers)
        approximations = values + rising @ (ratio - 1) + falling @ (1 / ratio - 1)
        return -(approximations[0] + multipliers @ approximations[1:]), -approximations[1:]

    multipliers = np.zeros(len(values) - 1)
    if len(multipliers):
        bounds, options = [(0, _LARGEST_MULTIPLIER)] * len(multipliers), {"ftol": 1e-15, "gtol": 1e-9}
        multipliers = scipy.optimize.minimize(
            negative_dual, multipliers, jac=True, method="L-BFGS-B", bounds=bounds, options=options
        ).x
    return ratios(multipliers)
