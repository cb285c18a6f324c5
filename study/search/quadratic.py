"""The small quadratic programme of one trust-region step."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from study.base.arrays import Floats

# The solver needs curvature in every unknown; this is too little to move the answer.
_SLIGHT = 1e-2


@dataclass(frozen=True)
class Linearised:
    """Terms of a problem about one point: values, and gradients with the variable last.

    The merit is `smooth + Σ max(lines) + penalty · max(0, overs)`.
    """

    smooth_gradient: Floats
    lines: Floats  # (members, lines)
    line_gradients: Floats
    overs: Floats  # log of each limited response over its limit
    over_gradients: Floats


@dataclass(frozen=True)
class Step:
    move: Floats
    line_weights: Floats  # Lagrange multipliers
    over_weights: Floats


def solve_step(terms: Linearised, hessian: Floats, penalty: float, lower: Floats, upper: Floats) -> Step:
    """The move of least merit, plus ½·moveᵀ·hessian·move, within the box."""
    size, (members, per_member) = len(lower), terms.lines.shape
    count, extra = members * per_member, members + 1
    limited = count + len(terms.overs)
    # Unknowns: the move, how far each member's highest line rises, and the worst excess. rows·x ≤ bounds.
    rows = np.zeros((limited + 1 + 2 * size, size + extra))
    rows[:count, :size] = terms.line_gradients.reshape(count, size)
    rows[np.arange(count), size + np.arange(count) // per_member] = -1.0
    rows[count:limited, :size] = terms.over_gradients
    rows[count : limited + 1, -1] = -1.0
    rows[limited + 1 :, :size] = np.vstack([np.eye(size), -np.eye(size)])
    below_highest = terms.lines.max(axis=1, keepdims=True) - terms.lines
    bounds = np.concatenate([below_highest.ravel(), -terms.overs, [0.0], upper, -lower])
    slope = np.concatenate([terms.smooth_gradient, np.ones(members), [penalty]])
    curvature = np.diag(np.concatenate([np.zeros(size), np.ones(members), [penalty]]) * _SLIGHT)
    curvature[:size, :size] = hessian

    solution, weights = _least_distance(curvature, slope, rows, bounds)
    move = np.clip(solution[:size], lower, upper)
    return Step(move, weights[:count].reshape(members, per_member), weights[count:limited])


def _least_distance(curvature: Floats, slope: Floats, rows: Floats, bounds: Floats) -> tuple[Floats, Floats]:
    """Minimise ½xᵀ·curvature·x + slope·x with rows·x ≤ bounds, as non-negative least squares.

    Lawson and Hanson's reduction. Returns x and the multipliers; both are zero if it breaks down.
    """
    try:
        whiten = np.linalg.inv(np.linalg.cholesky(curvature)).T
        pull = whiten.T @ slope
        normals = rows @ whiten
        lengths = np.linalg.norm(normals, axis=1) + 1e-300
        # Scaled so that the distance sought is about one, where the reduction is accurate.
        reach = np.linalg.norm(pull)
        system = -np.vstack([normals.T, (bounds + normals @ pull) / reach]) / lengths
        target = np.append(np.zeros(len(slope)), 1.0)
        dual = nnls(system, target, maxiter=20 * len(rows))[0]
    except (np.linalg.LinAlgError, RuntimeError, ValueError):
        return np.zeros(len(slope)), np.zeros(len(rows))
    residual = system @ dual - target
    if residual[-1] > -1e-12:
        return np.zeros(len(slope)), np.zeros(len(rows))
    return whiten @ (reach * residual[:-1] / -residual[-1] - pull), reach * dual / lengths / -residual[-1]
