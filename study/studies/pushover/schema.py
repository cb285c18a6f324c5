"""What a pushover adds to the JSON Schema."""

from study.inputs.shapes import noted
from study.studies.pushover.file import PushoverTable

_PUSHOVER = "For `study pushover`: the piers' segments, the spectrum and the modes."
ADDED = {"pushover": lambda writer: noted(writer.piece(PushoverTable), _PUSHOVER)}
