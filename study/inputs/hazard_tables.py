"""What a site's hazard is made from: a file of curves, or [[sources]] and [attenuation]."""

import math
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import model_validator

from study.base.errors import InputError, suggestion
from study.base.units import RATIO, VELOCITY, plain_text, quantity
from study.inputs.numbers import MOST_VALUES, at, between, number, numbers, stated
from study.inputs.schema import ANY, KeyedError, Table, Text, measured, one_of
from study.inputs.shapes import QUANTITY, TEXT, Piece, Reader, either, list_of, noted, table_of
from study.motions.hazard.attenuation import KANNO_2006, Attenuation, Ordinate
from study.motions.hazard.geometry import Area, Fault, Geometry, Place, Point, from_site
from study.motions.hazard.sources import Characteristic, GutenbergRichter, Source

Velocity = Annotated[float, measured(VELOCITY, between(30, 5000, "m/s"))]
Years = Annotated[float, number(0.001, 1e6, "years")]


def _name_or_number(given: Any) -> str | int:
    if isinstance(given, bool) or not isinstance(given, str | int) or not str(given).isprintable():
        raise InputError(f"must be a name in quotes or a whole number, not {given!r}")
    return given


NameOrNumber = Annotated[Any, Reader(_name_or_number, shape={"type": ["string", "integer"]})]


class CurveEntry(Table):
    """A path, or a table with `file`."""

    file: Text
    column: NameOrNumber = None
    unit: Text | None = None
    years: Years | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, given: Any) -> Any:
        return {"file": given} if isinstance(given, str) else given

    @classmethod
    def as_written(cls, piece: Piece) -> Piece:
        return either(TEXT, piece)


def _place(given: Any) -> Place:
    if not isinstance(given, list) or len(given) != 2:
        raise InputError("a place is [longitude, latitude], in degrees")
    longitude, latitude = (quantity(each, RATIO) for each in given)
    if abs(latitude) > 90 or abs(longitude) > 360:
        raise InputError(
            f"[{longitude:g}, {latitude:g}] is no place; give [longitude, latitude] in that order"
        )
    return longitude, latitude


def _places(given: Any) -> tuple[Place, ...]:
    if not isinstance(given, list) or not 2 <= len(given) <= MOST_VALUES:
        raise InputError(f"must be a list of 2 to {MOST_VALUES:,} places: [[longitude, latitude], ...]")
    return tuple(map(_place, given))


_PLACE = noted(list_of(QUANTITY, 2, 2), "A place is [longitude, latitude], in degrees.")
Location = Annotated[Place, Reader(_place, shape=_PLACE)]
Places = Annotated[tuple[Place, ...], Reader(_places, shape=list_of(_PLACE, 2, MOST_VALUES))]
Magnitude = Annotated[float, number(4, 9.5)]
Depth = Annotated[float, number(0.1, 700, "km")]

# The keys that each kind of source needs, and those that it may have.
_KEYS = {
    "point": (("location", "depth_km"), ()),
    "fault": (("trace", "top_km", "bottom_km"), ("dip",)),
    "area": (("outline", "depth_km"), ()),
}
_GUTENBERG_RICHTER = ("b_value", "min_magnitude", "max_magnitude")


class SourceTable(Table):
    name: Text
    kind: Annotated[str, one_of(*_KEYS)]
    location: Location | None = None
    trace: Places | None = None
    outline: Places | None = None
    depth_km: Depth | None = None
    top_km: Annotated[float, number(0, 700, "km")] | None = None
    bottom_km: Depth | None = None
    dip: Annotated[float, number(2, 90, "degrees")] | None = None
    magnitude: Magnitude | None = None
    magnitude_spread: Annotated[float, number(0, 1)] | None = None
    b_value: Annotated[float, number(0.1, 3)] | None = None
    min_magnitude: Magnitude | None = None
    max_magnitude: Magnitude | None = None
    annual_rate: Annotated[float, number(1e-9, 1e4)] | None = None
    return_period: Annotated[float, number(1e-4, 1e9, "years")] | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> "SourceTable":
        needed, optional = _KEYS[self.kind]
        shape = stated(self, *(key for keys in _KEYS.values() for group in keys for key in group))
        for key in needed:
            if key not in shape:
                raise KeyedError(key, f"is missing; a source of kind '{self.kind}' has {', '.join(needed)}")
        for key in shape:
            if key not in (*needed, *optional):
                raise KeyedError(key, f"has no use in a source of kind '{self.kind}'")
        if len(stated(self, "annual_rate", "return_period")) != 1:
            raise KeyedError(
                "annual_rate", "give either annual_rate or return_period (in years), and not both"
            )
        self.build(self.location or (self.trace or self.outline or ())[0])
        return self

    def build(self, site: Place) -> Source:
        geometry = at(_KEYS[self.kind][0][0], lambda: self._geometry(site))
        return Source(
            self.name, geometry, self._magnitudes(), self.annual_rate or 1 / (self.return_period or 1)
        )

    def _geometry(self, site: Place) -> Geometry:
        if self.trace:
            return Fault(from_site(site, self.trace), **stated(self, "top_km", "bottom_km", "dip"))
        if self.outline:
            return Area(from_site(site, self.outline), **stated(self, "depth_km"))
        assert self.location
        return Point(math.hypot(*from_site(site, [self.location])[0]), **stated(self, "depth_km"))

    def _magnitudes(self) -> GutenbergRichter | Characteristic:
        law, single = stated(self, *_GUTENBERG_RICHTER), stated(self, "magnitude", "magnitude_spread")
        if self.magnitude and not law:
            return Characteristic(*single.values())
        if len(law) == len(_GUTENBERG_RICHTER) and not single:
            return at("min_magnitude", lambda: GutenbergRichter(*law.values()))
        raise KeyedError(
            "magnitude", "give either a magnitude, or all of b_value, min_magnitude and max_magnitude"
        )


_ROW = "11 numbers: shallow a, b, c, d, σ; deep a, b, c, σ; then p and q"
_ROW_SHAPE = noted(list_of(QUANTITY, 11, 11), f"{_ROW}.")
_ROWS = table_of({each: _ROW_SHAPE for each in KANNO_2006 if isinstance(each, str)}) | {
    "patternProperties": {"^[0-9.]+$": _ROW_SHAPE}  # a period
}


def _coefficients(given: Any) -> dict[Ordinate, tuple[float, ...]]:
    if not isinstance(given, Mapping):
        raise InputError('must be a table of rows, such as pga = [...] or "0.5" = [...]')
    row = numbers(ANY, 11, _ROW).func
    rows = dict(KANNO_2006)
    names = {f"{each:g}" if isinstance(each, float) else each: each for each in rows}
    for key, values in given.items():
        name = plain_text(key).casefold().removesuffix(".0")
        if name not in names:
            raise KeyedError(key, f"the model has no such row. {suggestion(name, names)}")
        rows[names[name]] = found = at(key, lambda values=values: row(values))  # type: ignore[misc, call-arg]
        if min(found[4], found[8]) <= 0 or found[3] < 0 or max(map(abs, found)) > 10:
            raise KeyedError(key, "each σ must be above zero, d zero or more, and every number within ±10")
    return rows


class AttenuationTable(Table):
    vs30: Velocity | None = None  # else the ground's bedrock_vs
    truncation: Annotated[float, number(0.5, 10, "standard deviations")] | None = None
    component_factor: Annotated[float, number(0.1, 10)] | None = None
    coefficients: Annotated[Any, Reader(_coefficients, shape=_ROWS)] = None

    def build(self, bedrock_vs: float) -> Attenuation:
        given = stated(self, "truncation", "component_factor", "coefficients")
        return Attenuation(vs30=self.vs30 or bedrock_vs, **given)
