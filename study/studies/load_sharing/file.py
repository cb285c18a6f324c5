"""The tables and keys of a load-sharing study file."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field, PlainValidator, StrictBool, model_validator

from study.base import ceilings
from study.base.errors import InputError
from study.base.units import AREA, FORCE, LENGTH, RATIO, STRESS, Dimension
from study.design.allowables import KHE_FLOOR
from study.inputs.bridge_tables import Foundation, Spans, member_table
from study.inputs.motions import MotionsTable
from study.inputs.real_tables import Damping, PileTable
from study.inputs.rule_tables import RulesTable, Strain, ZoneFactor
from study.inputs.schema import (
    BELOW_ONE,
    FRACTION,
    NOT_NEGATIVE,
    POSITIVE,
    KeyedError,
    Rule,
    Table,
    Text,
    checked_quantity,
    measured,
    one_of,
    refuse_unknown_keys,
    whole,
)
from study.inputs.section_tables import WHOLE, SectionTable
from study.inputs.values import Value, variable
from study.motions.design_spectra import KHC_FLOOR
from study.search.genetic import Breeding

# The paper's table 1, for whatever a file leaves out.
PAPER_BEARINGS: dict[str, Any] = {
    "width_along": {"min": "40 cm", "max": "70 cm", "step": "2 cm"},
    "width_across": {"min": "40 cm", "max": "70 cm", "step": "2 cm"},
    "layer_thickness": {"min": "1 cm", "max": "4 cm", "step": "0.2 cm"},
    "layers": {"min": 1, "max": 16, "step": 1},
    "shear_modulus": {"min": "6 kgf/cm2", "max": "12 kgf/cm2", "step": "2 kgf/cm2"},
}
PAPER_STEEL = {"min": "1000 cm2", "max": "1750 cm2", "step": "50 cm2"}
PAPER_HOOPS = {"min": "6 cm2", "max": "36 cm2", "step": "2 cm2"}
_MOST_STEPS = 1000


def _up_to(most: float, example: str) -> Rule:
    """A bound that catches a number whose unit was left out."""
    return Rule(f"above zero and at most {most:g} {example}", lambda value: (value > 0) & (value <= most))


_MODULUS = Rule(
    "from 0.1 to 10 N/mm2 (a bare number is in kN/m2)", lambda value: (value >= 100) & (value <= 10_000)
)
_FLOOR = Rule("from 0 to 5", lambda value: 0 <= value <= 5)
_ONE_OR_MORE = Rule("1 or more", lambda value: value >= 1)


def _stepped(given: Mapping[str, Any], dimension: Dimension, rule: Rule) -> list[float]:
    refuse_unknown_keys(given, ["min", "max", "step"])
    numbers = []
    for key in ("min", "max", "step"):
        if key not in given:
            raise KeyedError(key, "is missing; a gene has choices, or min, max and step")
        try:
            numbers.append(checked_quantity(given[key], dimension, POSITIVE if key == "step" else rule))
        except InputError as error:
            raise KeyedError(key, str(error)) from None
    lowest, highest, step = numbers
    steps = (highest - lowest) / step
    if steps < 0:
        raise InputError(f"min ({given['min']}) is above max ({given['max']})")
    if steps > _MOST_STEPS:
        raise KeyedError("step", f"is so small that it gives over {_MOST_STEPS:,} values")
    if abs(steps - round(steps)) > 1e-6 or (steps and not round(steps)):
        raise KeyedError("step", f"{given['step']} does not lead from {given['min']} to {given['max']}")
    return [float(f"{lowest + n * step:.12g}") for n in range(round(steps) + 1)]


def gene(dimension: Dimension, rule: Rule = POSITIVE) -> PlainValidator:
    """A number, a formula, choices, or { min, max, step }."""

    def parse(given: Any) -> Value:
        if isinstance(given, Mapping) and not given.keys() & {"choices", "shared"}:
            given = {"choices": _stepped(given, dimension, rule)}
        return variable(dimension, rule).func(given)  # type: ignore[call-arg]

    return PlainValidator(parse)


Width = Annotated[Value, gene(LENGTH, _up_to(5, 'm (write centimetres as "60 cm")'))]
Count = Annotated[Value, gene(RATIO, WHOLE)]


class BearingGenes(Table):
    law: Annotated[str, one_of("rubber")] = "rubber"
    pads: Count
    width_along: Width
    width_across: Width
    layer_thickness: Annotated[Value, gene(LENGTH, _up_to(0.2, 'm (write centimetres as "2 cm")'))]
    layers: Count
    shear_modulus: Annotated[Value, gene(STRESS, _MODULUS)]

    @model_validator(mode="before")
    @classmethod
    def _table_1(cls, given: Any) -> Any:
        return PAPER_BEARINGS | dict(given) if isinstance(given, Mapping) else given


class PierGenes(SectionTable):
    law: Annotated[str, one_of("takeda")] = "takeda"
    height: Annotated[Value, variable(LENGTH)]
    cap_weight: Annotated[Value, variable(FORCE, NOT_NEGATIVE)] | None = None
    steel_area: Annotated[Value, gene(AREA, _up_to(10, 'm2 (write it as "1500 cm2")'))] | None = None
    hoop_area: Annotated[Value, gene(AREA, _up_to(0.5, 'm2 (write it as "18 cm2")'))] | None = None
    # For the dynamic check alone.
    post_yield_ratio: Annotated[Value, variable(RATIO, BELOW_ONE)] | None = None
    unloading_exponent: Annotated[Value, variable(RATIO, FRACTION)] | None = None
    damping: Damping | None = None

    @model_validator(mode="before")
    @classmethod
    def _table_1(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        steel = {} if "bar" in given else {"steel_area": PAPER_STEEL}
        return steel | ({} if "hoop" in given else {"hoop_area": PAPER_HOOPS}) | dict(given)


class ShareLimits(Table):
    bearing: Annotated[float, measured(LENGTH, _up_to(5, 'm (write centimetres as "30 cm")'))] | None = None
    shear_strain: Strain | None = None


class Switches(Table):
    strength: StrictBool | None = None
    displacement: StrictBool | None = None
    shear_strain: StrictBool | None = None
    stress: StrictBool | None = None
    buckling: StrictBool | None = None


class ShareSupport(Table):
    """A support, once [typical] has been filled in."""

    name: Text
    count: Annotated[int, whole(1, ceilings.SUPPORTS)] = 1
    abutment: StrictBool = False
    bearing: BearingGenes
    pier: PierGenes | None = None
    foundation: Annotated[Foundation | PileTable | None, member_table("foundation")] = None
    deck_load: Annotated[float, measured(FORCE)] | None = None
    limits: ShareLimits = Field(default_factory=ShareLimits)
    constraints: Switches = Field(default_factory=Switches)

    @model_validator(mode="after")
    def _pier_and_foundation_go_together(self) -> "ShareSupport":
        if self.abutment and (self.pier or self.foundation):
            raise KeyedError("abutment", "an abutment has no pier or foundation")
        if (self.pier is None) != (self.foundation is None):
            missing = "pier" if self.pier is None else "foundation"
            raise KeyedError(missing, "is missing; a support has a pier and a foundation, or neither")
        return self


class ShareDeck(Table):
    weight: Annotated[float, measured(FORCE)]
    spans: Spans | None = None


class Seismic(Table):
    ground: Annotated[int, whole(1, 3)]
    zone_factor: ZoneFactor = 1.0
    khc_floor: Annotated[float, measured(RATIO, _FLOOR)] = KHC_FLOOR
    khe_floor: Annotated[float, measured(RATIO, _FLOOR)] = KHE_FLOOR
    abutment_ductility: Annotated[float, measured(RATIO, _ONE_OR_MORE)] | None = None


class ShareObjective(Table):
    targets: Any  # checked against the supports
    coefficient_weight: Annotated[float, measured(RATIO, NOT_NEGATIVE)] = 0.2
    share_weight: Annotated[float, measured(RATIO)] = 0.8
    allowed_share_error: Annotated[float, measured(RATIO, _up_to(0.4, '(one point is "1%")'))] | None = None


class Genetic(Table):
    population: Annotated[int, whole(2, 10_000)] = Breeding.population
    generations: Annotated[int, whole(1, 10_000)] = Breeding.generations
    crossover: Annotated[float, measured(RATIO, FRACTION)] = Breeding.crossover
    mutation: Annotated[float, measured(RATIO, FRACTION)] = Breeding.mutation
    penalty: Annotated[float, measured(RATIO, _up_to(1e9, "(such as 1)"))] = 1.0


class ShareFile(Table):
    name: Text | None = None
    deck: ShareDeck
    seismic: Seismic
    objective: ShareObjective
    limits: ShareLimits = Field(default_factory=ShareLimits)
    constraints: Switches = Field(default_factory=Switches)
    genetic: Genetic = Field(default_factory=Genetic)
    motions: MotionsTable | None = None
    rules: RulesTable = Field(default_factory=RulesTable)
    typical: dict[str, Any] = Field(default_factory=dict)
    supports: Annotated[list[dict[str, Any]], Field(min_length=1)]
    cases: dict[str, dict[str, Any]] | None = None
