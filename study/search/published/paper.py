"""The method of Ohkubo, Tanaka and Kadota: one orthogonal array, one surrogate, and its optimum."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from study.base.arrays import Floats
from study.base.errors import StudyError
from study.search.problem import Observed, Problem, Space
from study.search.published.chebyshev import Chebyshev
from study.search.published.conlin import conlin
from study.search.published.orthogonal_arrays import three_level_array
from study.search.sampling import sobol
from study.search.surrogate import Surrogate

_TEST_DESIGNS = 31  # between the levels; with the answer, they give the surrogate's error


@dataclass(frozen=True)
class PaperResult:
    design: Floats
    predicted: Floats  # its responses, by the surrogate
    history: list[tuple[int, float, float]]  # each iteration, with its cost and excess by the surrogate
    surrogate: Surrogate


def search(
    problem: Problem, space: Space, levels: Floats, seed: int, analyse: Callable[[Floats], Observed]
) -> PaperResult:
    """`levels` has shape (3, variables), ascending."""
    # As in the paper's table 1, counterparts take neighbouring columns.
    by_role = sorted(range(len(space.roles)), key=lambda n: space.roles.index(space.roles[n]))
    array = three_level_array(len(by_role))[:, np.argsort(by_role)]
    designs = np.take_along_axis(levels, array, axis=0)
    observed = analyse(designs)
    if not np.isfinite(observed.responses).all():
        raise StudyError(
            "an analysis of the orthogonal array failed; try a smaller motions.dt or other levels"
        )
    surrogate = Chebyshev.fit(designs, observed.responses)

    scale = abs(problem.assess(levels[1:2], surrogate(levels[1:2])).costs[0]) or 1.0

    def functions(trials: Floats) -> Floats:
        assessed = problem.assess(trials, surrogate(trials))
        return np.column_stack([assessed.costs / scale, assessed.ratios - 1])

    path = np.array(conlin(functions, levels[1], space.lower, space.upper))
    along_path = problem.assess(path, surrogate(path))
    costs, excesses = along_path.costs, along_path.excess
    history = list(zip(range(len(path)), costs.tolist(), excesses.tolist(), strict=True))

    between = levels[0] + sobol(len(by_role), _TEST_DESIGNS, seed) * (levels[2] - levels[0])
    tests = space.rounded(np.vstack([path[-1], between]))
    tested = analyse(tests)
    unseen = [label not in observed.labels for label in tested.labels]
    basis = {"means": surrogate.means, "skews": surrogate.skews, "spreads": surrogate.spreads}
    predicted = surrogate(tests)
    fitted = Surrogate(
        "chebyshev",
        basis,
        surrogate.coefficients,
        observed.labels,
        predicted[unseen],
        tested.responses[unseen],
    )
    return PaperResult(tests[0], predicted[0], history, fitted)
