"""What a search knows of its problem, and how it asks for designs to be analysed.

A search is a generator: it yields an array of designs and is sent what was observed of them, or yields a
match of descents to be played. It never learns who computed that, or whether it came from the store.
`Course` runs one.
"""

from collections.abc import Generator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol, TypeVar

import numpy as np

from study.base.arrays import Flags, Floats
from study.search.surrogate import Surrogate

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


class Problem(Protocol):
    @property
    def space(self) -> Space: ...

    @property
    def limits(self) -> Floats:
        """For each response, which is positive; inf where it has none."""

    def cost_lines(self, designs: Floats, responses: Floats, /) -> tuple[Floats, Floats]:
        """The objective as `smooth + lines.max(axis=2).sum(axis=1)`. It is cheap and exact."""


@dataclass(frozen=True)
class Observed:
    responses: Floats  # (designs, responses); NaN for a design whose analysis failed
    labels: list[str]  # what identifies each design's analyses
    samples: Any = None  # what the responses were worked out from, for the problem's own use

    def __getitem__(self, rows: slice) -> "Observed":
        return Observed(self.responses[rows], self.labels[rows], self.samples)


@dataclass(frozen=True)
class Found:
    design: Floats
    history: list[tuple[int, float, float]]  # designs or iterations so far, and the best's cost and excess
    surrogates: list[Surrogate]  # those that led to the design, in order
    other_surrogates: list[Surrogate] = field(default_factory=list)
    predicted: Floats | None = None  # the design's responses, if the search took a surrogate's word


@dataclass(frozen=True)
class Roughly:
    """Asks for designs, or a match, on estimates of the responses by a view that the problem gave."""

    wanted: Any
    view: Any


Returned = TypeVar("Returned")
Asking = Generator[Any, Observed, Returned]
Search = Asking[Found]


def objective(problem: Problem, designs: Floats, responses: Floats) -> Floats:
    smooth, lines = problem.cost_lines(designs, responses)
    return smooth + lines.max(axis=2).sum(axis=1)


def excess(problem: Problem, responses: Floats) -> Floats:
    """By how much the worst response is over its limit, as a fraction; 0 within them all, inf if failed."""
    worst = np.maximum((responses / problem.limits).max(axis=-1) - 1, 0.0)
    over = (responses > problem.limits).any(axis=-1)  # the quotient alone could round down to 1
    return np.where(np.isnan(worst), np.inf, np.where(over, np.maximum(worst, 1e-16), 0.0))


def best_index(costs: Floats, excesses: Floats) -> int:
    """The cheapest design within the limits or, if there is none, the nearest to them."""
    nearest = np.flatnonzero(excesses == excesses.min())
    return int(nearest[np.nan_to_num(costs[nearest], nan=np.inf).argmin()])
