"""Suboptimization (first paper, sections 5 and 6): the cheapest real member for each strength or stiffness.

A catalogue holds every member that can be built from lists of dimensions. Its frontier is those that nothing
cheaper beats, and its curves are smooth fits to the frontier, written as a study file's formulas.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import prod
from typing import Any

import numpy as np

from study.base.arrays import Floats
from study.base.errors import InputError
from study.structure.sections import Unbuildable

MOST_CANDIDATES = 50_000


@dataclass(frozen=True)
class Entry:
    """One buildable member: the `dimensions` that were varied, and its `values` under a study file's keys."""

    dimensions: Mapping[str, Any]
    values: Mapping[str, float]

    @property
    def cost(self) -> float:
        return self.values["cost"]


@dataclass(frozen=True)
class Curve:
    """A polynomial in the catalogue's key, highest power first; or a · key^b for coefficients (a, b)."""

    key: str
    coefficients: tuple[float, ...]
    is_power: bool
    worst_error: float  # on the frontier, as a fraction

    def __call__(self, x: Floats) -> Floats:
        if self.is_power:
            return self.coefficients[0] * x ** self.coefficients[1]
        return np.asarray(np.polyval(self.coefficients, x), dtype=float)

    @property
    def formula(self) -> str:
        if self.is_power:
            factor, exponent = self.coefficients
            return f"{factor!r} * {self.key} ** {exponent!r}" if exponent else repr(factor)
        powers = ["", f" * {self.key}", f" * {self.key} ** 2"]
        terms = " + ".join(f"{c!r}{power}" for c, power in zip(self.coefficients[::-1], powers, strict=False))
        return terms.replace("+ -", "- ")


def fit_curve(key: str, x: Floats, y: Floats, degree: int | None) -> Curve:
    """Least relative squares: a polynomial of that degree, or without one a power law."""
    if degree is None:
        line = np.polyfit(np.log(x), np.log(np.abs(y)), 1) if np.ptp(y) else (0.0, np.log(abs(y[0])))
        fitted = [np.sign(y[0]) * np.exp(line[1]), line[0]]
    else:
        degree = min(degree, len(x) - 1)
        fitted = list(np.polyfit(x / x.max(), y, degree, w=1 / y) / x.max() ** np.arange(degree, -1, -1))
    # Five digits, so that the printed formula is the one that is used.
    coefficients = tuple(float(f"{value:.5g}") for value in fitted)
    curve = Curve(key, coefficients, degree is None, 0.0)
    return Curve(key, coefficients, degree is None, float(np.abs(curve(x) / y - 1).max()))


@dataclass(frozen=True)
class Catalog:
    key: str  # "yield_moment" or "rocking"
    entries: tuple[Entry, ...]
    left_out: Mapping[str, int]  # how many candidates, by cause

    @cached_property
    def frontier(self) -> tuple[Entry, ...]:
        """Rising in key and in cost: each is the cheapest that reaches its key."""
        kept: list[Entry] = []
        for entry in sorted(self.entries, key=lambda e: (e.cost, -e.values[self.key])):
            if not kept or entry.values[self.key] > kept[-1].values[self.key]:
                kept.append(entry)
        return tuple(kept)

    def column(self, name: str) -> Floats:
        return np.array([entry.values[name] for entry in self.frontier])

    @cached_property
    def curves(self) -> dict[str, Curve]:
        """Cost as a quadratic (as equation 3), and every other value as a power of the key."""
        x = self.column(self.key)
        names = [name for name in self.frontier[0].values if name != self.key]
        return {
            name: fit_curve(self.key, x, self.column(name), 2 if name == "cost" else None) for name in names
        }

    def cost_lines(self, dimension: str) -> dict[Any, Curve]:
        """A straight line of cost for each value of one dimension, as equation 2 has for each width."""
        lines = {}
        for value in sorted({entry.dimensions[dimension] for entry in self.entries}):
            alike = [entry for entry in self.entries if entry.dimensions[dimension] == value]
            x, cost = np.array([(entry.values[self.key], entry.cost) for entry in alike]).T
            lines[value] = fit_curve(self.key, x, cost, 1 if np.ptp(x) else 0)
        return lines

    def rank_reaching(self, value: float) -> int:
        """The place on the frontier of the cheapest entry that reaches `value`, or else of the last."""
        return min(int(np.searchsorted(self.column(self.key), value * (1 - 1e-9))), len(self.frontier) - 1)


def enumerate_members(
    name: str,
    key: str,
    lists: Mapping[str, Sequence[Any]],
    values_of: Callable[[Mapping[str, Any]], Mapping[str, float]],
) -> Catalog:
    """Try every combination of the lists. One that cannot be built is left out, and counted."""
    candidates = prod(map(len, lists.values()))
    if candidates > MOST_CANDIDATES:
        raise InputError(
            f"{name}: its choices make {candidates:,} candidates; the most is {MOST_CANDIDATES:,}"
        )
    entries, left_out, example = [], Counter[str](), ""
    for combination in product(*lists.values()):
        dimensions = dict(zip(lists, combination, strict=True))
        try:
            entries.append(Entry(dimensions, values_of(dimensions)))
        except Unbuildable as error:
            left_out[error.cause] += 1
            example = example or f"{error.cause}: {error.detail}"
    if not entries:
        raise InputError(
            f"{name}: none of its {candidates:,} candidates can be built. For the first, {example}"
        )
    if min(entry.cost for entry in entries) <= 0:
        raise InputError(f"{name}: it costs nothing at these prices, so none is the cheapest")
    return Catalog(key, tuple(entries), dict(left_out))
