"""The JSON Schema of a bridge's file, where a table is read only once it has been merged with another."""

from study.inputs.bridge_tables import BridgeFile, BridgeMotions, SupportTable
from study.inputs.json_schema import SchemaWriter
from study.inputs.limit_tables import Limits, SupportLimits
from study.inputs.motions import MotionsTable
from study.inputs.rule_tables import RulesTable
from study.inputs.shapes import NUMBER_OR_TEXT, Piece, Shape, by_name, either, list_of, noted, table_of
from study.studies.bridge.demands import VERIFY_KEYS


def settings_shape(how: str) -> Shape:
    """Values by their dotted keys, "changed" or "swept". A key that is no table's is a support's name."""

    def settings(writer: SchemaWriter) -> Piece:
        return writer.body(BridgeFile) | {"additionalProperties": SupportTable}

    return lambda writer: writer.variant(how, writer.named("settings", lambda: settings(writer)))


def _support(writer: SchemaWriter) -> Piece:
    return writer.body(writer.variant("part", SupportTable)) | {"required": ["name"]}


def _typical(writer: SchemaWriter) -> Piece:
    keys = writer.body(writer.variant("part", SupportTable))["properties"]
    return table_of({key: piece for key, piece in keys.items() if key != "name"})


def _verify(writer: SchemaWriter) -> Piece:
    return table_of({key: writer.key(MotionsTable, key) for key in VERIFY_KEYS})


def _demand(writer: SchemaWriter) -> Piece:
    def changed(table: Shape, note: str) -> Piece:
        return noted(writer.variant("changed", table), note)

    support = table_of({"limits": changed(SupportLimits, "Its limits under this demand.")})
    keys = {
        "motions": noted(writer.piece(BridgeMotions), "This demand's own records."),
        "verify": noted(_verify(writer), "Records that verify this demand, and that no search sees."),
        "limits": changed(Limits, "Limits that differ from the file's."),
        "rules": changed(RulesTable, "Rules that differ from the file's."),
        "typical": noted(support, "Every support."),
        "supports": noted(by_name(support), "Supports by name or number."),
    }
    paths = {
        "patternProperties": {r"(^|\.)limits\.|^rules\.": {"type": ["number", "string", "boolean", "array"]}}
    }
    return table_of(keys) | paths | {"additionalProperties": support, "required": ["motions"]}


def _design(writer: SchemaWriter) -> Piece:
    """A variable's name has dots, so it may be written as tables within tables."""
    return writer.named("design", lambda: either(NUMBER_OR_TEXT, by_name(_design)))


ADDED = {
    "supports": list_of(lambda writer: writer.named("support", lambda: _support(writer))),
    "typical": lambda writer: writer.named("typical", lambda: _typical(writer)),
    "verify": _verify,
    "demands": by_name(lambda writer: writer.named("demand", lambda: _demand(writer))),
    "design": by_name(_design),
    "cases": noted(
        by_name(settings_shape("changed")),
        "Other versions of the bridge, by name. Each changes the file as --set would.",
    ),
}
FILES = {"bridge": (BridgeFile, ("deck", "supports"))}
