import math
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal
from threadpoolctl import threadpool_limits

from study.base.errors import InputError
from study.motions.bundled_waves import bundled_wave, bundled_wave_names
from study.motions.design_spectra import design_spectrum
from study.motions.readers import ReadOptions, parse_record
from study.motions.record import Record
from study.motions.spectra import displacement_spectrum, response_spectrum


@pytest.fixture(autouse=True)
def _one_thread():
    with threadpool_limits(1):  # SciPy's tiny matrix exponentials crawl on a busy machine otherwise
        yield


@cache
def scipy_filter(period, damping, dt):
    omega = 2 * math.pi / period
    system = ([2 * damping * omega, omega**2], [1, 2 * damping * omega, omega**2])
    return signal.cont2discrete(system, dt, method="foh")


def scipy_peak(record, period, damping, refine):
    """The peak absolute acceleration by SciPy's first-order hold, which shares no code with ours."""
    numerator, denominator, _ = scipy_filter(period, damping, record.dt / refine)
    samples = np.arange(record.points)
    ground = np.interp(np.arange(refine * samples[-1] + 1) / refine, samples, record.acceleration)
    return np.abs(signal.lfilter(numerator.ravel(), denominator, ground)).max()


@given(st.floats(0.003, 5), st.floats(0, 0.5))
def test_a_suddenly_applied_acceleration_overshoots_as_in_the_closed_form(period, damping):
    step = Record("step", 0.01, np.full(700, 3.0))
    overshoot = 1 + math.exp(-math.pi * damping / math.sqrt(1 - damping**2))
    static = 3.0 * (period / (2 * math.pi)) ** 2
    assert displacement_spectrum(step, [period], damping)[0] == pytest.approx(static * overshoot, rel=1e-3)


@given(st.floats(0.01, 10), st.floats(0.01, 0.3), st.integers(0, 100))
def test_noise_agrees_with_scipy_even_at_periods_shorter_than_the_step(period, damping, seed):
    noise = Record("noise", 0.02, np.r_[0, np.random.default_rng(seed).normal(size=300)])
    # At long periods we look once a step; SciPy is asked at the same instants or at finer ones.
    refine = 128 if period < 0.2 else 2 ** max(0, math.ceil(math.log2(64 * 0.02 / period)))
    expected = scipy_peak(noise, period, damping, refine)
    assert response_spectrum(noise, [period], damping)[0] == pytest.approx(expected, rel=3e-3)


def test_a_rigid_oscillator_has_the_pga_and_periods_do_not_affect_each_other():
    noise = Record("noise", 0.01, np.r_[0, np.random.default_rng(0).normal(size=500)])
    periods = [2.0, 0.0, 0.3, 1e-4, 0.31]
    together = response_spectrum(noise, periods)
    assert together[[1, 3]] == pytest.approx(noise.pga, rel=5e-3)
    assert together.tolist() == [response_spectrum(noise, [period])[0] for period in periods]


@pytest.mark.parametrize(
    ("periods", "damping"), [([-1], 0.05), ([math.nan], 0.05), ([1], 5), ([1] * 10_001, 0)]
)
def test_bad_periods_and_damping(periods, damping):
    with pytest.raises(InputError):
        response_spectrum(Record("r", 0.01, np.ones(9)), periods, damping)


@pytest.mark.parametrize(
    "name", ["type2-ground2-1", "type2-ground2-2", "type2-ground2-3", "railway-spectrum2-g3"]
)
def test_a_bundled_wave_is_within_ten_percent_of_its_target(name, caplog):
    assert name in bundled_wave_names()
    data = bundled_wave(name.upper()).read_bytes()
    assert b"not one of a standard's own waves" in data
    wave = parse_record(data, name, ReadOptions())
    assert not caplog.records
    target = design_spectrum(name if "railway" in name else "highway-type2-ground2")
    periods = np.geomspace(0.1, 4, 701)
    spectrum = [scipy_peak(wave, period, 0.05, refine=4) for period in periods]
    assert np.abs(spectrum / target(periods) - 1).max() < 0.1

    velocity = np.cumsum(wave.acceleration) * wave.dt
    assert abs(velocity[-1]) < 1e-4 and abs(velocity.sum() * wave.dt) < 1e-3
