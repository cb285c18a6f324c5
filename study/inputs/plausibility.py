"""Plausibility checks: values that are legal but probably not meant, such as centimetres without a unit.

Every number's range is in `plausible_ranges.toml`.
"""

import math
import tomllib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import resources
from typing import Any

import numpy as np

from study.base.errors import InputError
from study.base.units import without_unit
from study.inputs.formulas import Formula
from study.inputs.members import Member, Numbers
from study.inputs.notices import warn_and_keep
from study.inputs.schema import KeyPath, Table, dotted
from study.inputs.settings import flatten
from study.inputs.slips import warn_once
from study.inputs.source import Source
from study.inputs.values import Choices, Range, Value

_CONCRETE_STIFFNESS_LENGTH = 1.2e6  # m: Young's modulus over unit weight
_USUAL_DECK_WIDTH, _POSSIBLE_DECK_WIDTH = (2, 60), (0.5, 5000)  # m; a very wide one stands for a rigid deck
_LARGEST_RATIO = 20  # a plain number that may be larger is a count or an angle, and never a percentage


@dataclass(frozen=True)
class PlausibleRange:
    least: float = 0.0
    most: float = math.inf
    unit: str = ""
    rigid: float = math.inf  # a stiffness of this or more is rigid, whether it was meant in N or in kN

    def holds(self, value: float) -> bool:
        size = float(f"{abs(value):.9g}")  # a conversion may miss an end by a rounding
        return size == 0 or self.least <= size <= self.most or size >= self.rigid

    def warning(self, key: str, value: float) -> str:
        span = f"{self.least:g} to {self.most:g} {self.unit}".strip()
        sentences = [f"A {key} of {value:g} is unusual.", f"The plausible range is {span}."]
        if self.unit == "m" and self.holds(value / 100):
            sentences.append(f'Write centimetres as "{value:g} cm".')
        elif not self.unit and self.most <= _LARGEST_RATIO and self.holds(value / 100):
            sentences.append(f'Write a percentage as "{value:g}%".')
        elif self.unit == "m" or self.unit.startswith("kN"):
            sentences.append("A bare number is in kN and m; put a unit in quotes.")
        if abs(value) > self.most and self.rigid < math.inf:
            sentences.append(f"If it is meant to be rigid, give {self.rigid:g} or more.")
        return " ".join(sentences)


@cache
def range_table() -> dict[str, dict[str, Any]]:
    """The rows as they are written, by `section_of` their table and then by key."""
    text = resources.files(__package__).joinpath("plausible_ranges.toml").read_text(encoding="utf-8")
    packages = tomllib.loads(text)
    return {f"{package}.{name}": rows for package in packages for name, rows in packages[package].items()}


def section_of(table: type) -> str:
    package = table.__module__.removeprefix("study.").removeprefix("studies.").partition(".")[0]
    return f"{package}.{table.__name__}"


@cache
def ranges_of(table: type[Table], key: str) -> tuple[PlausibleRange, ...]:
    """One range, or two for pairs. A key that holds no number has none."""
    for owner in table.__mro__:
        if row := range_table().get(section_of(owner), {}).get(key):
            columns = row if isinstance(row[0], list) else [row]
            return tuple(PlausibleRange() if each == "any" else PlausibleRange(*each) for each in columns)
    return ()


def check_plausibility(source: Source, table: Table, *path: str) -> None:
    """Warn of each implausible number in a table that has been read, or in one within it.

    `path` is where it stands in the file.
    """
    for text in implausible(table, source.name, lambda inner: dotted((*path, *inner))):
        warn_and_keep(source, text)


def check_support(source: Source, table: Table, written: Mapping[str, Any], name: str) -> None:
    """`written` is its entry in [[supports]]. A value from [typical] is named there, and so only once."""
    keys, typical = flatten(written), flatten(source.document.get("typical", {}))

    def is_among(given: Mapping[str, Any], path: KeyPath) -> bool:
        key = dotted(path).partition("[")[0]
        return any(f"{each}.".startswith(f"{key}.") for each in given)

    def locate(path: KeyPath) -> str:
        is_inherited = is_among(typical, path) and not is_among(keys, path)
        return dotted(("typical" if is_inherited else name, *path))

    for text in implausible(table, source.name, locate):
        warn_and_keep(source, text)


def implausible(
    table: Table, file: str, locate: Callable[[KeyPath], str] = dotted, path: KeyPath = ()
) -> Iterator[str]:
    """A warning for the least and for the greatest value of each key, if that is out of its range."""
    results: Numbers = {}  # of the table's formulas
    for name, field in type(table).model_fields.items():
        if name not in table.model_fields_set:
            continue
        key, given = field.alias or name, getattr(table, name)
        for place, inner in _tables_in(given):
            yield from implausible(inner, file, locate, (*path, key, *place))
        ranges = ranges_of(type(table), key)
        if not ranges or ranges == (PlausibleRange(),):
            continue
        if isinstance(given, Value) and isinstance(given.form, Formula):
            results = results or Member.unchecked(file, locate(path), table).throughout()
            given = [np.min(results[name]), np.max(results[name])]
        numbers = _numbers_in(given)
        for column, plausible in enumerate(ranges):
            values = [value for value in numbers[column :: len(ranges)] if not plausible.holds(value)]
            for value in sorted({min(values), max(values)}) if values else ():
                yield plausible.warning(locate((*path, key)), value)


def _tables_in(given: Any) -> Iterator[tuple[KeyPath, Table]]:
    if isinstance(given, Table):
        yield (), given
    elif isinstance(given, dict | list):
        entries = given.items() if isinstance(given, dict) else enumerate(given)
        yield from (((place,), entry) for place, entry in entries if isinstance(entry, Table))


def _numbers_in(given: Any) -> list[float]:
    """In their order. A key that is only read where it is used may still hold a quantity as text."""
    if isinstance(given, Value):
        return _numbers_in(given.form)
    if isinstance(given, Range):
        return [given.lower, given.upper]
    if isinstance(given, Choices):
        return list(given.options)
    if isinstance(given, dict | list | tuple):
        entries = given.values() if isinstance(given, dict) else given
        return [number for entry in entries for number in _numbers_in(entry)]
    if isinstance(given, float):
        return [given]
    try:
        number = without_unit(str(given))
    except InputError:  # its own reader will name the fault
        return []
    return [] if number is None else [number]


def check_rigidity(source: Source, deck: Numbers, spans: Sequence[float]) -> None:
    """EI in plan is judged by the width of the solid concrete slab that has it, at the deck's weight."""
    rigidities = np.ravel(deck["transverse_rigidity"] + 0 * deck["weight"])
    widths = np.sqrt(12 * rigidities * sum(spans) / deck["weight"] / _CONCRETE_STIFFNESS_LENGTH)
    for rigidity, width in zip(rigidities, widths, strict=True):
        slab = f"a concrete slab {float(f'{width:.2g}'):,g} m wide"
        text = (
            f"deck.transverse_rigidity: {rigidity:g} kN*m2 is that of {slab}, at the deck's weight. "
            "It is E times I in plan, and a bare number is in kN*m2"
        )
        if not _POSSIBLE_DECK_WIDTH[0] <= width <= _POSSIBLE_DECK_WIDTH[1]:
            raise InputError(f"{source.name}: {text}")
        if not _USUAL_DECK_WIDTH[0] <= width <= _USUAL_DECK_WIDTH[1]:
            warn_and_keep(source, f"{text}.")


def warn_of_idle_typicals(source: Source, typical: Mapping[str, Any], supports: Sequence[Mapping]) -> None:
    written = [flatten(support) for support in supports]
    for key in flatten(typical):
        if all(key in keys for keys in written):
            warn_once(source, f"typical.{key} changes nothing, since every support has its own.")
