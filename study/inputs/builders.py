"""From one design's numbers to a member that is built, with its values in each direction and its bill."""

from collections.abc import Callable, Mapping
from typing import Any

from study.design.members import (
    LEAD_STIFFNESS_RATIO,
    Built,
    RcPier,
    bearing_values,
    foundation_values,
    pier_values,
)
from study.design.prices import Item, bearing_bill, foundation_bill, pier_bill
from study.inputs.bridge import Bridge
from study.inputs.built_tables import LeadRubberTable, PileTable, RcPierTable, RubberTable, rubber_height
from study.inputs.formulas import Formula
from study.inputs.members import Member
from study.inputs.pile_tables import build_group
from study.inputs.section_tables import build_section
from study.inputs.values import Choices, Range
from study.structure.lead_rubber import LeadRubberBearing
from study.structure.piles import PileGroup
from study.structure.piles.pushover import require_support
from study.structure.rubber import RubberBearing
from study.structure.sections import DIRECTIONS, Unbuildable, naming

Numbers = Mapping[str, float]
# A member's path, the deck's load on it, and the numbers of its `varying_keys`.
MemberKey = tuple[Any, ...]
_MOST_REMEMBERED = 50_000


def varying_keys(member: Member) -> list[str]:
    """Those that may differ between designs: the variables and the formulas."""
    return [key for key, value in member.values.items() if isinstance(value.form, Range | Choices | Formula)]


class Builder:
    """It remembers what it has built, since a search meets the same member in many designs."""

    def __init__(self, bridge: Bridge) -> None:
        self.bridge, self.rules, self.directions = bridge, bridge.file.rules, bridge.directions
        self.prices = bridge.file.prices.build() if bridge.file.prices else None
        self._known: dict[Any, Any] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker is sent the bridge alone, and builds what it needs."""
        return Builder, (self.bridge,)

    def _remember(self, key: Any, value: Any) -> Any:
        if len(self._known) > _MOST_REMEMBERED:
            self._known.clear()
        self._known[key] = value
        return value

    def _attempt(self, key: MemberKey) -> Built | Unbuildable:
        if known := self._known.get(key):
            return known
        path, deck_load, *varying = key
        member = self.bridge.members[path]
        numbers: dict[str, Any] = {name: value.form for name, value in member.values.items()}
        numbers |= zip(varying_keys(member), varying, strict=True)
        try:
            with naming(f"{member.file}: {path}"):
                built = self._build(member, {name: float(n) for name, n in numbers.items()}, deck_load)
        except Unbuildable as refusal:
            return self._remember(key, refusal.with_traceback(None))
        return self._remember(key, built)

    def refusal(self, key: MemberKey) -> Unbuildable | None:
        """Why the member cannot be built, if it cannot."""
        attempt = self._attempt(key)
        return attempt if isinstance(attempt, Unbuildable) else None

    def member(self, key: MemberKey) -> Built:
        attempt = self._attempt(key)
        if isinstance(attempt, Unbuildable):
            raise attempt.with_traceback(None)
        return attempt

    def misfit(self, pier: MemberKey, foundation: MemberKey) -> Unbuildable | None:
        """Why this pier cannot stand on this foundation, if it cannot."""
        if (pier, foundation) in self._known:
            return self._known[pier, foundation]
        try:
            if not (self.refusal(pier) or self.refusal(foundation)):
                with naming(f"{self.bridge.name}: {foundation[0]}"):
                    require_fit(self.member(pier), self.member(foundation))
        except Unbuildable as refusal:
            return self._remember((pier, foundation), refusal.with_traceback(None))
        return self._remember((pier, foundation), None)

    def remembered(self, key: tuple[Any, ...], make: Callable[[], Any]) -> Any:
        """What depends on nothing but the members and numbers in its `key`."""
        known = self._known.get(key)
        return self._remember(key, make()) if known is None else known

    def variant(self, path: str, values: Mapping[str, float]) -> Built:
        """One member on its own, with its variables at `values`."""
        member, load = self.bridge.members[path], self.bridge.deck_load(self.bridge.support_of(path))
        numbers = member.numbers(values)
        return self.member((path, load, *(numbers[name] for name in varying_keys(member))))

    def _build(self, member: Member, numbers: Numbers, deck_load: float) -> Built:
        table = member.table
        if isinstance(table, RubberTable):
            return self._bearing(numbers)
        if isinstance(table, LeadRubberTable):
            return self._lead_rubber(numbers, deck_load)
        if isinstance(table, RcPierTable):
            # Without variables it is given, and is no candidate in a search.
            return self._pier(numbers, deck_load, as_built=not (member.variables or table.catalog))
        if isinstance(table, PileTable):
            return self._foundation(table, table.with_alternative(numbers))
        return Built({way: dict(numbers) for way in self.directions})

    def _bearing(self, numbers: Numbers) -> Built:
        along, across, height = numbers["width_along"], numbers["width_across"], rubber_height(numbers)
        pads, layer = round(numbers["pads"]), numbers.get("layer_thickness")
        bearing = RubberBearing(
            along, across, height, numbers["shear_modulus"], pads, layer, self.rules.rubber.build()
        )
        return self._of_rubber(bearing, numbers)

    def _lead_rubber(self, numbers: Numbers, deck_load: float) -> Built:
        bearing = LeadRubberBearing(
            numbers["diameter"],
            numbers["plug_diameter"],
            round(numbers["layers"]),
            numbers["layer_thickness"],
            numbers["shear_modulus"],
            round(numbers["pads"]),
            deck_load,
            self.rules.rubber.build(),
        )
        return self._of_rubber(bearing, {**numbers, "qd": bearing.strength})

    def _of_rubber(self, bearing: RubberBearing | LeadRubberBearing, numbers: Numbers) -> Built:
        ratio = numbers.get("stiffness_ratio", LEAD_STIFFNESS_RATIO) if "qd" in numbers else None
        values = {**numbers, "height": bearing.height, **bearing_values(bearing, ratio)}
        if ratio and values["qd"] >= (values["k1"] - values["k2"]) * bearing.ultimate_displacement:
            raise Unbuildable("the rubber tears before the lead yields", f"qd is {values['qd']:,.0f} kN")
        bill = bearing_bill(bearing, self.prices) + _extra(numbers) if self.prices else []
        return Built(dict.fromkeys(self.directions, values), bearing, bill)

    def _pier(self, numbers: Numbers, deck_load: float, *, as_built: bool) -> Built:
        section, height = build_section(numbers, as_built=as_built), numbers["height"]
        pier = RcPier(section, height, deck_load, numbers.get("cap_weight", 0.0), self.rules.pier.build())
        bill = pier_bill(section, height, self.prices) + _extra(numbers) if self.prices else []
        return Built({way: {**numbers, **pier_values(pier, way)} for way in self.directions}, pier, bill)

    def _foundation(self, table: PileTable, numbers: Numbers) -> Built:
        group = build_group(numbers, table.soil.build(self.rules.soil.build()))
        bill = foundation_bill(group, self.prices) + _extra(numbers) if self.prices else []
        return Built(
            {way: {**numbers, **foundation_values(group, way)} for way in self.directions}, group, bill
        )


def _extra(numbers: Numbers) -> list[Item]:
    return [Item("extra", 1.0, "sum", numbers["extra_cost"])] if "extra_cost" in numbers else []


def require_fit(pier: Built, foundation: Built) -> None:
    """Refuse a real foundation that is too small for the real pier on it."""
    if not (isinstance(pier.real, RcPier) and isinstance(foundation.real, PileGroup)):
        return
    for direction in DIRECTIONS:
        column, footing = pier.real.section.depth(direction), foundation.real.footing_width(direction)
        if column > footing + 1e-9:
            raise Unbuildable("the pier is wider than its footing", f"{column:g} m on {footing:g} m")
    require_support(foundation.real, pier.real.above_footing)
