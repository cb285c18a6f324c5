"""[bounds]: variants of a bridge, each with factors on its bearings' properties."""

from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np

from study.base.errors import InputError
from study.base.units import RATIO
from study.inputs.schema import Rule, Table, measured

NOMINAL = "nominal"
MOST_VARIANTS = 16
Factors = Mapping[str, float]
_FACTOR = Annotated[
    float, measured(RATIO, Rule("a factor from 0.1 to 10, such as 0.85", lambda f: 0.1 <= f <= 10))
]


class VariantTable(Table):
    k: _FACTOR | None = None
    k1: _FACTOR | None = None
    k2: _FACTOR | None = None
    qd: _FACTOR | None = None
    shear_modulus: _FACTOR | None = None  # of rubber pads, whose every stiffness follows it

    @property
    def factors(self) -> Factors:
        return {key: factor for key, factor in self if factor is not None}


def varied(values: Mapping[str, Any], factors: Factors) -> dict[str, Any]:
    """A bearing's values, once its formulas have been worked out, times the factors for the keys it has."""
    rubber = factors.get("shear_modulus", 1.0) if "shear_modulus" in values else 1.0
    changes = {key: factors.get(key, 1.0) * rubber for key in ("k", "k1", "k2")} | {
        "qd": factors.get("qd", 1.0)
    }
    return {**values, **{key: values[key] * factor for key, factor in changes.items() if key in values}}


def require_softening(values: Mapping[str, Any], where: str) -> None:
    k1, k2 = np.broadcast_arrays(np.ravel(values.get("k1", np.inf)), np.ravel(values.get("k2", 0.0)))
    for n in np.flatnonzero(k2 >= k1):
        raise InputError(f"{where}: k2 must stay below k1, but is {k2[n] / k1[n]:.3g} times it")
