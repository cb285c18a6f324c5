"""The default search: which populations it runs, stage by stage, and how far their agreement can be trusted.

1. Independent starts from all over the ranges, and a few in which all supports are identical.
2. Rounds of two populations. One recombines the best designs so far. The other begins around the most
   promising design but without it, and so may reach a better local optimum nearby.
3. With more effort, all that is repeated from other random numbers, and the results are recombined.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from study.base.arrays import Floats, PerDesign
from study.search.evolution import BATCH, MEMBERS, Start

AGREEMENT = 0.005  # of the cost. Two starts that end this close have found an equally good design.
ENOUGH_AGREEING = 3  # two starts often end in the same wrong local optimum, and three seldom do
# Generations for each variable, and their least and greatest number. More gain less than another start does.
_GENERATIONS = (8, 24, 80)
_FOLLOWING_SHARE = 0.7  # of those, for a population that begins among good designs
_RECOMBINED = 6  # designs; the worse ones would only be dropped
_RECOMBINING_SPREAD, _PERTURBING_SPREAD = 0.05, 0.1  # of each range: within a local optimum, and past it
_STRICT_PENALTY = 2.0  # a limit seldom costs more than this share of the cost for each share of itself
_SETTLED = 0.001  # of the cost. If every start ends this close to the best, there is nothing to follow up.
_GIVEN = 2**31  # in place of a repeat's number: designs from outside the search serve every repeat


def promise(cost: PerDesign, excess: PerDesign) -> Any:
    """About what a design would cost, were it brought within the limits."""
    return cost * (1 + _STRICT_PENALTY * excess)


@dataclass(frozen=True)
class Outcome:
    """The best design that one population analysed in full."""

    start: Start
    design: Floats
    cost: float
    excess: float  # over the worst limit, as a fraction; 0 within them all, and inf without any design
    penalty: float  # with which it ended

    @property
    def rank(self) -> tuple[float, float]:
        return self.excess, self.cost

    @property
    def promise(self) -> float:
        return promise(self.cost, self.excess)


@dataclass(frozen=True)
class Multistart:
    size: int  # variables
    identical_size: int  # the same with identical supports; 0 if there is no such design to look for
    seed: int
    effort: int = 1
    starts: int = 5
    identical_starts: int = 2
    rounds: int = 2

    @property
    def stages(self) -> int:
        return 1 + self.rounds + (self.effort > 1)

    def populations(self, stage: int, outcomes: Sequence[Outcome]) -> list[Start]:
        """Those of a stage, given the earlier stages' outcomes. They can run in any order, or all at once."""
        found = [outcome for outcome in outcomes if outcome.excess < np.inf]
        if stage > self.rounds:
            return self.follow_up(found, (self.effort, stage))[:1]
        populations = []
        for repeat in range(self.effort):
            earlier = [outcome for outcome in found if outcome.start.stream[1] in (repeat, _GIVEN)]
            if stage == 0:
                populations += self._first(repeat)
            elif not self._is_settled(earlier):
                populations += self.follow_up(earlier, (repeat, stage))
                if all(outcome.excess for outcome in earlier):
                    strict = Start((self.seed, repeat, stage, 2), generations(self.size), _STRICT_PENALTY)
                    populations.append(strict)
        return populations

    def _first(self, repeat: int) -> list[Start]:
        free = [Start((self.seed, repeat, 0, n), generations(self.size)) for n in range(self.starts)]
        identical = [
            Start((self.seed, repeat, 0, n, 1), generations(self.identical_size), identical=True)
            for n in range(self.identical_starts if self.identical_size else 0)
        ]
        return free + identical

    def _is_settled(self, outcomes: Sequence[Outcome]) -> bool:
        least = min((outcome.cost for outcome in outcomes if outcome.excess == 0), default=0.0)
        return 0 < self.starts <= agreeing(outcomes, least, _SETTLED)

    def follow_up(
        self, outcomes: Sequence[Outcome], stream: tuple[int, ...], others: Sequence[Floats] = ()
    ) -> list[Start]:
        """The two populations of a round. `others` are good designs of similar problems."""
        if not outcomes:
            return []
        best = sorted(outcomes, key=lambda outcome: outcome.rank)
        promising = min(outcomes, key=lambda outcome: outcome.promise)
        start = Start((self.seed, *stream, 0), round(_FOLLOWING_SHARE * generations(self.size)))
        recombining = replace(
            start,
            designs=np.array([*(outcome.design for outcome in best), *others][:_RECOMBINED]),
            spread=_RECOMBINING_SPREAD,
            penalty=min(best[0].penalty, _STRICT_PENALTY),
        )
        perturbing = replace(
            start,
            stream=(self.seed, *stream, 1),
            designs=promising.design[None],
            spread=_PERTURBING_SPREAD,
            penalty=min(promising.penalty, _STRICT_PENALTY),
            includes_designs=False,
        )
        return [recombining, perturbing]

    def most_designs(self, stage: int) -> int:
        """That a stage analyses, unless it finds no design within the limits."""
        if stage == 0:
            return sum(start.most_designs for start in self.populations(0, []))
        populations = 1 if stage > self.rounds else 2 * self.effort
        return populations * (MEMBERS + BATCH * round(_FOLLOWING_SHARE * generations(self.size)))


def given(designs: Floats) -> Start:
    """A population that only analyses these designs, so that later stages can build on them."""
    return Start((0, _GIVEN), 0, designs=designs)


def generations(size: int) -> int:
    return int(np.clip(_GENERATIONS[0] * size, *_GENERATIONS[1:]))


def independent(outcomes: Sequence[Outcome]) -> list[Outcome]:
    """Those of the starts that searched the whole problem, and knew nothing of each other."""
    return [outcome for outcome in outcomes if outcome.start.designs is None and not outcome.start.identical]


def agreeing(outcomes: Sequence[Outcome], cost: float, tolerance: float = AGREEMENT) -> int:
    """How many independent starts ended within the limits, and within `tolerance` of this cost."""
    return sum(
        outcome.excess == 0 and outcome.cost <= (1 + tolerance) * cost
        for outcome in independent(outcomes)
    )
