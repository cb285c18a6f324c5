"""What each limit costs, alone and in pairs, while the others are at their ceilings."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

from study.campaigns.campaign import Document
from study.studies.bridge.conditions import GOVERNS
from study.studies.calibration.portfolio import NEAR_TIE, Limits, Portfolio, finite, rounded_up

NOISE = 5e-4  # of a cost: two searches of one valley may end this far apart
_BEND = NEAR_TIE / 2  # of a cost, off the straight line between two points
_ROUNDS, _BENDS_A_ROUND = 4, 3
_SCOUTS = (0.25, 0.5, 0.75)  # of the way between two points
_APART = 1.02  # between closer limits, a saving per centimetre is mostly the searches' scatter


@dataclass(frozen=True)
class Curve:
    """Its points are the limits that have had a whole search. Descents only choose where to put them."""

    portfolio: Portfolio
    ceilings: Limits
    n: int  # which limit varies
    swept: Sequence[float]

    def at(self, limit: float, others: Limits | None = None) -> Limits:
        others = others or self.ceilings
        return (*others[: self.n], limit, *others[self.n + 1 :])

    def cost(self, limit: float) -> float:
        return self.portfolio.cost(self.at(limit))

    def need(self, limit: float) -> float | None:
        return self.portfolio.needs(self.at(limit))[self.n] if self.cost(limit) < math.inf else None

    @property
    def points(self) -> list[float]:
        return self._among(self.portfolio.verified)

    @property
    def relaxed(self) -> float:
        """The loosest swept limit or, if that is not over the ceiling, none."""
        return max((limit for limit in self.swept if limit > self.ceilings[self.n]), default=math.inf)

    def _among(self, sets: list[Limits]) -> list[float]:
        return sorted(each[self.n] for each in sets if each == self.at(each[self.n]) != self.at(math.inf))

    def scouts(self) -> Iterator[Limits]:
        """Between points that differ in cost, up to where the looser one's design is known to hold."""
        for tight, loose in pairwise(self.points):
            if (need := self.need(loose)) and self.cost(tight) - self.cost(loose) > _BEND * self.cost(loose):
                between = rounded_up([*(tight + part * (need - tight) for part in _SCOUTS), need])
                yield from (self.at(limit) for limit in _inside(between, tight, loose))

    def bends(self) -> Iterator[tuple[float, Limits]]:
        """Between each two points, the limit tried that is furthest off their chord, and the area cut off."""
        tried = [limit for limit in self._among(self.portfolio.explored) if self.cost(limit) < math.inf]
        for tight, loose in pairwise(self.points):
            least = self.cost(loose)
            slope = finite((self.cost(tight) - least) / (loose - tight)) or 0.0
            if between := _inside(tried, tight, loose):
                off, limit = max((abs(self.cost(x) - least - slope * (loose - x)), x) for x in between)
                if off > _BEND * least:
                    yield off * (loose - tight) / loose, self.at(limit)

    def describe(self) -> Document:
        points: list[Document] = []
        free = self.cost(math.inf)
        for before, limit in pairwise([math.nan, *self.points]):
            cost, need = self.cost(limit), self.need(limit)
            saving = (self.cost(before) - cost) / (100 * (limit - before)) if points else math.nan
            points.append(
                {
                    "limit": limit,
                    "cost": finite(cost),
                    "saving_per_cm": finite(saving),
                    # A limit may also shut out a cheaper valley without being reached.
                    "governs": need is None
                    or cost > (1 + NOISE) * free
                    or (cost > free and need >= GOVERNS * limit),
                    "peak": need,
                    "swept": limit in self.swept,
                }
            )
        return {"points": points, "stops_governing_at": self.need(math.inf), "cost_without": finite(free)}


def _inside(limits: Sequence[float], tight: float, loose: float) -> list[float]:
    return [limit for limit in limits if _APART * tight < limit < loose / _APART]


def trace(portfolio: Portfolio, curves: Sequence[Curve]) -> None:
    """Search each swept limit and no limit, then the pairs, then where the curves end and bend most."""
    ceilings = curves[0].ceilings
    given = [curve.at(limit) for curve in curves for limit in (*curve.swept, math.inf)]
    portfolio.verify([ceilings, *given], "Pricing each limit")
    portfolio.verify([both for *_, both in _pairs(curves)], "Pricing pairs of limits")
    verify_ends(portfolio, curves)
    for number in range(1, _ROUNDS + 1):
        stage = f"Refining the curves ({number} of at most {_ROUNDS})"
        portfolio.explore([limits for curve in curves for limits in curve.scouts()], stage)
        bends = sorted((bend for curve in curves for bend in curve.bends()), reverse=True)
        if not bends:
            break
        portfolio.verify([limits for _, limits in bends[:_BENDS_A_ROUND]], stage)


def verify_ends(portfolio: Portfolio, curves: Sequence[Curve]) -> None:
    """Where a limit stops governing is a point too. Any search that finds a cheaper design may move it."""
    while ends := [
        end
        for curve in curves
        if (need := curve.need(math.inf))
        and (end := curve.at(rounded_up([need])[0])) not in portfolio.verified
    ]:
        portfolio.verify(ends, "Verifying where the limits stop governing")


def _pairs(curves: Sequence[Curve]) -> list[tuple[Curve, Curve, Limits]]:
    return [
        (first, second, second.at(second.relaxed, first.at(first.relaxed)))
        for first, second in combinations(curves, 2)
        if first.portfolio.cost(first.ceilings) < math.inf
    ]


def describe_pairs(curves: Sequence[Curve], kinds: Sequence[str]) -> list[Document]:
    """What relaxing two limits saves from the cost at the ceilings, one by one and together."""
    pairs = []
    for *two, both in _pairs(curves):
        before, cost = map(two[0].portfolio.cost, (two[0].ceilings, both))
        alone = {kinds[curve.n]: before - curve.cost(curve.relaxed) for curve in two}
        limits = {kinds[curve.n]: finite(curve.relaxed) for curve in two}
        pairs.append({"limits": limits, "cost": cost, "saving_alone": alone, "saving": before - cost})
    return pairs
