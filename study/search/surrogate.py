"""A fitted surrogate, as it is stored."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from study.base.arrays import Floats


@dataclass(frozen=True)
class Surrogate:
    form: str
    basis: dict[str, Any]  # JSON: what turns a design into the terms that the coefficients multiply
    coefficients: Floats  # (terms, responses)
    training: list[str]  # the labels of the designs that it was fitted to
    # Of designs that it was not fitted to; (designs, responses).
    predicted: Floats
    observed: Floats

    def errors(self) -> tuple[float, float] | tuple[None, None]:
        """The root-mean-square and the worst relative error on the designs that it was not fitted to."""
        with np.errstate(all="ignore"):
            errors = np.abs(self.predicted / self.observed - 1)
        errors = errors[np.isfinite(errors)]
        if not errors.size:
            return None, None
        return float(np.sqrt(np.mean(errors**2))), float(errors.max())
