"""The small quadratic programme of one trust-region step."""

from dataclasses import dataclass

import numpy as np
import scipy

from study.base.arrays import Flags, Floats
from study.search.planes import Planes

# The solver needs curvature in every unknown; this is too little to move the answer.
_SLIGHT = 1e-2


@dataclass(frozen=True)
class Step:
    move: Floats
    line_weights: Floats  # Lagrange multipliers, summed over the planes of each term
    over_weights: Floats


def solve_step(
    planes: Planes, hessian: Floats, penalty: float, lower: Floats, upper: Floats, *, summed: bool = False
) -> Step:
    """The move of least merit, plus ½·moveᵀ·hessian·move, within the box.

    If `summed`, the penalty is on every limit's excess, and not only on the worst.
    """
    size, members, count = len(lower), len(planes.lines), planes.lines.size
    terms, excesses = count + planes.overs.size, planes.overs.shape[1] if summed else 1
    # Unknowns: the move, how far each member's highest line rises, and the excesses.
    rows = np.zeros((terms + excesses + 2 * size, size + members + excesses))
    rows[:count, :size] = planes.line_gradients.reshape(count, size)
    rows[np.arange(count), size + np.indices(planes.lines.shape)[0].ravel()] = -1.0
    rows[count:terms, :size] = planes.over_gradients.reshape(-1, size)
    excess_rows = np.arange(planes.overs.size + excesses)
    rows[count + excess_rows, size + members + excess_rows % max(1, excesses)] = -1.0
    rows[terms + excesses :, :size] = np.vstack([np.eye(size), -np.eye(size)])
    below_highest = planes.lines.max(axis=(1, 2), keepdims=True) - planes.lines
    bounds = np.concatenate([below_highest.ravel(), -planes.overs.ravel(), np.zeros(excesses), upper, -lower])
    slope = np.concatenate([planes.smooth_gradient, np.ones(members), np.full(excesses, penalty)])
    curvature = np.diag(slope * _SLIGHT)
    curvature[:size, :size] = hessian

    needed = np.ones(len(rows), dtype=bool)
    needed[:terms] = _within_reach(planes, np.maximum(upper, -lower), summed)
    weights = np.zeros(len(rows))
    solution, weights[needed] = _least_distance(curvature, slope, rows[needed], bounds[needed])
    return Step(
        np.clip(solution[:size], lower, upper),
        weights[:count].reshape(planes.lines.shape).sum(axis=1),
        weights[count:terms].reshape(planes.overs.shape).sum(axis=0),
    )


def _within_reach(planes: Planes, reach: Floats, summed: bool) -> Flags:
    """The lines, then the limits, that could be the highest of their term somewhere in the box."""
    line_swings, over_swings = np.abs(planes.line_gradients) @ reach, np.abs(planes.over_gradients) @ reach
    line_floors = (planes.lines - line_swings).max(axis=(1, 2), keepdims=True)
    over_floor = (planes.overs - over_swings).max(axis=0 if summed else None, initial=0.0)
    return np.append(planes.lines + line_swings >= line_floors, planes.overs + over_swings >= over_floor)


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
        dual = scipy.optimize.nnls(system, target, maxiter=20 * len(rows))[0]
    except (np.linalg.LinAlgError, RuntimeError, ValueError):
        return np.zeros(len(slope)), np.zeros(len(rows))
    residual = system @ dual - target
    if residual[-1] > -1e-12:
        return np.zeros(len(slope)), np.zeros(len(rows))
    return whiten @ (reach * residual[:-1] / -residual[-1] - pull), reach * dual / lengths / -residual[-1]
