"""Space-filling points in the unit cube."""

from collections.abc import Sequence

import numpy as np

from study.base.arrays import Floats


def sobol(dimensions: int, count: int, seed: int) -> Floats:
    """Scrambled Sobol points. A longer run begins with the shorter one, and so reuses its analyses."""
    from scipy.stats import qmc

    return qmc.Sobol(dimensions, rng=seed).random_base2(max(0, count - 1).bit_length())[:count]


def sobol_alike(roles: Sequence[str], count: int, seed: int) -> Floats:
    """Sobol points in which the variables of one role are at the same place in their ranges."""
    distinct, columns = np.unique(roles, return_inverse=True)
    return sobol(len(distinct), count, seed)[:, columns]
