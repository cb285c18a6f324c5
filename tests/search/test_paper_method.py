import itertools

import numpy as np
import pytest

from study.search.published.chebyshev import Chebyshev
from study.search.published.conlin import MOVE_LIMIT, conlin
from study.search.published.orthogonal_arrays import three_level_array

# Table 2 of Ohkubo, Tanaka and Kadota: the deck's peak in each of the 27 runs (cm).
ANALYSED = """92.13 61.33 64.33 58.27 60.13 63.23 44.20 66.60 62.43 48.80 58.77 56.90 50.47 58.50 52.63
42.13 66.63 57.67 45.57 53.43 60.43 55.40 60.10 63.20 45.83 49.17 62.33"""
ESTIMATED = """90.69 62.38 64.73 58.66 58.69 64.28 45.25 67.00 60.99 49.20 57.32 57.95 51.52 58.90 51.19
40.69 67.68 58.06 46.62 53.83 58.99 53.95 61.15 63.60 46.23 47.72 63.38"""


def test_equation_5_gives_table_2_s_estimates():
    analysed, estimated = (np.array(text.split(), dtype=float)[:, None] for text in (ANALYSED, ESTIMATED))
    designs = 1000.0 + 500 * three_level_array(12)
    assert Chebyshev.fit(designs, analysed)(designs) == pytest.approx(estimated, abs=0.01)


@pytest.mark.parametrize(("factors", "rows"), [(1, 27), (13, 27), (14, 81), (40, 81), (41, 243)])
def test_any_two_columns_hold_every_pair_equally_often(factors, rows):
    array = three_level_array(factors)
    assert array.shape == (rows, factors)
    for first, second in itertools.combinations(array.T, 2):
        assert np.bincount(3 * first + second).tolist() == [rows // 9] * 9


def test_uneven_levels_still_fit_a_sum_of_parabolas_exactly():
    designs = np.array([1.0, 2.0, 7.0])[three_level_array(3)]
    between = np.array([[1.5, 4.0, 6.0]])

    def truth(x):
        return 3 + x[:, :1] ** 2 - 2 * x[:, 1:2] + 0.5 * x[:, 2:] ** 2

    assert Chebyshev.fit(designs, truth(designs))(between) == pytest.approx(truth(between))


def test_the_dual_method_solves_svanberg_s_cantilever_within_its_move_limits():
    weights = np.array([61.0, 37, 19, 7, 1])

    def functions(x):
        return np.column_stack([0.0624 * x.sum(axis=1), (weights / x**3).sum(axis=1) - 1])

    path = np.array(conlin(functions, np.full(5, 5.0), np.ones(5), np.full(5, 10.0)))
    assert path[-1] == pytest.approx(weights**0.25 * (weights**0.25).sum() ** (1 / 3), rel=2e-3)
    assert np.abs(path[1:] / path[:-1] - 1).max() <= MOVE_LIMIT + 1e-12
