"""The tables of sliding bearings, dampers and stoppers, and the values that they are analysed with."""

import re
from collections.abc import Mapping
from typing import Annotated, Any

from study.base.arrays import PerDesign
from study.base.units import FORCE, LENGTH, RATIO, STIFFNESS, VELOCITY, Dimension, plain_text
from study.inputs.schema import NOT_NEGATIVE, KeyedError, Rule, Table, one_of, up_to
from study.inputs.shapes import Reader, Shape, or_false
from study.inputs.values import MONEY, Value, variable

DEVICE_KINDS = ("damper", "stopper")
EXPONENT = Rule("from 0.1 to 2", lambda exponent: (exponent >= 0.1) & (exponent <= 2))
_GAP = Rule('from zero to 5 m (write centimetres as "25 cm")', lambda gap: (gap >= 0) & (gap <= 5))
_VISCOSITY = Dimension("a force per velocity", "kN*s/m", (1, -1, 1))
_PER_VELOCITY, _POUNDS = re.compile(r"\bs(ec)?\b|/"), re.compile(r"kip|lb")

Cost = Annotated[Value, variable(MONEY, NOT_NEGATIVE)]
Stiffness = Annotated[Value, variable(STIFFNESS)]


class SliderBearing(Table):
    law: Annotated[str, one_of("slider")]
    friction: Annotated[Value, variable(RATIO, up_to(1, '("8%" is 0.08)'))]
    slip_displacement: Annotated[Value, variable(LENGTH, up_to(0.1, 'm (write millimetres as "2 mm")'))]
    ultimate_displacement: Annotated[Value, variable(LENGTH)] | None = None
    cost: Cost | None = None


class PendulumBearing(SliderBearing):
    law: Annotated[str, one_of("pendulum")]
    radius: Annotated[Value, variable(LENGTH, up_to(50, 'm (write centimetres as "300 cm")'))]


class DamperTable(Table):
    c: Annotated[Value, variable(FORCE)]  # the force at `velocity`, or else at 1 m/s
    exponent: Annotated[Value, variable(RATIO, EXPONENT)]
    k: Stiffness
    velocity: Annotated[Value, variable(VELOCITY)] | None = None
    cost: Cost | None = None


class LinearDamperTable(DamperTable):
    c: Annotated[Value, variable(_VISCOSITY)]


class StopperTable(Table):
    gap: Annotated[Value, variable(LENGTH, _GAP)]
    k: Stiffness
    strength: Annotated[Value, variable(FORCE)] | None = None
    side: Annotated[str, one_of("both", "+", "-")] = "both"
    cost: Cost | None = None


def _damper(given: Any) -> DamperTable | None:
    """The unit of c depends on the exponent, so one that could be read two ways is refused."""
    if not isinstance(given, dict):
        return None if given is False or given is None else DamperTable.model_validate(given)
    units = " ".join(_units_in(given.get("c")))
    remedy = 'give c as the force at a velocity, such as c = "60 kip" with velocity = "1 in/s"'
    if _PER_VELOCITY.search(units):
        if given.get("exponent") != 1 or "velocity" in given:
            raise KeyedError("c", f"a force per velocity suits only exponent = 1; {remedy}")
        return LinearDamperTable.model_validate(given)
    if _POUNDS.search(units) and "velocity" not in given:
        raise KeyedError("velocity", f"is missing, and would be 1 m/s; {remedy}")
    return DamperTable.model_validate(given)


def _units_in(given: Any) -> list[str]:
    if isinstance(given, dict | list):
        entries = [own for key, own in given.items() if key != "shared"] if isinstance(given, dict) else given
        return [unit for entry in entries for unit in _units_in(entry)]
    found = isinstance(given, str) and re.fullmatch(
        r"[\d.]+(?:e[+-]?\d+)?\s*([a-z].*)", plain_text(given).lower()
    )
    return [found[1]] if found else []


def _or_none(table: type[Table]) -> Shape:
    """`false` leaves out the one in [typical]."""
    return lambda writer: writer.named(table.__name__, lambda: or_false(writer.body(table)))


Damper = Annotated[DamperTable | None, Reader(_damper, shape=_or_none(DamperTable))]
Stopper = Annotated[
    StopperTable | None,
    Reader(
        lambda given: None if given is False or given is None else StopperTable.model_validate(given),
        shape=_or_none(StopperTable),
    ),
]


def as_analysed(values: Mapping[str, PerDesign], deck_load: PerDesign) -> Mapping[str, PerDesign]:
    """A sliding bearing is bilinear, under a constant load. A damper's c is its force at 1 m/s."""
    if "friction" in values:
        qd, k2 = values["friction"] * deck_load, deck_load / values["radius"] if "radius" in values else 0.0
        return {**values, "qd": qd, "k1": qd / values["slip_displacement"] + k2, "k2": k2}
    if "velocity" in values:
        return {**values, "c": values["c"] / values["velocity"] ** values["exponent"], "velocity": 1.0}
    return values
