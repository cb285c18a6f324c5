"""How a study file names records: one file, or those of a manifest, a folder or a pattern."""

import math
import posixpath
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Annotated, Any

from pydantic import model_validator

from study.base.errors import InputError
from study.base.units import ACCELERATION, RATIO, TIME, is_unit, unit_factor
from study.inputs.notices import note_and_keep, warn_and_keep
from study.inputs.record_folders import record_files, some_of
from study.inputs.schema import NOT_NEGATIVE, KeyedError, Rule, Table, Text, measured
from study.inputs.shapes import TEXT, Piece, either
from study.inputs.source import Source, array_name, slashed
from study.motions.readers import ReadOptions, parse_record
from study.motions.readers.contents import NotAcceleration
from study.motions.readers.directions import folded
from study.motions.readers.manifest import parse_manifest
from study.motions.readers.reading import parse_horizontal
from study.motions.record import Record

_NOT_ZERO = Rule("other than zero", lambda value: value != 0)
_WAYS = ("file", "manifest", "folder", "pattern")
_MANIFEST = re.compile(r"(manifest|_searchresults)\.\w+", re.IGNORECASE)


@contextmanager
def located(where: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


class _ReadAs(Table):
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

    @classmethod
    def as_written(cls, piece: Piece) -> Piece:
        piece["properties"]["component"]["type"] = ["string", "integer"]
        return either(TEXT, piece)

    @property
    def _options(self) -> ReadOptions:
        return ReadOptions(self.unit, self.dt, self.component, self.scale, self.start, self.end)

    def _read(self, source: Source, file: str) -> Record:
        options = self._options
        memo = (source.subfolder, file, options)
        if memo not in source.memo:
            name = array_name(file) or posixpath.basename(slashed(file))
            source.memo[memo] = parse_record(source.read(file), name, options)
        return source.memo[memo]


class RecordEntry(_ReadAs):
    """A path, the name of a bundled wave, or a table with `file`."""

    file: Text

    def load(self, source: Source, key: str) -> Record:
        """`key` is where the entry stands in the study file."""
        with located(f"{source.name}: {key}"):
            return self._read(source, self.file)


class RecordsEntry(_ReadAs):
    """Any number of records, all read alike. A `file` may turn out to be one of the other three."""

    file: Text | None = None
    manifest: Text | None = None
    folder: Text | None = None
    pattern: Text | None = None

    @model_validator(mode="after")
    def _one_way(self) -> "RecordsEntry":
        given = [way for way in _WAYS if getattr(self, way)]
        if not given:
            raise KeyedError("file", "is missing; or give a manifest, a folder or a pattern")
        if len(given) > 1:
            raise KeyedError(given[1], f"give either {given[0]} or {given[1]}, not both")
        return self

    def load(self, source: Source, key: str) -> list[tuple[Record, float, str]]:
        """Each record, the scale that it has been given, and its path."""
        with located(f"{source.name}: {key}"):
            way, path = self._way(source)
            if way == "manifest":
                return self._of_manifest(source, path)
            if way == "file":
                return [(self._read(source, path), self.scale, path)]
            return self._of_folder(source, path, is_folder=way == "folder")

    def _way(self, source: Source) -> tuple[str, str]:
        if self.file and array_name(self.file):
            return "file", self.file
        way = next(way for way in _WAYS if getattr(self, way))
        path = slashed(getattr(self, way))
        if way == "file" and _MANIFEST.fullmatch(posixpath.basename(path)):
            return "manifest", path
        if way == "file" and not source.is_file(path):
            return "pattern" if "*" in path else "folder" if source.is_folder(path) else way, path
        return way, path

    def _of_manifest(self, source: Source, path: str) -> list[tuple[Record, float, str]]:
        manifest = parse_manifest(source.read(path), path)
        for text in manifest.warnings:
            warn_and_keep(source, text)
        for text in manifest.notices:
            note_and_keep(source, text)
        found = []
        for row in manifest.records:
            file = posixpath.join(posixpath.dirname(path), slashed(row.file))
            with located(f"{path}, line {row.line}"):
                options = _combined(self._options, row.options)
                found.append((_horizontal(source, file, options), options.scale, file))
        return _without_verticals(found, source, path)

    def _of_folder(self, source: Source, path: str, is_folder: bool) -> list[tuple[Record, float, str]]:
        found, others = [], {}
        for file in record_files(source, path, is_folder):
            try:
                found.append((_horizontal(source, file, self._options), self.scale, file))
            except NotAcceleration as error:
                others[posixpath.basename(file)] = error
        if not found:
            raise next(iter(others.values()))
        if others:
            text = f"{path}: left out, as velocities, displacements or spectra: {some_of(list(others))}."
            warn_and_keep(source, text)
        return _without_verticals(found, source, path)


def _horizontal(source: Source, file: str, options: ReadOptions) -> Record | None:
    memo = (parse_horizontal, source.subfolder, file, options)
    if memo not in source.memo:
        source.memo[memo] = parse_horizontal(source.read(file), posixpath.basename(file), options)
    return source.memo[memo]


def _without_verticals(
    found: list[tuple[Record | None, float, str]], source: Source, path: str
) -> list[tuple[Record, float, str]]:
    horizontals = [(record, scale, file) for record, scale, file in found if record is not None]
    verticals = some_of([posixpath.basename(file) for record, _, file in found if record is None])
    remedy = "To use one, name its file by itself in `records`."
    if not horizontals:
        raise InputError(f"{path} has only vertical components: {verticals}. {remedy}")
    if verticals:
        warn_and_keep(source, f"{path}: left out, as vertical components: {verticals}. {remedy}")
    return horizontals


def _combined(entry: ReadOptions, row: ReadOptions) -> ReadOptions:
    """The scales multiply. Anything else may be given by the study file or the manifest, or alike by both."""
    given = {}
    for key in ("unit", "dt", "start", "end"):
        ours, listed = getattr(entry, key), getattr(row, key)
        if ours is not None and listed is not None and not _agree(ours, listed):
            raise InputError(f"its {key} is {listed}, but the study file gives {ours}; leave one of them out")
        given[key] = listed if ours is None else ours
    if entry.component and row.listed_component and folded(entry.component) != folded(row.listed_component):
        raise InputError(
            f"its component is {row.listed_component}, but the study file gives {entry.component}; "
            "leave one of them out"
        )
    return replace(entry, scale=entry.scale * row.scale, listed_component=row.listed_component, **given)


def _agree(one: str | float, other: str | float) -> bool:
    if not isinstance(one, str) and not isinstance(other, str):
        return math.isclose(one, other, rel_tol=1e-3)
    units = (str(one), str(other))
    if not all(is_unit(unit, ACCELERATION) for unit in units):
        return one == other
    return unit_factor(units[0], ACCELERATION) == unit_factor(units[1], ACCELERATION)
