"""Bearings and reinforcement for target shares of the load."""

VERBS: dict[str, dict[str, str]] = {"share": {}}
KEYS = (
    *("seismic", "constraints", "genetic", "supports.constraints"),
    *(f"objective.{key}" for key in ("targets", "coefficient_weight", "share_weight", "allowed_share_error")),
)
