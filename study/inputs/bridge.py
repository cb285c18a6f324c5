"""The one description of a bridge. Each member is typed or built, and each value is fixed or a variable."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from study.base import ceilings
from study.base.arrays import Floats
from study.base.errors import InputError, suggestion
from study.design.members import LEAD_STIFFNESS_RATIO, Weight, carried_weight
from study.inputs.bounds import NOMINAL, Factors, factor_key, require_sound, varied
from study.inputs.bridge_tables import CONDITIONS, BridgeFile, SupportTable
from study.inputs.built_tables import (
    BUILT_TABLES,
    DYNAMIC_KEYS,
    LeadRubberTable,
    PileTable,
    RcPierTable,
    RubberTable,
)
from study.inputs.device_tables import DEVICE_KINDS
from study.inputs.limit_tables import LIMITED_PARTS, MemberLimits
from study.inputs.members import Member, Numbers, Variable, distinct_variables
from study.inputs.motions import Suite
from study.inputs.plausibility import check_plausibility, check_rigidity, check_support, warn_of_idle_typicals
from study.inputs.schema import Table, validate
from study.inputs.settings import flatten
from study.inputs.slips import warn_once
from study.inputs.source import Source
from study.inputs.typical import read_supports
from study.structure.sections import DIRECTIONS, Direction, naming
from study.structure.transverse import is_mirrored

MEMBER_KINDS = ("bearing", "pier", "foundation")
_FURTHER_LIMITS = ("ductility", "shear_strain", *DIRECTIONS)
_STRENGTHS = {"qd", "friction", "plug_diameter"}  # a bearing with any of these keys yields or slides


@dataclass(frozen=True)
class Support:
    name: str
    count: int
    table: SupportTable
    members: dict[str, Member]  # by kind; an abutment has only a bearing
    devices: dict[str, Member]  # by kind: those beside the bearing

    @property
    def parts(self) -> dict[str, Member]:
        return self.members | self.devices

    @property
    def is_isolated(self) -> bool:
        return bool(self.members["bearing"].values.keys() & _STRENGTHS)


@dataclass(frozen=True)
class Bridge:
    name: str  # of its file, for messages
    file: BridgeFile
    suite: Suite
    deck: Member
    supports: list[Support]
    beneath: "Bridge | None" = None  # under a demand: the file's own, whose limits hold where this has none

    @cached_property
    def members(self) -> dict[str, Member]:
        """By path, in the order of an analysis' responses."""
        return {m.path: m for m in (self.deck, *(m for s in self.supports for m in s.members.values()))}

    @cached_property
    def parts(self) -> dict[str, Member]:
        """The members and the devices."""
        return {m.path: m for m in (self.deck, *(m for s in self.supports for m in s.parts.values()))}

    @cached_property
    def slides(self) -> bool:
        return any("friction" in member.values for member in self.members.values())

    @cached_property
    def built(self) -> list[str]:
        """The paths of the members that are given by their dimensions."""
        return [path for path, member in self.members.items() if isinstance(member.table, BUILT_TABLES)]

    @cached_property
    def variables(self) -> list[Variable]:
        return distinct_variables(self.parts.values())

    @cached_property
    def directions(self) -> tuple[Direction, ...]:
        return DIRECTIONS if self.file.deck.transverse_rigidity else DIRECTIONS[:1]

    @cached_property
    def is_plain(self) -> bool:
        """Typed members, shaken along the axis, with limits that are the same for every design."""
        limits = [self.file.limits, *(support.table.limits for support in self.supports)]
        further = any(getattr(table, key) for table in limits for key in _FURTHER_LIMITS)
        further = further or bool(self.beneath and not self.beneath.is_plain)
        return not (further or self.built or self.file.pile_yielding or len(self.directions) > 1)

    @cached_property
    def variants(self) -> dict[str, Factors]:
        """The factors on the bearings and devices in each; the nominal bridge comes first."""
        return {NOMINAL: {}} | {name: table.factors for name, table in self.file.bounds.items()}

    @cached_property
    def counterparts(self) -> dict[str, list[int]]:
        """By role: the columns of the variables that several supports have, each with the same values."""
        roles: dict[str, list[int]] = {}
        for column, variable in enumerate(self.variables):
            if not variable.form.shared:
                roles.setdefault(variable.role, []).append(column)
        return {
            role: own
            for role, own in roles.items()
            if len(own) > 1 and len({self.variables[n].form for n in own}) == 1
        }

    def resolve(self, points: Floats, *, check: bool = False) -> dict[str, Numbers]:
        """Every member's numbers, for the variables' values in an array of (designs, variables)."""
        by_name = {variable.name: points[:, column] for column, variable in enumerate(self.variables)}
        return {path: member.resolve(by_name, check=check) for path, member in self.parts.items()}

    def support_of(self, path: str) -> Support | None:
        return next((each for each in self.supports if path.rpartition(".")[0] == each.name), None)

    def deck_load(self, support: Support | None, deck_weight: Weight | None = None) -> Weight:
        """What one such support carries. The weight may be left out unless it is a variable."""
        assert support
        weight: Any = self.deck.fixed(["weight"])["weight"] if deck_weight is None else deck_weight
        position = next(n for n, other in enumerate(self.supports) if other is support)
        count = sum(other.count for other in self.supports)
        load: Any = support.table.deck_load or carried_weight(weight, self.file.deck.spans, position, count)
        return load

    def limits(self, direction: Direction | None, support: Support | None = None) -> dict[str, float]:
        """The general limits or one support's. Its own beat the general, and a direction's beat both's."""
        owners = [self.file.limits, *([support.table.limits] if support else [])]
        tables = [t for owner in owners for t in (owner, direction and getattr(owner, direction)) if t]
        own = {key: value for table in tables for key, value in table if isinstance(value, float)}
        own.pop("collapse_rate", None)  # it is the whole bridge's, under no one demand
        if not self.beneath:
            return own
        same = support and next(each for each in self.beneath.supports if each.name == support.name)
        return self.beneath.limits(direction, same) | own

    def displacement_limits(self, direction: Direction | None = None) -> dict[str, float]:
        """By path, for the members that have one."""
        found = {"deck": self.limits(direction).get("deck")}
        for support in self.supports:
            own = self.limits(direction, support)
            found |= {member.path: own.get(kind) for kind, member in support.members.items()}
        return {path: limit for path, limit in found.items() if limit}

    @cached_property
    def missing_for_costs(self) -> list[str]:
        """The keys that initial and repair costs need and the file lacks."""
        return ["prices"] * bool(self.built and not self.file.prices) + [
            f"{path}.{key}"
            for path, member in list(self.members.items())[1:]
            for key in (("cost",) if member.kind == "foundation" else ("cost", "ultimate_displacement"))
            if key not in member.values and path not in self.built
        ]

    @property
    def missing_for_dynamics(self) -> list[str]:
        """What a time history needs, and the static verbs do without."""
        return ["motions"] * (not self.file.motions) + [
            f"{path}.{key}"
            for path, member in self.members.items()
            for key in DYNAMIC_KEYS
            if member.kind == "pier" and key not in member.values
        ]


def read_bridge(
    source: Source,
    added_keys: Sequence[str] = (),
    schema: type[SupportTable] = SupportTable,
    stays_free: Callable[[Variable], bool] = lambda variable: False,
    stream: str = "search",
) -> Bridge:
    """`added_keys` are passed over. [design] fixes each variable that it names, unless that `stays_free`.

    Waves that are generated in different `stream`s are independent.
    """
    file = validate(BridgeFile, source.document, source.name, added_keys=added_keys)
    reserved = {*source.document, *BridgeFile.model_fields} - (
        {"design", "bounds", "verify", "demands", "checks", "risk"} - set(source.document)
    )
    tables = read_supports(schema, file.supports, file.typical, source.name, reserved, added_keys)
    warn_of_idle_typicals(source, file.typical, file.supports)
    design, met = flatten(file.design), set[str]()

    def member(path: str, table: Table, conditions: str = "") -> Member:
        whole = Member.of(source.name, path, table, CONDITIONS.get(conditions, ()))
        met.update(variable.name for variable in whole.variables)
        return whole.at(
            {v.name: design[v.name] for v in whole.variables if v.name in design and not stays_free(v)}
        )

    supports = []
    for table in tables:
        given = {kind: own for kind in MEMBER_KINDS if (own := getattr(table, kind))}
        members = {kind: member(f"{table.name}.{kind}", own, kind) for kind, own in given.items()}
        devices = {
            kind: member(f"{table.name}.{kind}", own)
            for kind in DEVICE_KINDS
            if (own := getattr(table, kind))
        }
        supports.append(Support(table.name, table.count, table, members, devices))
    deck = member("deck", file.deck)
    # Before any ground motion is generated, which may take minutes.
    check_plausibility(source, file)
    for table, written in zip(tables, file.supports, strict=True):
        check_support(source, table, written, table.name)
    suite = file.motions.load(source, stream=stream) if file.motions else Suite([])
    bridge = Bridge(source.name, file, suite, deck, supports)
    if unused := [name for name in design if name not in met]:
        if len(unused) == len(design):
            hint = suggestion(unused[0], met) if met else "It has none."
            raise InputError(f"{source.name}: design.{unused[0]}: is not a variable of this bridge. {hint}")
        warn_once(source, f"Not variables here, so the file's own values stand: {', '.join(unused)}.")
    if free := [variable.name for variable in bridge.variables if variable.name in design]:
        warn_once(source, f"This verb chooses these itself, whatever the design gives: {', '.join(free)}.")
    _check(bridge, source)
    return bridge


def _check(bridge: Bridge, source: Source) -> None:
    if (count := len(bridge.variables)) > ceilings.VARIABLES:
        raise InputError(f"{source.name}: {count} variables; the limit is {ceilings.VARIABLES}")
    ends = np.array([[variable.form.lower, variable.form.upper] for variable in bridge.variables])
    numbers, deck = bridge.resolve(ends.reshape(-1, 2).T), bridge.file.deck
    by_spans = bridge.file.checks.temperature_change or (
        bridge.slides and not all(s.table.deck_load for s in bridge.supports)
    )
    if deck.spans and (by_spans or not bridge.is_plain):
        with naming(f"{source.name}: deck.spans"):
            is_mirrored(deck.spans, [support.count for support in bridge.supports])
    if deck.spans and deck.transverse_rigidity:
        check_rigidity(source, numbers["deck"], deck.spans)
    _require_limits_apply(bridge)
    _require_checks_apply(bridge)
    _require_bounds_apply(bridge)
    if bridge.file.motions and bridge.file.motions.confidence and len(bridge.suite.records) < 2:
        raise InputError(
            f"{source.name}: motions.confidence: needs two or more records, to judge their scatter"
        )
    if bridge.file.pile_yielding:
        _require_pile_check_applies(bridge)


def _require_limits_apply(bridge: Bridge) -> None:
    """A limit that nothing would be held to is a slip."""
    every, inherited = [support.table for support in bridge.supports], "limits" in bridge.file.typical
    owners: list[tuple[str, MemberLimits, list[SupportTable]]] = [("", bridge.file.limits, every)]
    owners += [(f"{table.name}.", table.limits, every if inherited else [table]) for table in every]
    for prefix, limits, tables in owners:
        where, ways = f"{bridge.name}: {prefix}limits", [getattr(limits, way) for way in DIRECTIONS]
        if ways[1] and len(bridge.directions) == 1:
            raise InputError(f"{where}.transverse: needs deck.spans and deck.transverse_rigidity")
        given = [key for table in (limits, *ways) for key, value in table or () if value]
        if "shear_strain" in given and not any(
            isinstance(t.bearing, RubberTable | LeadRubberTable) for t in tables
        ):
            raise InputError(f"{where}.shear_strain: needs a bearing with law = 'rubber' or 'lead_rubber'")
        for key in ("ductility", "pier", "foundation") if prefix and not inherited else ():
            if key in given and not tables[0].pier:
                raise InputError(f"{where}.{key}: this support has no pier or foundation")
        for key, part in LIMITED_PARTS.items():
            if key in given and not any(getattr(table, part) for table in tables):
                raise InputError(f"{where}.{key}: there is no {part} to hold to it")
        if "thermal" in given and not bridge.file.checks.temperature_change:
            raise InputError(f"{where}.thermal: needs checks.temperature_change")
        if ways[1] and ways[1].thermal:
            raise InputError(f"{where}.transverse.thermal: the deck expands along its axis only")


def _require_checks_apply(bridge: Bridge) -> None:
    checks, spans, where = bridge.file.checks, bridge.file.deck.spans, f"{bridge.name}: checks"
    for key in ("wind", "braking"):
        if getattr(checks, key) and not any(support.is_isolated for support in bridge.supports):
            raise InputError(f"{where}.{key}: is set against the bearings' qd or friction, and none has any")
    if checks.temperature_change and not spans:
        raise InputError(f"{where}.temperature_change: needs deck.spans")
    if checks.still_point and checks.still_point > (length := sum(spans or ())) * (1 + 1e-9):
        raise InputError(f"{where}.still_point: is off the deck, which is {length:g} m long")


def _require_bounds_apply(bridge: Bridge) -> None:
    parts = [m for m in bridge.parts.values() if bridge.file.bounds and m.kind in ("bearing", *DEVICE_KINDS)]
    values = [(member, member.throughout()) for member in parts]
    for member, own in values:
        if member.path in bridge.built:  # only the keys and the ratio of stiffnesses matter here
            ratio = own.get("stiffness_ratio", LEAD_STIFFNESS_RATIO)
            own |= {"k1": ratio, "k2": 1.0, "qd": 1.0} if own.keys() & _STRENGTHS else {"k": 1.0}
    known = {factor_key(member.kind, key) for member, own in values for key in own}
    for name, table in bridge.file.bounds.items():
        where = f"{bridge.name}: bounds.{name}"
        require_plain_name(name, where)
        if not table.factors:
            raise InputError(f"{where}: has no factor, such as qd = 0.85")
        for key in (key for key in table.factors if key not in known):
            raise InputError(f"{where}.{key}: no {key.rpartition('.')[0] or 'bearing'} has this key")
        for member, own in values:
            require_sound(varied(member.kind, own, table.factors), f"{where}: at {member.path}")


def require_plain_name(name: str, where: str) -> None:
    """The name of a variant or a demand starts those of its responses."""
    if "." in name or not name.strip() or not name.isprintable() or name in (NOMINAL, *DIRECTIONS):
        raise InputError(f"{where}: needs another name, without a dot")


def _require_pile_check_applies(bridge: Bridge) -> None:
    where, check = f"{bridge.name}: pile_yielding", bridge.file.pile_yielding
    piers = [support.table for support in bridge.supports if support.table.pier]
    if not piers:
        raise InputError(f"{where}: no support has a pier")
    for table in piers:
        if not (isinstance(table.pier, RcPierTable) and isinstance(table.foundation, PileTable)):
            raise InputError(f"{where}: needs {table.name}'s pier and foundation given by dimensions")
    if check and check.khc is None and bridge.file.rules.pier.motion_type == "I":
        raise InputError(f"{where}.khc: is missing; only Type II's is built in")
