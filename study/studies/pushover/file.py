"""A bridge's study file as `study pushover` reads it, with its [pushover] table."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field, model_validator

from study.base.errors import InputError, suggestion
from study.base.units import LENGTH, RATIO, plain_text
from study.design.segments import CutPier, cut_pier
from study.inputs.design_study import BuiltBridge, DesignStudy, read_design
from study.inputs.schema import NOT_NEGATIVE, KeyedError, Rule, Table, Text, measured, validate, whole
from study.inputs.source import Source
from study.motions.design_spectra import SPECTRA, DesignSpectrum
from study.motions.readers.spectrum_table import parse_spectrum

OWN_SPECTRUM = "record"
_MOST_SEGMENTS, _MOST_SEGMENTS_IN_ALL, _MOST_MODES = 400, 2_000, 200
_SHARE = Rule("above 0 and at most 1 (10% is 0.1)", lambda share: 0 < share <= 1)


class PushoverTable(Table):
    segments: Annotated[int, whole(1, _MOST_SEGMENTS)] = 20  # of each pier
    spectrum: Text = OWN_SPECTRUM  # or a design spectrum's name, or a file
    spectrum_unit: Text | None = None
    modes: Annotated[int, whole(1, _MOST_MODES)] | None = None
    least_contribution: Annotated[float, measured(RATIO, _SHARE)] = 0.1
    control_point: Annotated[float, measured(LENGTH, NOT_NEGATIVE)] | None = None  # from the deck's first end

    @model_validator(mode="after")
    def _one_way_to_take_modes(self) -> "PushoverTable":
        if self.modes and "least_contribution" in self.model_fields_set:
            raise KeyedError("modes", "give either modes or least_contribution, not both")
        return self


class _File(Table):
    pushover: PushoverTable = Field(default_factory=PushoverTable)


@dataclass(frozen=True)
class PushoverStudy:
    design: DesignStudy
    built: BuiltBridge
    spans: list[float]
    piers: dict[int, CutPier]  # by the support's position, from 1
    table: PushoverTable
    spectrum: DesignSpectrum | None  # None for each record's own

    @property
    def step_is_set(self) -> bool:
        return "dt" in self.design.file.motions.model_fields_set


def read_pushover(source: Source) -> PushoverStudy:
    design = read_design(source)
    given: dict[str, Any] = {"pushover": design.file.pushover or {}}
    table = validate(_File, given, source.name).pushover
    spans = design.file.deck.spans
    if not spans or not design.file.deck.transverse_rigidity:
        raise InputError(
            f"{source.name}: deck.{'transverse_rigidity' if spans else 'spans'}: is missing; a pushover is "
            "across the axis, and needs the deck's spans and its transverse_rigidity"
        )
    if variables := design.bridge.variables:
        others = f" (and so are {len(variables) - 1} more)" if len(variables) > 1 else ""
        raise InputError(
            f"{source.name}: {variables[0].name}: is still a variable{others}; give it one value, "
            "in the file or with --set"
        )
    if table.control_point and table.control_point > sum(spans) * (1 + 1e-9):
        raise InputError(
            f"{source.name}: pushover.control_point: {table.control_point:g} m is off the deck, "
            f"which is {sum(spans):g} m long"
        )
    built = design.build()
    _require_an_end(built, source.name)
    piers = _cut_piers(design, built, table.segments)
    return PushoverStudy(design, built, spans, piers, table, _spectrum(table, source))


def _require_an_end(built: BuiltBridge, file: str) -> None:
    """Whatever could take all the movement needs an ultimate displacement, or the curve might never end."""
    has_piers = any("pier" in support.members for support in built.supports)
    for _, path, member in built.members():
        values = member.values["transverse"]
        takes_all = path.endswith(".bearing") and (not has_piers or values.get("k2") == 0)
        if (takes_all or path.endswith(".pier")) and "ultimate_displacement" not in values:
            raise InputError(f"{file}: {path}.ultimate_displacement: is missing; the pushover ends there")


def _cut_piers(design: DesignStudy, built: BuiltBridge, segments: int) -> dict[int, CutPier]:
    supports = {n: support for n, support in enumerate(built.supports, 1) if "pier" in support.members}
    if (total := segments * len(supports)) > _MOST_SEGMENTS_IN_ALL:
        raise InputError(
            f"{design.bridge.file}: pushover.segments: that makes {total:,} in all; "
            f"the limit is {_MOST_SEGMENTS_IN_ALL:,}"
        )
    piers = {}
    for position, support in supports.items():
        with design.naming(f"{support.name}.pier"):
            piers[position] = cut_pier(support.members["pier"], segments)
    return piers


def _spectrum(table: PushoverTable, source: Source) -> DesignSpectrum | None:
    name = plain_text(table.spectrum).casefold()
    if name == OWN_SPECTRUM or name in SPECTRA:
        if table.spectrum_unit:
            raise InputError(f"{source.name}: pushover.spectrum_unit: is only for a spectrum in a file")
        return SPECTRA.get(name)
    try:
        if "." not in name:
            raise InputError(
                f"'{table.spectrum}' is not 'record', a design spectrum or a file. "
                f"{suggestion(name, [OWN_SPECTRUM, *SPECTRA])}"
            )
        return parse_spectrum(source.read(table.spectrum), table.spectrum, table.spectrum_unit)
    except InputError as error:
        cause = str(error).replace("--target-unit gal", 'spectrum_unit = "gal"')
        raise InputError(f"{source.name}: pushover.spectrum: {cause}") from None
