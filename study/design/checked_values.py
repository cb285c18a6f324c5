"""The value that decides each limit: the greatest of all that were checked against it."""

from collections.abc import Iterable, Mapping
from typing import Any

from study.structure.responses import kind_of

# The checks that have the limit of a displacement, which may differ from design to design.
LIMITED_AS = {
    "bearing_with_thermal": "bearing",
    "bearing_least_displacement": "bearing",
    "deck_least_displacement": "deck",
}


def limited_response(response: str) -> str:
    """The response whose limit this one has. That is P1.bearing for P1.bearing_with_thermal."""
    kind = kind_of(response)
    return response.removesuffix(kind) + LIMITED_AS.get(kind, kind)


def checked_against(response: str, limit: float, checks: Iterable[Mapping[str, Any]]) -> float | None:
    """Over the variants, the earthquake levels that have this very limit, and the checks that share it."""
    limited = limited_response(response)
    values = [
        check["bound"]
        for check in checks
        if check["limit"] == limit and limited_response(check["response"]) == limited
    ]
    return max(values, default=None)


def checked_values(result: Mapping[str, Any]) -> dict[str, float]:
    """For each of a result's `limits`. Release 0.1.0 checked only the nominal peaks, and listed no checks."""
    limits = result.get("limits", {})
    if "limit_checks" not in result:
        return {name: peak for name, peak in result.get("peaks", {}).items() if name in limits}
    values = {name: checked_against(name, limit, result["limit_checks"]) for name, limit in limits.items()}
    return {name: value for name, value in values.items() if value is not None}
