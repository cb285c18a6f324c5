"""An optimum for each cell of a grid."""

VERBS: dict[str, dict[str, str]] = {"sweep": {}}
KEYS = ("sweep",)
