"""The method of Ohkubo, Tanaka and Kadota: one orthogonal array, one surrogate, and its optimum."""

import numpy as np

from study.base.arrays import Floats
from study.base.errors import StudyError
from study.search.chebyshev import Chebyshev
from study.search.conlin import conlin
from study.search.orthogonal_arrays import three_level_array
from study.search.problem import Found, Problem, Search, Space, excess, objective
from study.search.sampling import sobol
from study.search.surrogate import Surrogate

_TEST_DESIGNS = 31  # between the levels; with the answer, they give the surrogate's error


def most_designs(space: Space) -> int:
    return len(three_level_array(len(space.roles))) + 1 + _TEST_DESIGNS


def search(problem: Problem, levels: Floats, seed: int) -> Search:
    """`levels` has shape (3, variables), ascending."""
    space = problem.space
    # As in the paper's table 1, counterparts take neighbouring columns.
    by_role = sorted(range(len(space.roles)), key=lambda n: space.roles.index(space.roles[n]))
    array = three_level_array(len(by_role))[:, np.argsort(by_role)]
    designs = np.take_along_axis(levels, array, axis=0)
    observed = yield designs
    if not np.isfinite(observed.responses).all():
        raise StudyError(
            "an analysis of the orthogonal array failed; try a smaller motions.dt or other levels"
        )
    surrogate = Chebyshev.fit(designs, observed.responses)

    limited = np.isfinite(problem.limits)
    scale = abs(objective(problem, levels[1:2], surrogate(levels[1:2]))[0]) or 1.0

    def functions(trials: Floats) -> Floats:
        estimates = surrogate(trials)
        overs = estimates[:, limited] / problem.limits[limited] - 1
        return np.column_stack([objective(problem, trials, estimates) / scale, overs])

    path = np.array(conlin(functions, levels[1], space.lower, space.upper))
    costs, excesses = objective(problem, path, surrogate(path)), excess(problem, surrogate(path))
    history = list(zip(range(len(path)), costs.tolist(), excesses.tolist(), strict=True))

    between = levels[0] + sobol(len(by_role), _TEST_DESIGNS, seed) * (levels[2] - levels[0])
    tests = space.rounded(np.vstack([path[-1], between]))
    tested = yield tests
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
    return Found(tests[0], history, [fitted], predicted=predicted[0])
