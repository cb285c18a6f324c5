"""The engine against OpenSees and closed forms, and against itself in other batches."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.common import bundled_record
from benchmarks.random_bridges import random_bridge
from study.base.units import GRAVITY
from study.dynamics.system import Bilinear, Force, Residual, System, Takeda
from study.dynamics.time_history import Motion, parts_per_step, time_histories, time_history
from study.motions.bundled_waves import bundled_wave_names
from study.motions.readers import ReadOptions, parse_record
from study.structure.bridge import bridges
from study.structure.kinds import assemble
from study.structure.oscillator import oscillators


def real_record(shared, name):
    options = ReadOptions(unit="gal" if name.endswith(".acc") else None)
    return parse_record((shared / "records" / name).read_bytes(), name, options)


def shake(models, record, **options):
    parts = parts_per_step(record.dt, 0.01)
    return time_history(assemble(models), record.acceleration, record.dt, parts, **options)


def named_peaks(bridge, record):
    supports = bridge["supports"]
    response = shake(bridges(bridge["deck_weight"], supports), record)
    names = {str(position): support["name"] for position, support in enumerate(supports, 1)}
    return {
        ".".join(names.get(part, part) for part in name.split(".")): peak
        for name, peak in zip(response.names, response.peaks[0], strict=True)
    }


@pytest.fixture(scope="module")
def bundled():
    """The first 12 s of each bundled ground motion."""
    records = map(bundled_record, bundled_wave_names())
    return [replace(record, acceleration=record.acceleration[:1200]) for record in records]


@pytest.mark.parametrize("n", range(12))
def test_bridges_match_opensees(oracle, bundled, n):
    bridge, record = random_bridge(200 + n, dampers=False), bundled[n % len(bundled)]
    piers = {support["name"]: support["pier"] for support in bridge["supports"] if "pier" in support}
    for support in bridge["supports"]:
        support.pop("stopper", None)
    for pier in piers.values():
        pier["yield_moment"] /= 3  # so that one yields
    theirs = oracle.bridge_peaks(bridge, record.acceleration, record.dt)
    assert any(theirs[f"{name}.pier"] > pier["yield_displacement"] for name, pier in piers.items())
    assert named_peaks(bridge, record) == pytest.approx(theirs, rel=1e-5)


@pytest.mark.parametrize(("period", "khy"), [(0.2, 0.8), (0.5, 0.4), (1.0, 0.3), (2.0, 0.1)])
@pytest.mark.parametrize("law", [(0.05, 0.0, 0.4), (0.1, 0.1, 0.2), (0.02, 0.05, 0.0)])
def test_oscillators_match_opensees(oracle, bundled, period, khy, law):
    record = bundled[0]
    theirs = oracle.oscillator_ductility(period, khy, *law, record.acceleration, record.dt)
    assert theirs > 1
    assert shake(oscillators(period, khy, *law), record).peaks[0, 1] == pytest.approx(theirs, rel=1e-5)


@pytest.fixture(scope="module")
def reference(shared):
    return json.loads((shared / "reference" / "peaks.json").read_text())


@pytest.mark.parametrize("n", range(12))
def test_bridges_match_stored_opensees_peaks_under_real_records(shared, reference, n):
    case = reference["bridges"][n]
    peaks = named_peaks(case["bridge"], real_record(shared, case["record"]))
    assert peaks == pytest.approx(case["peaks"], rel=1e-5)


@pytest.mark.parametrize("n", range(12))
def test_oscillators_match_stored_opensees_peaks_under_real_records(shared, reference, n):
    case = dict(reference["oscillators"][n])
    record, ductility = real_record(shared, case.pop("record")), case.pop("ductility")
    assert shake(oscillators(**case), record).peaks[0, 1] == pytest.approx(ductility, rel=1e-5)


@given(period=st.floats(0.3, 3), damping=st.floats(0, 0.3), ratio=st.floats(0.3, 0.8))
def test_an_elastic_oscillator_follows_the_closed_form_for_a_sine(period, damping, ratio):
    dt, omega = period / 1000, 2 * math.pi / period
    time = np.arange(4001) * dt
    forcing, damped = ratio * omega, omega * math.sqrt(1 - damping**2)
    steady = -1 / (omega**2 - forcing**2 + 2j * damping * omega * forcing)
    cosine = -steady.imag
    sine = (damping * omega * cosine - forcing * steady.real) / damped
    free = np.exp(-damping * omega * time) * (cosine * np.cos(damped * time) + sine * np.sin(damped * time))
    exact = (steady * np.exp(1j * forcing * time)).imag + free

    system = assemble(oscillators(period, 100.0, damping, 0.0, 0.4))
    found = time_history(system, np.sin(forcing * time), dt, history=True).history[0, 0]
    assert np.abs(found - exact).max() < 2e-4 * np.abs(exact).max()


def random_ground(seed, points=600):
    ground = np.convolve(np.random.default_rng(seed).normal(0, 25, points), np.ones(12) / 12, "same")
    return np.append(0.0, ground)


def mass_on(law):
    system = System(1)
    spring = system.add_spring(law, {system.add_freedom(1.0): 1.0})
    system.add_damping(0.3, {0: 1.0})
    system.responses = {"displacement": spring, "force": Force(spring)}
    return system


LAWS = st.one_of(
    st.builds(Bilinear, k1=st.floats(60, 400), k2=st.floats(0, 30), qd=st.floats(0.3, 3)),
    st.builds(Takeda, st.floats(0.5, 4), st.floats(0.005, 0.05), st.floats(0, 0.3), st.floats(0, 1)),
)


@given(law=LAWS, seed=st.integers(0, 10**6))
def test_the_ground_s_work_is_all_accounted_for(law, seed):
    ground, dt = random_ground(seed), 0.01
    moved, force = time_history(mass_on(law), ground, dt, history=True).history[0]
    velocity = np.zeros(len(moved))
    for n in range(1, len(moved)):
        velocity[n] = 2 * (moved[n] - moved[n - 1]) / dt - velocity[n - 1]

    def work(of):
        return np.cumsum((of[1:] + of[:-1]) / 2 * np.diff(moved))

    put_in = work(-ground)
    held = velocity[1:] ** 2 / 2 + work(0.3 * velocity) + work(force)
    assert np.abs(put_in - held).max() < 1e-7 * put_in.max()
    assert work(force).min() > -1e-4 * put_in.max()  # the spring never gives back more than it took


def last_cycle_s_work(law, swing):
    """Under a slow, steady sine, with its amplitude."""
    time = np.arange(24_001) * 0.005
    system = mass_on(law)
    system.add_damping(40.0, {0: 1.0})
    moved, force = time_history(system, swing * np.sin(2 * np.pi * time / 10), 0.005, history=True).history[0]
    return np.trapezoid(force[-2001:], moved[-2001:]), np.ptp(moved[-2001:]) / 2


def test_a_bilinear_loop_has_its_closed_form_area():
    work, amplitude = last_cycle_s_work(Bilinear(k1=200.0, k2=20.0, qd=1.5), 6.0)
    assert amplitude > 10 * 1.5 / 180
    assert work == pytest.approx(4 * 1.5 * (amplitude - 1.5 / 180), rel=1e-3)


def test_a_takeda_loop_has_its_closed_form_area():
    strength, yielding, hardening, exponent = 2.0, 0.01, 0.1, 0.4
    system = mass_on(Takeda(strength, yielding, hardening, exponent))
    system.add_stiffness(1e5, {0: 1.0})  # so stiff that the ground dictates the displacement
    system.add_damping(600.0, {0: 1.0})
    time = np.arange(8001) * 0.005
    moved, force = time_history(system, 5000 * np.sin(2 * np.pi * time / 10), 0.005, history=True).history[0]
    ductility = moved[-2001:].max() / yielding
    peak = strength * (1 + hardening * (ductility - 1))
    residual = ductility * yielding - peak / (strength / yielding * ductility**-exponent)
    assert ductility > 4
    assert np.trapezoid(force[-2001:], moved[-2001:]) == pytest.approx(2 * peak * residual, rel=1e-3)


def many_oscillators(count):
    random = np.random.default_rng(1)
    return oscillators(random.uniform(0.1, 2, count), random.uniform(0.05, 0.6, count), 0.05, 0.05, 0.4)


def test_a_result_is_the_same_bit_for_bit_in_any_batch():
    """A hundred designs run on a kernel tailored to their shape; histories, on the general one."""
    models, ground = many_oscillators(100), random_ground(2)
    together = time_history(assemble(models), ground, 0.01).peaks
    for rows in ([37], [99, 3, 50], list(range(99, -1, -1))):
        for history in (False, True):
            alone = time_history(assemble(models.take(rows)), ground, 0.01, history=history)
            assert np.array_equal(alone.peaks, together[rows])


@pytest.mark.parametrize("iterations", [30, 2, 1], ids=["usual", "steps cut", "failing"])
@pytest.mark.parametrize("designs", [1, 3])
def test_records_of_any_length_and_step_share_lanes_and_give_the_bits_of_each_alone(designs, iterations):
    models = oscillators(
        np.geomspace(0.02, 0.5, designs), np.array([0.3, 50, 0.1])[:designs], 0.05, 0.05, 0.4
    )
    system = assemble(models)
    system.responses["residual"] = Residual({0: 1.0})
    shapes = [(300, 0.01, 1), (90, 0.02, 2), (2, 0.01, 1), (300, 0.005, 1), (451, 0.01, 1), (40, 0.03, 3)]
    motions = [
        Motion(random_ground(n, 500)[:points], dt, parts) for n, (points, dt, parts) in enumerate(shapes)
    ]
    together = time_histories(system, motions, history=True, iterations=iterations)
    assert any(each.failures for each in together) == (iterations == 1)
    for motion, found in zip(motions, together, strict=True):
        alone = time_history(system, *motion, history=True, iterations=iterations)
        assert (found.failures, found.dt) == (alone.failures, alone.dt)
        assert np.array_equal(found.peaks, alone.peaks, equal_nan=True)
        assert np.array_equal(found.history, alone.history, equal_nan=True)


def test_steps_that_do_not_converge_are_retried_in_smaller_ones():
    system, ground = (
        assemble(oscillators(np.geomspace(0.01, 0.2, 16), 0.3, 0.05, 0.05, 0.4)),
        random_ground(3),
    )
    usual, starved = (time_history(system, ground, 0.01, iterations=n) for n in (30, 2))
    assert not np.array_equal(starved.peaks, usual.peaks)
    assert starved.peaks == pytest.approx(usual.peaks, rel=0.01)


def chains(strengths, links=80):
    system, below = System(len(strengths)), {}
    for link in range(links):
        freedom = system.add_freedom(0.1)
        law = Takeda(strengths, 0.002, 0.1, 0.4) if link % 2 else Bilinear(3e3, 300.0, strengths)
        system.responses[str(link)] = system.add_spring(law, {freedom: 1.0} | below)
        below = {freedom: -1.0}
    return system


def test_a_large_model_gives_the_same_bits_in_narrow_lanes_even_where_steps_are_cut():
    strengths, ground, rows = np.linspace(3, 8, 10), random_ground(5, 200), [4, 0]
    found = []
    for iterations in (30, 2):
        wide, narrow = (
            time_history(chains(some), ground, 0.01, history=True, iterations=iterations)
            for some in (strengths, strengths[rows])
        )
        assert narrow.peaks[:, 1].min() > 0.002  # the lowest Takeda spring yields
        assert np.array_equal(narrow.history, wide.history[rows])
        assert np.array_equal(narrow.peaks, wide.peaks[rows])
        found.append(narrow.peaks)
    assert not np.array_equal(*found)


def test_a_failure_is_never_a_number():
    response = time_history(
        assemble(oscillators(0.5, np.array([0.05, 50]), 0.05, 0, 0.4)), random_ground(4), 0.01, iterations=1
    )
    assert list(response.failures) == [0]
    assert "no equilibrium at" in response.failures[0]
    assert np.isnan(response.peaks[0]).all() and np.isfinite(response.peaks[1]).all()


def test_a_rigid_plastic_pulse_matches_its_closed_form():
    """A pulse of 2·khy·g for t seconds drives a stiff, undamped oscillator khy·g·t² past its yield."""
    pulse = np.where(np.arange(20_000) * 1e-4 < 0.5, 2 * 0.2 * GRAVITY, 0.0)
    peak = time_history(assemble(oscillators(0.002, 0.2, 0.0, 0.0, 0.0)), pulse, 1e-4).peaks[0, 0]
    assert peak == pytest.approx(0.2 * GRAVITY * 0.5**2, rel=5e-3)


@pytest.mark.parametrize(("dt", "parts"), [(0.005, 1), (0.01, 1), (0.02, 2), (0.025, 3), (0.03, 3)])
def test_a_record_is_cut_but_never_thinned(dt, parts):
    assert parts_per_step(dt, 0.01) == parts
