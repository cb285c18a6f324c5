"""Factors that bring real records to a target. `ratios` are spectra over the target: (records, periods)."""

import numpy as np

from study.base.arrays import Floats

LEAST_COVER = 0.9  # EN 1998-1, 3.2.3.1.2
USUAL_FACTORS = (0.25, 4.0)
RULES = {
    "each": "Each record is scaled to the target by least squares on the logarithm of its spectrum",
    "suite": "The records are scaled by one factor, the least that keeps their mean spectrum at "
    f"{LEAST_COVER:.0%} of the target or more",
}


def scale_factors(ratios: Floats, scaling: str | None) -> Floats:
    if scaling == "each":
        return np.exp(-np.log(ratios).mean(axis=1))
    return np.full(len(ratios), LEAST_COVER / ratios.mean(axis=0).min() if scaling else 1.0)


def best_fitting(ratios: Floats, scaling: str | None, count: int) -> list[int]:
    """The rows, in order, with the least squared error in the logarithm; in shape alone, if scaled."""
    errors = np.log(ratios)
    misfits = errors.var(axis=1) if scaling else (errors**2).mean(axis=1)
    return sorted(np.argsort(misfits, kind="stable")[:count].tolist())
