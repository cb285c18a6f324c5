"""Peak displacements by adaptive pushover."""

VERBS: dict[str, dict[str, str]] = {"pushover": {}}
KEYS = ("pushover",)
