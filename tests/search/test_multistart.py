"""The default search on problems whose optima are known in closed form, or by trying every design."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pytest

from study.search.encoding import DiscreteVariable, Encoding
from study.search.evolution import Evolution, Start
from study.search.multistart import Multistart, Outcome, agreeing, independent, starts_agree
from study.search.problem import Assessed, Observed, Space, ranked
from study.search.saving import from_bytes, to_bytes

WEIGHTS = np.array([61.0, 37, 19, 7, 1])
OPTIMUM = (WEIGHTS**0.25 * (WEIGHTS**0.25).sum() ** (1 / 3)).sum()
SIDES = np.arange(2, 7.1, 0.5)
RANGES = Encoding.of(Space(np.ones(5), np.full(5, 10.0), ("side",) * 5), [])


def stepped(columns):
    return Encoding.of(RANGES.space, [DiscreteVariable([column], SIDES[:, None]) for column in columns])


@dataclass
class Cantilever:
    """Svanberg's: least weight under a limit on deflection."""

    limit: float = 1.0
    fails_above: float = np.inf
    buildable_to: float = np.inf

    def respond(self, designs, low_fidelity=False):
        assert self.can_build(designs).all()
        # The low fidelity is 10% to 30% out, and has its own optimum elsewhere.
        weights = WEIGHTS * [0.7, 0.9, 0.8, 0.9, 0.7] if low_fidelity else WEIGHTS
        deflections = (weights / designs**3).sum(axis=1, keepdims=True)
        return np.where(designs[:, :1] > self.fails_above, np.nan, deflections)

    def can_build(self, designs):
        return designs[:, 1] <= self.buildable_to

    def assess(self, designs, responses):
        return Assessed(
            np.where(self.can_build(designs), designs.sum(axis=1), np.nan), responses / self.limit
        )


class TwoOptima:
    """The better lies where the supports differ, and no slope leads there from identical ones."""

    encoding = Encoding.of(Space(np.zeros(4), np.ones(4), ("qd", "k2") * 2), [])

    def respond(self, designs, low_fidelity=False):
        identical, unequal = (((designs - at) ** 2).sum(axis=1) for at in (0.5, [0.9, 0.1, 0.1, 0.9]))
        return np.minimum(1.2 + identical, 1 + unequal)[:, None]

    def can_build(self, designs):
        return np.ones(len(designs), dtype=bool)

    def assess(self, designs, responses):
        return Assessed(responses[:, 0], np.empty((len(designs), 0)))


def evolve(problem, encoding, start, share=1.0, saving=False):
    evolution = Evolution(problem, encoding, start, share)
    while not evolution.is_finished:
        if saving and evolution.generation:
            saved, evolution = to_bytes(evolution.state()), Evolution(problem, encoding, start, share)
            evolution.restore(from_bytes(saved))
        step = evolution.step()
        request = next(step, None)
        while request:
            responses = problem.respond(request.designs, request.low_fidelity)
            try:
                request = step.send(Observed(responses, ["model"] * len(responses)))
            except StopIteration:
                request = None
    return evolution


def outcome_of(problem, evolution):
    archive = evolution.fully_analysed
    assessed = problem.assess(archive.designs, archive.responses)
    best = ranked(assessed.costs, assessed.excess)[0]
    figures = assessed.costs[best], assessed.excess[best], evolution.penalty
    return Outcome(evolution.start, archive.designs[best], *figures)


def search(problem, encoding, groups=(), share=1.0, **options):
    tied, outcomes = encoding.tied(groups), []
    plan = Multistart(encoding.size, tied.size if groups else 0, 0, **options)
    for stage in range(plan.stages):
        for start in plan.populations(stage, list(outcomes)):
            evolution = evolve(problem, tied if start.identical else encoding, start, share)
            outcomes.append(outcome_of(problem, evolution))
    return min(outcomes, key=lambda outcome: outcome.rank), outcomes


@pytest.mark.parametrize("problem", [Cantilever(), Cantilever(fails_above=6.5, buildable_to=6)])
def test_ranges_reach_the_closed_form_beside_designs_that_fail_or_cannot_be_built(problem):
    best, outcomes = search(problem, RANGES)
    assert problem.respond(best.design[None])[0, 0] <= 1 and OPTIMUM <= best.cost < 1.0005 * OPTIMUM
    assert agreeing(outcomes, best.cost) == len(independent(outcomes)) == 5


def test_steps_reach_the_best_of_every_combination():
    every = np.array(list(product(SIDES, repeat=5)))
    least = every[Cantilever().respond(every)[:, 0] <= 1].sum(axis=1).min()
    best, _ = search(Cantilever(), stepped(range(5)))
    assert (best.cost, best.excess) == (least, 0) and np.isin(best.design, SIDES).all()


def test_a_mix_reaches_the_closed_form_of_its_best_combination():
    pairs = np.array(list(product(SIDES, repeat=2)))
    left = 1 - (WEIGHTS[:2] / pairs**3).sum(axis=1)
    least = (
        pairs.sum(axis=1)[left > 0] + (WEIGHTS[2:] ** 0.25).sum() ** (4 / 3) / np.cbrt(left[left > 0])
    ).min()
    best, _ = search(Cantilever(), stepped([0, 1]))
    assert best.excess == 0 and least <= best.cost < 1.0005 * least


def test_a_low_fidelity_is_corrected_and_only_full_analyses_are_reported():
    best, _ = search(Cantilever(), RANGES, share=0.1, starts=3, rounds=1)
    assert Cantilever().respond(best.design[None])[0, 0] <= 1 and best.cost < 1.002 * OPTIMUM


def test_it_finds_an_optimum_far_from_every_design_with_identical_supports():
    best, outcomes = search(TwoOptima(), TwoOptima.encoding, [[0, 2], [1, 3]])
    assert best.cost == pytest.approx(1, rel=1e-3)
    for outcome in (outcome for outcome in outcomes if outcome.start.identical):
        assert outcome.cost == pytest.approx(1.2, rel=1e-3) and outcome.design[0] == outcome.design[2]


def test_limits_out_of_reach_give_the_nearest_design_after_further_starts():
    best, outcomes = search(Cantilever(limit=0.01), RANGES)
    assert best.design == pytest.approx(np.full(5, 10.0), rel=1e-3) and best.excess > 0
    assert len(independent(outcomes)) == 7 and agreeing(outcomes, best.cost) == 0


def test_more_effort_repeats_every_population_of_less_effort():
    def made(outcomes):
        return {(outcome.start.stream, outcome.design.tobytes()) for outcome in outcomes}

    (_, once), (_, twice) = (search(Cantilever(), stepped(range(4)), effort=n, starts=2) for n in (1, 2))
    assert made(once) < made(twice) and len(independent(twice)) >= len(independent(once)) + 2


@pytest.mark.parametrize("share", [1.0, 0.1])
def test_a_population_that_is_saved_at_every_step_ends_on_the_same_bits(share):
    problem, start = Cantilever(fails_above=6.5), Start((0,), 30)
    unbroken, in_pieces = (evolve(problem, stepped([0]), start, share, saving) for saving in (False, True))
    assert len(unbroken.archive) <= start.most_designs
    assert len(np.unique(unbroken.archive.designs, axis=0)) == len(unbroken.archive)
    for name, value in unbroken.state().items():
        np.testing.assert_array_equal(in_pieces.state()[name], value, name)


def test_given_designs_are_analysed_exactly_as_they_are():
    designs = np.array([[6.5, 5.31234, 4.4, 3.5, 2.15], [2, 1, 10, 3, 9.99999]])
    evolution = evolve(Cantilever(), stepped([0]), replace(Start((0,), 0), designs=designs))
    assert np.array_equal(evolution.archive.designs, designs)


@pytest.mark.parametrize(
    ("starts", "agree", "enough"), [(5, 3, True), (5, 2, False), (7, 3, False), (20, 5, True)]
)
def test_most_starts_or_five_of_them_must_agree(starts, agree, enough):
    assert starts_agree(starts, agree) is enough
