"""What a sweep adds to the JSON Schema."""

from study.inputs.shapes import noted
from study.studies.bridge.schema import settings_shape

_SWEEP = 'A list of values for any key, as in limits.bearing = ["20 cm", "30 cm"]. The grid is their product.'
ADDED = {"sweep": lambda writer: noted(settings_shape("swept")(writer), _SWEEP)}
