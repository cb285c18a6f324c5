"""The forms that a member's value may take: a number, a range, a stepped range, choices or a formula."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from study.base.errors import InputError
from study.base.units import Dimension, is_unit, looks_like_quantity
from study.inputs.formulas import Formula, parse_formula
from study.inputs.schema import POSITIVE, KeyedError, Rule, checked_quantity, refuse_unknown_keys
from study.inputs.shapes import (
    NUMBER_OR_TEXT,
    QUANTITY,
    TEXT,
    Piece,
    Reader,
    Shape,
    either,
    list_of,
    noted,
    quantity_note,
    table_of,
)

# A cost is a bare number in the study's currency.
MONEY = Dimension("a cost, in the study's currency", "", (0, 0, 0))
_MOST_STEPS = 1000


@dataclass(frozen=True)
class Range:
    lower: float
    upper: float
    levels: tuple[float, ...] | None = None  # three, for the orthogonal array
    shared: str | None = None  # every value with this name is one variable

    def holds(self, value: float) -> bool:
        return self.lower <= value <= self.upper or any(
            math.isclose(value, end) for end in (self.lower, self.upper)
        )


@dataclass(frozen=True)
class Choices:
    options: tuple[float, ...]  # ascending
    shared: str | None = None
    stepped: bool = field(default=False, compare=False)

    @property
    def lower(self) -> float:
        return self.options[0]

    @property
    def upper(self) -> float:
        return self.options[-1]

    def holds(self, value: float) -> bool:
        return any(math.isclose(value, option) for option in self.options)


@dataclass(frozen=True)
class Value:
    """One key of a member."""

    form: float | Range | Choices | Formula
    dimension: Dimension
    rule: Rule


def _form_keys(number: Piece) -> dict[str, Piece]:
    return {
        "min": noted(number, "The least value of a range."),
        "max": noted(number, "The greatest value of a range."),
        "step": noted(number, "Makes the range discrete. It must lead from min to max."),
        "levels": noted(list_of(number, 3), "Three values, for the orthogonal array of --method paper."),
        "choices": noted(list_of(number), "The values to choose among."),
        "shared": noted(TEXT, "A name. All the values that have it are one variable."),
    }


_FORM_KEYS = list(_form_keys(QUANTITY))


def value_shape(note: str, name: str = "value", number: Piece = QUANTITY) -> Shape:
    forms = either(NUMBER_OR_TEXT, table_of(_form_keys(number)))
    note = f"{note} May be a range, choices or a formula.".strip()
    return lambda writer: noted(writer.named(name, lambda: forms), note)


def variable(dimension: Dimension, rule: Rule = POSITIVE) -> Reader:
    """For `Annotated[Value, variable(LENGTH)]`: a key that takes any of the forms."""
    shape = value_shape(quantity_note(dimension, rule.wording))
    return Reader(lambda given: Value(_parse_form(given, dimension, rule), dimension, rule), shape=shape)


def _parse_form(given: object, dimension: Dimension, rule: Rule) -> float | Range | Choices | Formula:
    if isinstance(given, Mapping):
        refuse_unknown_keys(given, _FORM_KEYS)
        shared = given.get("shared")
        if shared is not None and not (isinstance(shared, str) and shared.strip() and shared.isprintable()):
            raise KeyedError("shared", 'must be the name of the variable, such as shared = "pier width"')
        parse = _parse_choices if "choices" in given else _parse_steps if "step" in given else _parse_range
        return parse(given, dimension, rule)
    if isinstance(given, list):
        raise InputError("a list is not a value; write { choices = [...] } or { min = ..., max = ... }")
    if isinstance(given, str) and not looks_like_quantity(given):
        words = given.split()
        if len(words) == 2 and "," in words[0] and is_unit(words[1]):
            raise InputError(f"the comma in '{given}' is ambiguous; use a decimal point and no separators")
        return parse_formula(given)
    return checked_quantity(given, dimension, rule)


def _number(key: str, given: object, dimension: Dimension, rule: Rule) -> float:
    try:
        return checked_quantity(given, dimension, rule)
    except InputError as error:
        raise KeyedError(key, str(error)) from None


def _numbers(key: str, given: object, dimension: Dimension, rule: Rule) -> tuple[float, ...]:
    if not isinstance(given, list) or not given:
        raise KeyedError(key, "must be a list of values")
    return tuple(sorted({_number(key, entry, dimension, rule) for entry in given}))


def _parse_choices(given: Mapping[str, Any], dimension: Dimension, rule: Rule) -> float | Choices:
    if given.keys() - {"choices", "shared"}:
        raise InputError("give either choices or min and max, not both")
    options = _numbers("choices", given["choices"], dimension, rule)
    return options[0] if len(options) == 1 else Choices(options, given.get("shared"))


def _parse_range(given: Mapping[str, Any], dimension: Dimension, rule: Rule) -> float | Range:
    for key in ("min", "max"):
        if key not in given:
            raise KeyedError(key, "is missing")
    lower, upper = (_number(key, given[key], dimension, rule) for key in ("min", "max"))
    if lower > upper:
        raise InputError(f"min ({given['min']}) is above max ({given['max']})")
    if lower == upper:
        return lower
    levels = _numbers("levels", given["levels"], dimension, rule) if "levels" in given else None
    if levels is not None and (len(levels) != 3 or levels[0] < lower or levels[2] > upper):
        raise KeyedError("levels", "must be three different values from min to max")
    return Range(lower, upper, levels, given.get("shared"))


def _parse_steps(given: Mapping[str, Any], dimension: Dimension, rule: Rule) -> float | Choices:
    if "levels" in given:
        raise KeyedError("levels", "is only for a range without a step")
    span, step = _parse_range(given, dimension, rule), _number("step", given["step"], dimension, POSITIVE)
    if not isinstance(span, Range):
        return span
    steps = (span.upper - span.lower) / step
    if steps > _MOST_STEPS:
        raise KeyedError("step", f"is so small that it gives over {_MOST_STEPS:,} values")
    if abs(steps - round(steps)) > 1e-6 or not round(steps):
        raise KeyedError("step", f"{given['step']} does not lead from {given['min']} to {given['max']}")
    options = [float(f"{span.lower + n * step:.12g}") for n in range(round(steps) + 1)]
    return Choices(_numbers("step", options, dimension, rule), span.shared, stepped=True)
