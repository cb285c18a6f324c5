"""Branch and bound over discrete choices, on a model that is a sum of one term for each variable.

The merit of a point is its objective plus `PENALTY` times its worst violation. Any multipliers on the
constraints that add up to at most `PENALTY` give a lower bound that is itself a sum of terms, so a node is
bounded by additions alone. The multipliers are the duals of the linear programmes solved at the root and
at the leaves, so the bounds tighten as the search goes on.
"""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import scipy

from study.base.arrays import Floats
from study.base.errors import StudyError

Combination: TypeAlias = tuple[int, ...]

PENALTY = 10.0
_MOST_NODES, _NODES_PER_PROGRAMME, _WORTH_SOLVING = 50_000, 100, 0.02


@dataclass(frozen=True)
class Separable:
    """Each table has a row for each option, and columns for the objective and the constraints g ≤ 0.

    The options of a continuous variable are evenly spaced from 0 to 1, and may be blended.
    """

    constant: Floats
    discrete: Sequence[Floats]
    continuous: Sequence[Floats]


@dataclass(frozen=True)
class Relaxation:
    merit: float
    point: Floats  # of the blended variables, from 0 to 1
    weights: Floats  # 1 for the objective, then each constraint's multiplier


def relax(constant: Floats, tables: Sequence[Floats]) -> Relaxation:
    """The least merit when the options of every table may be blended."""
    if not tables:
        weights = np.eye(len(constant))[0]
        if constant[1:].max(initial=0.0) > 0:
            weights[1 + np.argmax(constant[1:])] = PENALTY
        return Relaxation(float(weights @ constant), np.empty(0), weights)
    return relax_each([(constant, tables)])[0]


def relax_each(programmes: Sequence[tuple[Floats, Sequence[Floats]]]) -> list[Relaxation]:
    """`relax` for many programmes of one shape. Solving them as one saves the solver's overhead."""
    if not programmes:
        return []
    count, sizes = len(programmes), [len(table) for table in programmes[0][1]]
    constants = np.array([constant for constant, _ in programmes])
    # The last unknown of each programme is its worst violation.
    violation = np.r_[PENALTY, -np.ones(constants.shape[1] - 1)]
    options = np.array([np.vstack([*tables, violation]) for _, tables in programmes])
    owner = np.c_[np.repeat(np.eye(len(sizes)), sizes, axis=1), np.zeros(len(sizes))]
    solved = scipy.optimize.linprog(
        options[:, :, 0].ravel(),
        A_ub=scipy.sparse.block_diag(list(options[:, :, 1:].transpose(0, 2, 1))),
        b_ub=-constants[:, 1:].ravel(),
        A_eq=scipy.sparse.kron(scipy.sparse.eye(count), owner),
        b_eq=np.ones(count * len(sizes)),
    )
    if not solved.success:
        raise StudyError(f"a linear programme of the search failed: {solved.message}")
    blends = solved.x.reshape(count, -1)
    places = np.concatenate([*(np.linspace(0, 1, size) for size in sizes), [0.0]])
    merits = constants[:, 0] + (blends * options[:, :, 0]).sum(axis=1)
    weights = np.c_[np.ones(count), -solved.ineqlin.marginals.reshape(count, constants.shape[1] - 1)]
    return list(map(Relaxation, merits.tolist(), np.clip(blends * places @ owner.T, 0, 1), weights))


class _Bounds:
    """For each set of multipliers, the least that the variables not yet fixed can add."""

    def __init__(self, model: Separable) -> None:
        self._model = model
        self._weights = np.empty((0, len(model.constant)))
        self._rest = np.empty((0, len(model.discrete) + 1))

    def add(self, weights: Floats) -> None:
        least = [(table @ weights).min() for table in self._model.discrete]
        least.append(sum((table @ weights).min() for table in self._model.continuous))
        self._weights = np.vstack([self._weights, weights])
        self._rest = np.vstack([self._rest, np.cumsum(least[::-1])[::-1]])

    def of(self, sums: Floats, depth: int) -> Floats:
        return (sums @ self._weights.T + self._rest[:, depth]).max(axis=-1)


@dataclass(frozen=True)
class Shortlist:
    combinations: list[Combination]
    nodes: int
    complete: bool  # whether every other combination was ruled out


def branch_and_bound(model: Separable, ceiling: float, most: int) -> Shortlist:
    """Up to `most` combinations whose merit may be under `ceiling`, lowest bound first."""
    bounds = _Bounds(model)
    root = relax(model.constant, [*model.discrete, *model.continuous])
    bounds.add(root.weights)
    queue: list[tuple[float, Combination, Floats]] = [(root.merit, (), model.constant)]
    found: list[Combination] = []
    nodes = credit = 0
    while queue and queue[0][0] < ceiling:
        if len(found) == most or nodes == _MOST_NODES:
            return Shortlist(found, nodes, complete=False)
        nodes += 1
        bound, fixed, sums = heapq.heappop(queue)
        depth = len(fixed)
        is_leaf = depth == len(model.discrete)
        # A linear programme costs as much as a hundred nodes, so they are solved while they pay.
        if is_leaf and credit <= nodes:
            leaf = relax(sums, model.continuous)
            bounds.add(leaf.weights)
            credit = nodes + (0 if leaf.merit > bound + _WORTH_SOLVING else _NODES_PER_PROGRAMME)
        if (tighter := float(bounds.of(sums, depth))) > bound + 1e-9:
            heapq.heappush(queue, (tighter, fixed, sums))
        elif is_leaf:
            found.append(fixed)
        else:
            children = sums + model.discrete[depth]
            for option, child in enumerate(bounds.of(children, depth + 1).tolist()):
                heapq.heappush(queue, (child, (*fixed, option), children[option]))
    return Shortlist(found, nodes, complete=True)
