"""What `study section` reads: one [pier], or the piers of a bridge's study file."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from study.base.errors import InputError
from study.base.units import FORCE, RATIO
from study.design.members import RcPier
from study.inputs.design_study import read_design
from study.inputs.members import Member
from study.inputs.real_tables import RcPierTable
from study.inputs.rule_tables import RulesTable
from study.inputs.schema import ANY, BELOW_ONE, Table, Text, measured, validate
from study.inputs.section_tables import Length, SectionTable, build_section
from study.inputs.source import Source
from study.structure.sections import DIRECTIONS, PierRules, Section, naming, pier_capacity


class LonePier(SectionTable):
    height: Length
    axial_load: Annotated[float, measured(FORCE, ANY)]
    post_yield_ratio: Annotated[float, measured(RATIO, BELOW_ONE)] = 0.0
    ductility: Annotated[float, measured(RATIO)] | None = None  # of a response, for its residual displacement


class SectionFile(Table):
    name: Text | None = None
    pier: LonePier
    rules: RulesTable = Field(default_factory=RulesTable)


@dataclass(frozen=True)
class LoadedPier:
    section: Section
    height: float
    axial_load: float
    rules: PierRules
    post_yield_ratio: float
    ductility: float | None = None


def read_piers(source: Source) -> dict[str, LoadedPier]:
    """By name. Each has been analysed, so that one that cannot be built is refused here."""
    piers = _of_bridge(source) if "supports" in source.document else _alone(source)
    for name, pier in piers.items():
        with naming(f"{source.name}: {name}"):
            for direction in DIRECTIONS:
                pier_capacity(pier.section, pier.height, pier.axial_load, direction, pier.rules)
    return piers


def _fixed(member: Member) -> dict[str, float]:
    for key, value in member.values.items():
        if hasattr(value.form, "lower"):
            raise InputError(
                f"{member.file}: {member.path}.{key}: is still a variable; give it one value, "
                "in the file or with --set, or use `study catalog`"
            )
    return {key: float(value) for key, value in member.resolve({}, check=True).items()}


def _alone(source: Source) -> dict[str, LoadedPier]:
    file = validate(SectionFile, source.document, source.name)
    pier, numbers = file.pier, _fixed(Member.of(source.name, "pier", file.pier))
    with naming(f"{source.name}: pier"):
        section = build_section(numbers, as_built=True)
    rules = file.rules.pier.build()
    return {
        "pier": LoadedPier(
            section, numbers["height"], pier.axial_load, rules, pier.post_yield_ratio, pier.ductility
        )
    }


def _of_bridge(source: Source) -> dict[str, LoadedPier]:
    study, piers = read_design(source), {}
    for position, (support, table) in enumerate(zip(study.bridge.supports, study.tables, strict=True)):
        if isinstance(table.pier, RcPierTable):
            numbers = _fixed(support.members["pier"])
            load = study.deck_load(position, _fixed(study.bridge.deck)["weight"])
            pier = study.build_member(position, "pier", numbers, load).real
            assert isinstance(pier, RcPier)
            loaded = LoadedPier(
                pier.section, pier.height, pier.axial_load, pier.rules, numbers["post_yield_ratio"]
            )
            piers[f"{table.name}.pier"] = loaded
    if not piers:
        raise InputError(f"{source.name}: no pier is described by its section; see `study init section`")
    return piers
