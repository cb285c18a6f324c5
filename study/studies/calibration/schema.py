"""What a calibration adds to the JSON Schema."""

from study.inputs.shapes import noted
from study.studies.calibration.file import CalibrateTable

_CALIBRATE = "For `study calibrate`: how the limits of [sweep] are judged, and on which bridges or sites."
ADDED = {"calibrate": lambda writer: noted(writer.piece(CalibrateTable), _CALIBRATE)}
