"""Annual losses, rates and fragility fits, against closed forms and SciPy."""

import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from study.design.costs import damage, repair_factor
from study.design.fragility import fit_fragility
from study.design.losses import (
    Consequences,
    Exposed,
    Quadrature,
    annual,
    annual_losses,
    exceedances,
    present_value,
)
from study.motions.hazard.rates import RateCurve

LEVELS = 2 ** np.arange(-5, 4.01, 0.25)


def power_law(k0, k, low=0.04, high=15.0):
    return Quadrature(RateCurve("PGV", (low, high), (k0 * low**-k, k0 * high**-k)), tuple(LEVELS))


@pytest.mark.parametrize(("k", "median", "dispersion"), [(2, 1.2, 0.3), (3, 0.8, 0.4), (2.5, 2.0, 0.5)])
def test_a_power_law_and_a_lognormal_fragility_give_the_closed_form(k, median, dispersion):
    closed, quadrature = 1e-3 * median**-k * math.exp(k**2 * dispersion**2 / 2), power_law(1e-3, k)
    capacities = stats.lognorm.ppf((np.arange(8000) + 0.5) / 8000, dispersion, scale=median)
    peaks = (LEVELS / capacities[:, None]) ** 1.3
    assert annual(exceedances(quadrature, peaks, 1.0)) == pytest.approx(closed, rel=5e-3)
    fit, edges = fit_fragility(LEVELS, peaks >= 1), quadrature.edges
    assert fit(np.sqrt(edges[:-1] * edges[1:])) @ quadrature.rates == pytest.approx(closed, rel=1e-3)


def test_the_loss_is_the_integral_of_repair_collapse_and_closure():
    k0, k, low, high, slopes = 2e-3, 2.2, 0.1, 4.0, (0.2, 0.3)
    rules = Consequences(3, 10.0, ((0, 0), (0.2, 0), (1, 100)))
    member = Exposed("bearing", 500.0, [(0, 0.03, 0.7)], can_collapse=True)

    def loss(level, slope):
        hurt = damage(slope * level**1.2, 0.03, 0.7)
        return (3 * 2000 if hurt >= 1 else 500 * repair_factor(hurt)) + 10 * 125 * max(hurt - 0.2, 0)

    def expected(slope):
        within = integrate.quad(
            lambda x: loss(x, slope) * k0 * k * x ** (-k - 1),
            low,
            high,
            points=[(0.7 / slope) ** (1 / 1.2)],
            limit=200,
        )
        return within[0] + loss(high, slope) * k0 * high**-k

    peaks = np.array([slope * LEVELS**1.2 for slope in slopes])[:, :, None]
    losses = annual_losses(power_law(k0, k, low, high), peaks, [member], 2000.0, rules)
    assert losses.total.sum(axis=1) == pytest.approx([expected(slope) for slope in slopes], rel=1e-3)
    assert annual(losses.collapses) == pytest.approx(
        np.mean([k0 * (0.7 / s) ** (-k / 1.2) for s in slopes]), rel=1e-3
    )


def suite(seed, records=44):
    random = np.random.default_rng(seed)
    return LEVELS * np.exp(random.normal(0, 0.1, (records, len(LEVELS)))) >= random.lognormal(
        0.4, 0.35, (records, 1)
    )


@pytest.mark.parametrize("seed", range(3))
def test_the_fit_is_the_probit_regression(seed):
    failed = suite(seed)

    def unlikeliness(values):
        chances = stats.lognorm.cdf(LEVELS, values[1], scale=values[0])
        return -stats.binom.logpmf(failed.sum(axis=0), len(failed), chances).sum()

    theirs = optimize.minimize(
        unlikeliness, [1, 0.6], method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-12}
    )
    fit = fit_fragility(LEVELS, failed)
    assert (fit.median, fit.dispersion) == pytest.approx(theirs.x, rel=1e-6)


def test_a_band_of_90_percent_holds_the_true_median_that_often():
    bands = np.array([fit_fragility(LEVELS, suite(seed, 20)).median_band for seed in range(400)])
    assert 0.86 < np.mean((bands[:, 0] < math.exp(0.4)) & (math.exp(0.4) < bands[:, 1])) < 0.94


def test_there_is_no_fit_without_scatter_or_without_failures():
    assert fit_fragility(LEVELS, np.tile(LEVELS > 1, (5, 1))) is None
    assert fit_fragility(LEVELS, np.zeros((5, len(LEVELS)), dtype=bool)) is None


def test_discounting():
    assert present_value(100, 0.04) == pytest.approx(integrate.quad(lambda t: math.exp(-0.04 * t), 0, 100)[0])
    assert present_value(75, 0) == 75


def test_a_band_from_three_records_is_wide():
    low, high = fit_fragility(LEVELS, np.array([[1.3], [1.3], [2.1]]) <= LEVELS).band(LEVELS)
    assert ((high - low)[(LEVELS > 0.8) & (LEVELS < 2.5)] > 0.2).all()
