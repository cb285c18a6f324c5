"""Branch and bound against trying every combination."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from study.structure.rubber import RubberBearing, RubberRules
from study.studies.load_sharing import bounding, goals, menus, method, solving
from study.studies.load_sharing.method import Seismicity, StaticModel, Substructures, Support, Weights, assess
from study.studies.load_sharing.solving import Solver


def random_problem(seed):
    """Two to five supports on any branch of any khc, with piers that may outweigh their share of the deck."""
    random = np.random.default_rng(seed)
    count = int(random.integers(2, 6))
    pairs = int(40_000 ** (1 / count))
    weight = math.exp(random.uniform(math.log(1500), math.log(30_000)))
    supports, tightness = [], random.choice([1.0, 1.0, 0.25])
    for _ in range(count):
        piers = int(random.integers(1, 4))
        a, b = random.uniform(0.4, 0.7, (2, pairs // piers))
        layers = random.integers(1, 17, len(a))
        pads = method.rubber_bearings(
            3, a, b, 0.02, 0.02 * layers, random.uniform(600, 1200, len(a)), RubberRules()
        )
        ranges = ((5e-6, 3e-5), (1, 8), (1500, 9000), (300, 4000))
        below = Substructures(*(random.uniform(*own, piers) for own in ranges))
        below = below if piers > 1 else method.abutment(3.0)
        limit = random.uniform(0.15, 0.7) * tightness
        supports.append(Support(int(random.integers(1, 3)), weight / 4, pads, below, limit, 2.5, 8000.0))
    seismicity = Seismicity(int(random.integers(1, 4)), random.choice([1.0, 0.7]), 0.6, 0.4)
    leeway = np.where(random.random((count, 5)) < 0.15, np.inf, 1.0)
    return StaticModel(weight, seismicity, supports, random.dirichlet(np.full(count, 4.0)), leeway)


def every_design(static):
    sizes = [len(own) for s in static.supports for own in (s.bearings.area, s.substructures.ductility)]
    return np.indices(sizes).reshape(len(sizes), -1).T.reshape(-1, len(static.supports), 2)


def objective(static, assessed, weights):
    return weights.objective(assessed.khc, assessed.squared_error, len(static.supports))


def test_optimum_trade_off_and_blame_agree_with_trying_every_combination(monkeypatch):
    monkeypatch.setattr(bounding, "_FEW", 8)  # so that the bounds do the work
    outcomes = []
    for seed in range(30):
        static = random_problem(seed)
        everything, solver = assess(static, every_design(static)), Solver(static)
        outcomes.append(everything.feasible.any())
        for weights in (Weights(0.2, 0.8), Weights(0.999, 0.001), Weights(0.0, 1.0)):
            solution = solver.optimum(weights)
            found = assess(static, solution.design[None])
            assert solution.complete and found.feasible[0] == outcomes[-1], seed
            if outcomes[-1]:
                least = objective(static, everything, weights)[everything.feasible].min()
                assert objective(static, found, weights)[0] == pytest.approx(least, rel=1e-12), seed
        if outcomes[-1]:
            check_trade_off(static, everything, assess(static, solver.trade_off))
        else:
            # No design breaks only some of those that are blamed.
            broken, blamed = everything.excess > 0, found.excess[0] > 0
            within = broken[~(broken & ~blamed).any(axis=(1, 2))]
            assert (within == blamed).all(), seed
    assert 15 < sum(outcomes) < 28


def check_trade_off(static, everything, front):
    def rms(assessed):
        return np.sqrt(assessed.squared_error / len(static.supports))

    assert front.feasible.all() and (np.diff(front.khc) > 0).all() and (np.diff(rms(front)) < 0).all()
    khc, error = everything.khc[everything.feasible, None], rms(everything)[everything.feasible, None]
    as_low = front.khc <= khc * (1 + goals.KHC_STEP) ** 2
    as_close = rms(front) <= error / (1 - goals.ERROR_PART) ** 2 + 2 * goals.ERROR_STEP
    assert (as_low & as_close).any(axis=1).all()


def test_a_search_that_is_cut_short_says_so_and_its_bound_holds(monkeypatch):
    monkeypatch.setattr(bounding, "_FEW", 1)
    monkeypatch.setattr(solving, "MOST_REGIONS", 6)
    weights, cut_short = Weights(0.5, 0.5), 0
    for seed in range(20):
        static = random_problem(seed)
        solution, everything = Solver(static).optimum(weights), assess(static, every_design(static))
        if solution.lower_bound is not None:
            assert solution.lower_bound <= objective(static, everything, weights)[everything.feasible].min()
            cut_short += not solution.complete
    assert cut_short >= 3


def test_thinning_the_menus_hardly_changes_the_optimum(monkeypatch):
    sides = np.arange(0.4, 0.71, 0.04)
    a, b, te, layers = np.array(list(itertools.product(sides, sides, [0.012, 0.02, 0.03], range(1, 17)))).T
    pads = method.rubber_bearings(3, a, b, te, te * layers, 1000.0, RubberRules())
    random = np.random.default_rng(0)
    ranges = ((1e-5, 2e-5), (2, 7), (2500, 5000), (1900, 2000))
    below = Substructures(*(random.uniform(*own, 60) for own in ranges))
    pier = Support(1, 6000.0, pads, below, 0.4, 2.5, 8000.0)
    supports = [replace(pier, deck_load=3000.0, substructures=method.abutment(3.0)), pier, pier]
    static = StaticModel(
        18e3, Seismicity(2, 1, 0.6, 0.4), supports, np.array([0.1, 0.4, 0.5]), np.ones((3, 5))
    )
    weights, objectives = Weights(0.8, 0.2), {}
    for most in (100, 10**9):
        monkeypatch.setattr(menus, "MOST_PAIRS", most)
        solver = Solver(static)
        found = assess(static, solver.optimum(weights).design[None])
        objectives[solver.thinned] = objective(static, found, weights)[0]
    assert objectives[False] <= objectives[True] < objectives[False] * (1 + 2e-4)


def test_many_bearings_at_once_are_each_the_single_bearing():
    a, b, te, layers, modulus = np.array([[0.46, 0.62, 0.012, 11, 980], [0.7, 0.4, 0.04, 2, 590]]).T
    many = method.rubber_bearings(3, a, b, te, te * layers, modulus, RubberRules())
    for n in range(2):
        one = RubberBearing(a[n], b[n], te[n] * layers[n], modulus[n], 3, te[n])
        for name in ("area", "height", "stiffness", "buckling_stress"):
            assert getattr(many, name)[n] == pytest.approx(getattr(one, name), rel=1e-14)
