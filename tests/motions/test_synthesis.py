import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import cumulative_trapezoid

from study.base.errors import InputError
from study.motions.baseline import brought_to_rest, significant_duration, velocity_and_displacement
from study.motions.design_spectra import SPECTRA, design_spectrum
from study.motions.readers import ReadOptions, parse_record
from study.motions.record import Record
from study.motions.synthesis import group_delay_wave, match_spectrum, misfit, noda_envelope

TYPE2 = design_spectrum("highway-type2-ground2")


def drawn(seed, magnitude=6.5):
    return group_delay_wave(noda_envelope(magnitude, 10), np.random.default_rng(seed))


@settings(max_examples=15)
@given(st.sampled_from(list(SPECTRA)), st.integers(0, 1000), st.floats(6, 7.5))
def test_any_standard_spectrum_is_matched_and_the_ground_ends_at_rest(name, seed, magnitude):
    wave = match_spectrum(drawn(seed, magnitude), design_spectrum(name))
    assert misfit(wave, design_spectrum(name)).mean < 0.05
    velocity = cumulative_trapezoid(wave.acceleration, dx=wave.dt, initial=0)
    assert abs(velocity[-1]) < 1e-9 and abs(np.trapezoid(velocity, dx=wave.dt)) < 1e-6


def test_the_same_seed_gives_the_same_bits_and_another_gives_another_wave():
    first, again, other = (match_spectrum(drawn(seed), TYPE2, worst_misfit=0.1) for seed in (1, 1, 2))
    assert first.acceleration.tobytes() == again.acceleration.tobytes()
    assert abs(np.corrcoef(first.acceleration, other.acceleration)[0, 1]) < 0.3


@pytest.mark.parametrize("magnitude", [6, 7, 8])
def test_a_wave_lasts_as_long_as_its_envelope(magnitude):
    wave = drawn(0, magnitude)
    envelope = Record("", wave.dt, noda_envelope(magnitude, 10)(wave.dt * np.arange(wave.points)))
    assert significant_duration(wave) == pytest.approx(significant_duration(envelope), rel=0.1)


def test_a_real_record_keeps_its_phase(shared):
    record = parse_record((shared / "records/RSN1120_KOBE_TAK090.AT2").read_bytes(), "r", ReadOptions())
    wave = match_spectrum(record, TYPE2)
    assert misfit(wave, TYPE2).mean < 0.05 < misfit(record, TYPE2).mean
    cross = np.fft.rfft(wave.acceleration) * np.fft.rfft(record.acceleration).conj()
    assert cross.real.sum() / np.abs(cross).sum() > 0.95


def test_a_target_that_no_wave_can_have_is_warned_of(caplog):
    match_spectrum(drawn(0), lambda periods: np.where(periods < 0.3, 0.1, 20.0))
    assert "could be matched only to" in caplog.text


@pytest.mark.parametrize(
    ("record", "message"),
    [
        (Record("r", 0.01, np.zeros(3000)), "zero throughout"),
        (Record("r", 0.05, np.ones(3000)), "cannot carry a period of 0.1 s"),
        (Record("r", 0.01, np.ones(300)), "too short for a period of 4 s"),
    ],
)
def test_records_that_cannot_be_matched(record, message):
    with pytest.raises(InputError, match=message):
        match_spectrum(record, TYPE2)


def test_integration_is_exact_for_a_ramp():
    velocity, displacement = velocity_and_displacement(Record("r", 0.5, np.arange(5) * 0.5))
    assert (velocity[-1], displacement[-1]) == pytest.approx((2**2 / 2, 2**3 / 6))


def test_the_baseline_correction_removes_a_drift_and_little_else():
    wave = match_spectrum(drawn(3), TYPE2)
    drifting = Record("r", wave.dt, wave.acceleration + 0.01)
    assert abs(velocity_and_displacement(drifting)[1][-1]) > 4
    corrected = brought_to_rest(drifting)
    assert abs(velocity_and_displacement(corrected)[1][-1]) < 1e-9
    assert np.abs(corrected.acceleration - wave.acceleration).max() < 0.02 * wave.pga
