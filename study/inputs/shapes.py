"""How a key may be written, said beside the code that reads it. The JSON Schema is made from these.

A shape is a piece of JSON Schema, a table's class, or a function of the `SchemaWriter` that gives a piece.
A piece has a list of types and no alternatives, so that an editor can point at the very key that is wrong.
"""

from dataclasses import dataclass, field
from typing import Any, TypeAlias

from pydantic import PlainValidator

from study.base.units import Dimension

Shape: TypeAlias = Any
Piece: TypeAlias = dict[str, Any]

TEXT: Piece = {"type": ["string"]}
# An integer is a number, but Tombi explains a key only if its value's very type is listed.
NUMBER_OR_TEXT: Piece = {"type": ["integer", "number", "string"]}
# Only the program knows the units, so any may follow the number.
QUANTITY: Piece = NUMBER_OR_TEXT | {"pattern": r"^\s*[-+−－＋]?[.．]?[0-9０-９]"}


@dataclass(frozen=True)
class Reader(PlainValidator):
    """Reads a key whose annotation is what it becomes, and not what is written."""

    shape: Shape = field(kw_only=True, compare=False)


@dataclass(frozen=True, eq=False)
class Written:
    """For `Annotated[Any, Written(...)]`: a key that is checked later, where it is used."""

    shape: Shape


def noted(piece: Piece, note: str) -> Piece:
    """The note follows the key's own meaning."""
    return piece | {"description": note}


def quantity_note(dimension: Dimension, wording: str) -> str:
    unit = f"In {dimension.unit}, or in quotes with a unit. " if dimension.unit else ""
    return unit + ("" if wording == "a number" else f"Must be {wording}.")


def list_of(entry: Shape, least: int = 1, most: int | None = None) -> Piece:
    return {"type": ["array"], "items": entry, "minItems": least} | ({"maxItems": most} if most else {})


def table_of(keys: dict[str, Shape]) -> Piece:
    return {"type": ["object"], "properties": keys, "additionalProperties": False}


def by_name(entry: Shape) -> Piece:
    """A table whose keys the user chooses."""
    return {"type": ["object"], "additionalProperties": entry}


def either(first: Piece, second: Piece) -> Piece:
    """Of two pieces with no type in common."""
    return first | second | {"type": [*first["type"], *second["type"]]}


def or_false(piece: Piece) -> Piece:
    if "boolean" in piece["type"]:
        return piece
    allowed = {"enum": [*piece["enum"], False]} if "enum" in piece else {"not": {"const": True}}
    return piece | {"type": [*piece["type"], "boolean"]} | allowed
