from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from study.base.errors import InputError
from study.motions.baseline import significant_duration, velocity_and_displacement
from study.motions.hazard.attenuation import Attenuation, Earthquake
from study.motions.hazard.curve import HazardCurve
from study.motions.hazard.geometry import Point
from study.motions.hazard.levels import Scenario, default_levels, hazard_of_curve, hazard_of_sources
from study.motions.hazard.sources import Characteristic, GutenbergRichter, Source
from study.motions.hazard.waves import Recipe, apportion, bedrock_wave, peak, plan_waves
from study.motions.spectra import response_spectrum

MODEL = Attenuation()
NEAR, FAR = Earthquake(7, 10), Earthquake(8, 60)
SCENARIOS = [Scenario("near", NEAR, 3), Scenario("far", FAR, 1, up_to=1.0)]


def power_law(level, years):
    return 1 - np.exp(-years * 1e-3 * (level / 0.5) ** -2.5)


def curve(factor=1.0):
    levels = np.geomspace(0.1, 3, 9).round(6)
    return HazardCurve("pgv", tuple(levels), tuple(factor * power_law(levels, 30)), 30)


def test_the_waves_weighted_exceedance_is_the_hazard_curve():
    hazard = hazard_of_curve(curve(), SCENARIOS, [0.3, 0.6, 1.2], 100)
    planned = plan_waves(hazard, MODEL, 2, seed=0)
    peaks = np.array([peak(bedrock_wave(each.recipe)[0], "pgv") for each in planned])
    weights = np.array([each.probability for each in planned])
    for edge in (0.15, 0.45, 0.9):  # the last takes in all that lies beyond the top level
        assert weights[peaks > edge].sum() == pytest.approx(power_law(edge, 100), rel=1e-9)
    assert weights.sum() + hazard.below == pytest.approx(1)


def test_by_default_there_are_the_papers_levels_and_three_hundred_waves():
    sources = [
        Source("fault", Point(8, 6), Characteristic(7.2), 1 / 3000),
        Source("slab", Point(30, 60), GutenbergRichter(0.9, 5, 7.5), 0.1),
    ]
    hazard = hazard_of_sources(sources, MODEL, "pga", default_levels("pga"), 100)
    planned = plan_waves(hazard, MODEL, 20, seed=0)
    assert [level.value for level in hazard.levels] == list(range(1, 16))
    assert len({each.recipe for each in planned}) == 300
    for level in hazard.levels:
        counts = Counter(each.source for each in planned if each.recipe.level == level.value)
        assert all(abs(counts[each.source] - 20 * each.share) < 1 for each in level.contributions)


def test_other_probabilities_leave_the_waves_as_they_were():
    def plan(factor, years):
        hazard = hazard_of_curve(curve(factor), SCENARIOS, default_levels("pgv", curve(factor)), years)
        return plan_waves(hazard, MODEL, 4, seed=0)

    first, second = plan(1.0, 100), plan(0.5, 50)
    assert [each.recipe for each in first] == [each.recipe for each in second]
    assert first[-1].probability > 3 * second[-1].probability
    assert Counter(each.source for each in first) == {"near": 55, "far": 5}


@pytest.mark.parametrize(("first", "last"), [(0, 3), (0.05, 9), (0.15, 1), (2, 2.5)])
def test_default_levels_stay_within_the_curve(first, last):
    short = HazardCurve("pgv", (first, last), (0.9, 0.01), 50)
    hazard = hazard_of_curve(short, SCENARIOS, default_levels("pgv", short), 100)
    assert len(hazard.levels) == 15
    assert hazard.levels[-1].value == pytest.approx(min(last, 3))


@pytest.mark.parametrize(
    ("levels", "scenarios", "cause"),
    [
        ([1, 4], SCENARIOS, "400 cm/s is beyond the hazard curve, which runs from 10 cm/s to 300 cm/s"),
        ([0.1, 0.2], SCENARIOS, "lowest level reaches down to its edge"),
        ([1, 2], SCENARIOS[1:], "no earthquake is given to shape the waves at 200 cm/s"),
    ],
)
def test_levels_that_cannot_be_filled_are_refused(levels, scenarios, cause):
    with pytest.raises(InputError, match=cause):
        hazard_of_curve(curve(), scenarios, levels, 100)


@pytest.mark.parametrize("earthquake", [Earthquake(5, 8), NEAR, Earthquake(7.3, 60, deep=True), FAR])
def test_a_wave_has_its_level_and_its_spectrum_and_ends_at_rest(earthquake):
    wave, misfit = bedrock_wave(Recipe("pga", 6.0, earthquake, MODEL.spectrum(earthquake), 1, 0))
    periods = np.geomspace(0.1, 4, 300)
    ratios = response_spectrum(wave, periods) / MODEL.spectrum(earthquake)(periods)
    velocity = velocity_and_displacement(wave)[0]
    assert wave.pga == pytest.approx(6.0)
    assert np.abs(ratios / ratios.mean() - 1).mean() == pytest.approx(misfit, abs=0.01)
    assert misfit < 0.05
    assert abs(velocity[-1]) < 1e-9 * np.abs(velocity).max()


def test_a_recipe_fixes_every_bit_and_great_earthquakes_last_longer():
    def wave(earthquake=NEAR, number=1, seed=0):
        return bedrock_wave(Recipe("pgv", 1.0, earthquake, MODEL.spectrum(earthquake), number, seed))[0]

    samples = [each.acceleration.tobytes() for each in (wave(), wave(number=2), wave(seed=1), wave())]
    assert samples[0] == samples[3]
    assert len(set(samples)) == 3
    assert significant_duration(wave(FAR)) > 2 * significant_duration(wave())


@given(st.lists(st.floats(1e-6, 1), min_size=1, max_size=30), st.integers(1, 100))
def test_apportioned_waves_add_up_and_follow_the_shares(shares, total):
    counts = np.array(apportion(shares, total))
    assert counts.sum() == total
    assert np.abs(counts - total * np.array(shares) / sum(shares)).max() < 1
