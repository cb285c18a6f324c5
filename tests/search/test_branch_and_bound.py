from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from study.search.published.branch_and_bound import PENALTY, Separable, branch_and_bound, relax


def merit(sums):
    return sums[..., 0] + PENALTY * sums[..., 1:].max(axis=-1, initial=0)


@settings(max_examples=25)
@given(st.integers(0, 10_000), st.integers(0, 3))
def test_it_never_rules_out_a_combination_under_the_ceiling(seed, constraints):
    random = np.random.default_rng(seed)
    tables = [random.normal(size=(size, 1 + constraints)) for size in (4, 3, 5, 6)]
    model = Separable(np.zeros(1 + constraints), tables[:3], tables[3:])
    merits = {
        chosen: merit(sum(table[i] for table, i in zip(tables, chosen, strict=False)) + tables[3]).min()
        for chosen in product(range(4), range(3), range(5))
    }
    ceiling = np.quantile(list(merits.values()), 0.2)
    shortlist = branch_and_bound(model, ceiling, most=100)
    assert shortlist.complete
    assert {chosen for chosen, value in merits.items() if value < ceiling} <= set(shortlist.combinations)


def test_it_finds_the_best_of_a_hundred_million_in_few_nodes():
    sizes = np.linspace(0, 1, 10)
    tables = [np.column_stack([(k + 1) * sizes**2, -sizes]) for k in range(8)]
    shortlist = branch_and_bound(Separable(np.array([0.0, 3.0 - 1e-9]), tables, []), np.inf, most=1)
    # Convex terms: the greedy choice of 27 steps is the optimum.
    steps = np.sort(np.concatenate([np.diff(table[:, 0]) for table in tables]))
    (best,) = shortlist.combinations
    assert sum(table[i, 0] for table, i in zip(tables, best, strict=True)) == pytest.approx(steps[:27].sum())
    assert shortlist.nodes < 500


def test_a_relaxation_gives_its_point_and_multiplier():
    solved = relax(np.array([1.0, 0.5]), [np.array([[0.0, 0.0], [4.0, -2.0]])])
    assert (solved.merit, *solved.point, *solved.weights) == pytest.approx((2.0, 0.25, 1.0, 2.0))
