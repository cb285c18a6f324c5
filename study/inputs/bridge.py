"""A bridge's study file, read and checked."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from study.base.arrays import Floats
from study.base.errors import InputError
from study.inputs.bridge_tables import CONDITIONS, BridgeFile, Objective, SupportTable
from study.inputs.members import Member, Numbers, Variable, distinct_variables
from study.inputs.real_tables import REAL_TABLES
from study.inputs.schema import validate
from study.inputs.slips import check_rigidity, warn_of_idle_typicals, warn_of_odd_sizes
from study.inputs.source import Source
from study.inputs.typical import read_supports
from study.motions.record import Record
from study.structure.bridge import bridges
from study.structure.models import Models

MEMBER_KINDS = ("bearing", "pier", "foundation")
_FURTHER_LIMITS = ("ductility", "shear_strain", "longitudinal", "transverse")


@dataclass(frozen=True)
class Support:
    name: str
    count: int
    bearing_law: str
    members: dict[str, Member]  # by kind; an abutment has only a bearing


@dataclass(frozen=True)
class BridgeStudy:
    file: str
    records: list[Record]
    combine: str
    longest_step: float
    target_spectrum: str | None
    deck: Member
    supports: list[Support]
    limits: dict[str, float]  # by response, for those that have one
    objective: Objective

    @cached_property
    def members(self) -> dict[str, Member]:
        """By the name of their response, in the order of the analysis' responses."""
        return {m.path: m for m in (self.deck, *(m for s in self.supports for m in s.members.values()))}

    @cached_property
    def variables(self) -> list[Variable]:
        return distinct_variables(self.members.values())

    def resolve(self, designs: Floats, *, check: bool = False) -> dict[str, Numbers]:
        """Every member's numbers for designs of shape (designs, variables)."""
        by_name = {variable.name: designs[:, column] for column, variable in enumerate(self.variables)}
        return {path: member.resolve(by_name, check=check) for path, member in self.members.items()}

    def models(self, designs: Floats) -> Models:
        """One model for each design, even if the variables touch only costs."""
        numbers = self.resolve(designs, check=True)
        supports = []
        for support in self.supports:
            table: dict[str, Any] = {kind: numbers[member.path] for kind, member in support.members.items()}
            table["bearing"] = table["bearing"] | {"law": support.bearing_law}
            supports.append(table | {"count": support.count})
        return bridges(numbers["deck"]["weight"] + 0 * designs.sum(axis=1), supports)

    def missing_for_costs(self) -> list[str]:
        """The keys that initial and repair costs need and the file lacks."""
        needs = {"bearing": ("cost", "ultimate_displacement"), "foundation": ("cost",)}
        return [
            f"{member.path}.{key}"
            for support in self.supports
            for kind, member in support.members.items()
            for key in needs.get(kind, needs["bearing"])
            if key not in member.values
        ]


def read_tables(source: Source) -> tuple[BridgeFile, list[SupportTable]]:
    file = validate(BridgeFile, source.document, source.name)
    tables = read_supports(
        SupportTable, file.supports, file.typical, source.name, set(BridgeFile.model_fields)
    )
    warn_of_idle_typicals(source, file.typical, file.supports)
    return file, tables


def beyond_plain(file: BridgeFile, tables: list[SupportTable]) -> str | None:
    """The first key, if any, that asks for more than typed members shaken along the axis."""
    keys: dict[str, object] = {
        "deck.transverse_rigidity": file.deck.transverse_rigidity,
        "pile_yielding": file.pile_yielding,
    }
    for table in tables:
        keys |= {
            f"{table.name}.{kind}": isinstance(getattr(table, kind), REAL_TABLES) for kind in MEMBER_KINDS
        }
    for prefix, limits in [("", file.limits), *((f"{table.name}.", table.limits) for table in tables)]:
        keys |= {f"{prefix}limits.{key}": getattr(limits, key) for key in _FURTHER_LIMITS}
    return next((key for key, given in keys.items() if given), None)


def read_bridge(source: Source) -> BridgeStudy:
    """A plain bridge. `study.inputs.design_study.read_design` reads any other."""
    file, tables = read_tables(source)
    if key := beyond_plain(file, tables):
        raise InputError(
            f"{source.name}: {key}: this command takes typed stiffnesses and displacement limits along the "
            "axis; `study analyze`, `optimize` and `sweep` take dimensions and both directions"
        )
    return bridge_of(source, file, tables)


def bridge_of(source: Source, file: BridgeFile, tables: list[SupportTable]) -> BridgeStudy:
    limits = {"deck": file.limits.deck} if file.limits.deck else {}
    supports = []
    for table in tables:
        members = {}
        for kind in MEMBER_KINDS:
            path, own_limit = f"{table.name}.{kind}", getattr(table.limits, kind)
            if getattr(table, kind) is not None:
                members[kind] = Member.of(source.name, path, getattr(table, kind), CONDITIONS[kind])
                if limit := own_limit or getattr(file.limits, kind):
                    limits[path] = limit
            elif own_limit and "limits" not in file.typical:
                raise InputError(f"{source.name}: {table.name}.limits.{kind}: this support has no {kind}")
        supports.append(Support(table.name, table.count, table.bearing.law, members))
    study = BridgeStudy(
        file=source.name,
        records=file.motions.load(source),
        combine=file.motions.combine,
        longest_step=file.motions.dt,
        target_spectrum=file.motions.target,
        deck=Member.of(source.name, "deck", file.deck),
        supports=supports,
        limits=limits,
        objective=file.objective,
    )
    ends = np.array([[variable.form.lower, variable.form.upper] for variable in study.variables])
    numbers = study.resolve(ends.reshape(-1, 2).T)
    if file.deck.spans and file.deck.transverse_rigidity:
        check_rigidity(source, numbers["deck"], file.deck.spans)
    warn_of_odd_sizes(source, numbers, limits)
    return study
