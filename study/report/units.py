"""The units that tables, sentences and figures are shown in. JSON, SQL and exports stay in kN, m, s and t.

Code names the metric unit that it would show, such as "cm". Another system may have its own in that place.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

from study.base.units import without_unit

SYSTEMS: dict[str, dict[str, str]] = {
    "si": {},
    "us": {
        "m": "ft",
        "cm": "in",
        "mm": "in",
        "kN": "kip",
        "kN/m": "kip/in",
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
    },
}
_system: ContextVar[str] = ContextVar("units", default="si")


@contextmanager
def shown_in(system: str) -> Iterator[None]:
    token = _system.set(system)
    try:
        yield
    finally:
        _system.reset(token)


def unit(metric: str) -> str:
    """What is shown in place of this unit."""
    return SYSTEMS[_system.get()].get(metric, metric)


def shown(value: Any, metric: str) -> Any:
    """A number or an array in kN, m, s and t, in what is shown in place of the `metric` unit."""
    return value * _per_base_unit(unit(metric))


@cache
def _per_base_unit(name: str) -> float:
    size = without_unit(f"1 {name}".strip())
    assert size, name
    return 1 / size


def labelled(label: str, metric: str) -> str:
    """Such as "peak (cm)", or "peak (in)"."""
    return f"{label} ({unit(metric)})" if metric else label
