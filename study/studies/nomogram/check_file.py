"""The file of `study check`: which nomogram, and a structure by three numbers, a pushover or a section."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, cast

from pydantic import Field, model_validator

from study.base.errors import InputError
from study.base.units import FORCE, GRAVITY, LENGTH, RATIO, STIFFNESS, TIME
from study.design.members import RcPier
from study.design.pier_warnings import limit_facts
from study.inputs.members import Member
from study.inputs.motions import RecordEntry
from study.inputs.numbers import stated
from study.inputs.rule_tables import PierRulesTable
from study.inputs.schema import NOT_NEGATIVE, KeyedError, Table, Text, measured, one_of, validate
from study.inputs.section_tables import SectionTable, build_section
from study.inputs.settings import Document
from study.inputs.values import Value, variable
from study.structure.sections import DIRECTIONS, Direction, naming
from study.studies.nomogram.file import DUCTILITY, KHY, PERIOD, NameOrNumber


@dataclass(frozen=True)
class Structure:
    period: float  # Teq, s
    khy: float
    ductility: float  # μM, at the greatest load
    allowed_ductility: float  # under Level 2
    pier: dict[str, Any] | None = None  # how these follow from a section


class NumbersTable(Table):
    period: Annotated[float, measured(TIME, PERIOD)]
    khy: Annotated[float, measured(RATIO, KHY)]
    ductility: Annotated[float, measured(RATIO, DUCTILITY)]
    allowed_ductility: Annotated[float, measured(RATIO, DUCTILITY)] | None = None


class StructureTable(Table):
    """The three numbers, or the stored pushover that has them."""

    period: Annotated[float, measured(TIME, PERIOD)] | None = None
    khy: Annotated[float, measured(RATIO, KHY)] | None = None
    ductility: Annotated[float, measured(RATIO, DUCTILITY)] | None = None
    allowed_ductility: Annotated[float, measured(RATIO, DUCTILITY)] | None = None
    pushover: NameOrNumber = None  # a campaign's id or name, or "latest"

    @model_validator(mode="after")
    def _is_given_once(self) -> "StructureTable":
        for key in ("period", "khy", "ductility"):
            if self.pushover is None and getattr(self, key) is None:
                raise KeyedError(key, 'is missing; give period, khy and ductility, or pushover = "latest"')
            if self.pushover is not None and getattr(self, key) is not None:
                raise KeyedError(key, "comes from the pushover; leave one of them out")
        return self

    def build(self, file: str, pushover: Document | None) -> Structure:
        """The file's own allowed ductility goes before the pushover's."""
        given = stated(self, *NumbersTable.model_fields)
        where = f"{file}: structure"
        if pushover:
            given, where = pushover["structure"] | given, f"{where}.pushover ('{pushover['name']}')"
        numbers = validate(NumbersTable, given, where)
        allowed = numbers.allowed_ductility or numbers.ductility
        return Structure(numbers.period, numbers.khy, numbers.ductility, allowed)


class PierTable(SectionTable):
    height: Annotated[Value, variable(LENGTH)]
    deck_load: Annotated[Value, variable(FORCE)]
    cap_weight: Annotated[Value, variable(FORCE, NOT_NEGATIVE)] | None = None
    # The weight of deck whose inertia it takes, if that is not the weight that it carries.
    deck_weight: Annotated[Value, variable(FORCE)] | None = None
    foundation_stiffness: Annotated[Value, variable(STIFFNESS)] | None = None  # as felt at the pier's top
    direction: Annotated[str, one_of(*DIRECTIONS)] = "longitudinal"


class NomogramChoice(Table):
    site: Text | None = None
    campaign: NameOrNumber = None  # its id or its name


class Level2Choice(Table):
    record: RecordEntry | None = None  # else the nomogram's


class RulesTable(Table):
    pier: PierRulesTable = Field(default_factory=PierRulesTable)


class CheckFile(Table):
    name: Text | None = None
    nomogram: NomogramChoice = Field(default_factory=NomogramChoice)
    structure: StructureTable | None = None
    pier: PierTable | None = None
    rules: RulesTable = Field(default_factory=RulesTable)
    level2: Level2Choice = Field(default_factory=Level2Choice)

    @model_validator(mode="before")
    @classmethod
    def _is_not_a_nomogram(cls, given: Any) -> Any:
        if isinstance(given, dict) and "sites" in given:
            raise InputError("is a nomogram's file; a check has its own, which `study init check` writes")
        return given

    @model_validator(mode="after")
    def _has_one_structure(self) -> "CheckFile":
        if (self.structure is None) == (self.pier is None):
            raise KeyedError(
                "structure",
                "give either [structure], with period, khy and ductility or a pushover, or else [pier]",
            )
        if self.structure and self.rules.pier.model_fields_set:
            raise KeyedError("rules", "are for a [pier]; here, set structure.allowed_ductility instead")
        if self.rules.pier.least_strength:
            raise KeyedError(
                ("rules", "pier", "least_strength"), "is not checked here; `study analyze` does that"
            )
        return self

    def build(self, file: str, pushover: Document | None) -> Structure:
        """`pushover` holds the `name` and the `structure` of the one that the file asks for."""
        if self.structure:
            return self.structure.build(file, pushover)
        assert self.pier
        member = Member.of(file, "pier", self.pier)
        if member.variables:
            raise InputError(f"{file}: {member.variables[0].name}: is a variable; a check takes one value")
        numbers = {key: float(value) for key, value in member.resolve({}).items()}
        with naming(f"{file}: pier"):
            loads = (numbers["deck_load"], numbers.get("cap_weight", 0.0))
            pier = RcPier(
                build_section(numbers, as_built=True), numbers["height"], *loads, self.rules.pier.build()
            )
            return _as_oscillator(pier, cast(Direction, self.pier.direction), numbers)


def _as_oscillator(pier: RcPier, direction: Direction, numbers: dict[str, float]) -> Structure:
    """khy = Pa / W and Teq = 2π √(δy / (khy g)), with W = Wu + cp Wp (highway specification, recalled).

    Only a pier that fails in flexure has any ductility.
    """
    capacity = pier.capacity(direction)
    weight = pier.equivalent_weight(direction, numbers.get("deck_weight", pier.deck_load))
    strength = capacity.lateral_capacity
    yielding = strength / capacity.stiffness + strength / numbers.get("foundation_stiffness", math.inf)
    plastic = capacity.ultimate_displacement - capacity.yield_displacement
    if capacity.failure_mode != "flexure":
        plastic = 0.0
    facts: dict[str, Any] = {
        "direction": direction,
        "failure_mode": capacity.failure_mode,
        "weight": weight,
        "strength": strength,
    }
    facts |= {"yield_displacement": yielding, "ultimate_displacement": yielding + plastic}
    facts |= {"safety_factor": pier.rules.alpha, "fixed_base": "foundation_stiffness" not in numbers}
    facts |= limit_facts(capacity) | {"warnings": pier.warnings([direction])}
    khy = strength / weight
    period = 2 * math.pi * math.sqrt(yielding / (khy * GRAVITY))
    return Structure(period, khy, 1 + plastic / yielding, 1 + plastic / (pier.rules.alpha * yielding), facts)
