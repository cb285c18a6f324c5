"""How much of each limit a design uses, and which member each limit belongs to."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from study.report.blocks import Result, percent
from study.studies.bridge.assurance import where
from study.studies.bridge.conditions import GOVERNS, is_broken
from study.studies.bridge.tables import worst_of

# By the start of what follows the support's name. The first that fits counts.
_PARTS = {
    "thermal_gap": "stopper",
    "thermal": "bearing",
    "total_shear_strain": "bearing",
    "residual_drift": "pier",
    **{part: part for part in ("bearing", "damper", "stopper", "pier", "foundation", "shear")},
}


@dataclass(frozen=True)
class Use:
    response: str  # such as "transverse.P1.pier", or "P1.foundation.yielding"
    fraction: float  # of its limit
    broken: bool
    label: str  # with any demand and variant

    @property
    def governs(self) -> bool:
        return not self.broken and self.fraction >= GOVERNS

    @property
    def shown(self) -> str:
        """One that is over its limit never rounds to 100%."""
        over = self.broken and 1 < self.fraction < math.inf
        return percent(math.ceil(1000 * self.fraction) / 1000 if over else self.fraction)


def uses_of(result: Result) -> list[Use]:
    """Of an appraisal: its limits where they are used most, and its built members' checks."""
    limits = worst_of(result) if "peaks" in result else {}
    return [
        *(Use(name, own["bound"] / own["limit"], is_broken(own), where(own)) for name, own in limits.items()),
        *(Use(name, use, use > 1, name) for name, use in result.get("utilisations", {}).items()),
    ]


def greatest(uses: Iterable[Use]) -> Use:
    return max(uses, key=lambda use: (use.broken, use.fraction))


def place_of(response: str, supports: Sequence[str]) -> tuple[str | None, str]:
    """The support and its part; or None, with "deck" or "whole bridge"."""
    name = response.removeprefix("transverse.")
    for support in supports:
        if name.startswith(f"{support}."):
            rest = name.removeprefix(f"{support}.")
            return support, next(part for start, part in _PARTS.items() if rest.startswith(start))
    return None, "deck" if name.startswith("deck") else "whole bridge"


def by_member(uses: Iterable[Use], supports: Sequence[str]) -> dict[tuple[str | None, str], Use]:
    """The greatest at each place."""
    found: dict[tuple[str | None, str], Use] = {}
    for use in uses:
        place = place_of(use.response, supports)
        found[place] = greatest([found.get(place, use), use])
    return found
