"""The tables of members that are described by their dimensions."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field, StrictBool, model_validator

from study.base.units import FORCE, LENGTH, RATIO, STRESS
from study.inputs.pile_tables import REQUIRED_PILE_KEYS, PileKeys, SoilTable
from study.inputs.schema import BELOW_ONE, FRACTION, NOT_NEGATIVE, KeyedError, Rule, Table, one_of, up_to
from study.inputs.section_tables import Count, Length, SectionTable
from study.inputs.values import MONEY, Choices, Value, variable

Damping = Annotated[Value, variable(RATIO, BELOW_ONE)]
ExtraCost = Annotated[Value, variable(MONEY, NOT_NEGATIVE)]

# The first paper's ranges (sections 5 and 6), for whatever a catalogue's member leaves out.
PAPER_PIERS: dict[str, Any] = {
    "width_along": {"choices": [2.0, 2.25, 2.5, 2.75, 3.0]},
    "width_across": 5.0,
    "bar": {"choices": ["D19", "D22", "D25", "D29", "D32", "D35", "D38"]},
    "bar_layers": 2,
}
PAPER_PILES: dict[str, Any] = {
    "pile_diameter": {"choices": [1.0, 1.1, 1.2, 1.3, 1.4, 1.5]},
    "piles": {"choices": list(range(6, 13))},
    "spacing_ratio_along": {"choices": [2.5, 3.0, 3.5, 4.0, 4.5, 5.0]},
}


DYNAMIC_KEYS = (
    "post_yield_ratio",
    "unloading_exponent",
    "damping",
)  # of a pier; only time histories need them

_MODULUS = Rule(
    "from 0.1 to 10 N/mm2 (a bare number is in kN/m2)", lambda value: (value >= 100) & (value <= 10_000)
)
PadSize = Annotated[Value, variable(LENGTH, up_to(5, 'm (write centimetres as "80 cm")'))]
Layer = Annotated[Value, variable(LENGTH, up_to(0.2, 'm (write centimetres as "2 cm")'))]
ShearModulus = Annotated[Value, variable(STRESS, _MODULUS)]
StiffnessRatio = Annotated[Value, variable(RATIO, Rule("above 1", lambda ratio: ratio > 1))]


class RubberTable(Table):
    law: Annotated[str, one_of("rubber")] = "rubber"
    pads: Count
    width_along: PadSize
    width_across: PadSize
    height: PadSize | None = None
    shear_modulus: ShearModulus
    layer_thickness: Layer | None = None
    layers: Count | None = None
    qd: Annotated[Value, variable(FORCE)] | None = None
    stiffness_ratio: StiffnessRatio | None = None
    extra_cost: ExtraCost | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> "RubberTable":
        if self.height and self.layers:
            raise KeyedError("layers", "give either the rubber's height or its layers, not both")
        if not (self.height or (self.layers and self.layer_thickness)):
            missing = "layer_thickness" if self.layers else "height"
            raise KeyedError(missing, "is missing; give the rubber's height, or layers and layer_thickness")
        if self.stiffness_ratio and not self.qd:
            raise KeyedError("stiffness_ratio", "is k1 / k2 of a bearing with lead plugs, so it needs qd")
        return self


class LeadRubberTable(Table):
    law: Annotated[str, one_of("lead_rubber")] = "lead_rubber"
    pads: Count
    diameter: PadSize
    plug_diameter: PadSize
    layers: Count
    layer_thickness: Layer
    shear_modulus: ShearModulus
    stiffness_ratio: StiffnessRatio | None = None
    extra_cost: ExtraCost | None = None


def rubber_height(numbers: Mapping[str, Any]) -> Any:
    return numbers["height"] if "height" in numbers else numbers["layers"] * numbers["layer_thickness"]


class RcPierTable(SectionTable):
    law: Annotated[str, one_of("takeda")] = "takeda"
    catalog: StrictBool = False
    height: Length
    cap_weight: Annotated[Value, variable(FORCE, NOT_NEGATIVE)] | None = None
    post_yield_ratio: Annotated[Value, variable(RATIO, BELOW_ONE)] | None = None
    unloading_exponent: Annotated[Value, variable(RATIO, FRACTION)] | None = None
    damping: Damping | None = None
    extra_cost: ExtraCost | None = None

    @model_validator(mode="before")
    @classmethod
    def _paper_ranges(cls, given: Any) -> Any:
        if not (isinstance(given, Mapping) and given.get("catalog") is True):
            return given
        replaced = {"width_along", "width_across"} if "diameter" in given else set()
        replaced |= {"bar"} if "steel_area" in given else set()
        return {key: value for key, value in PAPER_PIERS.items() if key not in replaced} | dict(given)


class PileTable(PileKeys):
    """`rank` picks one of `alternatives`, counted from 1, whose keys then replace this table's."""

    catalog: StrictBool = False
    soil: SoilTable
    damping: Damping
    yield_displacement: Annotated[Value, variable(LENGTH, NOT_NEGATIVE)] | None = None
    ultimate_displacement: Length | None = None
    alternatives: list[PileKeys] = Field(default_factory=list)
    rank: Count | None = None
    extra_cost: ExtraCost | None = None

    @model_validator(mode="before")
    @classmethod
    def _defaults(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        alternatives = given.get("alternatives")
        if alternatives and isinstance(alternatives, list):
            return {"rank": {"choices": list(range(1, len(alternatives) + 1))}, **given}
        return PAPER_PILES | dict(given) if given.get("catalog") is True else given

    @model_validator(mode="after")
    def _is_whole(self) -> "PileTable":
        if self.rank:
            form = self.rank.form
            highest = form.upper if isinstance(form, Choices) else form
            if not isinstance(highest, float) or highest > len(self.alternatives):
                raise KeyedError("rank", f"must pick among the {len(self.alternatives)} alternatives")
        for position, alternative in enumerate(self.alternatives):
            for key, value in alternative:
                if value and not isinstance(value.form, float):
                    raise KeyedError(("alternatives", position, key), "takes one value here; vary the rank")
        for key in REQUIRED_PILE_KEYS:
            if not getattr(self, key) and not all(getattr(each, key) for each in self.alternatives or [self]):
                raise KeyedError(key, "is missing")
        return self

    def with_alternative(self, numbers: Mapping[str, float]) -> dict[str, float]:
        if "rank" not in numbers:
            return dict(numbers)
        chosen = self.alternatives[round(numbers["rank"]) - 1]
        return {**numbers, **{key: value.form for key, value in chosen if value}}


BUILT_TABLES = (RubberTable, LeadRubberTable, RcPierTable, PileTable)
