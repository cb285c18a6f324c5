"""The step of a bridge's time histories: `motions.dt`, or a shorter one for stiff stoppers and dampers.

It follows from the study alone, at the stiffest end of every range and in the stiffest property variant.
So all designs of a problem share it, and so does an optimum that is analysed again with `--design`.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from study.base.units import GRAVITY
from study.campaigns.loadings import Loading
from study.design.members import MOVING_SHARE, carried_weight
from study.inputs.bounds import varied
from study.inputs.bridge import Bridge, Support
from study.inputs.device_tables import DEVICE_KINDS, as_analysed
from study.inputs.members import Member, Numbers
from study.inputs.notices import note_and_keep
from study.inputs.source import Source
from study.motions.record import Record
from study.structure.sections import Concrete, naming

# A step is too long if a period has fewer than these. An impact is sharp, but a damper's force is smooth.
_FEWEST_STEPS = {"stopper": 20, "damper": 10}
_STEPS_WHEN_SHORTENED = 40
# s. A damper that would need less is as good as rigid, since no ground motion excites so short a period.
_SHORTEST_STEP = {"stopper": 0.0, "damper": 0.001}


@dataclass(frozen=True)
class DevicePeriod:
    """The shortest period of the deck and the piers' tops on the springs of one kind of device alone."""

    kind: str
    path: str  # of the device that is stiffest for its masses
    period: float

    @property
    def longest_step(self) -> float:
        return max(self.period / _FEWEST_STEPS[self.kind], _SHORTEST_STEP[self.kind])

    @property
    def shortened_step(self) -> float:
        """Rounded down to one digit, so that similar studies share their analyses."""
        step = self.period / _STEPS_WHEN_SHORTENED
        exponent = math.floor(math.log10(step))
        return max(float(f"{math.floor(step / 10**exponent)}e{exponent}"), _SHORTEST_STEP[self.kind])


def bridge_loadings(bridge: Bridge, records: Sequence[Record], source: Source) -> list[Loading]:
    if not (records and bridge.file.motions):
        return []
    with naming(f"{source.name}: motions"):
        loadings = _loadings(records, bridge.file.motions.dt, source)
    step = max(loading.record.dt / loading.parts for loading in loadings)
    too_stiff = [device for device in device_periods(bridge) if step > device.longest_step * (1 + 1e-9)]
    if not too_stiff:
        return loadings
    device = min(too_stiff, key=lambda device: device.shortened_step)
    with naming(f"{source.name}: {device.path}.k: is too stiff to analyse"):
        loadings = _loadings(records, device.shortened_step, source)
    note_and_keep(
        source,
        f"The time step is shortened to at most {device.shortened_step:g} s, for the stiffness of "
        f"{device.path}.",
    )
    return loadings


def _loadings(records: Sequence[Record], step: float, source: Source) -> list[Loading]:
    for record in records:
        if (record, step) not in source.memo:
            source.memo[record, step] = Loading.of(record, step)
    return [source.memo[record, step] for record in records]


def device_periods(bridge: Bridge) -> Iterator[DevicePeriod]:
    """For each kind of device and each direction. Stoppers on opposite sides are never closed together."""
    for kind in DEVICE_KINDS:
        fitted = [support for support in bridge.supports if kind in support.devices]
        for side in "+-" if kind == "stopper" else "+":
            acting = [s for s in fitted if getattr(s.devices[kind].table, "side", side) in (side, "both")]
            if acting:
                yield _longitudinal_period(bridge, kind, acting)
        if "transverse" in bridge.directions:
            yield from (_transverse_period(bridge, kind, support) for support in fitted)


def _longitudinal_period(bridge: Bridge, kind: str, supports: Sequence[Support]) -> DevicePeriod:
    """The deck is rigid, so the devices of all supports act on it together."""
    deck = _least_deck_weight(bridge) / GRAVITY
    tops = np.array([support.count * _least_top_weight(support) / GRAVITY for support in supports])
    stiffnesses = []
    for support, top in zip(supports, tops, strict=True):
        mass = 1 / (1 / deck + 1 / top) / support.count
        stiffnesses.append(support.count * _greatest_stiffness(bridge, support.devices[kind], mass))
    roots = np.sqrt(stiffnesses)
    # Its eigenvalues are the squares of the circular frequencies.
    matrix = np.outer(roots, roots) * (1 / deck + np.diag(1 / tops))
    stiffest = supports[int(matrix.diagonal().argmax())].devices[kind]
    return DevicePeriod(kind, stiffest.path, 2 * math.pi / math.sqrt(np.linalg.eigvalsh(matrix)[-1]))


def _transverse_period(bridge: Bridge, kind: str, support: Support) -> DevicePeriod:
    """The deck bends, so a device meets only the mass of the node above it."""
    deck, position = bridge.file.deck, bridge.supports.index(support)
    carried = carried_weight(_least_deck_weight(bridge), deck.spans, position, len(bridge.supports))
    mass = 1 / (deck.segments / carried + 1 / _least_top_weight(support)) / GRAVITY
    device = support.devices[kind]
    stiffness = _greatest_stiffness(bridge, device, mass)
    return DevicePeriod(kind, device.path, 2 * math.pi * math.sqrt(mass / stiffness))


def _greatest_stiffness(bridge: Bridge, device: Member, mass: float) -> float:
    numbers, greatest = _throughout(device), 0.0
    for factors in bridge.variants.values():
        values = as_analysed(varied(device.kind, numbers, factors), 0.0)
        stiffness = values["k"]
        if device.kind == "damper":
            # From an exponent of 1 it never locks, so its dashpot may be the slower of the two.
            softer = np.minimum(stiffness, np.square(values["c"]) / mass)
            stiffness = np.where(np.asarray(values["exponent"]) >= 1, softer, stiffness)
        greatest = max(greatest, float(np.max(stiffness)))
    return greatest


def _least_deck_weight(bridge: Bridge) -> float:
    return float(np.min(_throughout(bridge.deck)["weight"]))


def _least_top_weight(support: Support) -> float:
    """Infinite at an abutment. A pier is not built for this, since its smallest size may be unbuildable."""
    if "pier" not in support.members:
        return math.inf
    pier = _throughout(support.members["pier"])
    if "top_weight" in pier:
        return float(np.min(pier["top_weight"]))
    if "diameter" in pier:
        area = math.pi / 4 * pier["diameter"] ** 2
    else:
        area = pier["width_along"] * pier["width_across"]
    column = area * pier["height"] * Concrete.unit_weight
    return float(np.min(pier.get("cap_weight", 0.0) + MOVING_SHARE * column))


def _throughout(member: Member) -> Numbers:
    """Over the file's whole ranges, even where [design] has fixed a value in them."""
    return Member.unchecked(member.file, member.path, member.table).throughout()
