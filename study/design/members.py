"""Real members as the dynamic model sees them: the values that a study file would otherwise have typed."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias, TypeVar

from study.base.arrays import Floats
from study.design.pier_warnings import pier_warnings
from study.design.prices import Item, total
from study.design.proportions import PlugProportion, plug_proportion
from study.structure.lead_rubber import LeadRubberBearing
from study.structure.piles import PileGroup, Superstructure, foundation_springs, layering_doubts
from study.structure.rubber import RubberBearing
from study.structure.sections import Direction, PierCapacity, PierRules, Section, pier_capacity

Values: TypeAlias = dict[str, float]
Weight = TypeVar("Weight", float, Floats)

MOVING_SHARE = 0.3  # of a column's weight, taken to move with its top
LEAD_STIFFNESS_RATIO = 6.5  # k1 / k2 of a bearing with lead plugs (recalled)


def carried_weight(weight: Weight, spans: Sequence[float] | None, position: int, supports: int) -> Weight:
    """On the support at `position` from 0: half of each span beside it, or without spans an equal share."""
    if not spans:
        return weight / supports
    return weight * sum(spans[max(position - 1, 0) : position + 1]) / (2 * sum(spans))


@dataclass(frozen=True)
class RcPier:
    """A column of one section. The deck's load and the cap's weight act at its top."""

    section: Section
    height: float
    deck_load: float
    cap_weight: float
    rules: PierRules

    @cached_property
    def above_footing(self) -> Superstructure:
        column = self.section.area * self.height * self.section.concrete.unit_weight
        return Superstructure(self.deck_load + self.cap_weight, column, self.height)

    @property
    def axial_load(self) -> float:
        return self.above_footing.deck_load + self.above_footing.pier_weight

    def capacity(self, direction: Direction) -> PierCapacity:
        return pier_capacity(self.section, self.height, self.axial_load, direction, self.rules)

    def warnings(self, directions: Iterable[Direction]) -> list[str]:
        return pier_warnings([self.capacity(direction) for direction in directions])

    def equivalent_weight(self, direction: Direction, deck_weight: float) -> float:
        """W = Wu + cp Wp, where Wu is the cap and the weight of deck whose inertia the pier takes."""
        column = self.capacity(direction).weight_factor * self.above_footing.pier_weight
        return deck_weight + self.cap_weight + column

    def strength_ratio(self, direction: Direction) -> float:
        """Pa / W: the seismic coefficient that the pier carries."""
        return self.capacity(direction).lateral_capacity / self.equivalent_weight(direction, self.deck_load)


def pier_values(pier: RcPier, direction: Direction) -> Values:
    capacity = pier.capacity(direction)
    return {
        "top_weight": pier.cap_weight + MOVING_SHARE * pier.above_footing.pier_weight,
        "yield_moment": capacity.yield_moment,
        "yield_displacement": capacity.yield_displacement,
        "ultimate_displacement": capacity.failure_displacement,
    }


def foundation_values(group: PileGroup, direction: Direction) -> Values:
    springs = foundation_springs(group, direction)
    return {
        "thickness": group.thickness,
        "weight": group.footing_weight,
        "rotary_inertia": group.rotary_inertia(direction),
        "sway": springs.sway,
        "coupling": springs.coupling,
        "rocking": springs.rocking,
    }


def bearing_values(bearing: RubberBearing | LeadRubberBearing, stiffness_ratio: float | None) -> Values:
    """The rubber's stiffness is k, or with lead plugs k2."""
    stiffness = bearing.stiffness
    springs = {"k1": stiffness_ratio * stiffness, "k2": stiffness} if stiffness_ratio else {"k": stiffness}
    return springs | {"ultimate_displacement": bearing.ultimate_displacement}


@dataclass(frozen=True)
class Built:
    """One member of one design. `real` is None for a member whose stiffnesses were typed."""

    values: Mapping[Direction, Values]
    real: RubberBearing | LeadRubberBearing | RcPier | PileGroup | None = None
    bill: list[Item] = field(default_factory=list)

    @property
    def along(self) -> Values:
        return self.values["longitudinal"]

    @property
    def plug_proportion(self) -> PlugProportion | None:
        return plug_proportion(self.real, self.along.get("qd"))

    @property
    def warnings(self) -> list[str]:
        if proportion := self.plug_proportion:
            return proportion.warnings
        if isinstance(self.real, PileGroup):
            return layering_doubts(self.real)
        return self.real.warnings(self.values) if isinstance(self.real, RcPier) else []

    @cached_property
    def cost(self) -> float | None:
        return total(self.bill) if self.bill else self.along.get("cost")


@dataclass(frozen=True)
class BuiltSupport:
    name: str
    deck_load: float  # the deck's weight that one such support carries
    members: Mapping[str, Built]  # "bearing", and unless it is an abutment "pier" and "foundation"
