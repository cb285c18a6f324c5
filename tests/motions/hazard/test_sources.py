import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm, truncnorm

from study.base.errors import InputError
from study.base.units import GRAVITY
from study.motions.hazard.attenuation import Attenuation, Earthquake
from study.motions.hazard.geometry import Area, Fault, Point, from_site
from study.motions.hazard.sources import Characteristic, GutenbergRichter, Source, contributions, exceedance

UNCUT = Attenuation(truncation=math.inf)
LEVELS = np.array([0.5, 1, 2, 5, 10, 15])


@pytest.mark.parametrize(
    ("earthquake", "in_g"),
    [
        (Earthquake(7, 20), [0.58062, 0.5376, 0.33389, 0.07906]),
        (Earthquake(7, 80, deep=True), [0.31971, 0.22095, 0.11261, 0.02273]),
    ],
)
def test_the_attenuation_model_gives_its_published_check_values(earthquake, in_g):
    spectrum = Attenuation(vs30=300).spectrum(earthquake)
    assert spectrum([0.1, 0.5, 1, 3]) / GRAVITY == pytest.approx(in_g, rel=1e-4)


def test_one_characteristic_source_is_a_truncated_lognormal():
    source = Source("fault", Point(12, 5), Characteristic(7), 1 / 500)  # 13 km away
    log_gal = 0.556 * 7 - 0.00307 * 13 - math.log10(13 + 0.00547 * 10**3.5) + 0.256
    log_gal += -0.5514 * math.log10(400) + 1.349
    expected = truncnorm(-3, 3, log_gal, 0.366).sf(np.log10(100 * LEVELS)) / 500
    assert exceedance([source], Attenuation(), "pga", LEVELS).rates[0] == pytest.approx(expected, rel=1e-9)


def test_one_gutenberg_richter_source_meets_cornells_closed_form():
    # Deep earthquakes have log Y linear in M, so the integral over magnitude can be done by parts.
    low, high, beta, rate = 5.0, 7.8, 0.9 * math.log(10), 0.2
    source = Source("slab", Point(30, 40), GutenbergRichter(0.9, low, high), rate)  # 50 km away
    rest = -0.00389 * 50 - math.log10(50) + 1.56 - 0.5514 * math.log10(400) + 1.349
    m, s = (np.log10(100 * LEVELS) - rest) / 0.409, 0.397 / 0.409
    cut = math.exp(-beta * (high - low))
    tail = norm.cdf((high - m) / s + beta * s) - norm.cdf((low - m) / s + beta * s)
    chance = norm.cdf((low - m) / s) - cut * norm.cdf((high - m) / s)
    chance += np.exp(-beta * (m - low) + (beta * s) ** 2 / 2) * tail
    assert exceedance([source], UNCUT, "pga", LEVELS).rates[0] == pytest.approx(
        rate * chance / (1 - cut), rel=2e-3
    )


@pytest.mark.parametrize("shift", [(0, 0), (40, 0), (40, 30), (90, 10), (400, -300)])
def test_an_area_is_the_sum_of_its_points(shift):
    # An L, with the site inside it, on a side, at a corner, near it and far away.
    corners = np.array([(-40, -30), (60, -30), (60, 10), (20, 10), (20, 50), (-40, 50)]) + shift
    x, y = np.meshgrid(np.arange(-39.9, 60, 0.2), np.arange(-29.9, 50, 0.2))
    inside = (x < 20) | (y < 10)
    distances = np.sqrt((x[inside] + shift[0]) ** 2 + (y[inside] + shift[1]) ** 2 + 10**2)
    medians = UNCUT.median("pga", 6.5, distances, False)
    levels = np.median(medians) * np.array([1, 3, 10])
    expected = [norm.sf(np.log10(level / medians) / 0.366).mean() for level in levels]
    for outline in (corners, corners[::-1], [*corners, corners[0]]):
        source = Source("area", Area(tuple(map(tuple, outline)), 10), Characteristic(6.5), 1.0)
        assert exceedance([source], UNCUT, "pga", levels).rates[0] == pytest.approx(expected, rel=2e-3)


def test_a_dipping_fault_is_nearest_on_the_side_that_it_dips_to():
    northwards = ((-10, -30), (-10, 30))  # it dips to the east, under the site
    assert Fault(northwards, 0, 20, dip=30).distances(None)[0] == pytest.approx(5, rel=2e-3)
    assert Fault(northwards[::-1], 0, 20, dip=30).distances(None)[0] == pytest.approx(10)


def test_a_small_rupture_floats_along_the_fault():
    # M 7 breaks 1,000 km², so 100 km of this fault; its near end is anywhere from 10 to 110 km north.
    distances, chances = Fault(((0, 10), (0, 210)), 0, 10).distances(7.0)
    assert chances.sum() == pytest.approx(1)
    assert (distances.min(), distances.max(), distances @ chances) == pytest.approx((10, 110, 60), rel=0.01)


def test_longitudes_and_latitudes_become_kilometres():
    ((east, north),) = from_site((139.7671, 35.6812), [(135.5022, 34.6937)])  # Tokyo to Osaka
    assert math.hypot(east, north) == pytest.approx(403, abs=1)
    assert east < north < 0


def test_the_near_source_takes_over_at_high_levels():
    near = Source("near", Point(3, 5), Characteristic(7.2), 1e-3)
    far = Source("far", Point(80, 10), GutenbergRichter(1, 5, 7), 0.5)
    low, high, unreachable = contributions([near, far], Attenuation(), "pga", [0.5, 15, 500])
    assert [each.source for each in low] == ["near", "far"]
    assert low[1].share > 0.9
    assert [(each.source, each.share, each.earthquake) for each in high] == [
        ("near", 1, Earthquake(7.2, 5.8))
    ]
    assert unreachable[0].share > 0.99


@given(
    st.floats(0, 300),
    st.floats(1, 200),
    st.floats(0.5, 1.5),
    st.floats(5.1, 9),
    st.sampled_from(["pga", "pgv"]),
)
def test_hazard_only_falls_and_starts_from_the_sources_rate(distance, depth, b_value, largest, measure):
    source = Source("any", Point(distance, depth), GutenbergRichter(b_value, 5, largest), 0.3)
    rates = exceedance([source], Attenuation(), measure, np.geomspace(1e-9, 30, 25)).rates[0]
    assert rates[0] == pytest.approx(0.3)
    assert np.all(np.diff(rates) <= 1e-15)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Area(((0, 0), (9, 9), (9, 0), (0, 5)), 10), "crosses itself"),
        (lambda: Area(((0, 0), (1, 1), (2, 2)), 10), "not in one line"),
        (lambda: Fault(((0, 0), (0, 0)), 2, 18), "end away from its start"),
        (lambda: Fault(((0, 0), (0, 9)), 18, 2), "below its top"),
        (lambda: GutenbergRichter(1, 7, 5), "below the greatest"),
    ],
)
def test_impossible_sources_are_refused(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
