"""The keys that describe a pile group and its soil."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import Field

from study.base.units import LENGTH, RATIO, STRESS, UNIT_WEIGHT
from study.inputs.schema import NOT_NEGATIVE, Rule, Table, measured, one_of
from study.inputs.section_tables import Count, Length, Reinforcement, build_section, given_fields
from study.inputs.values import Value, variable
from study.structure.piles import PileGroup, Soil, SoilLayer, SoilRules
from study.structure.piles.group import typical_pile
from study.structure.sections import CircularSection

_ANGLE = Rule("from 0 to 50 degrees", lambda value: 0 <= value <= 50)
_BLOWS = Rule("from 0 to 300", lambda value: 0 <= value <= 300)
_SOIL_WEIGHT = Rule("from 1 to 30 kN/m3", lambda value: 1 <= value <= 30)
_LAYER = Rule("above 0 and at most 300 m", lambda value: 0 < value <= 300)
_OVERBURDEN = Rule("from 0 to 2,000 kN/m2", lambda value: 0 <= value <= 2000)
_COEFFICIENT = Rule("above 0 and at most 10", lambda value: (value > 0) & (value <= 10))

Coefficient = Annotated[Value, variable(RATIO, _COEFFICIENT)]
Ratio = Annotated[Value, variable(RATIO)]


class LayerTable(Table):
    thickness: Annotated[float, measured(LENGTH, _LAYER)]
    kind: Annotated[str, one_of("sand", "clay")]
    n_value: Annotated[float, measured(RATIO, _BLOWS)]
    unit_weight: Annotated[float, measured(UNIT_WEIGHT, _SOIL_WEIGHT)] = SoilLayer.unit_weight
    cohesion: Annotated[float, measured(STRESS, NOT_NEGATIVE)] | None = None
    friction_angle: Annotated[float, measured(RATIO, _ANGLE)] | None = None


class SoilTable(Table):
    layers: Annotated[list[LayerTable], Field(min_length=1)]
    overburden: Annotated[float, measured(STRESS, _OVERBURDEN)] = 0.0

    def build(self, rules: SoilRules) -> Soil:
        return Soil(tuple(SoilLayer(**dict(layer)) for layer in self.layers), self.overburden, rules)


class PileKeys(Reinforcement):
    """The bars and hoops are the piles'. Spacings and the footing's edge are in pile diameters."""

    pile_diameter: Length | None = None
    pile_length: Length | None = None
    piles: Count | None = None
    rows_across: Count | None = None
    spacing_ratio_along: Ratio | None = None
    spacing_ratio_across: Ratio | None = None
    edge_ratio: Ratio | None = None
    thickness: Length | None = None
    yield_coefficient: Coefficient | None = None
    transverse_yield_coefficient: Coefficient | None = None


REQUIRED_PILE_KEYS = ("pile_diameter", "pile_length", "piles")


def build_group(numbers: Mapping[str, float], soil: Soil) -> PileGroup:
    """The group that one design's values of `PileKeys` describe."""
    typical, keys = typical_pile(1.0), {**numbers, "diameter": numbers["pile_diameter"]}
    if "steel_area" not in keys:
        keys.setdefault("bar", typical.bar_area)
    if "hoop_area" not in keys:
        keys.setdefault("hoop", typical.hoop_area)
    section = build_section(keys)
    assert isinstance(section, CircularSection)
    same = ("spacing_ratio_along", "spacing_ratio_across", "edge_ratio", "thickness")
    layout = given_fields(numbers, **{key: key for key in same})
    if "rows_across" in numbers:
        layout["rows_across"] = round(numbers["rows_across"])
    return PileGroup(section, numbers["pile_length"], round(numbers["piles"]), soil, **layout)
