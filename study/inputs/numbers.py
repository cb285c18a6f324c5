"""Numbers within bounds, and lists of them, given in full or by their ends and step."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from study.base.errors import InputError
from study.base.units import RATIO, Dimension
from study.inputs.schema import POSITIVE, KeyedError, Rule, checked_quantity, measured, refuse_unknown_keys
from study.inputs.shapes import QUANTITY, Piece, Reader, either, list_of, noted, quantity_note, table_of

MOST_VALUES = 1_000
# The R40 preferred numbers: steps of 6% that are the same whatever the ends, so a wider grid reuses analyses.
_R40: tuple[int, ...] = (
    100,
    106,
    112,
    118,
    125,
    132,
    140,
    150,
    160,
    170,
    180,
    190,
    200,
    212,
    224,
    236,
    250,
    265,
    280,
    300,
)
_R40 += (315, 335, 355, 375, 400, 425, 450, 475, 500, 530, 560, 600, 630, 670, 710, 750, 800, 850, 900, 950)


def between(lowest: float, highest: float, hint: str = "") -> Rule:
    wording = f"from {lowest:,g} to {highest:,g} {hint}".strip()
    return Rule(wording, lambda value: lowest <= value <= highest)


def number(lowest: float, highest: float, hint: str = "") -> Reader:
    """For `Annotated[float, number(0, 1)]`: a plain number."""
    return measured(RATIO, between(lowest, highest, hint))


def preferred_numbers(lowest: float, highest: float) -> tuple[float, ...]:
    powers = range(math.floor(math.log10(lowest)) - 2, math.ceil(math.log10(highest)))
    values = (float(f"{digits}e{power}") for power in powers for digits in _R40)
    return tuple(sorted({lowest, highest, *(value for value in values if lowest < value < highest)}))


def read_grid(given: Any, dimension: Dimension, rule: Rule, *, preferred: bool = False) -> tuple[float, ...]:
    """Rising values, from one, a list, or { min, max, step }; with `preferred`, the step may be left out."""
    if not isinstance(given, Mapping):
        entries = given if isinstance(given, list) else [given]
        if not 0 < len(entries) <= MOST_VALUES:
            raise InputError(f"must hold from 1 to {MOST_VALUES:,} values, not {len(entries):,}")
        return tuple(sorted({_rounded(checked_quantity(entry, dimension, rule)) for entry in entries}))

    def value(key: str, rule: Rule) -> float:
        if key not in given:
            raise KeyedError(key, "is missing; give a list, or all of min, max and step")
        try:
            return checked_quantity(given[key], dimension, rule)
        except InputError as error:
            raise KeyedError(key, str(error)) from None

    refuse_unknown_keys(given, ["min", "max", "step"])
    lowest, highest = value("min", rule), value("max", rule)
    if lowest > highest:
        raise InputError(f"min ({given['min']}) is above max ({given['max']})")
    if preferred and "step" not in given:
        return preferred_numbers(_rounded(lowest), _rounded(highest))
    step = value("step", POSITIVE)
    if (highest - lowest) / step >= MOST_VALUES:
        raise KeyedError("step", f"makes more than the limit of {MOST_VALUES:,} values")
    return tuple(_rounded(lowest + n * step) for n in range(math.floor((highest - lowest) / step + 1e-9) + 1))


def _rounded(value: float) -> float:
    return float(f"{value:.12g}")


def grid_shape(note: str) -> Piece:
    ends = {"min": "The first value.", "max": "The last value.", "step": "From one value to the next."}
    spread = table_of({key: noted(QUANTITY, text) for key, text in ends.items()})
    forms = either(either(QUANTITY, list_of(QUANTITY, 1, MOST_VALUES)), spread | {"required": ["min", "max"]})
    return noted(forms, f"{note} One value, a list, or {{ min, max, step }}.".strip())


def grid(dimension: Dimension, rule: Rule, *, preferred: bool = False) -> Reader:
    """For `Annotated[tuple[float, ...], grid(TIME, POSITIVE)]`."""
    shape = grid_shape(quantity_note(dimension, rule.wording))
    return Reader(lambda given: read_grid(given, dimension, rule, preferred=preferred), shape=shape)


def numbers(rule: Rule, count: int | None = None, meaning: str = "numbers") -> Reader:
    """A list of plain numbers, kept in its order."""

    def check(given: Any) -> tuple[float, ...]:
        if (
            not isinstance(given, list)
            or not 0 < len(given) <= MOST_VALUES
            or count not in (None, len(given))
        ):
            raise InputError(f"must be a list of {meaning}")
        return tuple(checked_quantity(entry, RATIO, rule) for entry in given)

    return Reader(check, shape=list_of(QUANTITY, count or 1, count or MOST_VALUES))


def stated(table: Any, *keys: str) -> dict[str, Any]:
    """Those of a table's keys that the file gives, so that the rest keep the engine's own defaults."""
    return {key: getattr(table, key) for key in keys if getattr(table, key) is not None}


def at(key: str, build: Callable[[], Any]) -> Any:
    """`build()`, with any refusal laid at this key."""
    try:
        return build()
    except InputError as error:
        raise KeyedError((key, *getattr(error, "path", ())), str(error)) from None
