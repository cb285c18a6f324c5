"""How a study file names records: one file, or those of a manifest, a folder or a pattern."""

import logging
import posixpath
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

from pydantic import model_validator

from study.base.errors import InputError
from study.base.units import RATIO, TIME
from study.inputs.schema import NOT_NEGATIVE, KeyedError, Rule, Table, Text, measured
from study.inputs.shapes import TEXT, Piece, either
from study.inputs.source import Source, array_name, slashed
from study.motions.readers import ReadOptions, parse_record
from study.motions.readers.manifest import parse_manifest
from study.motions.record import Record

_NOT_ZERO = Rule("other than zero", lambda value: value != 0)
_WAYS = ("file", "manifest", "folder", "pattern")
_MANIFEST = re.compile(r"manifest\.\w+", re.IGNORECASE)
# VT2 and DT2 are the velocities and displacements that come with PEER's accelerations.
_NO_RECORD = re.compile(
    r"(\.|~\$).*|.*[/~]|(manifest|read_?me|licen[cs]e|_searchresults)(\..*)?|desktop\.ini"
    r"|.*\.(md|pdf|png|jpe?g|svg|html?|docx?|toml|db|db-wal|db-shm|vt2|dt2)",
    re.IGNORECASE,
)
_log = logging.getLogger(__name__)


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

    def _read(self, source: Source, file: str, scale: float) -> Record:
        options = ReadOptions(self.unit, self.dt, self.component, scale, self.start, self.end)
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
            return self._read(source, self.file, self.scale)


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
                return list(self._of_manifest(source, path))
            files = [path] if way == "file" else _record_files(source, path, way)
            return [(self._read(source, file, self.scale), self.scale, file) for file in files]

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

    def _of_manifest(self, source: Source, path: str) -> Iterator[tuple[Record, float, str]]:
        for row in parse_manifest(source.read(path), path):
            file, scale = posixpath.join(posixpath.dirname(path), slashed(row.file)), self.scale * row.scale
            with located(f"{path}, line {row.line}"):
                yield self._read(source, file, scale), scale, file


def _record_files(source: Source, path: str, way: str) -> list[str]:
    if way == "folder" and not source.is_folder(path):
        raise InputError(
            f"{path} is a file, not a folder" if source.is_file(path) else f"{path}: no such folder"
        )
    found = source.listing(posixpath.join(path, "*") if way == "folder" else path)
    names = {file: re.sub(r".*/(?=.)", "", file) for file in found}
    files = [file for file, name in names.items() if not _NO_RECORD.fullmatch(name)]
    skipped = [name for name in names.values() if _NO_RECORD.fullmatch(name)]
    shown = ", ".join(skipped[:6]) + (f" and {len(skipped) - 6} more" if len(skipped) > 6 else "")
    if not files:
        cause = f"the folder {path} holds no records" if way == "folder" else f"no record matches {path}"
        raise InputError(cause + (f", only {shown}" if skipped else ""))
    if skipped and source.folder is not None and (path, shown) not in source.memo:
        source.memo[path, shown] = True
        hint = " A manifest's scales apply only if it is given as `manifest`."
        hint *= any(map(_MANIFEST.fullmatch, skipped))
        _log.info("%s: passed over, as no records: %s.%s", path, shown, hint)
    return files
