"""[bounds]: variants of a bridge, each with factors on the properties of its bearings and devices."""

from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np
from pydantic import Field, model_validator

from study.base.errors import InputError
from study.base.units import RATIO, changed_by, plain_text, quantity
from study.inputs.device_tables import DEVICE_KINDS, EXPONENT
from study.inputs.schema import KeyedError, Rule, Table, measured
from study.inputs.shapes import Piece, Reader

NOMINAL = "nominal"
MOST_VARIANTS = 16
Factors = Mapping[str, float]  # a bearing's by its key, and a device's as damper.c
_RULE = Rule(
    'a factor from 0.1 to 10, such as 0.85, or a change such as "-15%"', lambda factor: 0.1 <= factor <= 10
)
_OWNERS = {"c": "damper", "exponent": "damper", "gap": "stopper", "strength": "stopper"}


def _factor(given: object) -> float:
    """A percentage with a sign is a change, and one without is the factor itself."""
    text = plain_text(given) if isinstance(given, str) else ""
    if text.startswith(("±", "+/-", "+-")):
        raise InputError(f'\'{given}\' is two variants; give one with "+" and another with "-"')
    factor = changed_by(given)
    if factor is None:
        factor = quantity(given, RATIO)
    if not _RULE.holds(factor):
        raise InputError(f"must be {_RULE.wording}, not {given}")
    return factor


_FACTOR = Annotated[float, Reader(_factor, shape=measured(RATIO, _RULE).shape)]


class DamperFactors(Table):
    c: _FACTOR | None = None
    exponent: _FACTOR | None = None
    k: _FACTOR | None = None


class StopperFactors(Table):
    gap: _FACTOR | None = None
    k: _FACTOR | None = None
    strength: _FACTOR | None = None


class VariantTable(Table):
    k: _FACTOR | None = None
    k1: _FACTOR | None = None
    k2: _FACTOR | None = None
    qd: _FACTOR | None = None
    shear_modulus: _FACTOR | None = None  # of rubber pads, whose every stiffness follows it
    friction: _FACTOR | None = None
    slip_displacement: _FACTOR | None = None
    radius: _FACTOR | None = None
    damper: DamperFactors = Field(default_factory=DamperFactors)
    stopper: StopperFactors = Field(default_factory=StopperFactors)

    @model_validator(mode="before")
    @classmethod
    def _under_their_devices(cls, given: Any) -> Any:
        """A key that only one device has may go without its name."""
        if not isinstance(given, Mapping):
            return given
        nested = dict(given)
        for written, factor in given.items():
            owner, _, key = written.rpartition(".")
            if (owner := owner or _OWNERS.get(key, "")) in DEVICE_KINDS:
                if not isinstance(own := nested.get(owner, {}), Mapping) or key in own:
                    raise KeyedError(written, f"is also given under {owner}")
                nested[owner] = {**own, key: factor}
                del nested[written]
        return nested

    @classmethod
    def as_written(cls, piece: Piece) -> Piece:
        factor = piece["properties"]["k"]
        for kind, keys in (("damper", DamperFactors.model_fields), ("stopper", StopperFactors.model_fields)):
            for key in keys:
                own = factor | {"description": f"A factor on each {kind}'s {key}."}
                piece["properties"] |= {f"{kind}.{key}": own} | ({key: own} if key in _OWNERS else {})
        return piece

    @property
    def factors(self) -> Factors:
        devices = {f"{kind}.{key}": own for kind in DEVICE_KINDS for key, own in getattr(self, kind)}
        return {key: factor for key, factor in (dict(self) | devices).items() if isinstance(factor, float)}


def factor_key(kind: str, key: str) -> str:
    return key if kind == "bearing" else f"{kind}.{key}"


def varied(kind: str, values: Mapping[str, Any], factors: Factors) -> dict[str, Any]:
    """A member's values, once its formulas have been worked out, times the factors for the keys it has."""
    changes = {key: factors.get(factor_key(kind, key), 1.0) for key in values}
    rubber = changes.pop("shear_modulus", 1.0)
    changes |= {key: changes[key] * rubber for key in ("k", "k1", "k2") if key in changes}
    return {**values, **{key: values[key] * factor for key, factor in changes.items() if factor != 1}}


def require_sound(values: Mapping[str, Any], where: str) -> None:
    k1, k2 = np.broadcast_arrays(np.ravel(values.get("k1", np.inf)), np.ravel(values.get("k2", 0.0)))
    for n in np.flatnonzero(k2 >= k1):
        raise InputError(f"{where}: k2 must stay below k1, but is {k2[n] / k1[n]:.3g} times it")
    exponents = np.ravel(values.get("exponent", 1.0))
    for exponent in exponents[~EXPONENT.holds(exponents)]:
        raise InputError(f"{where}: the exponent must stay {EXPONENT.wording}, but is {exponent:.3g}")
