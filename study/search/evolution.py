"""One population of differential evolution, whose trials are screened on a surrogate.

In each generation the members breed many trials. A surrogate guesses their responses, while their costs and
limits are exact. Only the most promising are analysed, and only an analysed trial can replace its parent.
"""

from collections.abc import Generator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from study.base.arrays import Floats, Ints
from study.search.archive import Archive
from study.search.encoding import Encoding
from study.search.fidelity import Correction
from study.search.problem import Assessed, Observed, Problem, Request
from study.search.sampling import sobol
from study.search.saving import prefixed, under

BATCH = 16  # designs analysed in a generation, at most. Larger batches would learn less from each other.
_LEAST_BATCH = 4  # even if fewer promise to gain, since the surrogate may be wrong. They fill a register.
_TRIALS = 192  # bred in a generation. More would cost as much time as the analyses that they save.
MEMBERS = 48  # at first. They shrink to one batch, which turns from exploring to refining.
_LEADERS = 0.25  # of the members. Trials head for one of these, not all for the best.
_SCALES = (0.4, 0.9)  # the usual range of differential evolution's F
_CROSSOVER, _DISCRETE_CROSSOVER = 0.9, 0.3  # ranges move together; options often improve one at a time
# The merit is log(cost) + penalty · Σ log(utilisation over 1). The penalty adapts so that the best member
# stays about `_FIRST_EXCESS` outside the limits at first, since cheap optima lie behind such barriers.
_FIRST_EXCESS = 0.1
_RELAXED_SHARE = 0.75  # of the generations, over which that allowance shrinks to nothing
LEAST_PENALTY, _FIRST_PENALTY, _GREATEST_PENALTY = 0.2, 0.4, 100.0  # from a nearly free limit to a wall
_PENALTY_FACTOR = 1.1  # a generation. A faster rise drives the members into the widest valley, not the best.
_PATIENCE, _GAIN = 12, 1e-4  # it ends once so many generations gain less than this share of the cost
_STATE = ("generation", "penalty", "positions", "members", "terms", "least_costs")


@dataclass(frozen=True, eq=False)
class Start:
    """How a population begins: all over the ranges, or else around the given `designs`."""

    stream: tuple[int, ...]  # seeds its random numbers
    generations: int
    penalty: float = _FIRST_PENALTY
    relaxed: bool = True  # whether it may lie outside the limits at first
    identical: bool = False  # whether all supports are kept identical
    designs: Floats | None = None
    spread: float = 0.0  # of the members around those designs, as a share of each range
    includes_designs: bool = True  # whether they are members themselves

    @property
    def members(self) -> int:
        """A short run has fewer, or they would not close in."""
        return min(MEMBERS, self.generations)

    @property
    def first_designs(self) -> int:
        """A start from nothing takes the better half of what it first analyses."""
        return 2 * self.members if self.designs is None else max(self.members, len(self.designs))

    @property
    def most_designs(self) -> int:
        return self.first_designs + BATCH * self.generations


class Evolution:
    """A search that advances by `step`. Between two steps, `state` is all that it needs to go on."""

    def __init__(
        self, problem: Problem, encoding: Encoding, start: Start, low_fidelity_share: float = 1.0
    ) -> None:
        """A low-fidelity analysis takes `low_fidelity_share` of a full one's time. At 1 there is none."""
        self.problem, self.encoding, self.start = problem, encoding, start
        self.archive = Archive()  # what the population has analysed
        self.correction = Correction(low_fidelity_share) if low_fidelity_share < 1 else None
        self.generation, self.penalty, self.is_finished = 0, start.penalty, False
        self.positions = np.empty((0, encoding.size))  # of the members
        self.members: Ints = np.empty(0, dtype=np.int64)  # their rows in the archive
        self.terms = np.empty((0, 2))  # their log cost and their summed excess
        self.least_costs = np.empty(0)  # log, of the members within the limits, after each generation

    @property
    def fully_analysed(self) -> Archive:
        return self.correction.archive if self.correction else self.archive

    def state(self) -> dict[str, Any]:
        """Numbers and arrays by name."""
        state = {name: getattr(self, name) for name in _STATE} | prefixed("archive", vars(self.archive))
        return state | (prefixed("correction", self.correction.state()) if self.correction else {})

    def restore(self, state: Mapping[str, Any]) -> None:
        vars(self).update({name: state[name] for name in _STATE})
        self.archive = Archive(**under("archive", state))
        if self.correction:
            self.correction.restore(under("correction", state))

    def step(self) -> Generator[Request, Observed, None]:
        random = np.random.default_rng([self.generation, *self.start.stream])
        before = len(self.archive)
        if self.generation == 0:
            yield from self._populate(random)
        else:
            yield from self._breed(random)
        self.generation += 1
        analysed = len(self.archive) - before
        self.is_finished = self.generation > self.start.generations or not analysed or self._has_stalled()
        if self.correction and len(self.archive) and self.correction.is_due(analysed, self.is_finished):
            rows = np.union1d(self.archive.recent(), self.members[np.isfinite(self.terms[:, 0])])
            # At the end, it goes on for as long as full analyses find better designs.
            while (yield from self.correction.update(self.problem, self.archive, rows, self.penalty)):
                if not self.is_finished:
                    break
            self.terms = self._assess(self.members).terms
        self._adapt_penalty()

    def _merits(self, terms: Floats) -> Floats:
        return terms[:, 0] + self.penalty * terms[:, 1]

    def _corrected(self, positions: Floats, responses: Floats) -> Floats:
        return responses * self.correction(positions) if self.correction else responses

    def _assess(self, rows: Ints) -> Assessed:
        responses = self._corrected(self.archive.positions[rows], self.archive.responses[rows])
        return self.problem.assess(self.archive.designs[rows], responses)

    def _analyse(
        self, positions: Floats, predicted: Floats | None = None
    ) -> Generator[Request, Observed, Ints]:
        designs = self.encoding.designs(positions)
        observed = yield Request(designs, low_fidelity=self.correction is not None)
        return self.archive.add(self.encoding.centred(positions), designs, observed, predicted)

    def _populate(self, random: np.random.Generator) -> Generator[Request, Observed, None]:
        start, size = self.start, self.encoding.size
        if start.designs is None:
            positions = sobol(size, _TRIALS * BATCH, int(random.integers(2**31)))
        else:
            given = self.encoding.positions(start.designs)
            moves = random.normal(0, start.spread, (_TRIALS, size)) + self._option_steps(random, _TRIALS)
            around = (given[np.arange(_TRIALS) % len(given)] + moves).clip(0, 1)
            positions = np.vstack([given, around]) if start.includes_designs else around
        distinct = positions[self.archive.unseen(self.encoding.designs(positions))]
        positions = self._first_buildable(distinct, start.first_designs)
        if len(positions):
            rows = yield from self._analyse(positions)
            self.positions, self.members, self.terms = positions, rows, self._assess(rows).terms

    def _first_buildable(self, positions: Floats, count: int) -> Floats:
        """It tries them a few at a time, since building a new member can take longer than an analysis."""
        kept = positions[:0]
        for first in range(0, len(positions), count):
            some = positions[first : first + count]
            kept = np.vstack([kept, some[self.problem.can_build(self.encoding.designs(some))]])
            if len(kept) >= count:
                break
        return kept[:count]

    def _option_steps(self, random: np.random.Generator, count: int) -> Floats:
        """About one discrete variable of each design moves to a neighbouring option."""
        shape = (count, self.encoding.size)
        moved = random.random(shape) < 1 / self.encoding.size
        return moved * random.choice([-1, 1], shape) * self.encoding.steps

    def _trials(self, random: np.random.Generator, parents: Ints) -> Floats:
        """By current-to-pbest/1 with binomial crossover (Zhang and Sanderson's JADE). The best come first."""
        members, count = self.positions, len(parents)
        leaders = random.integers(1 + int(_LEADERS * len(members)), size=count)
        first, second = random.integers(len(members), size=(2, count))
        moves = members[leaders] - members[parents] + members[first] - members[second]
        moves *= random.uniform(*_SCALES, (count, 1))
        rates = [_CROSSOVER, _DISCRETE_CROSSOVER] if self.encoding.discrete else [_CROSSOVER]
        moves *= random.random(moves.shape) < random.choice(rates, (count, 1))
        return (members[parents] + moves + self._option_steps(random, count)).clip(0, 1)

    def _breed(self, random: np.random.Generator) -> Generator[Request, Observed, None]:
        count = round(np.interp(self.generation, [0, self.start.generations], [self.start.members, BATCH]))
        kept = np.argsort(self._merits(self.terms), kind="stable")[:count]
        self.positions, self.members, self.terms = self.positions[kept], self.members[kept], self.terms[kept]

        parents = np.arange(_TRIALS) % len(kept)
        trials = self._trials(random, parents)
        designs = self.encoding.designs(trials)
        new = self.archive.unseen(designs)
        if not len(new) or not (surrogate := self.archive.surrogate()):
            return
        parents, trials, centred = parents[new], trials[new], self.encoding.centred(trials[new])
        predicted = np.exp(surrogate(centred))
        merits = self._merits(self.problem.assess(designs[new], self._corrected(centred, predicted)).terms)
        chosen = _most_promising(parents, merits, self._merits(self.terms))
        if not len(chosen):
            return
        rows = yield from self._analyse(trials[chosen], predicted[chosen])
        terms, parents = self._assess(rows).terms, parents[chosen]
        won = self._merits(terms) <= self._merits(self.terms[parents])
        self.positions[parents[won]] = trials[chosen[won]]
        self.members[parents[won]], self.terms[parents[won]] = rows[won], terms[won]

    def _has_stalled(self) -> bool:
        least = self.terms[self.terms[:, 1] == 0, 0].min(initial=np.inf)
        self.least_costs = np.append(self.least_costs, least)
        recent, merits = self.least_costs[-1 - _PATIENCE :], self._merits(self.terms)
        if len(recent) <= _PATIENCE or not np.isfinite(recent).all():
            return False
        # A design that was given to it can stay the best for long, while the other members catch up.
        has_closed_in = least - _GAIN < merits.min() and np.median(merits) < least + _PATIENCE * _GAIN
        return bool(has_closed_in and np.ptp(recent) < _GAIN)

    def _adapt_penalty(self) -> None:
        if self.is_finished:
            return
        left = max(0.0, 1 - self.generation / (_RELAXED_SHARE * self.start.generations))
        allowed = _FIRST_EXCESS * left**2 if self.start.relaxed else 0.0
        is_outside = self.terms[self._merits(self.terms).argmin(), 1] > allowed
        penalty = self.penalty * _PENALTY_FACTOR if is_outside else self.penalty / _PENALTY_FACTOR
        self.penalty = float(np.clip(penalty, LEAST_PENALTY, _GREATEST_PENALTY))


def _most_promising(parents: Ints, merits: Floats, parents_merits: Floats) -> Ints:
    """Each parent's best trial; and of those, the ones that promise to gain most on their parents."""
    ranked = np.argsort(merits, kind="stable")
    best = ranked[np.unique(parents[ranked], return_index=True)[1]]
    best = best[np.isfinite(merits[best])]
    losses = merits[best] - parents_merits[parents[best]]
    return best[np.argsort(losses, kind="stable")[: np.clip((losses < 0).sum(), _LEAST_BATCH, BATCH)]]
