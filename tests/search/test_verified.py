"""The default search on problems whose optima are known in closed form."""

from dataclasses import dataclass

import numpy as np
import pytest

from study.search import sampling
from study.search.course import Course
from study.search.problem import Observed, Space
from study.search.saving import from_bytes, to_bytes
from study.search.verified import BRIEF, GLANCE, THOROUGH, WIDE_GLANCE, polish, search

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


@dataclass
class TwoValleys:
    """The deeper lies where the supports differ, and no slope leads there from a design with all alike."""

    limits = np.array([np.inf, 1.0])
    space = Space(np.zeros(8), np.ones(8), ("qd", "k2") * 4)
    deepest = np.array([0.9, 0.1, 0.1, 0.9, 0.5, 0.5, 0.5, 0.5])

    def respond(self, designs):
        alike, unlike = (((designs - floor) ** 2).sum(axis=1) for floor in (0.5, self.deepest))
        return np.column_stack([np.minimum(1.2 + alike, 1 + unlike), 0.5 + designs[:, 0] / 2])

    def cost_lines(self, designs, responses):
        return responses[:, 0], np.zeros((len(designs), 0, 4))


def run(problem, steps, begin_again=None):
    course, asked = Course(steps), []
    while not course.found:
        asked.append(course.asked)
        course.tell(Observed(problem.respond(asked[-1]), [design.tobytes().hex() for design in asked[-1]]))
        if begin_again and course.is_between_steps and not course.found:
            course = Course(begin_again(), from_bytes(to_bytes(course.state)))
    return course.found, np.vstack(asked)


@pytest.mark.parametrize("effort", [BRIEF, THOROUGH])
def test_a_search_that_is_saved_at_every_step_asks_for_nothing_again_and_ends_on_the_same_bits(effort):
    problem = Cantilever(np.ones(1), fails_above=6.5)
    unbroken, asked = run(problem, search(problem, 0, effort))
    found, in_pieces = run(problem, search(problem, 0, effort), lambda: search(problem, 0, effort))
    assert np.array_equal(in_pieces, asked) and found.history == unbroken.history
    assert to_bytes(found.surrogates) == to_bytes(unbroken.surrogates)


@pytest.mark.parametrize(
    ("dimensions", "count", "seed"), [(1, 1, 0), (4, 128, 1), (12, 1000, 7), (300, 33, 2**31)]
)
def test_sobol_points_are_scipy_s(dimensions, count, seed, monkeypatch):
    ours = sampling.sobol(dimensions, count, seed)
    assert sampling._scipy_table() is not None
    monkeypatch.setattr(sampling, "_scipy_table", lambda: None)
    assert np.array_equal(ours, sampling.sobol(dimensions, count, seed))


@pytest.mark.parametrize(("effort", "seed"), [(THOROUGH, 0), (BRIEF, 1), (BRIEF, 2)])
def test_it_ends_on_an_analysed_design_at_the_optimum(effort, seed):
    problem = Cantilever(np.ones(1))
    found, asked = run(problem, search(problem, seed, effort))
    assert problem.respond(found.design[None])[0, 0] <= 1
    assert found.design.sum() == pytest.approx(OPTIMUM.sum(), rel=5e-4)
    assert (asked == found.design).all(axis=1).any()
    assert len(np.unique(asked, axis=0)) <= effort.most_designs(problem.space)


@pytest.mark.parametrize(("effort", "least"), [(GLANCE, 1.2), (WIDE_GLANCE, 1.0), (THOROUGH, 1.0)])
def test_scouts_find_a_valley_that_holds_no_design_with_the_supports_alike(effort, least):
    problem = TwoValleys()
    found, _ = run(problem, search(problem, 0, effort))
    assert problem.respond(found.design[None])[0, 0] == pytest.approx(least, rel=2e-3)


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
