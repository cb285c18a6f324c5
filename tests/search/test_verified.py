"""The default search on problems whose optima are known in closed form."""

from dataclasses import dataclass

import numpy as np
import pytest

from study.search.problem import Observed, Space
from study.search.verified import BRIEF, THOROUGH, polish, search

WEIGHTS = np.array([61.0, 37, 19, 7, 1])
OPTIMUM = WEIGHTS**0.25 * (WEIGHTS**0.25).sum() ** (1 / 3)


@dataclass
class Cantilever:
    """Svanberg's: least weight under a limit on deflection."""

    limits: np.ndarray
    fails_above: float = np.inf
    space = Space(np.ones(5), np.full(5, 10.0), ("side",) * 5)

    def respond(self, designs):
        deflections = (WEIGHTS / designs**3).sum(axis=1, keepdims=True)
        return np.where(designs[:, :1] > self.fails_above, np.nan, deflections)

    def cost_lines(self, designs, responses):
        return designs.sum(axis=1), np.zeros((len(designs), 0, 4))


def run(problem, steps):
    asked = [next(steps)]
    try:
        while True:
            labels = [design.tobytes().hex() for design in asked[-1]]
            asked.append(steps.send(Observed(problem.respond(asked[-1]), labels)))
    except StopIteration as end:
        return end.value, np.vstack(asked)


@pytest.mark.parametrize(("effort", "seed"), [(THOROUGH, 0), (BRIEF, 1), (BRIEF, 2)])
def test_it_ends_on_an_analysed_design_at_the_optimum(effort, seed):
    problem = Cantilever(np.ones(1))
    found, asked = run(problem, search(problem, seed, effort))
    assert problem.respond(found.design[None])[0, 0] <= 1
    assert found.design.sum() == pytest.approx(OPTIMUM.sum(), rel=5e-4)
    assert (asked == found.design).all(axis=1).any()
    assert len(asked) <= effort.most_designs(problem.space)


def test_it_steps_round_failed_analyses():
    problem = Cantilever(np.ones(1), fails_above=6.5)
    found, _ = run(problem, search(problem, 0, BRIEF))
    assert found.design.sum() == pytest.approx(OPTIMUM.sum(), rel=1e-3)


def test_limits_out_of_reach_give_the_nearest_design():
    problem = Cantilever(np.array([0.01]))
    found, _ = run(problem, search(problem, 0, BRIEF))
    assert found.design == pytest.approx(np.full(5, 10.0), rel=1e-3)


def test_a_surrogate_s_error_is_on_designs_outside_its_fit():
    problem = Cantilever(np.ones(1))
    found, _ = run(problem, polish(problem, np.full(5, 6.0)))
    first = found.surrogates[0]
    assert len(first.training) == 6 and len(first.observed) > 0
    assert 1e-6 < first.errors()[0] <= first.errors()[1] < 0.2
