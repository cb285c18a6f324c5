"""The units that tables, sentences and figures are shown in. JSON, SQL and exports stay in kN, m, s and t.

Code names the metric unit that it would show, such as "cm". Another system may have its own in that place.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

from study.base.errors import InputError
from study.base.units import without_unit

SYSTEMS: dict[str, dict[str, str]] = {
    "si": {},
    "us": {
        "m": "ft",
        "cm": "in",
        "mm": "in",
        "kN": "kip",
        "kN/m": "kip/in",
        "kN*s/m": "kip*s/in",
        "kN*m": "kip*ft",
        "kN/rad": "kip/rad",
        "kN*m/rad": "kip*ft/rad",
        "kN*m2": "kip*ft2",
        "kN/m2": "ksi",
        "N/mm2": "ksi",
        "t*m2": "kip*ft*s2",
        "m/s": "in/s",
        "cm/s": "in/s",
        "m/s2": "g",
        "m/s²": "g",
        "gal": "g",
        "1/m": "1/in",
        "m2": "in2",
        "cm2": "in2",
        "mm²": "in²",
        "MN/m": "kip/in",
        "kN·m": "kip·ft",
        "MN·m": "thousand kip·ft",
        "MN*m/rad": "kip*ft/rad",
        "GN·m/rad": "million kip·ft/rad",
    },
}
_system: ContextVar[str] = ContextVar("units", default="si")


@contextmanager
def shown_in(system: str) -> Iterator[None]:
    """Only around showing a result, never around computing one: what is stored must not depend on it."""
    if system.lower() not in SYSTEMS:
        raise InputError(f"units must be {' or '.join(SYSTEMS)}, not '{system}'")
    token = _system.set(system.lower())
    try:
        yield
    finally:
        _system.reset(token)


def is_metric() -> bool:
    return _system.get() == "si"


def unit(metric: str) -> str:
    """What is shown in place of this unit."""
    return SYSTEMS[_system.get()].get(metric, metric)


def shown(value: Any, metric: str) -> Any:
    """A number or an array in kN, m, s and t, in what is shown in place of the `metric` unit."""
    return value * _per_base_unit(unit(metric))


def fixed(value: float | None, metric: str, decimals: int = 0) -> str:
    """With `decimals` in the metric unit, and more in one that is over ten times as large."""
    if value is None:
        return "-"
    more = max(0, int(math.log10(_per_base_unit(metric) / _per_base_unit(unit(metric)))))
    return f"{shown(value, metric):,.{decimals + more}f}"


@cache
def _per_base_unit(name: str) -> float:
    if name == "1/year":  # rates are stored by the year
        return 1.0
    size = without_unit(f"1 {name}".replace(" thousand", "e3").replace(" million", "e6"))
    assert size, name
    return 1 / size


def labelled(label: str, metric: str) -> str:
    """Such as "peak (cm)", or "peak (in)"."""
    return f"{label} ({unit(metric)})" if metric else label
