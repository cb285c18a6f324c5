"""Choosing limits (Ohkubo, Tanaka and Kadota, section 15). Every cost here is that of an analysed design."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from study.studies.calibration.portfolio import NEAR_TIE, STEP_DIGITS, Limits, Portfolio, rounded_up

_BISECTIONS = 8
_FIRST_MOVE, _LAST_MOVE, _MOST_MOVES = 0.16, 0.01, 30  # moves are fractions of a ceiling
_ATTEMPTS = 3


@dataclass(frozen=True)
class Advice:
    cheapest: Limits | None
    tightest: Limits | None
    trade_off: Limits | None


@dataclass(frozen=True)
class Adviser:
    portfolio: Portfolio
    ceilings: Limits
    tolerance: float
    prices: tuple[float | None, ...]  # of a centimetre over each ceiling; None where it may not be exceeded

    def tightness(self, limits: Limits) -> float:
        """The mean of each limit over its ceiling."""
        return sum(limit / top for limit, top in zip(limits, self.ceilings, strict=True)) / len(limits)

    def penalty(self, limits: Limits) -> float:
        return sum(
            math.inf if price is None else price * 100 * (limit - ceiling)
            for limit, ceiling, price in zip(limits, self.ceilings, self.prices, strict=True)
            if limit > ceiling
        )

    def priced_cost(self, limits: Limits) -> float:
        return self.portfolio.cost(limits) + self.penalty(limits)

    def propose_and_verify(self) -> None:
        portfolio = self.portfolio
        portfolio.verify([self.ceilings], "Optimising at the ceilings")
        self.verify_trade_off()
        for _ in range(_ATTEMPTS if portfolio.cost(self.ceilings) < math.inf else 0):
            cheapest, tightest = self._trimmed(self.ceilings), self._propose_tightest()
            surprised = self._verify([cheapest, tightest], "Verifying the advised limits")
            # A verification may find a cheaper design, and so move what the others are measured against.
            holds = portfolio.cost(cheapest) <= portfolio.cost(self.ceilings) and self._is_affordable(
                tightest
            )
            if holds and not surprised:
                return

    def verify_trade_off(self) -> None:
        for _ in range(_ATTEMPTS if any(self.prices) else 0):
            limits = self._propose_trade_off()
            if not limits or not self._verify([limits], "Verifying the trade-off"):
                return

    def _verify(self, sets: list[Limits], stage: str) -> bool:
        """Whether the whole search found a valley that the descents, which chose these sets, had missed."""
        self.portfolio.explore(sets, stage)
        before = {limits: self.portfolio.cost(limits) for limits in sets}
        self.portfolio.verify(sets, stage)
        return any(self.portfolio.cost(limits) < (1 - NEAR_TIE) * cost for limits, cost in before.items())

    def advise(self) -> Advice:
        """Only limits that have had a whole search of their own are advised."""
        verified = sorted(self.portfolio.verified, key=self.tightness)
        affordable = [limits for limits in verified if self._is_affordable(limits)]
        priced = [limits for limits in verified if any(self.prices) and self.priced_cost(limits) < math.inf]
        return Advice(
            cheapest=min(affordable, key=self.portfolio.cost, default=None),
            tightest=next(iter(affordable), None),
            trade_off=min(priced, key=self.priced_cost, default=None),
        )

    def _is_affordable(self, limits: Limits) -> bool:
        budget = (1 + self.tolerance) * self.portfolio.cost(self.ceilings)
        under = all(limit <= ceiling for limit, ceiling in zip(limits, self.ceilings, strict=True))
        return under and self.portfolio.cost(limits) <= budget < math.inf

    def _trimmed(self, limits: Limits) -> Limits:
        """Lowered to what the optima need, which costs nothing."""
        needs = zip(limits, rounded_up(self.portfolio.needs(limits)), strict=True)
        return tuple(min(limit, need) if need else limit for limit, need in needs)

    def _propose_tightest(self) -> Limits:
        """From the tightest set within the tolerance, tighten every limit in proportion until it is spent."""
        start = best = self._tightest_explored()
        low, high = 0.5, 1.0
        for _ in range(_BISECTIONS):
            factor = (low + high) / 2
            tried = tuple(map(min, start, rounded_up(factor * limit for limit in start)))
            self.portfolio.explore([tried], "Tightening the limits")
            low, high = (low, factor) if self._is_affordable(tried) else (factor, high)
            best = self._tightest_explored()
        return best

    def _tightest_explored(self) -> Limits:
        affordable = filter(self._is_affordable, self.portfolio.explored)
        return min(map(self._trimmed, affordable), key=self.tightness)

    def _propose_trade_off(self) -> Limits | None:
        """A compass search over the priced limits, from the best set so far; the others at their ceilings."""
        portfolio, move = self.portfolio, _FIRST_MOVE
        best = tuple(map(max, self.ceilings, min(portfolio.explored, key=self.priced_cost)))
        if self.penalty(best) == math.inf:
            best = self.ceilings
        priced = [n for n, price in enumerate(self.prices) if price]
        for _ in range(_MOST_MOVES):
            # All together too: the deck cannot move further unless the bearings may.
            around = [
                self._moved(best, which, sign * move) for which in [*zip(priced), priced] for sign in (1, -1)
            ]
            portfolio.explore([best, *around], "Pricing the ceilings")
            chosen = min([best, *around], key=self.priced_cost)
            move, best = move / 2 if chosen == best else move, chosen
            if move < _LAST_MOVE:
                break
        return self._trimmed(best) if self.priced_cost(best) < math.inf else None

    def _moved(self, limits: Limits, which: Iterable[int], move: float) -> Limits:
        moved = list(limits)
        for n in which:
            moved[n] = max(self.ceilings[n], round(limits[n] + move * self.ceilings[n], STEP_DIGITS))
        return tuple(moved)
