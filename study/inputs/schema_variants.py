"""A table's schema where it stands for less than the whole: in [typical], in a case, and in [sweep]."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from study.inputs.shapes import Piece, Shape, list_of, or_false, table_of

if TYPE_CHECKING:
    from study.inputs.json_schema import SchemaWriter
    from study.inputs.schema import Table

_OF_TABLES = ("properties", "patternProperties", "additionalProperties")
_DOTTED = r"\."  # a whole path in quotes, which a schema cannot follow


def inside(piece: Piece, change: Callable[[Any], Piece], *, lists: bool = True) -> Piece:
    """With each of its keys' shapes changed, and with `lists`, that of its entries."""
    changed = dict(piece)
    for word in piece.keys() & {"properties", "patternProperties"}:
        changed[word] = {key: change(shape) for key, shape in piece[word].items()}
    for word in ("additionalProperties", *["items"] * lists):
        if piece.get(word):
            changed[word] = change(piece[word])
    return changed


def _without(piece: Piece, *words: str) -> Piece:
    return {word: value for word, value in piece.items() if word not in words}


def _part(piece: Piece, writer: "SchemaWriter") -> Piece:
    """Tables merge key by key, so any may be left out. A list is given whole."""
    return inside(_without(piece, "required"), partial(writer.variant, "part"), lists=False)


def _entered(piece: Piece, how: str, writer: "SchemaWriter") -> Piece:
    """What a dotted key finds within it. An entry of a list of tables goes by its name or its number."""
    if "items" in piece and "object" in writer.body(piece["items"])["type"]:
        piece = {"additionalProperties": piece["items"]}
    table = inside({w: piece[w] for w in _OF_TABLES if w in piece}, partial(writer.variant, how))
    if "properties" in table:
        whole_path = {"type": ["array"]} if how == "swept" else {}
        table["patternProperties"] = table.get("patternProperties", {}) | {_DOTTED: whole_path}
    return table


def _changed(piece: Piece, writer: "SchemaWriter") -> Piece:
    """As --set changes it, where `false` takes a value away."""
    table = _entered(piece, "changed", writer)
    types = list(dict.fromkeys([*piece["type"], *["object"] * bool(table)]))
    return or_false(_without(piece, "required", "default", "allOf", "anyOf") | table | {"type": types})


def _swept(piece: Piece, writer: "SchemaWriter") -> Piece:
    table = _entered(piece, "swept", writer)
    note = {"description": piece["description"]} if "description" in piece else {}
    values = list_of(_without(_changed(piece, writer), "description"))
    return values | table | note | {"type": ["array", *["object"] * bool(table)]}


VARIANTS = {"part": _part, "changed": _changed, "swept": _swept}


def one_table_of(name: str, tables: Mapping[str, type["Table"]], told_by: str | None = None) -> Shape:
    """Offers the keys of all the tables, and allows those of one. `told_by` is a key that names it."""

    def merged(writer: "SchemaWriter") -> Piece:
        keys = {word: writer.body(table)["properties"] for word, table in tables.items()}
        every = {key: piece for own in reversed(keys.values()) for key, piece in own.items()}
        foreign = {word: sorted(every.keys() - own.keys()) for word, own in keys.items()}
        only = {word: {"propertyNames": {"not": {"enum": others}}} for word, others in foreign.items()}
        whole = table_of(every) | {"anyOf": list(only.values())}
        if told_by:
            every[told_by] = _without(every[told_by], "default") | {"enum": list(tables)}
            whole["allOf"] = [
                {"if": {"properties": {told_by: {"const": word}}, "required": [told_by]}, "then": own}
                for word, own in only.items()
            ]
        return whole

    return lambda writer: writer.named(name, lambda: merged(writer))
