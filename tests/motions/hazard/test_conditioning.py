import numpy as np
import pytest

from study.motions.baseline import velocity_and_displacement
from study.motions.hazard.attenuation import Attenuation, Earthquake
from study.motions.hazard.conditioning import conditional_spectrum, correlation
from study.motions.hazard.waves import Recipe, bedrock_wave, peak
from study.motions.spectra import response_spectrum

MODEL, NEAR, SLAB = Attenuation(), Earthquake(6.8, 5), Earthquake(7, 50, deep=True)
PERIODS = np.geomspace(0.1, 4, 100)


@pytest.mark.parametrize(("measure", "joint"), [("pga", 0.2), ("pgv", 0.1), ("pgv", 0.75), ("pgv", 2.5)])
def test_the_correlations_pieces_meet(measure, joint):
    assert correlation(measure, joint * 0.999) == pytest.approx(correlation(measure, joint), abs=0.01)


@pytest.mark.parametrize(("measure", "earthquake"), [("pga", NEAR), ("pgv", SLAB)])
def test_the_spectrum_is_the_mean_of_the_earthquakes_that_reach_the_level(measure, earthquake):
    rho, ordinates = correlation(measure, 1.0), (measure, 1.0)
    draws = np.random.default_rng(0).multivariate_normal([0, 0], [[1, rho], [rho, 1]], 400_000).T
    peaks, spectra = (
        MODEL.median(each, earthquake.magnitude, earthquake.distance_km, earthquake.deep)
        * 10 ** (MODEL.sigma(each, earthquake.deep) * draw)
        for each, draw in zip(ordinates, draws, strict=True)
    )
    level = float(np.quantile(peaks, 0.95))
    reaching = spectra[np.abs(peaks / level - 1) < 0.05]
    assert conditional_spectrum(MODEL, earthquake, measure, level)(1.0) == pytest.approx(
        np.exp(np.log(reaching).mean()), rel=0.03
    )


def conditioned(measure, level, earthquake):
    target = conditional_spectrum(MODEL, earthquake, measure, level)
    wave, misfit = bedrock_wave(Recipe(measure, level, earthquake, target, 1, 0, conditioned=True))
    return wave, misfit, response_spectrum(wave, PERIODS) / target(PERIODS)


@pytest.mark.parametrize(
    ("measure", "level", "earthquake"),
    [("pgv", 0.2, NEAR), ("pgv", 2.5, NEAR), ("pgv", 0.5, SLAB), ("pga", 1.0, NEAR), ("pga", 15.0, NEAR)],
)
def test_a_wave_has_both_its_level_and_its_spectrum_and_ends_at_rest(measure, level, earthquake):
    wave, _, ratios = conditioned(measure, level, earthquake)
    velocity = velocity_and_displacement(wave)[0]
    assert peak(wave, measure) == pytest.approx(level)
    assert np.abs(ratios - 1).mean() < 0.05
    assert abs(velocity[-1]) < 1e-9 * np.abs(velocity).max()


def test_a_wave_that_cannot_have_both_keeps_its_level_and_tells_its_misfit():
    wave, misfit, ratios = conditioned("pgv", 3.0, SLAB)
    assert peak(wave, "pgv") == pytest.approx(3.0)
    assert misfit > 0.1
    assert misfit == pytest.approx(ratios.mean() - 1, abs=0.01)
