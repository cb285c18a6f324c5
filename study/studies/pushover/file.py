"""A bridge's study file as `study pushover` reads it, with its [pushover] table."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field, model_validator

from study.base.errors import InputError, suggestion
from study.base.units import LENGTH, RATIO
from study.design.members import BuiltSupport
from study.design.segments import CutPier, cut_pier
from study.inputs.designs import Designs
from study.inputs.plausibility import check_plausibility
from study.inputs.schema import NOT_NEGATIVE, KeyedError, Rule, Table, Text, measured, validate_table, whole
from study.inputs.source import Source
from study.inputs.targets import TargetTable
from study.motions.design_spectra import KINDS, DesignSpectrum
from study.structure.sections import naming
from study.studies.bridge.problem import BridgeProblem

OWN_SPECTRUM = "record"
_MOST_SEGMENTS, _MOST_SEGMENTS_IN_ALL, _MOST_MODES = 400, 2_000, 200
_SHARE = Rule("above 0 and at most 1 (10% is 0.1)", lambda share: 0 < share <= 1)


class PushoverTable(Table):
    segments: Annotated[int, whole(1, _MOST_SEGMENTS)] = 20  # of each pier
    spectrum: TargetTable = Field(default_factory=lambda: TargetTable.model_validate(OWN_SPECTRUM))
    spectrum_unit: Text | None = None
    modes: Annotated[int, whole(1, _MOST_MODES)] | None = None
    least_contribution: Annotated[float, measured(RATIO, _SHARE)] = 0.1
    control_point: Annotated[float, measured(LENGTH, NOT_NEGATIVE)] | None = None  # from the deck's first end

    @model_validator(mode="after")
    def _one_way_to_take_modes(self) -> "PushoverTable":
        if self.modes and "least_contribution" in self.model_fields_set:
            raise KeyedError("modes", "give either modes or least_contribution, not both")
        return self


@dataclass(frozen=True)
class PushoverStudy:
    problem: BridgeProblem
    designs: Designs  # the one
    supports: list[BuiltSupport]
    spans: list[float]
    piers: dict[int, CutPier]  # by the support's position, from 1
    table: PushoverTable
    spectrum: DesignSpectrum | None  # None for each record's own

    @property
    def step_is_set(self) -> bool:
        return "dt" in self.problem.source.document["motions"]


def read_pushover(source: Source) -> PushoverStudy:
    problem, table = (
        BridgeProblem.read(source),
        validate_table(PushoverTable, source.document, "pushover", source.name),
    )
    check_plausibility(source, table, "pushover")
    spans = problem.bridge.file.deck.spans
    if not spans or not problem.bridge.file.deck.transverse_rigidity:
        raise InputError(
            f"{source.name}: deck.{'transverse_rigidity' if spans else 'spans'}: is missing; a pushover is "
            "across the axis, and needs the deck's spans and its transverse_rigidity"
        )
    if table.control_point and table.control_point > sum(spans) * (1 + 1e-9):
        raise InputError(
            f"{source.name}: pushover.control_point: {table.control_point:g} m is off the deck, "
            f"which is {sum(spans):g} m long"
        )
    for device in (own for support in problem.bridge.supports for own in support.devices.values()):
        raise InputError(
            f"{source.name}: {device.path}: a pushover takes no damper or stopper, since it has no "
            "velocity and "
            "its curve must soften; use `study analyze`"
        )
    designs = problem.build_one()
    supports = designs.supports()
    _require_an_end(supports, source.name)
    piers = _cut_piers(supports, table.segments, source.name)
    return PushoverStudy(problem, designs, supports, spans, piers, table, _spectrum(table, source))


def _require_an_end(supports: list[BuiltSupport], file: str) -> None:
    """Whatever could take all the movement needs an ultimate displacement, or the curve might never end."""
    has_piers = any("pier" in support.members for support in supports)
    for support in supports:
        for kind, member in support.members.items():
            values = member.values["transverse"]
            takes_all = kind == "bearing" and (not has_piers or values.get("k2") == 0)
            if (takes_all or kind == "pier") and "ultimate_displacement" not in values:
                key = f"{support.name}.{kind}.ultimate_displacement"
                raise InputError(f"{file}: {key}: is missing; the pushover ends there")


def _cut_piers(supports: list[BuiltSupport], segments: int, file: str) -> dict[int, CutPier]:
    with_piers = {n: support for n, support in enumerate(supports, 1) if "pier" in support.members}
    if (total := segments * len(with_piers)) > _MOST_SEGMENTS_IN_ALL:
        raise InputError(
            f"{file}: pushover.segments: that makes {total:,} in all; the limit is {_MOST_SEGMENTS_IN_ALL:,}"
        )
    piers = {}
    for position, support in with_piers.items():
        with naming(f"{file}: {support.name}.pier"):
            piers[position] = cut_pier(support.members["pier"], segments)
    return piers


def _spectrum(table: PushoverTable, source: Source) -> DesignSpectrum | None:
    target = table.spectrum
    if table.spectrum_unit and (target.unit or not target.file):
        raise InputError(f"{source.name}: pushover.spectrum_unit: is only for a file that is given no `unit`")
    if target.kind == OWN_SPECTRUM:
        if "zone_factor" in target.model_fields_set:
            raise InputError(f"{source.name}: pushover.spectrum.zone_factor: is not for a record's own")
        return None
    try:
        if target.name and target.kind not in KINDS:
            raise InputError(
                f"'{target.name}' is not 'record', a design spectrum or a file. "
                f"{suggestion(target.kind, [OWN_SPECTRUM, *KINDS])}"
            )
        return target.model_copy(update={"unit": target.unit or table.spectrum_unit}).load(source.read)
    except InputError as error:
        cause = str(error).replace("--target-unit gal", 'spectrum_unit = "gal"')
        raise InputError(f"{source.name}: pushover.spectrum: {cause}") from None
