"""One design as it is seen from the side, in m. A size that its file does not give is None."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import accumulate

from study.base.errors import InputError
from study.design.members import RcPier
from study.inputs.bridge import Bridge, Support
from study.inputs.designs import Designs
from study.structure.piles import PileGroup
from study.structure.sections import CircularSection
from study.structure.transverse import is_mirrored

_NOMINAL_SPAN = 30.0


@dataclass(frozen=True)
class Piles:
    offsets: tuple[float, ...]  # of each row, from the pier's axis
    diameter: float
    length: float


@dataclass(frozen=True)
class Column:
    height: float
    width: float | None
    footing_thickness: float
    footing_width: float | None
    piles: Piles | None

    @property
    def depth(self) -> float:
        return self.height + self.footing_thickness + (self.piles.length if self.piles else 0)


@dataclass(frozen=True)
class Station:
    name: str
    x: float
    mirror: bool  # it is the other half's copy of one in the file
    bearing: str  # "rubber", "lead", "slider" or "pendulum"
    damper: bool
    stopper: bool
    column: Column | None  # None at an abutment


@dataclass(frozen=True)
class Outline:
    stations: list[Station]
    has_spans: bool
    has_order: bool  # whether the file's counts say where each support stands


def outline_of(designs: Designs) -> Outline:
    bridge = designs.builder.bridge
    order, has_order = _order(bridge)
    spans = _spans(bridge)
    tallest = max((own.height for each in bridge.supports if (own := _column(each, designs))), default=0)
    places = accumulate(spans or [max(_NOMINAL_SPAN, 2 * tallest)] * (len(order) - 1), initial=0.0)
    stations = [
        Station(
            support.name,
            x,
            mirror,
            _bearing(designs.member(support.members["bearing"].path).along),
            "damper" in support.devices,
            "stopper" in support.devices,
            _column(support, designs),
        )
        for (support, mirror), x in zip(order, places, strict=True)
    ]
    return Outline(stations, bool(spans), has_order)


def _order(bridge: Bridge) -> tuple[list[tuple[Support, bool]], bool]:
    *outer, last = supports = bridge.supports
    if all(each.count == 2 for each in outer) and last.count <= 2:
        mirrors = [(each, True) for each in reversed(supports) if each.count == 2]
        return [(each, False) for each in supports] + mirrors, True
    repeated = [(each, False) for each in supports for _ in range(each.count)]
    return repeated, len(repeated) == len(supports) or len(supports) == 1


def _spans(bridge: Bridge) -> list[float] | None:
    """A bridge that is shaken only along its axis may have spans that do not suit its supports."""
    spans, counts = bridge.file.deck.spans, [each.count for each in bridge.supports]
    if not spans or counts == [len(spans) + 1]:
        return spans
    try:
        is_mirrored(spans, counts)
    except InputError:
        return None
    return spans


def _bearing(values: Mapping[str, float]) -> str:
    if "friction" in values:
        return "pendulum" if "radius" in values else "slider"
    return "lead" if "qd" in values else "rubber"


def _column(support: Support, designs: Designs) -> Column | None:
    if "pier" not in support.members:
        return None
    pier, foundation = (designs.member(support.members[kind].path) for kind in ("pier", "foundation"))
    height, width = pier.along["height"], None
    if isinstance(pier.real, RcPier):
        section = pier.real.section
        width = section.diameter if isinstance(section, CircularSection) else section.width_along
    if not isinstance(group := foundation.real, PileGroup):
        return Column(height, width, foundation.along["thickness"], None, None)
    offsets = tuple(sorted({round(x, 6) for x in group.offsets("longitudinal").tolist()}))
    piles = Piles(offsets, group.diameter, group.length)
    return Column(height, width, group.thickness, group.footing_width("longitudinal"), piles)
