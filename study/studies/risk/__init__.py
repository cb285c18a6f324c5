"""A bridge over its site's hazard: fragility, annual loss and life-cycle cost."""

VERBS: dict[str, dict[str, str]] = {"risk": {}}
