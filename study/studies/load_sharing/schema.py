"""What load sharing adds to the JSON Schema."""

from operator import methodcaller

from study.inputs.bridge_tables import Objective
from study.inputs.json_schema import SchemaWriter
from study.inputs.shapes import Piece, Shape, noted
from study.studies.load_sharing.file import ShareObjective, ShareTables, Switches


def _switches(writer: SchemaWriter) -> Piece:
    return noted(writer.piece(Switches), "For `study share`: false switches a constraint off.")


ADDED: dict[str, Shape] = {
    "constraints": _switches,
    "supports.constraints": _switches,
    **{key: methodcaller("key", ShareTables, key) for key in ShareTables.model_fields if key != "objective"},
    **{
        f"objective.{key}": methodcaller("key", ShareObjective, key)
        for key in ShareObjective.model_fields
        if key not in Objective.model_fields
    },
}
