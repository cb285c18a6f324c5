"""Space-filling points in the unit cube."""

import importlib.util
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from study.base.arrays import Floats, Ints

_BITS = 30


def sobol(dimensions: int, count: int, seed: int) -> Floats:
    """Scrambled Sobol points. A longer run begins with the shorter one, and so reuses its analyses.

    They are SciPy's, bit for bit, from its own table. Importing `scipy.stats` for them takes a second, in
    every worker, which is longer than all the rest of a sample that is stored already.
    """
    if (table := _scipy_table()) is None:
        from scipy.stats import qmc

        return qmc.Sobol(dimensions, rng=seed).random_base2(max(0, count - 1).bit_length())[:count]
    # Matoušek's scrambling: a random shift, and a random lower triangular matrix on each direction's bits.
    [random], places = np.random.default_rng(seed).spawn(1), np.arange(_BITS)
    points = random.integers(2, size=(1, dimensions, _BITS), dtype=np.uint32) @ 2**places
    mixing = np.tril(random.integers(2, size=(dimensions, _BITS, _BITS), dtype=np.uint32), -1)
    bits = _directions(*table, dimensions)[:, None, :] >> places[::-1, None] & 1
    directions = 2 ** places[::-1] @ ((mixing @ bits + bits) % 2)
    for direction in directions.T[: max(0, count - 1).bit_length()]:  # in the order of Gray's code
        points = np.vstack([points, points[::-1] ^ direction])
    return points[:count] / 2**_BITS


@cache
def _scipy_table() -> tuple[Any, Any] | None:
    """Joe and Kuo's polynomials and first direction numbers, unless SciPy has moved them."""
    spec = importlib.util.find_spec("scipy")
    try:
        with np.load(
            Path(str(spec and spec.origin)).parent / "stats" / "_sobol_direction_numbers.npz"
        ) as file:
            return file["poly"], file["vinit"]
    except (OSError, KeyError):
        return None


def _directions(polynomials: Ints, firsts: Ints, dimensions: int) -> Ints:
    """(dimensions, bits), by Bratley and Fox's recurrence."""
    rows = [[1] * _BITS]
    for polynomial, first in zip(polynomials[1:dimensions].tolist(), firsts[1:dimensions], strict=True):
        degree = polynomial.bit_length() - 1
        rows.append(row := first[:degree].tolist())
        while len(row) < _BITS:
            number = row[-degree]
            for back in range(1, degree + 1):
                number ^= (polynomial >> (degree - back) & 1) * row[-back] << back
            row.append(number)
    return np.array(rows, dtype=np.int64)[:dimensions] << np.arange(_BITS)[::-1]


def sobol_alike(roles: Sequence[str], count: int, seed: int) -> Floats:
    """Sobol points in which the variables of one role are at the same place in their ranges."""
    distinct, columns = np.unique(roles, return_inverse=True)
    return sobol(len(distinct), count, seed)[:, columns]
