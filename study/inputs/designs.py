"""A batch of one bridge's designs, built: each member's values in each direction, and their models."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from study.base.arrays import Flags, Floats, PerDesign
from study.design.members import Built, BuiltSupport
from study.inputs.bounds import NOMINAL, require_sound, varied
from study.inputs.builders import Builder, require_fit
from study.inputs.device_tables import as_analysed
from study.inputs.members import Numbers
from study.structure.bridge import bridges
from study.structure.models import Models
from study.structure.sections import Direction, Unbuildable, naming
from study.structure.transverse import transverse_bridges


@dataclass(frozen=True)
class Designs:
    """Those that can be built. Typed members stay arrays, so that they cost no loop over the designs."""

    builder: Builder
    points: Floats  # (designs, variables)
    numbers: dict[str, Numbers]  # by path, under the file's keys
    built: dict[str, list[Built]]  # by path, for the members that have dimensions
    sound: Flags  # which of the designs that were asked for these are
    refusals: list[Unbuildable] = field(default_factory=list)  # why the others are not

    def __len__(self) -> int:
        return len(self.points)

    def values(self, path: str, direction: Direction, variant: str = NOMINAL) -> Mapping[str, PerDesign]:
        """What a typed member's keys are, or would be; with those that it is analysed by."""
        bridge, own = self.builder.bridge, self.numbers[path]
        if path in self.built:
            rows = [member.values[direction] for member in self.built[path]]
            own = {key: np.array([row[key] for row in rows]) for key in set(rows[0]).intersection(*rows)}
        if variant != NOMINAL:
            own = varied(bridge.parts[path].kind, own, bridge.variants[variant])
            require_sound(own, f"{bridge.name}: bounds.{variant}: at {path}")
        weight: Any = self.numbers["deck"]["weight"]
        return as_analysed(
            own, bridge.deck_load(bridge.support_of(path), weight) if "friction" in own else 0.0
        )

    def cost(self, path: str) -> PerDesign:
        """NaN where the file gives none."""
        if path in self.built:
            return np.array([member.cost for member in self.built[path]], dtype=float)
        return self.numbers[path].get("cost", np.nan)

    def models(self, direction: Direction = "longitudinal", variants: Sequence[str] = (NOMINAL,)) -> Models:
        """One for each design, even if the variables touch only costs; then again for each other variant."""
        each = [self._models(direction, variant) for variant in variants]
        return replace(each[0], values=np.vstack([models.values for models in each]))

    def _models(self, direction: Direction, variant: str) -> Models:
        supports, bridge = [], self.builder.bridge
        for support in bridge.supports:
            table: dict[str, Any] = {
                kind: dict(self.values(part.path, direction, variant)) for kind, part in support.parts.items()
            }
            table["bearing"]["law"] = "bilinear" if "qd" in table["bearing"] else "linear"
            if support.table.stopper:
                table["stopper"]["side"] = support.table.stopper.side
            supports.append(table | {"count": support.count})
        deck, weight = bridge.file.deck, self.numbers["deck"]["weight"] + np.zeros(len(self))
        if direction == "longitudinal":
            return bridges(weight, supports)
        rigidity = self.numbers["deck"]["transverse_rigidity"]
        return transverse_bridges(weight, rigidity, deck.spans or (), supports, deck.segments)

    def member(self, path: str, row: int = 0) -> Built:
        if path in self.built:
            return self.built[path][row]
        return Built(
            dict.fromkeys(self.builder.bridge.directions, row_of(self.values(path, "longitudinal"), row))
        )

    def supports(self, row: int = 0) -> list[BuiltSupport]:
        bridge, weight = self.builder.bridge, row_of(self.numbers["deck"], row)["weight"]
        return [
            BuiltSupport(
                support.name,
                bridge.deck_load(support, weight),
                {kind: self.member(member.path, row) for kind, member in support.members.items()},
            )
            for support in bridge.supports
        ]


def row_of(numbers: Mapping[str, PerDesign], row: int) -> dict[str, float]:
    return {key: float(v[row] if isinstance(v, np.ndarray) and v.ndim else v) for key, v in numbers.items()}


def build_designs(builder: Builder, points: Floats, *, check: bool = True) -> Designs:
    bridge = builder.bridge
    numbers, sound = bridge.resolve(points, check=check), np.ones(len(points), dtype=bool)
    rows, refusals = [], []
    for row in range(len(points)) if bridge.built else ():
        try:
            rows.append(_build_one(builder, numbers, row))
        except Unbuildable as refusal:
            sound[row] = False
            refusals.append(refusal)
    if refusals:
        points = points[sound]
        numbers = bridge.resolve(points)
    built = {path: [row[path] for row in rows] for path in bridge.built}
    return Designs(builder, points, numbers, built, sound, refusals)


def _build_one(builder: Builder, numbers: Mapping[str, Numbers], row: int) -> dict[str, Built]:
    bridge, built = builder.bridge, {}
    weight = row_of(numbers["deck"], row)["weight"]
    for support in bridge.supports:
        load = bridge.deck_load(support, weight)
        for member in support.members.values():
            if member.path in bridge.built:
                built[member.path] = builder.build(member, row_of(numbers[member.path], row), load)
        pier, foundation = f"{support.name}.pier", f"{support.name}.foundation"
        if pier in built and foundation in built:
            with naming(f"{bridge.name}: {foundation}"):
                require_fit(built[pier], built[foundation])
    return built
