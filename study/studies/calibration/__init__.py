"""The limits that a design code should set."""

VERBS: dict[str, dict[str, str]] = {"calibrate": {}}
KEYS = ("calibrate",)
