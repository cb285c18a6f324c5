"""Construction costs of real members, from their quantities and a table of unit prices."""

from dataclasses import dataclass

import numpy as np

from study.base.errors import InputError
from study.structure.lead_rubber import LeadRubberBearing
from study.structure.piles import PileGroup
from study.structure.rubber import RubberBearing
from study.structure.sections import DIRECTIONS, Section

STEEL_DENSITY = 7.85  # t/m³


@dataclass(frozen=True)
class Prices:
    """In the study's currency. A price that is left out is an error only where a member needs it."""

    concrete: float | None = None  # per m³
    formwork: float | None = None  # per m²
    reinforcement: float | None = None  # per t
    scaffolding: float = 0.0  # per m² of a pier's faces
    rubber: float | None = None  # per m³
    lead: float | None = None  # per m³ of plug, as high as the rubber
    piles: tuple[tuple[float, float], ...] = ()  # (diameter, price per m), linear between diameters
    footing_steel: float = 0.1  # t of bars in each m³ of footing

    def of(self, item: str) -> float:
        price: float | None = getattr(self, item)
        if price is None:
            raise InputError(f"its cost needs prices.{item}")
        return price

    def of_pile(self, diameter: float) -> float:
        if not self.piles:
            raise InputError("its cost needs prices.piles")
        diameters, prices = zip(*sorted(self.piles), strict=True)
        if not diameters[0] - 1e-9 <= diameter <= diameters[-1] + 1e-9:
            covered = f"{diameters[0]:g} to {diameters[-1]:g} m"
            raise InputError(f"prices.piles covers diameters of {covered}, and not {diameter:g} m")
        return float(np.interp(diameter, diameters, prices))


@dataclass(frozen=True)
class Item:
    """One line of a bill of quantities."""

    name: str
    quantity: float
    unit: str
    price: float

    @property
    def cost(self) -> float:
        return self.quantity * self.price


def total(bill: list[Item]) -> float:
    return sum(item.cost for item in bill)


def bearing_bill(bearing: RubberBearing | LeadRubberBearing, prices: Prices) -> list[Item]:
    bill = [Item("rubber", bearing.volume, "m3", prices.of("rubber"))]
    if isinstance(bearing, LeadRubberBearing):
        bill.append(Item("lead", bearing.plug_area * bearing.height, "m3", prices.of("lead")))
    return bill


def pier_bill(section: Section, height: float, prices: Prices) -> list[Item]:
    """The column alone, with one section all the way up: no cap beam, laps or anchorage."""
    hoops = section.hoop_area * section.hoop_length / section.hoops.spacing
    steel = (section.steel_area + hoops) * height * STEEL_DENSITY
    return [
        Item("concrete", section.area * height, "m3", prices.of("concrete")),
        Item("formwork", section.perimeter * height, "m2", prices.of("formwork")),
        Item("scaffolding", section.perimeter * height, "m2", prices.scaffolding),
        Item("reinforcement", steel, "t", prices.of("reinforcement")),
    ]


def foundation_bill(group: PileGroup, prices: Prices) -> list[Item]:
    """Piles by the metre, whatever their bars, and the footing. No excavation."""
    sides = 2 * sum(group.footing_width(direction) for direction in DIRECTIONS) * group.thickness
    return [
        Item("piles", group.piles * group.length, "m", prices.of_pile(group.diameter)),
        Item("concrete", group.footing_volume, "m3", prices.of("concrete")),
        Item("formwork", sides, "m2", prices.of("formwork")),
        Item("reinforcement", group.footing_volume * prices.footing_steel, "t", prices.of("reinforcement")),
    ]
