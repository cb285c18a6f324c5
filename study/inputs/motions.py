"""The [motions] table: records, how their peaks are combined, and the longest time step."""

import posixpath
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field, model_validator

from study.base.errors import InputError
from study.base.units import RATIO, TIME
from study.inputs.schema import NOT_NEGATIVE, Rule, Table, Text, measured, one_of
from study.inputs.source import Source
from study.motions.design_spectra import DesignSpectrum, design_spectrum
from study.motions.readers import ReadOptions, parse_record
from study.motions.record import Record

LONGEST_STEP = 0.01  # s
_NOT_ZERO = Rule("other than zero", lambda value: value != 0)
_STEP = Rule("from 0.00001 to 0.1 s", lambda value: 1e-5 <= value <= 0.1)


class RecordEntry(Table):
    """A path, the name of a bundled wave, or a table with `file`."""

    file: Text
    unit: Text | None = None
    dt: Annotated[float, measured(TIME)] | None = None
    component: Text | None = None
    scale: Annotated[float, measured(RATIO, _NOT_ZERO)] = 1.0
    start: Annotated[float, measured(TIME, NOT_NEGATIVE)] | None = None
    end: Annotated[float, measured(TIME)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, given: Any) -> Any:
        if isinstance(given, dict) and type(given.get("component")) is int:
            return given | {"component": str(given["component"])}
        return {"file": given} if isinstance(given, str) else given

    def load(self, source: Source, key: str) -> Record:
        """`key` is where the entry stands in the study file."""
        options = ReadOptions(self.unit, self.dt, self.component, self.scale, self.start, self.end)
        memo = (source.subfolder, self.file, options)
        if memo not in source.memo:
            name = posixpath.basename(self.file.replace("\\", "/").replace("¥", "/"))
            try:
                source.memo[memo] = parse_record(source.read(self.file), name, options)
            except InputError as error:
                raise InputError(f"{source.name}: {key}: {error}") from None
        return source.memo[memo]


@dataclass(frozen=True)
class Suite:
    records: list[Record]
    target: DesignSpectrum | None = None


class MotionsTable(Table):
    records: Annotated[list[RecordEntry], Field(min_length=1)]
    combine: Annotated[str, one_of("mean", "max")] = "mean"
    dt: Annotated[float, measured(TIME, _STEP)] = LONGEST_STEP
    target: Text | None = None  # a design spectrum, drawn behind the records' spectra in the report

    def load(self, source: Source, key: str = "motions") -> Suite:
        """`key` is where the table stands in the study file."""
        try:
            target = design_spectrum(self.target) if self.target else None
        except InputError as error:
            raise InputError(f"{source.name}: {key}.target: {error}") from None
        return Suite(
            [each.load(source, f"{key}.records[{n}]") for n, each in enumerate(self.records, 1)], target
        )
