"""What a search knows of its problem, and how it asks for designs to be analysed.

A step of a search is a generator: it yields a `Request` and is sent what was `Observed`. It never learns who
computed that, or whether it came from the store.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from study.base.arrays import Flags, Floats

# A design is rounded before it is analysed, so the printed design is the analysed one.
DESIGN_DIGITS = 6


@dataclass(frozen=True, eq=False)
class Space:
    """A box of designs, seen as the unit cube. A positive range is spread by ratio, not by difference."""

    lower: Floats
    upper: Floats
    roles: tuple[str, ...]  # variables of one role are counterparts, often alike in a good design

    @cached_property
    def logarithmic(self) -> Flags:
        return self.lower > 0

    def _stretch(self, designs: Floats) -> Floats:
        return np.where(self.logarithmic, np.log(np.where(self.logarithmic, designs, 1.0)), designs)

    @cached_property
    def _origin_and_span(self) -> tuple[Floats, Floats]:
        origin = self._stretch(self.lower)
        return origin, self._stretch(self.upper) - origin

    def positions(self, designs: Floats) -> Floats:
        origin, span = self._origin_and_span
        return (self._stretch(designs) - origin) / span

    def exact_designs(self, positions: Floats) -> Floats:
        origin, span = self._origin_and_span
        stretched = origin + positions * span
        return np.where(self.logarithmic, np.exp(np.where(self.logarithmic, stretched, 0.0)), stretched)

    def designs(self, positions: Floats) -> Floats:
        return self.rounded(self.exact_designs(positions))

    def rounded(self, designs: Floats) -> Floats:
        size = np.where(self.logarithmic, designs, np.maximum(np.abs(self.lower), np.abs(self.upper)))
        decimals = DESIGN_DIGITS - 1 - np.floor(np.log10(size))
        up, down = 10.0 ** np.maximum(decimals, 0), 10.0 ** np.maximum(-decimals, 0)
        return np.clip(np.round(designs * up / down) * down / up, self.lower, self.upper) + 0.0


@dataclass(frozen=True)
class Request:
    designs: Floats
    low_fidelity: bool = False  # whether a part of the analyses may stand for them all


@dataclass(frozen=True)
class Observed:
    responses: Floats  # (designs, responses), all positive; NaN for a design whose analysis failed
    labels: list[str]  # what identifies each design's analyses


@dataclass(frozen=True)
class Assessed:
    """Designs beside their objective and limits. One that has no answer has NaN for its cost."""

    costs: Floats
    ratios: Floats  # (designs, limits and checks): the utilisation of each, which may not exceed 1

    @property
    def utilisation(self) -> Floats:
        return self.ratios.max(axis=1, initial=0.0)

    @property
    def excess(self) -> Floats:
        """By what fraction the worst limit is exceeded: 0 within them all, and inf without an answer."""
        return np.where(np.isnan(self.costs + self.utilisation), np.inf, np.maximum(self.utilisation - 1, 0))

    @property
    def terms(self) -> Floats:
        """Two columns: the log of the cost, and the sum of the logs of the utilisations over 1."""
        logs = [np.log(np.maximum(self.costs, 1e-300)), np.log(np.maximum(self.ratios, 1.0)).sum(axis=1)]
        return np.where(np.isfinite(self.excess)[:, None], np.column_stack(logs), np.inf)

    def with_margin(self, margin: float) -> "Assessed":
        return Assessed(self.costs, self.ratios * (1 + margin))


class Problem(Protocol):
    def can_build(self, designs: Floats, /) -> Flags: ...

    def assess(self, designs: Floats, responses: Floats, /) -> Assessed:
        """It is cheap and exact, and takes guessed responses as well as analysed ones."""


def ranked(costs: Floats, excesses: Floats) -> list[int]:
    """The rows within the limits, from the cheapest; then the others, from the nearest to the limits."""
    return np.lexsort([costs, excesses]).tolist()
