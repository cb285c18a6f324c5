import numpy as np
import pytest

from study.search import sampling


@pytest.mark.parametrize(
    ("dimensions", "count", "seed"), [(1, 1, 0), (4, 128, 1), (12, 1000, 7), (300, 33, 2**31)]
)
def test_sobol_points_are_scipy_s(dimensions, count, seed, monkeypatch):
    ours = sampling.sobol(dimensions, count, seed)
    assert sampling._scipy_table() is not None
    monkeypatch.setattr(sampling, "_scipy_table", lambda: None)
    assert np.array_equal(ours, sampling.sobol(dimensions, count, seed))
