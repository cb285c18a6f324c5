import numpy as np

from study.search.mixed_problem import Trials
from study.search.neighbours import walk


class Ladder:
    """Two ranks and one continuous variable, which mends a violation at a price."""

    sizes, dimensions = (12, 12), 1

    def evaluate(self, options, places):
        first, second, mending = options[:, 0], options[:, 1], places[:, 0]
        cost = 100 + first + 3 * second + 2 * mending
        return np.c_[cost, 1.5 - 0.05 * first - 0.2 * mending, 1.19 + 0.01 * first - 0.05 * second]


def test_it_walks_from_far_outside_the_limits_to_the_cheapest_point():
    trials = Trials(Ladder())
    assert walk(trials, (0, 0), np.zeros(1), ["pier", "foundation"]) > 0
    grid = np.array([(a, b, c) for a in range(12) for b in range(12) for c in np.linspace(0, 1, 101)])
    rows = Ladder().evaluate(grid[:, :2], grid[:, 2:])
    assert trials.best.feasible
    assert np.exp(trials.best.logs[0]) <= 1.002 * rows[(rows[:, 1:] < 1).all(axis=1), 0].min()
