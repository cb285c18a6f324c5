"""A batch of one bridge's designs, built: each member's values in each direction, and their models."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from operator import itemgetter
from typing import Any

import numpy as np

from study.base.arrays import Flags, Floats, Ints, PerDesign
from study.design.members import Built, BuiltSupport
from study.inputs.bounds import NOMINAL, require_sound, varied
from study.inputs.builders import Builder, MemberKey, varying_keys
from study.inputs.device_tables import as_analysed
from study.inputs.members import Member, Numbers
from study.structure.bridge import bridges
from study.structure.models import Models
from study.structure.sections import Direction, Unbuildable
from study.structure.transverse import transverse_bridges


@dataclass(frozen=True)
class BuiltMembers:
    """One member in every design of a batch. Designs that give it the same dimensions share one."""

    keys: list[MemberKey]
    distinct: list[Built]
    positions: Ints  # for each design, which of them it has
    _values: dict[Direction, dict[str, Floats]] = field(default_factory=dict)

    def key(self, row: int) -> MemberKey:
        return self.keys[self.positions[row]]

    def values(self, direction: Direction) -> dict[str, Floats]:
        if direction not in self._values:
            rows = [member.values[direction] for member in self.distinct]
            names = sorted(set(rows[0]).intersection(*rows))
            table = np.array(list(map(itemgetter(*names), rows)), dtype=float)
            self._values[direction] = dict(zip(names, table[self.positions].T.copy(), strict=True))
        return self._values[direction]


@dataclass(frozen=True)
class Designs:
    """Those that can be built. Values are arrays, so that they cost no loop over the designs."""

    builder: Builder
    points: Floats  # (designs, variables)
    numbers: dict[str, Numbers]  # by path, under the file's keys
    built: dict[str, BuiltMembers]  # by path, for the members that have dimensions
    sound: Flags  # which of the designs that were asked for these are
    refusals: list[Unbuildable] = field(default_factory=list)  # why the others are not

    def __len__(self) -> int:
        return len(self.points)

    def values(self, path: str, direction: Direction, variant: str = NOMINAL) -> Mapping[str, PerDesign]:
        """What a typed member's keys are, or would be; with those that it is analysed by."""
        bridge, own = self.builder.bridge, self.numbers[path]
        if path in self.built:
            own = dict(self.built[path].values(direction))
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
            built = self.built[path]
            return np.array([member.cost for member in built.distinct], dtype=float)[built.positions]
        return self.numbers[path].get("cost", np.nan)

    def derived(
        self, path: str, name: str, derive: Callable[[Built, float], Mapping[str, float]]
    ) -> dict[str, Floats]:
        """What `derive(member, deck_load)` gives for a built member in each design.

        It is called once for a member, and the builder remembers the answer under `name`.
        """
        built = self.built[path]
        rows = [
            self.builder.remembered((name, key), partial(derive, member, key[1]))
            for key, member in zip(built.keys, built.distinct, strict=True)
        ]
        return {label: np.array([row[label] for row in rows])[built.positions] for label in rows[0]}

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
            return self.built[path].distinct[self.built[path].positions[row]]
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
    bridge, count = builder.bridge, len(points)
    numbers, sound = bridge.resolve(points, check=check), np.ones(count, dtype=bool)
    keys: dict[str, list[MemberKey]] = {}  # by path, of the distinct members
    positions: dict[str, list[int]] = {}  # by path: which of them each design has
    refusals: dict[int, Unbuildable] = {}  # the first of each design

    def refuse(cases: Iterable[Any], refused: Mapping[Any, Unbuildable]) -> None:
        for row, case in enumerate(cases if refused else ()):
            if case in refused:
                refusals.setdefault(row, refused[case])

    for support in bridge.supports if bridge.built else ():
        weight: Any = numbers["deck"]["weight"]
        for member in support.members.values():
            if (path := member.path) in bridge.built:
                load = bridge.deck_load(support, weight)
                keys[path], positions[path] = _distinct_members(member, numbers[path], load, count)
                found = enumerate(map(builder.refusal, keys[path]))
                refuse(positions[path], {position: refusal for position, refusal in found if refusal})
        pier, foundation = f"{support.name}.pier", f"{support.name}.foundation"
        if pier in keys and foundation in keys:
            pairs = list(zip(positions[pier], positions[foundation], strict=True))
            misfits = {(a, b): builder.misfit(keys[pier][a], keys[foundation][b]) for a, b in set(pairs)}
            refuse(pairs, {pair: refusal for pair, refusal in misfits.items() if refusal})
    if refusals:
        sound[list(refusals)] = False
        points, numbers = points[sound], bridge.resolve(points[sound])
    built = {}
    for path in keys:
        used, renumbered = np.unique(np.array(positions[path], dtype=np.int64)[sound], return_inverse=True)
        kept = [keys[path][position] for position in used.tolist()]
        built[path] = BuiltMembers(kept, list(map(builder.member, kept)), renumbered)
    return Designs(builder, points, numbers, built, sound, [refusals[row] for row in sorted(refusals)])


def _distinct_members(
    member: Member, numbers: Numbers, deck_load: PerDesign, count: int
) -> tuple[list[MemberKey], list[int]]:
    """Their keys, and which of them each design has."""
    columns = [deck_load, *(numbers[name] for name in varying_keys(member))]
    lists = [column.tolist() if isinstance(column, np.ndarray) else [column] * count for column in columns]
    distinct: dict[MemberKey, int] = {}
    keys = zip([member.path] * count, *lists, strict=True)
    positions = [distinct.setdefault(key, len(distinct)) for key in keys]
    return list(distinct), positions
