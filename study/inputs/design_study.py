"""A bridge's study file in full: members by their dimensions, choices, and both directions."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from study.base import ceilings
from study.base.arrays import Floats
from study.base.errors import InputError
from study.design.members import Built, BuiltSupport, carried_weight
from study.inputs.bridge import BridgeStudy, bridge_of, read_tables
from study.inputs.bridge_tables import BridgeFile, MemberLimits, SupportTable
from study.inputs.builders import Builder, require_fit
from study.inputs.real_tables import REAL_TABLES, PileTable, RcPierTable, RubberTable
from study.inputs.source import Source
from study.structure.sections import DIRECTIONS, Direction, Unbuildable, naming
from study.structure.transverse import is_mirrored

_MOST_REMEMBERED = 50_000


@dataclass(frozen=True)
class BuiltBridge:
    deck: Mapping[str, float]  # weight, and perhaps transverse_rigidity
    supports: Sequence[BuiltSupport]

    def members(self) -> Iterator[tuple[BuiltSupport, str, Built]]:
        """Each member with its support and its path, such as "P1.pier"."""
        for support in self.supports:
            for kind, member in support.members.items():
                yield support, f"{support.name}.{kind}", member


@dataclass(frozen=True)
class DesignStudy:
    bridge: BridgeStudy  # its records, members and variables; not its `models`
    file: BridgeFile
    tables: list[SupportTable]
    _built: dict[tuple, Built] = field(default_factory=dict, repr=False)

    @cached_property
    def directions(self) -> tuple[Direction, ...]:
        return DIRECTIONS if self.file.deck.transverse_rigidity else DIRECTIONS[:1]

    @cached_property
    def builder(self) -> Builder:
        prices = self.file.prices.build() if self.file.prices else None
        return Builder(self.file.rules, prices, self.directions)

    def deck_load(self, position: int, deck_weight: float) -> float:
        own, supports = self.tables[position].deck_load, sum(table.count for table in self.tables)
        return own or carried_weight(deck_weight, self.file.deck.spans, position, supports)

    def build_member(self, position: int, kind: str, numbers: Mapping[str, float], deck_load: float) -> Built:
        key = (position, kind, deck_load, *numbers.values())
        if key not in self._built:
            if len(self._built) > _MOST_REMEMBERED:
                self._built.clear()
            fixed = not self.bridge.supports[position].members[kind].variables
            with self.naming(f"{self.tables[position].name}.{kind}"):
                self._built[key] = self.builder.build(
                    getattr(self.tables[position], kind), numbers, deck_load, fixed=fixed
                )
        return self._built[key]

    @contextmanager
    def naming(self, key: str) -> Iterator[None]:
        with naming(f"{self.bridge.file}: {key}"):
            yield

    def build_each(self, designs: Floats) -> list[BuiltBridge | Unbuildable]:
        """For designs of shape (designs, variables): each bridge, or why it cannot be built."""
        columns = {
            path: {key: np.broadcast_to(value, len(designs)).tolist() for key, value in numbers.items()}
            for path, numbers in self.bridge.resolve(designs, check=True).items()
        }
        bridges: list[BuiltBridge | Unbuildable] = []
        for row in range(len(designs)):
            numbers = {
                path: {key: column[row] for key, column in own.items()} for path, own in columns.items()
            }
            try:
                supports = [self._support(position, numbers) for position in range(len(self.tables))]
                bridges.append(BuiltBridge(numbers["deck"], supports))
            except Unbuildable as error:
                bridges.append(error)
        return bridges

    def build(self, design: Sequence[float] | Floats = ()) -> BuiltBridge:
        [bridge] = self.build_each(np.array([design], dtype=float))
        if isinstance(bridge, Unbuildable):
            raise bridge
        return bridge

    def _support(self, position: int, numbers: Mapping[str, Mapping[str, float]]) -> BuiltSupport:
        support, load = self.bridge.supports[position], self.deck_load(position, numbers["deck"]["weight"])
        members = {
            kind: self.build_member(position, kind, numbers[member.path], load)
            for kind, member in support.members.items()
        }
        if "pier" in members:
            with self.naming(f"{support.name}.foundation"):
                require_fit(members["pier"], members["foundation"])
        return BuiltSupport(support.name, support.count, load, members)

    def limits(self, direction: Direction, position: int | None = None) -> dict[str, float]:
        """The general limits or one support's. Its own beat the general, and a direction's beat both's."""
        owners = [self.file.limits, *([] if position is None else [self.tables[position].limits])]
        tables = [table for owner in owners for table in (owner, getattr(owner, direction)) if table]
        return {key: value for table in tables for key, value in table if isinstance(value, float)}

    def missing_for_costs(self) -> list[str]:
        real = self.real_members()
        missing = [key for key in self.bridge.missing_for_costs() if key.rpartition(".")[0] not in real]
        return ["prices", *missing] if real and not self.file.prices else missing

    def real_members(self) -> list[str]:
        return [
            member.path
            for support, table in zip(self.bridge.supports, self.tables, strict=True)
            for kind, member in support.members.items()
            if isinstance(getattr(table, kind), REAL_TABLES)
        ]


def read_design(source: Source) -> DesignStudy:
    file, tables = read_tables(source)
    study = DesignStudy(bridge_of(source, file, tables), file, tables)
    if (count := len(study.bridge.variables)) > ceilings.VARIABLES:
        raise InputError(f"{source.name}: {count} variables; the limit is {ceilings.VARIABLES}")
    if file.deck.spans:
        with study.naming("deck.spans"):
            is_mirrored(file.deck.spans, [table.count for table in tables])
    _require_limits_apply(study)
    if file.pile_yielding:
        _require_pile_check_applies(study)
    return study


def _require_limits_apply(study: DesignStudy) -> None:
    """A limit that nothing would be held to is a slip."""
    name = study.bridge.file
    owners: list[tuple[str, MemberLimits, list[SupportTable]]] = [("", study.file.limits, study.tables)]
    inherited = "limits" in study.file.typical
    owners += [(f"{t.name}.", t.limits, study.tables if inherited else [t]) for t in study.tables]
    for prefix, limits, tables in owners:
        if getattr(limits, "transverse", None) and len(study.directions) == 1:
            raise InputError(
                f"{name}: {prefix}limits.transverse: needs deck.spans and deck.transverse_rigidity"
            )
        given = {
            key for t in (limits, *(getattr(limits, way) for way in DIRECTIONS)) for key, v in t or () if v
        }
        if "shear_strain" in given and not any(isinstance(t.bearing, RubberTable) for t in tables):
            raise InputError(f"{name}: {prefix}limits.shear_strain: needs a bearing with law = 'rubber'")
        if prefix and given & {"ductility", "pier", "foundation"} and not any(t.pier for t in tables):
            raise InputError(f"{name}: {prefix}limits: this support has no pier or foundation")


def _require_pile_check_applies(study: DesignStudy) -> None:
    name, check = study.bridge.file, study.file.pile_yielding
    piers = [table for table in study.tables if table.pier]
    if not piers:
        raise InputError(f"{name}: pile_yielding: no support has a pier")
    for table in piers:
        if not (isinstance(table.pier, RcPierTable) and isinstance(table.foundation, PileTable)):
            raise InputError(
                f"{name}: pile_yielding: needs {table.name}'s pier and foundation given by dimensions"
            )
    if check and check.khc is None and study.file.rules.pier.motion_type == "I":
        raise InputError(f"{name}: pile_yielding.khc: is missing; only Type II's is built in")
