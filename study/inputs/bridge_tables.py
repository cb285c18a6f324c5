"""The tables and keys of a bridge's study file."""

from typing import Annotated, Any

from pydantic import Field, StrictBool, model_validator

from study.base import ceilings
from study.base.units import (
    COUPLING_STIFFNESS,
    FLEXURAL_RIGIDITY,
    FORCE,
    LENGTH,
    MOMENT,
    RATIO,
    ROTARY_INERTIA,
    ROTATIONAL_STIFFNESS,
    STIFFNESS,
)
from study.inputs.bounds import MOST_VARIANTS, VariantTable
from study.inputs.built_tables import LeadRubberTable, PileTable, RcPierTable, RubberTable
from study.inputs.device_tables import Cost, Damper, PendulumBearing, SliderBearing, Stiffness, Stopper
from study.inputs.limit_tables import ChecksTable, Limits, SupportLimits
from study.inputs.members import Condition
from study.inputs.motions import MotionsTable
from study.inputs.risk import RiskTable
from study.inputs.rule_tables import PileYieldingTable, PricesTable, RulesTable
from study.inputs.schema import (
    ANY,
    BELOW_ONE,
    FRACTION,
    NOT_NEGATIVE,
    KeyedError,
    Rule,
    Table,
    Text,
    measured,
    one_of,
    pick,
    whole,
)
from study.inputs.schema_variants import one_table_of
from study.inputs.shapes import Reader
from study.inputs.values import Value, variable
from study.structure.transverse import SEGMENTS

Length = Annotated[Value, variable(LENGTH)]
Weight = Annotated[Value, variable(FORCE)]
Damping = Annotated[Value, variable(RATIO, BELOW_ONE)]

_SPAN = Rule('above 0 and at most 2,500 m (write millimetres as "40000 mm")', lambda span: 0 < span <= 2500)
Spans = Annotated[list[Annotated[float, measured(LENGTH, _SPAN)]], Field(min_length=1)]

_CONFIDENCE = Rule('from 0.5 to below 1 ("95%" is 0.95)', lambda chance: 0.5 <= chance < 1)
_MOST_DECK_SEGMENTS = 200  # the deck's stiffness is a full matrix, so the work grows with their cube


class LinearBearing(Table):
    law: Annotated[str, one_of("linear")]
    k: Stiffness
    ultimate_displacement: Length | None = None
    cost: Cost | None = None


class BilinearBearing(Table):
    law: Annotated[str, one_of("bilinear")]
    k1: Stiffness
    k2: Annotated[Value, variable(STIFFNESS, NOT_NEGATIVE)]
    qd: Annotated[Value, variable(FORCE)]
    ultimate_displacement: Length | None = None
    cost: Cost | None = None


BEARING_LAWS: dict[str, type[Table]] = {
    "linear": LinearBearing,
    "bilinear": BilinearBearing,
    "slider": SliderBearing,
    "pendulum": PendulumBearing,
    "rubber": RubberTable,
    "lead_rubber": LeadRubberTable,
}


class Pier(Table):
    law: Annotated[str, one_of("takeda")] = "takeda"
    height: Length
    top_weight: Weight
    yield_moment: Annotated[Value, variable(MOMENT)]
    yield_displacement: Length
    ultimate_displacement: Length | None = None
    post_yield_ratio: Annotated[Value, variable(RATIO, BELOW_ONE)]
    unloading_exponent: Annotated[Value, variable(RATIO, FRACTION)]
    damping: Damping
    cost: Cost | None = None


class Foundation(Table):
    thickness: Annotated[Value, variable(LENGTH, NOT_NEGATIVE)]
    weight: Weight
    rotary_inertia: Annotated[Value, variable(ROTARY_INERTIA)]
    sway: Stiffness
    coupling: Annotated[Value, variable(COUPLING_STIFFNESS, ANY)]
    rocking: Annotated[Value, variable(ROTATIONAL_STIFFNESS)]
    damping: Damping
    # With these it is damaged as a pier is, by its movement at the level of the bearing.
    yield_displacement: Annotated[Value, variable(LENGTH, NOT_NEGATIVE)] | None = None
    ultimate_displacement: Length | None = None
    cost: Cost | None = None


_BEYOND_YIELD = Condition(
    ("ultimate_displacement", "yield_displacement"),
    lambda ultimate, yielding: ultimate > yielding,
    "must be above the yield displacement",
)
CONDITIONS = {
    "bearing": (
        Condition(("k2", "k1"), lambda k2, k1: k2 < k1, "must be below k1"),
        Condition(
            ("ultimate_displacement", "qd", "k1", "k2"),
            lambda ultimate, qd, k1, k2: ultimate > qd / (k1 - k2),
            "must be above the yield displacement qd / (k1 - k2)",
        ),
        Condition(
            ("ultimate_displacement", "slip_displacement"),
            lambda ultimate, slip: ultimate > slip,
            "must be above the slip displacement",
        ),
    ),
    "pier": (_BEYOND_YIELD,),
    "foundation": (
        _BEYOND_YIELD,
        Condition(
            ("coupling", "sway", "rocking"),
            lambda coupling, sway, rocking: coupling * coupling < sway * rocking,
            "for a stable foundation, must be smaller in size than sqrt(sway * rocking)",
        ),
    ),
}


# For each kind of member: its table when stiffnesses are typed, and when dimensions are given.
TYPED_AND_BUILT: dict[str, tuple[type[Table], type[Table]]] = {
    "pier": (Pier, RcPierTable),
    "foundation": (Foundation, PileTable),
}


def table_for(kind: str, given: Any) -> type[Table] | None:
    """The table that knows more of these keys, unless they would fit either."""
    keys = given.keys() if isinstance(given, dict) else set()
    typed, real = TYPED_AND_BUILT[kind]
    lead = len(keys & real.model_fields.keys()) - len(keys & typed.model_fields.keys())
    return None if not lead else real if lead > 0 else typed


def member_table(kind: str) -> Reader:
    return Reader(
        lambda given: (table_for(kind, given) or TYPED_AND_BUILT[kind][0]).model_validate(given),
        shape=one_table_of(kind, dict(zip(("typed", "built"), TYPED_AND_BUILT[kind], strict=True))),
    )


def _bearing(given: Any) -> Table:
    if not isinstance(given, dict):
        raise ValueError("must be a table")
    if "law" not in given and "pads" in given:
        return (LeadRubberTable if "diameter" in given else RubberTable).model_validate(given)
    if "law" not in given:
        raise KeyedError("law", f"is missing; it is one of {', '.join(map(repr, BEARING_LAWS))}")
    try:
        law = pick(given["law"], list(BEARING_LAWS))
    except ValueError as error:
        raise KeyedError("law", str(error)) from None
    return BEARING_LAWS[law].model_validate(given)


class SupportTable(Table):
    """A support, once [typical] has been filled in."""

    prefix = "supports."
    name: Text
    count: Annotated[int, whole(1, ceilings.SUPPORTS)] = 1
    abutment: StrictBool = False
    bearing: Annotated[
        LinearBearing | BilinearBearing | SliderBearing | RubberTable | LeadRubberTable,
        Reader(_bearing, shape=one_table_of("bearing", BEARING_LAWS, told_by="law")),
    ]
    pier: Annotated[Pier | RcPierTable | None, member_table("pier")] = None
    foundation: Annotated[Foundation | PileTable | None, member_table("foundation")] = None
    damper: Damper = None
    stopper: Stopper = None
    deck_load: Annotated[float, measured(FORCE)] | None = None
    limits: SupportLimits = Field(default_factory=SupportLimits)

    @model_validator(mode="after")
    def _pier_and_foundation_go_together(self) -> "SupportTable":
        if (self.pier is None) != (self.foundation is None):
            missing = "pier" if self.pier is None else "foundation"
            raise KeyedError(missing, "is missing; a support has a pier and a foundation, or neither")
        if (base := self.foundation) and bool(base.yield_displacement) != bool(base.ultimate_displacement):
            missing = "ultimate_displacement" if base.yield_displacement else "yield_displacement"
            raise KeyedError(
                ("foundation", missing), "is missing; a foundation's damage runs between the two"
            )
        if self.abutment and self.pier:
            raise KeyedError("abutment", "an abutment has no pier or foundation")
        return self


class Deck(Table):
    weight: Weight
    spans: Spans | None = None
    # EI for bending in plan. With it, the bridge is also analysed across its axis.
    transverse_rigidity: Annotated[Value, variable(FLEXURAL_RIGIDITY)] | None = None
    segments: Annotated[int, whole(1, 16)] = SEGMENTS

    @model_validator(mode="after")
    def _can_be_cut(self) -> "Deck":
        if not self.transverse_rigidity:
            return self
        if not self.spans:
            raise KeyedError("spans", "is missing; the analysis across the axis needs it")
        if (count := len(self.spans) * self.segments) > _MOST_DECK_SEGMENTS:
            raise KeyedError(
                "segments",
                f"that makes {count:,} in all ({self.segments} in each of {len(self.spans)} spans); "
                f"the limit is {_MOST_DECK_SEGMENTS}",
            )
        return self


class Objective(Table):
    prefix = "objective."
    minimize: Annotated[str, one_of("total", "initial", "life_cycle")] = "total"
    repair_weight: Annotated[float, measured(RATIO, NOT_NEGATIVE)] = 1.0
    repair: Annotated[str, one_of("combined", "by_record")] = "combined"
    currency: Text | None = None


class BridgeMotions(MotionsTable):
    confidence: Annotated[float, measured(RATIO, _CONFIDENCE)] | None = None

    @model_validator(mode="after")
    def _bounds_a_mean(self) -> "BridgeMotions":
        if self.confidence and self.combine == "max":
            raise KeyedError("confidence", 'bounds the mean of the records, so it needs combine = "mean"')
        return self


class BridgeFile(Table):
    prefix = ""
    name: Text | None = None
    motions: BridgeMotions | None = None
    bounds: Annotated[dict[str, VariantTable], Field(max_length=MOST_VARIANTS)] = Field(default_factory=dict)
    verify: dict[str, Any] | None = None  # as [motions], from which it takes its target
    demands: dict[str, dict[str, Any]] = Field(default_factory=dict)
    deck: Deck
    limits: Limits = Field(default_factory=Limits)
    checks: ChecksTable = Field(default_factory=ChecksTable)
    risk: RiskTable | None = None
    objective: Objective = Field(default_factory=Objective)
    typical: dict[str, Any] = Field(default_factory=dict)
    supports: Annotated[list[dict[str, Any]], Field(min_length=1)]
    prices: PricesTable | None = None
    rules: RulesTable = Field(default_factory=RulesTable)
    pile_yielding: PileYieldingTable | None = None
    design: dict[str, Any] = Field(default_factory=dict)  # values for variables, by their names

    @property
    def is_judged_by_risk(self) -> bool:
        return self.objective.minimize == "life_cycle" or bool(self.limits.collapse_rate)

    @model_validator(mode="after")
    def _has_a_hazard(self) -> "BridgeFile":
        if self.is_judged_by_risk and not self.risk:
            needs = "limits.collapse_rate" if self.limits.collapse_rate else 'minimize = "life_cycle"'
            raise KeyedError("risk", f"is missing; {needs} needs [risk], with a hazard curve")
        return self
