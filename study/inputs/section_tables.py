"""The keys that describe an RC section. Each takes any form of value, so any of them may be a variable."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import model_validator

from study.base.errors import InputError
from study.base.units import AREA, LENGTH, RATIO, STRESS
from study.inputs.bar_sizes import with_areas
from study.inputs.schema import KeyedError, Rule, Table, up_to
from study.inputs.shapes import NUMBER_OR_TEXT, Reader
from study.inputs.values import Range, Value, value_shape, variable
from study.structure.sections import (
    CircularSection,
    Concrete,
    Hoops,
    MainBars,
    RectangularSection,
    Section,
    Steel,
)

WHOLE = Rule("a whole number above zero", lambda value: (value > 0) & (value % 1 == 0))
_BAR = Rule(
    'a bar such as "D32", a diameter such as "32 mm" or an area such as "794.2 mm2"',
    lambda area: (area > 0) & (area < 0.01),
)


def _bar(given: Any) -> Value:
    return variable(AREA, _BAR).func(with_areas(given))  # type: ignore[call-arg]


def _count(given: Any) -> Value:
    value: Value = variable(RATIO, WHOLE).func(given)  # type: ignore[call-arg]
    if isinstance(value.form, Range):
        raise InputError("is a whole number, so it takes choices, or a range with a step")
    return value


Length = Annotated[Value, variable(LENGTH)]
Stress = Annotated[Value, variable(STRESS)]
Bar = Annotated[Value, Reader(_bar, shape=value_shape(f"Must be {_BAR.wording}.", "bar", NUMBER_OR_TEXT))]
Count = Annotated[Value, Reader(_count, shape=value_shape("A whole number, so a range needs a step."))]


class Reinforcement(Table):
    """What piers and piles have in common. A key that is left out takes the section's own default."""

    bar: Bar | None = None
    steel_area: Annotated[Value, variable(AREA, up_to(10, 'm2 (write it as "1500 cm2")'))] | None = None
    bar_layers: Count | None = None
    bar_spacing: Length | None = None
    bars_per_layer: Count | None = None
    cover: Length | None = None
    layer_spacing: Length | None = None
    hoop: Bar | None = None
    hoop_area: Annotated[Value, variable(AREA, up_to(0.5, 'm2 (write it as "18 cm2")'))] | None = None
    hoop_spacing: Length | None = None
    hoop_length: Length | None = None
    concrete_strength: Stress | None = None
    concrete_modulus: Stress | None = None
    steel_strength: Stress | None = None
    hoop_strength: Stress | None = None

    @model_validator(mode="after")
    def _one_way_each(self) -> "Reinforcement":
        for first, second in (
            ("bar", "steel_area"),
            ("hoop", "hoop_area"),
            ("bar_spacing", "bars_per_layer"),
        ):
            if getattr(self, first) and getattr(self, second):
                raise KeyedError(second, f"give either {first} or {second}, not both")
        return self


class SectionTable(Reinforcement):
    width_along: Length | None = None
    width_across: Length | None = None
    diameter: Length | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> "SectionTable":
        if self.diameter and (self.width_along or self.width_across):
            raise KeyedError("diameter", "give either a diameter or two widths, not both")
        for key in ("width_along", "width_across"):
            if not self.diameter and not getattr(self, key):
                raise KeyedError(key, "is missing; a section has width_along and width_across, or a diameter")
        if not (self.bar or self.steel_area):
            raise KeyedError("bar", 'is missing; give a bar such as "D32", or the total steel_area')
        if not (self.hoop or self.hoop_area):
            raise KeyedError("hoop", 'is missing; give a bar such as "D19", or the total hoop_area')
        return self


def given_fields(numbers: Mapping[str, float], **keys: str) -> dict[str, Any]:
    """A dataclass' arguments, each from the study file's key that is named, if the file gives it."""
    return {field: numbers[key] for field, key in keys.items() if key in numbers}


def build_section(numbers: Mapping[str, float], *, as_built: bool = False) -> Section:
    """The section that one design's values of a `SectionTable` describe.

    One that is `as_built` is given, not chosen: detailing rules that it breaks are findings, not errors.
    """
    bars = given_fields(numbers, bar_area="bar", total_area="steel_area", spacing="bar_spacing")
    bars |= given_fields(numbers, cover="cover", layer_spacing="layer_spacing")
    counts = given_fields(numbers, layers="bar_layers", count="bars_per_layer")
    hoops = given_fields(numbers, bar_area="hoop", total_area="hoop_area", spacing="hoop_spacing")
    if "hoop_strength" in numbers:
        hoops["steel"] = Steel(numbers["hoop_strength"])
    parts = (
        MainBars(**bars, **{field: round(count) for field, count in counts.items()}),
        Hoops(**hoops, **given_fields(numbers, effective_length="hoop_length")),
        Concrete(**given_fields(numbers, strength="concrete_strength", modulus="concrete_modulus")),
        Steel(**given_fields(numbers, yield_strength="steel_strength")),
    )
    if "diameter" in numbers:
        return CircularSection(numbers["diameter"], *parts, as_built)
    return RectangularSection(numbers["width_along"], numbers["width_across"], *parts, as_built)
