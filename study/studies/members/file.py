"""What `study section` reads: one [pier], or the piers of a bridge's study file."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from study.base.errors import InputError
from study.base.units import FORCE, RATIO
from study.campaigns.campaign import Document
from study.design.members import RcPier
from study.inputs.members import Member
from study.inputs.plausibility import check_plausibility
from study.inputs.rule_tables import RulesTable
from study.inputs.schema import ANY, BELOW_ONE, Table, Text, measured, validate
from study.inputs.section_tables import Length, SectionTable, build_section
from study.inputs.source import Source
from study.structure.sections import DIRECTIONS, PierRules, Section, naming, pier_capacity
from study.studies.bridge.doubts import warn_if_changed
from study.studies.bridge.problem import BridgeProblem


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


def read_piers(source: Source, options: Document) -> dict[str, LoadedPier]:
    """By name. Each has been analysed, so that one that cannot be built is refused here."""
    piers = _of_bridge(source, options) if "supports" in source.document else _alone(source)
    for name, pier in piers.items():
        with naming(f"{source.name}: {name}"):
            for direction in DIRECTIONS:
                pier_capacity(pier.section, pier.height, pier.axial_load, direction, pier.rules)
    return piers


def _alone(source: Source) -> dict[str, LoadedPier]:
    file = validate(SectionFile, source.document, source.name)
    pier, numbers = file.pier, Member.of(source.name, "pier", file.pier).fixed()
    check_plausibility(source, file)
    with naming(f"{source.name}: pier"):
        section = build_section(numbers, as_built=True)
    rules = file.rules.pier.build()
    return {
        "pier": LoadedPier(
            section, numbers["height"], pier.axial_load, rules, pier.post_yield_ratio, pier.ductility
        )
    }


def _of_bridge(source: Source, options: Document) -> dict[str, LoadedPier]:
    problem, piers = BridgeProblem.read(source, dynamic=False), {}
    for path in problem.bridge.built:
        if (member := problem.bridge.members[path]).kind == "pier":
            hardening, pier = (
                member.fixed().get("post_yield_ratio", 0.0),
                problem.builder.variant(path, {}).real,
            )
            assert isinstance(pier, RcPier)
            piers[path] = LoadedPier(pier.section, pier.height, pier.axial_load, pier.rules, hardening)
    if "design" in options and not (problem.variables or problem.bridge.missing_for_dynamics):
        warn_if_changed(problem.build_one(), source, options)
    if not piers:
        raise InputError(
            f"{source.name}: no pier has a section, such as pier.width_along; see `study init section`"
        )
    return piers
