"""The default search: which populations it runs, stage by stage, and how far their agreement can be trusted.

1. Independent starts from all over the ranges, and a few in which all supports are identical.
2. Rounds of two populations. One recombines the best designs so far. The other begins around the most
   promising design but without it, and so may reach a better local optimum nearby. In the first round, a
   good design with identical supports is refined in place of that. And if the starts disagree, the first
   round makes two more of them in place of recombining. If they come to disagree only later, because a
   round has found a cheaper design, one more round is made.
3. With more effort, all that is repeated from other random numbers, and the results are recombined.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from study.base.arrays import Floats, PerDesign
from study.search.evolution import BATCH, LEAST_PENALTY, MEMBERS, Start

AGREEMENT = 0.005  # of the cost. Two starts that end this close have found an equally good design.
_ENOUGH_AGREEING = 5  # starts. So many are good evidence even if most others ended elsewhere.
# A start has 8 generations for each variable, from 24 to 70; more gain less than another start does.
# A large problem has at least 3 for each variable, or its population would not close in.
_GENERATIONS, _LARGE_GENERATIONS = (8, 24, 70), 3
_FOLLOWING_SHARE = 5 / 8  # of those, for a population that begins among good designs
_RECOMBINED, _NEAR = 6, 0.02  # designs, within this share of the best cost; others would only be dropped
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
    short_starts: int = 0  # further ones with identical supports, of half the length
    rounds: int = 2
    length: float = 1.0  # of its populations' runs, as a share of the usual

    @property
    def stages(self) -> int:
        return 2 + self.rounds + (self.effort > 1)  # with the starts, and a last round that is seldom made

    def generations(self, size: int) -> int:
        usual = np.clip(_GENERATIONS[0] * size, _GENERATIONS[1], self.length * _GENERATIONS[2])
        return round(max(usual, _LARGE_GENERATIONS * size))

    def populations(self, stage: int, outcomes: Sequence[Outcome]) -> list[Start]:
        """Those of a stage, given the earlier stages' outcomes. They can run in any order, or all at once."""
        found = [outcome for outcome in outcomes if outcome.excess < np.inf]
        if stage > self.rounds + 1:
            return self.follow_up(found, self.effort, stage)[:1]
        populations = []
        for repeat in range(self.effort):
            earlier = [outcome for outcome in found if outcome.start.stream[1] in (repeat, _GIVEN)]
            populations += self._round(earlier, repeat, stage) if stage else self._first(repeat)
        return populations

    def _round(self, earlier: Sequence[Outcome], repeat: int, stage: int) -> list[Start]:
        least = min((outcome.cost for outcome in earlier if outcome.excess == 0), default=0.0)
        agree = starts_agree(self.starts, agreeing(earlier, least))
        has_made_further_starts = len(independent(earlier)) > self.starts
        if agreeing(earlier, least, _SETTLED) >= self.starts:
            return []
        if stage > self.rounds and (agree or has_made_further_starts):
            return []
        following = self.follow_up(earlier, repeat, stage)
        if stage < self.rounds and not agree:
            following[:1] = self._further(repeat, stage, has_feasible=least > 0)
        return following

    def _first(self, repeat: int) -> list[Start]:
        free = [Start((self.seed, repeat, 0, n), self.generations(self.size)) for n in range(self.starts)]
        identical = [
            Start((self.seed, repeat, 0, n, 1), self.generations(self.identical_size), identical=True)
            for n in range(self.identical_starts if self.identical_size else 0)
        ]
        # The first keeps within the limits, and so ends precisely. The others may cross into narrow optima.
        identical[:1] = [replace(start, relaxed=False, penalty=_STRICT_PENALTY) for start in identical[:1]]
        # A narrow optimum is found by luck, so many short runs with a weak penalty find it most often.
        half = self.generations(self.identical_size) // 2
        short = [
            Start((self.seed, repeat, 0, n, 2), half, LEAST_PENALTY, identical=True)
            for n in range(self.short_starts if self.identical_size else 0)
        ]
        return free + identical + short

    def _further(self, repeat: int, stage: int, *, has_feasible: bool) -> list[Start]:
        """Two more starts. If no design within the limits is known, one of them puts the limits first."""
        first, second = (Start((self.seed, repeat, stage, n), self.generations(self.size)) for n in (2, 3))
        return [first, second if has_feasible else replace(second, penalty=_STRICT_PENALTY)]

    def follow_up(
        self, outcomes: Sequence[Outcome], repeat: int, stage: int, others: Sequence[Floats] = ()
    ) -> list[Start]:
        """The two populations of a round. `others` are good designs of similar problems."""
        if not outcomes:
            return []
        best, *rest = sorted(outcomes, key=lambda outcome: outcome.rank)
        near = [best, *(outcome for outcome in rest if outcome.promise <= (1 + _NEAR) * best.promise)]
        promising = min(outcomes, key=lambda outcome: outcome.promise)
        generations = round(_FOLLOWING_SHARE * self.generations(self.size))
        designs = np.array([*(outcome.design for outcome in near), *others][:_RECOMBINED])
        recombining = Start((self.seed, repeat, stage, 0), generations, _STRICT_PENALTY, relaxed=False)
        recombining = replace(recombining, designs=designs, spread=_RECOMBINING_SPREAD)
        second = replace(recombining, stream=(self.seed, repeat, stage, 1))
        identical = next((outcome for outcome in near if outcome.start.identical), None)
        if identical and stage == 1:  # a cheaper design often lies close by, with nearly identical supports
            return [recombining, replace(second, designs=identical.design[None])]
        perturbing = replace(second, designs=promising.design[None], includes_designs=False, relaxed=True)
        penalty = min(promising.penalty, _STRICT_PENALTY)
        return [recombining, replace(perturbing, spread=_PERTURBING_SPREAD, penalty=penalty)]

    def usual_designs(self, stage: int) -> float:
        """That a stage analyses, as far as can be said before the earlier stages have run."""
        if stage == 0:
            return sum(start.most_designs for start in self.populations(0, []))
        populations = 2 * self.effort if stage <= self.rounds else int(stage + 1 == self.stages)
        return populations * (MEMBERS + BATCH * _FOLLOWING_SHARE * self.generations(self.size))


def given(designs: Floats) -> Start:
    """A population that only analyses these designs, so that later stages can build on them."""
    return Start((0, _GIVEN), 0, designs=designs)


def starts_agree(starts: int, agreeing_starts: int) -> bool:
    """Whether enough of them reached the best cost for a cheaper design to be unlikely."""
    return 2 * agreeing_starts > starts or agreeing_starts >= _ENOUGH_AGREEING


def independent(outcomes: Sequence[Outcome]) -> list[Outcome]:
    """Those of the starts that searched the whole problem, and knew nothing of each other."""
    return [outcome for outcome in outcomes if outcome.start.designs is None and not outcome.start.identical]


def agreeing(outcomes: Sequence[Outcome], cost: float, tolerance: float = AGREEMENT) -> int:
    """How many independent starts ended within the limits, and within `tolerance` of this cost."""
    return sum(
        outcome.excess == 0 and outcome.cost <= (1 + tolerance) * cost for outcome in independent(outcomes)
    )
