"""`[prices]`, and `[rules]`: every factor of the specification that a user may override."""

from dataclasses import replace
from typing import Annotated, Any, TypeVar

from pydantic import Field, StrictBool, model_validator

from study.base.errors import InputError
from study.base.units import ANGLE, DENSITY, LENGTH, RATIO, STRESS, Dimension
from study.design.pile_yielding import YieldingRules
from study.design.prices import Prices
from study.inputs.schema import (
    NOT_NEGATIVE,
    POSITIVE,
    KeyedError,
    Rule,
    Table,
    checked_quantity,
    measured,
    one_of,
    pick,
    whole,
)
from study.inputs.shapes import NUMBER_OR_TEXT, QUANTITY, Reader, list_of, noted
from study.inputs.values import MONEY
from study.motions.design_spectra import zone_factor
from study.structure.piles import SoilRules
from study.structure.rubber import RubberRules
from study.structure.sections import PierRules

Rules = TypeVar("Rules", PierRules, SoilRules, RubberRules, YieldingRules, Prices)

_STRAIN = Rule('above 0 and at most 10 ("250%" is 2.5)', lambda strain: 0 < strain <= 10)
# Each of these catches a percentage, or a figure in N/mm2 or cm, that was typed as a bare number.
_PART = Rule('above 0 and at most 1 ("80%" is 0.8)', lambda part: 0 < part <= 1)
_SMALL = Rule('above 0 and at most 0.08 ("1%" is 0.01)', lambda ratio: 0 < ratio <= 0.08)
_STRENGTH = Rule('at least 0.05 N/mm2 (a bare number is in kN/m2; write "8 N/mm2")', lambda at: at >= 50)
_BULK = Rule('at least 100 N/mm2 (a bare number is in kN/m2; write "2000 N/mm2")', lambda at: at >= 1e5)
_SWAY = Rule('above 0 and at most 5 m (write centimetres as "40 cm")', lambda sway: 0 < sway <= 5)
_ROTATION = Rule("from 0 to 0.1 rad (a bare number is in radians)", lambda angle: 0 <= angle <= 0.1)
_DEPTH = Rule('above 0 and at most 50 m (write millimetres as "1000 mm")', lambda depth: 0 < depth <= 50)

Strain = Annotated[float, measured(RATIO, _STRAIN)]
Price = Annotated[float, measured(MONEY, NOT_NEGATIVE)]
Factor = Annotated[float, measured(RATIO)]
Part = Annotated[float, measured(RATIO, _PART)]
Coefficient = Annotated[float, measured(RATIO, Rule("above 0 and at most 5", lambda value: 0 < value <= 5))]
SafetyFactor = Annotated[float, measured(RATIO, Rule("at least 1", lambda value: value >= 1))]
Pressure = Annotated[float, measured(STRESS)]
_ZONE = Rule('above 0 and at most 10, or a zone such as "B1"', lambda factor: 0 < factor <= 10)
ZoneFactor = Annotated[
    float, Reader(lambda given: checked_quantity(zone_factor(given), RATIO, _ZONE), shape=NUMBER_OR_TEXT)
]


def pairs(first: Dimension, second: Dimension, of_x: Rule = POSITIVE, of_y: Rule = POSITIVE) -> Reader:
    """A table to interpolate in: [[x, y], [x, y], …]."""

    def check(given: Any) -> tuple[tuple[float, float], ...]:
        if (
            not given
            or not isinstance(given, list)
            or any(not isinstance(p, list) or len(p) != 2 for p in given)
        ):
            raise InputError(f"must be a list of pairs: [[{first.name}, {second.name}], ...]")
        points = [(checked_quantity(x, first, of_x), checked_quantity(y, second, of_y)) for x, y in given]
        if len(dict(points)) < len(points):
            raise InputError("two of its pairs start with the same value")
        return tuple(sorted(points))

    pair = ", ".join(f"{each.name} in {each.unit}" if each.unit else each.name for each in (first, second))
    return Reader(check, shape=noted(list_of(list_of(QUANTITY, 2, 2)), f"Pairs of [{pair}]."))


def _overridden(defaults: Rules, table: Table) -> Rules:
    return replace(defaults, **{key: value for key, value in table if value is not None})


class PricesTable(Table):
    concrete: Price | None = None
    formwork: Price | None = None
    reinforcement: Price | None = None
    scaffolding: Price | None = None
    rubber: Price | None = None
    lead: Price | None = None
    piles: Annotated[Any, pairs(LENGTH, MONEY)] = None
    footing_steel: Annotated[float, measured(DENSITY, NOT_NEGATIVE)] | None = None

    @model_validator(mode="after")
    def _steel_fits_in_concrete(self) -> "PricesTable":
        if (self.footing_steel or 0) > 1:
            raise KeyedError("footing_steel", 'a bare number is in t/m3; write it as "100 kg/m3"')
        return self

    def build(self) -> Prices:
        return _overridden(Prices(), self)


_EDITIONS = ("1996", "2002", "2012")
_EDITION = {"type": ["integer", "string"], "enum": [*map(int, _EDITIONS), *_EDITIONS]}


def _edition(given: object) -> str | None:
    """The default is as good as left out, so that naming it changes no stored key."""
    edition = pick(str(given), _EDITIONS)
    return edition if edition == "2012" else None


class PierRulesTable(Table):
    edition: Annotated[str | None, Reader(_edition, shape=_EDITION)] = None
    motion_type: Annotated[str, one_of("I", "II")] | None = None
    isolated: StrictBool | None = None
    strain_penetration: StrictBool | None = None
    safety_factor: SafetyFactor | None = None
    cyclic_shear_factor: Part | None = None
    residual_factor: Part | None = None
    residual_drift: Annotated[float, measured(RATIO, _SMALL)] | None = None
    least_strength: Coefficient | None = None
    shear_stress: Annotated[Any, pairs(STRESS, STRESS, _STRENGTH, _STRENGTH)] = None
    depth_factor: Annotated[Any, pairs(LENGTH, RATIO, _DEPTH)] = None
    steel_factor: Annotated[Any, pairs(RATIO, RATIO, _SMALL)] = None

    def build(self) -> PierRules:
        return _overridden(PierRules(), self)


class SoilRulesTable(Table):
    modulus_per_blow: Pressure | None = None
    seismic_factor: Factor | None = None
    static_loading_width: StrictBool | None = None
    layered: StrictBool | None = None
    sand_friction_per_blow: Pressure | None = None
    sand_friction_limit: Pressure | None = None
    clay_friction_per_blow: Pressure | None = None
    clay_friction_limit: Pressure | None = None
    sand_tip_per_blow: Pressure | None = None
    sand_tip_limit: Pressure | None = None
    cohesion_per_blow: Pressure | None = None
    sand_passive_factor: Factor | None = None
    clay_passive_factor: Factor | None = None
    shadow_factor: Part | None = None

    def build(self) -> SoilRules:
        return _overridden(SoilRules(), self)


class RubberRulesTable(Table):
    allowable_strain: Strain | None = None
    rupture_strain: Strain | None = None
    allowable_stress: Annotated[float, measured(STRESS, _STRENGTH)] | None = None
    buckling_safety: SafetyFactor | None = None
    displaced_buckling_safety: SafetyFactor | None = None
    lead_stress: Annotated[float, measured(STRESS, _STRENGTH)] | None = None
    bulk_modulus: Annotated[float, measured(STRESS, _BULK)] | None = None
    least_plug_ratio: Part | None = None
    greatest_plug_ratio: Part | None = None
    enforce_proportions: StrictBool | None = None
    rotation: Annotated[float, measured(ANGLE, _ROTATION)] | None = None

    @model_validator(mode="after")
    def _has_a_range_of_plugs(self) -> "RubberRulesTable":
        rules = self.build()
        if rules.least_plug_ratio > rules.greatest_plug_ratio:
            raise KeyedError(
                "least_plug_ratio" if self.least_plug_ratio else "greatest_plug_ratio",
                f"the least ratio, {rules.least_plug_ratio:.3g}, is above the greatest, "
                f"{rules.greatest_plug_ratio:.3g}",
            )
        return self

    @model_validator(mode="after")
    def _allows_less_than_rupture(self) -> "RubberRulesTable":
        rules = self.build()
        if rules.allowable_strain > rules.rupture_strain:
            raise KeyedError(
                "allowable_strain",
                f"{rules.allowable_strain:.0%} is beyond the rupture_strain of {rules.rupture_strain:.0%}",
            )
        return self

    def build(self) -> RubberRules:
        return _overridden(RubberRules(), self)


class YieldingRulesTable(Table):
    overstrength: Factor | None = None
    strength_margin: Factor | None = None
    reduction: Part | None = None
    ductility: Factor | None = None
    displacement: Annotated[float, measured(LENGTH, _SWAY)] | None = None
    rotation: Annotated[float, measured(ANGLE)] | None = None

    def build(self) -> YieldingRules:
        return _overridden(YieldingRules(), self)


class RulesTable(Table):
    pier: PierRulesTable = Field(default_factory=PierRulesTable)
    soil: SoilRulesTable = Field(default_factory=SoilRulesTable)
    rubber: RubberRulesTable = Field(default_factory=RubberRulesTable)
    foundation: YieldingRulesTable = Field(default_factory=YieldingRulesTable)


class PileYieldingTable(Table):
    """Its presence asks for the check. Without `khc`, that comes from the ground class and the period."""

    ground: Annotated[int, whole(1, 3)] | None = None
    zone_factor: ZoneFactor = 1.0
    khc: Coefficient | None = None
    enforce: StrictBool = True

    @model_validator(mode="after")
    def _has_a_coefficient(self) -> "PileYieldingTable":
        if self.ground is None and self.khc is None:
            raise KeyedError("ground", "is missing; give the ground class (1, 2 or 3), or khc itself")
        return self
