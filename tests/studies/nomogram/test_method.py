import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from study.base.errors import InputError
from study.studies.nomogram.check_method import read_nomogram
from study.studies.nomogram.costs import Costs, damage_levels
from study.studies.nomogram.method import (
    Optimum,
    cost_curve,
    least_cost,
    required_khy,
    resampled_probabilities,
)

COSTS = Costs()


def test_expected_cost_worked_by_hand():
    # T = 1 s and μM = 2.5, so that equation 2 is its quadratic alone; μN = 3.75; a loss is 30 C_RE0.
    #            C_I        level 2   level 3   level 4      (thousand yen)
    # khy 0.5    24,972.75    927.5   2,546.25  249,727.5
    # khy 1.0    67,091     2,700     7,238     670,910
    responses = np.array([[0.9, 2.0, 3.0, 9.0], [0.4, 1.0, 1.5, 3.75]])
    curve = cost_curve(
        1.0, 2.5, np.array([0.5, 1.0]), responses, np.array([0.4, 0.2, 0.05, 0.01]), COSTS, 1.5
    )
    weak = 24_972.75 + 30 * (0.2 * 927.5 + 0.05 * 2_546.25 + 0.01 * 249_727.5)
    strong = 67_091 + 30 * (0.05 * 2_700 + 0.01 * 7_238)
    assert (weak, strong) == pytest.approx((109_275.375, 73_312.4))
    assert curve.total_cost == pytest.approx([1000 * weak, 1000 * strong])
    assert (
        pytest.approx(np.array([[0.74, 0.2, 0.05, 0.01], [0.94, 0.05, 0.01, 0]]))
        == curve.damage_probabilities.T
    )
    best = least_cost(curve, COSTS)
    assert (best.khy, best.edge, best.extrapolated, best.scatter_low) == (1.0, "upper", False, None)


def test_the_initial_cost_follows_period_and_ductility():
    assert COSTS.initial_cost(1.0, 4.0, 5.0) == pytest.approx(67_091_000 / 8 * 1.12)


def test_a_bound_belongs_to_the_lighter_damage():
    assert damage_levels(np.array([1, 1.01, 4, 4.01, 6, 6.01]), 4, 1.5).tolist() == [1, 2, 2, 3, 3, 4]
    assert damage_levels(np.array([1, 1.01, 1.51]), 1, 1.5).tolist() == [1, 3, 4]


def test_the_optimum_and_its_band_meet_a_closed_form():
    # With C_I = khy, a loss of 1 and P(yield) = 0.04 / khy, TC = khy + 0.04 / khy: least at 0.2.
    costs = Costs(initial=(0, 1, 0), level2_repair=(0, 0, 1), ductility_factor=0, scale=1, b=1, k=0)
    khy, strengths = np.linspace(0.1, 0.4, 301), 0.04 / np.linspace(0.0001, 0.9999, 5000)
    responses = np.where(strengths > khy[:, None], 1.5, 0.5)
    best = least_cost(cost_curve(1, 2, khy, responses, np.full(5000, 1 / 5000), costs, 1.5), costs)
    half = 0.2 * math.sqrt(1.02**2 - 1)
    assert (best.khy, best.total_cost) == pytest.approx((0.2, 0.4), abs=0.005)
    assert (best.band_low, best.band_high) == pytest.approx((0.204 - half, 0.204 + half), abs=0.002)
    assert (best.edge, best.extrapolated) == (None, True)


def test_the_scatter_from_one_set_of_waves_is_that_between_fresh_sets():
    khy, levels = np.geomspace(0.2, 2, 40), np.repeat(np.linspace(0.3, 3, 10), 20)
    probabilities = np.repeat(0.4 ** np.arange(1, 11), 20) / 20
    resampled = resampled_probabilities(probabilities, levels.tolist(), seed=0)
    assert resampled.reshape(-1, 10, 20).sum(axis=2) == pytest.approx(
        np.tile(0.4 ** np.arange(1, 11), (200, 1))
    )
    rng = np.random.default_rng(1)
    curves = [
        cost_curve(
            1,
            4,
            khy,
            levels * rng.lognormal(0, 0.4, 200) / khy[:, None],
            probabilities,
            COSTS,
            1.5,
            resampled,
        )
        for _ in range(150)
    ]
    estimated = np.sqrt(np.mean([curve.resampled_total[:, 18].var(ddof=1) for curve in curves]))
    assert estimated == pytest.approx(np.std([curve.total_cost[18] for curve in curves]), rel=0.15)
    optima = [least_cost(curve, COSTS) for curve in curves]
    typical = np.median([each.khy for each in optima])
    assert np.mean([each.scatter_low <= typical <= each.scatter_high for each in optima]) > 0.75


def test_single_records_give_no_scatter():
    assert resampled_probabilities(np.array([0.1, 0.2]), ["a", "b"], seed=0) is None


def test_the_required_yield_is_the_last_crossing():
    khy = np.array([0.1, 0.2, 0.4, 0.8])
    assert required_khy(khy, 0.6 / khy, 2) == pytest.approx(0.3)
    assert required_khy(khy, np.array([9, 1, 4, 1]), 2) == pytest.approx(0.4 * math.sqrt(2))
    assert required_khy(khy, 0.6 / khy, 8) is None
    assert required_khy(khy, 6 / khy, 2) is None


def nomogram(ductilities=(1, 2, 4, 8), edge=None):
    """khy = 1 / (T √μ), which is straight on logarithmic axes."""
    return [
        Optimum(
            period, mu, 1 / (period * mu**0.5), 0, 0, 0, 0, 0, None, None, None, edge, period * mu**0.5 < 1
        )
        for period in (0.5, 1, 2)
        for mu in ductilities
    ]


def test_the_demand_is_read_between_periods_and_curves():
    reading = read_nomogram(nomogram(), period=1.25, khy=0.4 * 2 / 3**0.5, ductility=4)
    assert (reading.passed, reading.bound, reading.cautions) == (True, None, ())
    assert (reading.demand, reading.required_khy) == pytest.approx((3, 0.4))
    assert not read_nomogram(nomogram(), 1.25, 0.4 * 2 / 3**0.5, 2.9).passed
    assert read_nomogram(nomogram(), 1, 0.5, 4).passed  # the optimum itself


def test_off_the_curves_the_demand_is_a_bound():
    strong, weak = read_nomogram(nomogram(), 1, 1.5, 12), read_nomogram(nomogram(), 1, 0.2, 8)
    assert (strong.passed, strong.bound, strong.demand, strong.required_khy) == (True, "at most", 1, None)
    assert (weak.passed, weak.bound, weak.demand) == (False, "more than", 8)


@pytest.mark.parametrize(
    ("points", "structure", "cause"),
    [
        (nomogram(), (2.1, 0.5, 4), "outside the nomogram, which runs from 0.5 to 2 s"),
        (nomogram(), (1, 0.2, 12), "more than 8, which does not tell"),
        (nomogram((2, 4)), (1, 0.9, 1.5), "at most 2, which does not tell"),
        (nomogram(edge="upper"), (1, 0.6, 4), "upper edge"),
    ],
)
def test_the_check_does_not_extrapolate(points, structure, cause):
    with pytest.raises(InputError, match=cause):
        read_nomogram(points, *structure)


@pytest.mark.parametrize(("khy", "doubtful"), [(0.44, False), (0.46, True), (0.54, True), (0.56, False)])
def test_a_verdict_that_other_waves_could_turn_is_named(khy, doubtful):
    points = [replace(each, scatter_low=0.9 * each.khy, scatter_high=1.1 * each.khy) for each in nomogram()]
    cautions = read_nomogram(points, 1, khy, 4).cautions
    assert any("from 0.45 to 0.55" in each for each in cautions) == doubtful


def test_where_curves_cross_a_structure_is_judged_by_its_own():
    # With no ductility it is cheapest to build weak and rebuild, which excuses no other structure.
    points = [replace(each, khy=0.1) if each.ductility == 1 else each for each in nomogram()]
    reading = read_nomogram(points, 1, 0.4, 4)
    assert (reading.passed, reading.demand, reading.required_khy) == (False, pytest.approx(6.25), 0.5)
    assert "two minima" in reading.cautions[0]
    assert read_nomogram(points, 1, 0.6, 4).demand == pytest.approx(1 / 0.36)


@given(st.lists(st.floats(0.1, 2), min_size=4, max_size=4), st.floats(0.05, 3), st.floats(1, 8))
def test_the_verdict_and_both_margins_agree_whatever_the_curves(values, khy, ductility):
    points = [replace(each, khy=values[round(math.log2(each.ductility))]) for each in nomogram()]
    reading = read_nomogram(points, 1, khy, ductility)
    sign = 1 if reading.passed else -1
    assert sign * (khy - reading.required_khy) > -1e-9
    assert sign * (ductility - reading.demand) > -1e-6


def test_doubtful_points_are_named():
    assert "fitted range" in read_nomogram(nomogram(), 0.6, 1.3, 4).cautions[0]
    assert "lower edge" in read_nomogram(nomogram(edge="lower"), 1, 0.6, 4).cautions[0]
