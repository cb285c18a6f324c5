"""From one design's numbers to a member that is built, with its values in each direction and its bill."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from study.base.errors import InputError
from study.design.members import (
    LEAD_STIFFNESS_RATIO,
    Built,
    RcPier,
    bearing_values,
    foundation_values,
    pier_values,
)
from study.design.prices import Item, Prices, bearing_bill, foundation_bill, pier_bill
from study.inputs.pile_tables import build_group
from study.inputs.real_tables import PileTable, RcPierTable, RubberTable
from study.inputs.rule_tables import RulesTable
from study.inputs.schema import Table
from study.inputs.section_tables import build_section
from study.structure.piles import PileGroup
from study.structure.piles.pushover import require_support
from study.structure.rubber import RubberBearing
from study.structure.sections import DIRECTIONS, Direction, Unbuildable

Numbers = Mapping[str, float]
_LARGEST_PAD = 5.0  # m; anything larger was meant in cm or mm


@dataclass(frozen=True)
class Builder:
    rules: RulesTable
    prices: Prices | None
    directions: Sequence[Direction]

    def build(self, table: Table, numbers: Numbers, deck_load: float, *, fixed: bool = False) -> Built:
        """A `fixed` member has no variables: it is given, and is no candidate in a search."""
        if isinstance(table, RubberTable):
            return self._bearing(numbers)
        if isinstance(table, RcPierTable):
            return self._pier(numbers, deck_load, as_built=fixed and not table.catalog)
        if isinstance(table, PileTable):
            return self._foundation(table, table.with_alternative(numbers))
        return Built({way: dict(numbers) for way in self.directions})

    def _bearing(self, numbers: Numbers) -> Built:
        sizes = [numbers[key] for key in ("width_along", "width_across", "height")]
        if max(sizes) > _LARGEST_PAD:
            raise InputError(f'a pad of {max(sizes):g} m is too large; write centimetres as "80 cm"')
        if not 100 <= numbers["shear_modulus"] <= 10_000:
            raise InputError("shear_modulus must be from 0.1 to 10 N/mm2; a bare number is in kN/m2")
        along, across, height = sizes
        pads, layer = round(numbers["pads"]), numbers.get("layer_thickness")
        bearing = RubberBearing(
            along, across, height, numbers["shear_modulus"], pads, layer, self.rules.rubber.build()
        )
        ratio = numbers.get("stiffness_ratio", LEAD_STIFFNESS_RATIO) if "qd" in numbers else None
        values = {**numbers, **bearing_values(bearing, ratio)}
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
