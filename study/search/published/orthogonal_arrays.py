"""Three-level orthogonal arrays: L9, L27, L81 and so on."""

import itertools

import numpy as np

from study.base.arrays import Ints


def three_level_array(factors: int, fewest_rows: int = 27) -> Ints:
    """Levels 0, 1 and 2, (rows, factors). Any two columns hold every pair of levels equally often.

    Rows and columns are in Taguchi's standard order. L27 takes 13 factors, L81 40 and L243 121.
    """
    digits = 1
    while (3**digits - 1) // 2 < factors or 3**digits < fewest_rows:
        digits += 1
    rows = np.array(list(itertools.product(range(3), repeat=digits)))
    # Each column is a sum of the row's digits, modulo 3, whose last non-zero weight is 1.
    weights = [
        (*reversed(earlier), 1, *[0] * (digits - last - 1))
        for last in range(digits)
        for earlier in itertools.product(range(3), repeat=last)
    ]
    return rows @ np.array(weights[:factors]).T % 3
