"""The JSON Schema of the tables that read a study file.

pydantic's own generator knows neither what our readers accept, nor tables that [typical] or a case completes.
A key's meaning is in `keys.toml` beside its table's module, under the name of the class that declares it.
"""

import inspect
import json
import tomllib
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from importlib import resources
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import PlainValidator

from study.inputs.schema import Table
from study.inputs.schema_variants import VARIANTS, inside
from study.inputs.shapes import Piece, Reader, Shape, Written, by_name, list_of, table_of

_REFERENCE = "#/definitions/"
_BOUNDS = {"array": ("minItems", "maxItems"), "object": ("minProperties", "maxProperties")}


@cache
def _meanings(package: str) -> dict[str, dict[str, str]]:
    return tomllib.loads(resources.files(package).joinpath("keys.toml").read_text(encoding="utf-8"))


def meaning(table: type[Table], name: str) -> str:
    for owner in table.__mro__:
        if issubclass(owner, Table) and name in owner.model_fields:
            own = _meanings(owner.__module__.rpartition(".")[0]).get(owner.__name__, {})
            if found := own.get(owner.model_fields[name].alias or name):
                return found
    return ""


class SchemaWriter:
    def __init__(self, added: Mapping[str, Shape]) -> None:
        """`added` has the keys of a bridge's file that a kind of study reads itself, by their paths."""
        self._added = added
        self._makers: dict[str, Callable[[], Piece]] = {}
        self._made: dict[str, Piece] = {}

    def piece(self, shape: Shape) -> Piece:
        if inspect.isclass(shape) and issubclass(shape, Table):
            module = shape.__module__.removeprefix("study.").removeprefix("studies.").partition(".")[0]
            return self.named(f"{module}.{shape.__name__}", lambda: self._table(shape))
        return self.piece(shape(self)) if callable(shape) else inside(shape, self.piece)

    def named(self, name: str, make: Callable[[], Shape]) -> Piece:
        """A reference to a definition, which is made once, and only when it is needed: it may hold itself."""
        self._makers.setdefault(name, lambda: self.piece(make()))
        return {"$ref": _REFERENCE + name}

    def body(self, shape: Shape) -> Piece:
        """The piece itself, and not a reference to it."""
        piece = self.piece(shape)
        if "$ref" not in piece:
            return piece
        name = piece.pop("$ref").removeprefix(_REFERENCE)
        if name not in self._made:
            self._made[name] = self._makers[name]()
        return self._made[name] | piece

    def variant(self, how: str, shape: Shape) -> Piece:
        """`how` is one of `VARIANTS`."""
        piece = self.piece(shape)
        if "$ref" not in piece:
            return VARIANTS[how](piece, self)
        name = piece["$ref"].removeprefix(_REFERENCE).partition("-")[0]
        whole = {"$ref": _REFERENCE + name}
        return piece | self.named(f"{name}-{how}", lambda: VARIANTS[how](self.body(whole), self))

    def key(self, table: type[Table], name: str, shape: Shape = None) -> Piece:
        """`shape` replaces what the field's annotation says."""
        field = table.model_fields[name]
        piece = self.piece(shape) if shape else self._typed(field.annotation, field.metadata, name)
        note = piece.get("description") or piece.get("items", {}).get("description", "")
        piece |= {"description": f"{meaning(table, name)} {note}".strip()}
        if isinstance(field.default, str | float | int | tuple):
            default = json.loads(json.dumps(field.default))
            shown = "" if isinstance(default, list) else f" Default: {json.dumps(default)}."
            piece |= {"default": default, "description": piece["description"] + shown}
        return piece

    def definitions(self, root: Piece) -> dict[str, Piece]:
        """All that `root` refers to, however indirectly."""
        found: dict[str, Piece] = {}
        waiting = list(_references(root))
        while waiting:
            if (name := (reference := waiting.pop()).removeprefix(_REFERENCE)) not in found:
                found[name] = self.body({"$ref": reference})
                waiting += _references(found[name])
        return dict(sorted(found.items()))

    def _table(self, table: type[Table]) -> Piece:
        fields, paths = table.model_fields, {path.rpartition("."): own for path, own in self._added.items()}
        added = {name: own for (owner, dot, name), own in paths.items() if owner + dot == table.prefix}
        keys = {field.alias or name: self.key(table, name, added.get(name)) for name, field in fields.items()}
        keys |= {name: self.piece(shape) for name, shape in added.items() if name not in fields}
        required = [field.alias or name for name, field in fields.items() if field.is_required()]
        return table.as_written(table_of(keys) | ({"required": required} if required else {}))

    def _typed(self, annotation: Any, metadata: list[Any], name: str) -> Piece:
        origin, arguments = get_origin(annotation), get_args(annotation)
        for mark in metadata:
            if isinstance(mark, Reader | Written):
                return self.piece(mark.shape)
            if isinstance(mark, PlainValidator):
                raise TypeError(f"{name}: use a Reader, which says how the key is written")
        if origin is Annotated:
            return self._typed(arguments[0], [*metadata, *arguments[1:]], name)
        if origin in (Union, UnionType):
            (given,) = (each for each in arguments if each is not NoneType)  # TOML has no null
            return self._typed(given, metadata, name)
        if origin in (list, dict):
            entry = self._typed(arguments[-1], [], name)
            return _bounded(list_of(entry, 0) if origin is list else by_name(entry), metadata)
        if annotation is bool:
            return {"type": ["boolean"]}
        if inspect.isclass(annotation) and issubclass(annotation, Table):
            return self.piece(annotation)
        raise TypeError(f"{name}: say how {annotation} is written, with a Reader or Written")


def _bounded(piece: Piece, metadata: list[Any]) -> Piece:
    marks = [mark for each in metadata for mark in getattr(each, "metadata", [each])]
    words = dict(zip(("min_length", "max_length"), _BOUNDS[piece["type"][0]], strict=True))
    return piece | {words[end]: getattr(mark, end) for mark in marks for end in words if hasattr(mark, end)}


def _references(value: Any) -> Iterator[str]:
    if isinstance(value, dict) and "$ref" in value:
        yield value["$ref"]
    for entry in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from _references(entry)
