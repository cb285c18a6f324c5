"""Every kind's part of the JSON Schema, put together."""

from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from study import studies
from study.base.errors import InputError, suggestion
from study.inputs.json_schema import SchemaWriter
from study.inputs.shapes import Piece

_OPEN: Piece = {"type": "object", "additionalProperties": True}  # Tombi takes any other table as closed


def gathered(name: str) -> dict[str, Any]:
    modules = [f"{studies.__name__}.{kind}.schema" for kind in studies.KINDS]
    parts = [getattr(import_module(module), name, {}) for module in modules if find_spec(module)]
    return {key: value for part in parts for key, value in part.items()}


def file_schema(kind: str | None = None) -> Piece:
    """Of one kind of file, or of any. It is draft 7, the newest that most editors know."""
    writer, files = SchemaWriter(gathered("ADDED")), gathered("FILES")
    if kind is not None and kind not in files:
        raise InputError(f"there is no kind of file '{kind}'. {suggestion(kind, files)}")
    if kind:
        root = writer.body(files[kind][0])
    else:
        root = _any_file([(writer.piece(table), marks) for table, marks in files.values() if marks])
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": f"bridge-study: a {kind or 'study'} file",
        **root,
        "definitions": writer.definitions(root),
    }


def _any_file(files: Sequence[tuple[Piece, Sequence[str]]]) -> Piece:
    """A file is judged as the kind that its keys show it to be, so that a fault is that kind's alone."""
    each = [file for file, _ in files]
    judged: Piece = {"anyOf": each}
    for file, marks in reversed(files):
        judged = {"if": _OPEN | {"anyOf": [_has(mark) for mark in marks]}, "then": file, "else": judged}
    # Editors look for keys to offer in `anyOf`, and not in `then`. This one refuses nothing.
    return _OPEN | {"anyOf": [*each, {}], **judged}


def _has(path: str) -> Piece:
    key, _, rest = path.partition(".")
    return _OPEN | {"required": [key]} | ({"properties": {key: _has(rest)}} if rest else {})
