"""Sliders, pendulums, dampers and stoppers against OpenSees, closed forms and SciPy's integrator."""

import math
import runpy
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from benchmarks.common import bundled_record
from benchmarks.devices import errors, real_loading
from benchmarks.random_bridges import random_bridge
from study.base.units import GRAVITY
from study.campaigns.loadings import Loading
from study.dynamics.time_history import time_history
from study.inputs.device_tables import as_analysed
from study.structure.bridge import bridges
from study.structure.kinds import assemble
from study.structure.transverse import transverse_bridges

WEIGHT = 5000.0
MASS = WEIGHT / GRAVITY


def first_ten_seconds(record):
    return Loading.of(replace(record, acceleration=record.acceleration[:1000]))


@pytest.fixture(scope="module")
def strong():
    return first_ten_seconds(bundled_record("railway-spectrum2-g3"))


@pytest.fixture(scope="module")
def kobe(shared):
    return first_ten_seconds(real_loading("RSN1120_KOBE_TAK090.AT2").record)


def shaken(supports, ground, dt):
    system = assemble(bridges(WEIGHT, supports)).with_forces()
    response = time_history(system, ground, dt, history=True)
    return dict(zip(response.names, response.peaks[0], strict=True)), dict(
        zip(response.names, response.history[0], strict=True)
    )


def pendulum(friction, radius):
    values = {"friction": friction, "radius": radius, "slip_displacement": 1e-5}
    return {"law": "bilinear", **as_analysed(values, WEIGHT)}


@pytest.mark.parametrize(
    ("motion", "seed"), [*(("strong", seed) for seed in range(9)), *(("kobe", seed) for seed in range(9, 12))]
)
def test_random_bridges_match_opensees(oracle, request, motion, seed):
    dampers = seed % 3 > 0
    found = errors(random_bridge(100 + seed, dampers=dampers), request.getfixturevalue(motion), oracle)
    assert np.max(list(found.values())) < (3e-3 if dampers else 1e-5)


def test_our_opensees_model_agrees_with_one_that_was_written_apart(oracle, shared, kobe):
    other = runpy.run_path(str(shared / "reference" / "opensees_oracle.py"))
    bridge, ground = random_bridge(107), kobe.record.acceleration[:500]
    assert all(
        any(part in support for support in bridge["supports"]) for part in ("pier", "damper", "stopper")
    )
    assert oracle.bridge_peaks(bridge, ground, 0.01, 1e-8, forces=True) == pytest.approx(
        other["bridge_peaks"](bridge, ground, 0.01, 1e-8, forces=True), rel=1e-6
    )
    oscillator = (0.5, 0.2, 0.05, 0.05, 0.4, ground, 0.01)
    assert oracle.oscillator_ductility(*oscillator) == pytest.approx(
        other["oscillator_ductility"](*oscillator)
    )


def test_a_rigid_block_on_a_pendulum_swings_as_coulomb_found():
    friction, radius, push, dt = 0.05, 3.0, 0.22, 0.001  # a steady push, in g
    peaks, history = shaken([{"bearing": pendulum(friction, radius)}], np.full(8001, -push * GRAVITY), dt)
    first = 2 * radius * (push - friction)
    assert peaks["deck"] == pytest.approx(first, rel=1e-3)
    assert history["deck"].argmax() * dt == pytest.approx(math.pi * math.sqrt(radius / GRAVITY), rel=2e-3)
    assert peaks["1.shear"] == pytest.approx(WEIGHT * (friction + first / radius), rel=1e-3)
    assert peaks["deck_acceleration"] == pytest.approx(peaks["1.shear"] / MASS)
    # It loses 2 μ R in each half swing, and when let go it stops where friction holds it.
    assert history["deck"][3000:4000].min() == pytest.approx(4 * friction * radius, rel=1e-3)
    assert peaks["deck_residual"] == pytest.approx(friction * radius, rel=1e-3)


@pytest.mark.parametrize("k", [2e3, 1e5, 1e10])
def test_a_linear_damper_follows_the_closed_form_for_a_sine(k):
    rubber, c, forcing, dt = 5000.0, 1200.0, 2.5, 0.005
    support = {"bearing": {"law": "linear", "k": rubber}, "damper": {"c": c, "exponent": 1, "k": k}}
    _, history = shaken([support], np.sin(forcing * dt * np.arange(16001)), dt)
    damper = 1 / (1 / k + 1 / (1j * forcing * c))
    steady = MASS / abs(rubber + damper - MASS * forcing**2)
    assert np.abs(history["deck"][-2000:]).max() == pytest.approx(steady, rel=1e-3)
    assert np.abs(history["1.damper_force"][-2000:]).max() == pytest.approx(abs(damper) * steady, rel=1e-3)


@pytest.mark.parametrize("exponent", [0.1, 0.999, 1.5, 2])
def test_any_exponent_matches_an_adaptive_integrator(exponent):
    rubber, c, k, dt = 5000.0, 900.0, 1e5, 0.005
    times = dt * np.arange(801)

    def rates(time, state):
        moved, velocity, force = state
        own = math.copysign(abs(force / c) ** (1 / exponent), force)
        return velocity, -4 * math.sin(4 * time) - (rubber * moved + force) / MASS, k * (velocity - own)

    exact = solve_ivp(rates, (0, 4), [0, 0, 0], "LSODA", times, rtol=1e-7, atol=[1e-9, 1e-9, 1e-2]).y
    support = {"bearing": {"law": "linear", "k": rubber}, "damper": {"c": c, "exponent": exponent, "k": k}}
    _, history = shaken([support], 4 * np.sin(4 * times), dt)
    assert history["deck"] == pytest.approx(exact[0], abs=1e-3 * np.abs(exact[0]).max())
    assert history["1.damper_force"] == pytest.approx(exact[2], abs=5e-3 * np.abs(exact[2]).max())


def test_a_stopper_yields_on_its_own_side_and_balances_the_energy():
    rubber, gap, k, strength, push = 2000.0, 0.1, 5e4, 1500.0, 2.0
    support = {
        "bearing": {"law": "linear", "k": rubber},
        "stopper": {"gap": gap, "k": k, "strength": strength, "side": "+"},
    }
    peaks, _ = shaken([support], np.full(3001, -push), 0.001)
    work = np.roots([rubber / 2, strength - MASS * push, -strength * (gap + strength / k / 2)]).max()
    assert (peaks["deck"], peaks["1.stopper_force"]) == pytest.approx((work, strength), rel=1e-3)
    assert peaks["1.stopper_stroke"] == pytest.approx(work - gap, rel=2e-3)
    away, _ = shaken([support], np.full(3001, push), 0.001)
    assert (away["1.stopper_force"], away["1.stopper_stroke"]) == (0, 0)


@pytest.mark.parametrize("seed", [0, 4, 12, 20])
def test_the_position_of_rest_is_opensees_static_equilibrium(oracle, strong, seed):
    bridge = random_bridge(seed, dampers=False)
    rest = abs(oracle.rest_position(bridge, strong.record.acceleration, strong.record.dt))
    response = strong.shake(assemble(bridges(bridge["deck_weight"], bridge["supports"])).with_forces())
    assert rest > 1e-3
    assert response.peaks[0, response.names.index("deck_residual")] == pytest.approx(rest, rel=1e-4)


def test_extreme_devices_converge_and_no_design_feels_its_neighbours(strong):
    random, bridge = np.random.default_rng(0), random_bridge(7)

    def between(least, most):
        return np.exp(random.uniform(np.log(least), np.log(most), 20))

    for support in bridge["supports"]:
        support["damper"] = {"c": between(10, 5e4), "exponent": between(0.1, 2), "k": between(1e3, 1e10)}
        support["stopper"] = {
            "gap": between(1e-3, 0.3),
            "k": between(1e4, 1e9),
            "strength": between(100, 1e4),
        }
    models = bridges(bridge["deck_weight"], bridge["supports"])
    together, plain = strong.shake(assemble(models).with_forces()), strong.shake(assemble(models))
    assert not together.failures
    assert np.array_equal(together.peaks[:, : len(plain.names)], plain.peaks)
    for n in (3, 17):
        assert np.array_equal(
            strong.shake(assemble(models.take([n])).with_forces()).peaks[0], together.peaks[n]
        )


def test_across_the_axis_a_stiff_symmetric_deck_moves_as_along_it(strong):
    supports = [own | {"count": 2} for own in random_bridge(18)["supports"][:2]]
    along = strong.shake(assemble(bridges(3e4, supports)).with_forces())
    across = strong.shake(assemble(transverse_bridges(3e4, 1e15, [30, 40, 30], supports)).with_forces())
    theirs = dict(zip(across.names, across.peaks[0], strict=True))
    assert "1.damper_force" in along.names
    for name, peak in zip(along.names, along.peaks[0], strict=True):
        assert theirs.get(name, theirs.get(f"{name}.2")) == pytest.approx(peak, rel=2e-3, abs=1e-5), name


def test_a_bridge_that_is_let_go_in_strong_motion_finds_its_rest(strong):
    """With 16 designs or more, each of the 40 shapes would be compiled."""
    for seed in range(40):
        bridge = random_bridge(seed)
        system = assemble(bridges(bridge["deck_weight"] * np.linspace(0.8, 1.2, 15), bridge["supports"]))
        assert np.isfinite(
            time_history(system.with_forces(), strong.record.acceleration[:600], 0.01).peaks
        ).all()
