"""The grid of a sweep: each list of [sweep] is an axis, and so are the tables of [cases]."""

import itertools
import json
import math
from dataclasses import dataclass, replace
from typing import Any

from study.base import ceilings
from study.base.errors import InputError
from study.base.units import DENSITY, quantity, without_unit
from study.inputs.settings import as_settings, flatten
from study.inputs.source import Source

CASE = "case"
Place = tuple[int, ...]  # a cell's position along each axis


@dataclass(frozen=True)
class Axis:
    key: str
    values: list[Any]  # as results give them: quantities in kN, m, s and t, and ascending
    settings: list[dict[str, Any]]  # what each one changes in the file


@dataclass(frozen=True)
class Grid:
    source: Source
    axes: list[Axis]

    @property
    def places(self) -> list[Place]:
        return list(itertools.product(*(range(len(axis.values)) for axis in self.axes)))

    def cell(self, place: Place) -> dict[str, Any]:
        return {axis.key: axis.values[n] for axis, n in zip(self.axes, place, strict=True)}

    def source_at(self, place: Place) -> Source:
        settings: dict[str, Any] = {}
        for axis, n in zip(self.axes, place, strict=True):
            settings |= axis.settings[n]
        return self.source.changed(settings)

    def neighbours(self, place: Place) -> list[Place]:
        return [
            (*place[:n], place[n] + step, *place[n + 1 :])
            for n, axis in enumerate(self.axes)
            for step in (-1, 1)
            if 0 <= place[n] + step < len(axis.values)
        ]


def read_grid(source: Source) -> Grid:
    document = dict(source.document)
    swept, cases = (_table(document.pop(key, {}), f"{source.name}: {key}") for key in ("sweep", "cases"))
    axes = [_axis(key, values, f"{source.name}: sweep.{key}") for key, values in flatten(swept).items()]
    if cases:
        axes.insert(0, _case_axis(cases, axes, source.name))
    if not axes:
        raise InputError(
            f'{source.name}: sweep: is missing; add a table [sweep] with limits.bearing = ["20 cm", "30 cm"] '
            "or other lists"
        )
    sizes = [len(axis.values) for axis in axes]
    if math.prod(sizes) > ceilings.GRID_CELLS:
        raise InputError(
            f"{source.name}: sweep: the grid has {' x '.join(map(str, sizes))} = {math.prod(sizes):,} cells; "
            f"the limit is {ceilings.GRID_CELLS:,}"
        )
    return Grid(replace(source, document=document), axes)


def _table(given: object, where: str) -> dict[str, Any]:
    if not isinstance(given, dict):
        raise InputError(f"{where}: must be a table")
    return given


def _axis(key: str, given: object, where: str) -> Axis:
    if not isinstance(given, list) or not given:
        raise InputError(f'{where}: must be a list of values, such as ["20 cm", "30 cm"]')
    if key.partition(".")[0] in ("sweep", "cases", "calibrate", CASE):
        raise InputError(f"{where}: is not a value that can be swept")
    try:
        values = [_as_reported(key, entry) for entry in given]
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
    # "20 cm" and 0.2 are one value.
    pairs = list(
        {json.dumps(value): (value, entry) for value, entry in zip(values, given, strict=True)}.values()
    )
    if all(isinstance(value, float) for value in values):
        pairs.sort(key=lambda pair: pair[0])
    return Axis(key, [value for value, _ in pairs], [{key: entry} for _, entry in pairs])


def _as_reported(key: str, entry: Any) -> Any:
    if key == "prices.footing_steel":  # the one density; by its unit alone, lb/ft3 is a force per volume
        return quantity(entry, DENSITY)
    if isinstance(entry, int | float) and not isinstance(entry, bool):
        entry = str(entry)
    number = without_unit(entry) if isinstance(entry, str) else None
    return entry if number is None else number


def _case_axis(cases: dict[str, Any], others: list[Axis], file: str) -> Axis:
    settings = {name: as_settings(_table(case, f"{file}: cases.{name}")) for name, case in cases.items()}
    for name, changes in settings.items():
        for axis in others:
            if axis.key in changes:
                raise InputError(f"{file}: cases.{name}.{axis.key}: is also in [sweep]; give it in one place")
    return Axis(CASE, list(settings), list(settings.values()))
