"""The codes' equivalent-linear estimate of a design, and the least displacement that AASHTO draws from it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import astuple
from typing import Any

import numpy as np

from study.base.arrays import Floats
from study.design import equivalent_linear
from study.inputs.bridge import Bridge
from study.inputs.designs import Designs, row_of
from study.motions.design_spectra import AASHTO, DesignSpectrum


def aashto_target(bridge: Bridge) -> DesignSpectrum | None:
    target = bridge.suite.target
    return target if target and target.source.startswith(AASHTO) else None


def checked_targets(bridges: Sequence[Bridge]) -> list[Any]:
    """For a stored key: the spectra that checks.least_displacement reads. Empty without that check."""
    if not bridges[0].file.checks.least_displacement:
        return []
    return [target and [astuple(target.shape), target.factor] for target in map(aashto_target, bridges)]


class HandCheck:
    """Of a batch of designs in one property variant, in the longitudinal direction."""

    def __init__(self, designs: Designs, variant: str, target: DesignSpectrum) -> None:
        self._designs, self._bridge, self._target = designs, designs.builder.bridge, target
        self._values = {
            path: designs.values(path, "longitudinal", variant)
            for path in self._bridge.parts
            if path != "deck"
        }

    def estimate(self, row: int = 0) -> equivalent_linear.Estimate | None:
        """None if the target gives no displacement within its periods."""
        found, _ = self._furthest(row)
        shortest, longest = self._target.period_range
        return found if found and shortest <= found.period <= longest else None

    def least_displacements(self, row: int = 0) -> dict[str, float]:
        """AASHTO's for the deck, and what each bearing takes of it under a static force; by path."""
        found, supports = self._furthest(row)
        least = {"deck": equivalent_linear.least_displacement(found, self._target)}
        for support, model in zip(self._bridge.supports, supports, strict=True):
            least[f"{support.name}.bearing"] = model.at(least["deck"]).bearing
        return least

    def all_least_displacements(self) -> Mapping[str, Floats]:
        rows = [self.least_displacements(row) for row in range(len(self._designs))]
        paths = ["deck", *(f"{support.name}.bearing" for support in self._bridge.supports)]
        return {path: np.array([row[path] for row in rows]) for path in paths}

    def _furthest(
        self, row: int
    ) -> tuple[equivalent_linear.Estimate | None, list[equivalent_linear.Support]]:
        """With stoppers on one side only, the deck moves further towards one end."""
        weight = row_of(self._designs.numbers["deck"], row)["weight"]
        sides = {support.table.stopper.side for support in self._bridge.supports if support.table.stopper}
        found = []
        for side in "+-" if sides - {"both"} else "+":
            supports = self._supports_towards(side, row)
            found.append((equivalent_linear.estimate(weight, supports, self._target), supports))
        return max(found, key=lambda pair: pair[0].displacement if pair[0] else math.inf)

    def _supports_towards(self, side: str, row: int) -> list[equivalent_linear.Support]:
        """Each has only the stopper that the deck meets when it moves to this side."""
        supports = []
        for support in self._bridge.supports:
            parts = {
                kind: row_of(self._values[part.path], row)
                for kind, part in support.parts.items()
                if getattr(part.table, "side", side) in (side, "both")
            }
            supports.append(equivalent_linear.Support(support.count, parts))
        return supports
