from dataclasses import replace

import numpy as np
import pytest

from study.base.errors import InputError
from study.base.units import GRAVITY
from study.motions.hazard.attenuation import Attenuation, Earthquake
from study.motions.hazard.waves import Recipe, bedrock_wave
from study.motions.record import Record
from study.motions.site_response import SOILS, Ground, Layer, SoilTable, site_response, transfer_function
from study.motions.spectra import response_spectrum

LINEAR = SoilTable((1e-6,), (1.0,), (0.05,))
UNIFORM = Ground((Layer(20, 200, 18, LINEAR),), bedrock_vs=700, bedrock_unit_weight=22, bedrock_damping=0)
LAYERED = Ground(
    (Layer(4, 140, 16, SOILS["clay"]), Layer(9, 230, 18, SOILS["sand"]), Layer(10, 310, 19, SOILS["sand"]))
)


def wave(pgv):
    earthquake = Earthquake(7, 10)
    return bedrock_wave(Recipe("pgv", pgv, earthquake, Attenuation().spectrum(earthquake), 1, 0))[0]


def closed_form(frequencies):
    """A damped layer on elastic rock (Kramer, Geotechnical Earthquake Engineering, section 7.2)."""
    velocity = 200 * np.sqrt(np.sqrt(1 - 4 * 0.05**2) + 0.1j)
    angle = 2 * np.pi * frequencies * 20 / velocity
    return 1 / (np.cos(angle) + 1j * 18 * velocity / (22 * 700) * np.sin(angle))


def test_a_uniform_layer_has_the_closed_form_transfer_function():
    assert UNIFORM.period == pytest.approx(0.4)
    assert transfer_function(UNIFORM, 0.01, 5000) == pytest.approx(
        closed_form(0.01 * np.arange(5000)), rel=1e-9
    )


def test_a_uniform_layer_filters_a_wave_as_the_closed_form_does():
    outcrop, size = wave(0.5), 1 << 16
    filtered = np.fft.rfft(outcrop.acceleration, size) * closed_form(np.fft.rfftfreq(size, outcrop.dt))
    surface = site_response(UNIFORM, outcrop).surface
    assert surface.acceleration == pytest.approx(
        np.fft.irfft(filtered)[: surface.points], abs=1e-4 * surface.pga
    )


def test_slow_shaking_strains_the_soil_as_a_static_load_does():
    times = 0.02 * np.arange(4000)
    slow = Record("slow", 0.02, np.sin(2 * np.pi * times / 20) * np.sin(np.pi * times / 80) ** 2)
    depths = 2.5 * (np.arange(8) + 0.5)
    assert site_response(UNIFORM, slow).peak_strains == pytest.approx(slow.pga * depths / 200**2, rel=0.01)


def pystrata_surface(ground, outcrop):
    import pystrata

    strains = np.geomspace(1e-7, 1e-2, 200)
    layers = []
    for each in ground.slices():
        curves = (
            pystrata.site.NonlinearProperty("", strains, values, kind)
            for values, kind in zip(
                np.array([each.soil(s) for s in strains]).T, ("mod_reduc", "damping"), strict=True
            )
        )
        layers.append(
            pystrata.site.Layer(
                pystrata.site.SoilType("", each.unit_weight, *curves), each.thickness, each.vs
            )
        )
    rock = pystrata.site.SoilType("", ground.bedrock_unit_weight, None, ground.bedrock_damping)
    profile = pystrata.site.Profile([*layers, pystrata.site.Layer(rock, 0, ground.bedrock_vs)])
    padded = np.pad(outcrop.acceleration, (0, 2000)) / GRAVITY
    motion = pystrata.motion.TimeSeriesMotion("", "", outcrop.dt, padded)
    calculator = pystrata.propagation.EquivalentLinearCalculator(0.65, 0.01, 200, strain_limit=None)
    base, top = (profile.location("outcrop", index=index) for index in (-1, 0))
    calculator(motion, profile, base)
    surface = GRAVITY * motion.calc_time_series(calculator.calc_accel_tf(base, top))
    return replace(outcrop, acceleration=surface), [layer.strain_max for layer in profile[:-1]]


@pytest.mark.parametrize("pgv", [0.2, 0.6, 2.0])
def test_layered_nonlinear_ground_agrees_with_pystrata(pgv):
    ours, (theirs, strains) = site_response(LAYERED, wave(pgv)), pystrata_surface(LAYERED, wave(pgv))
    periods = np.geomspace(0.05, 5, 80)
    assert ours.converged
    assert ours.peak_strains.max() > 3e-3 * pgv  # well into the softening
    assert response_spectrum(ours.surface, periods) == pytest.approx(
        response_spectrum(theirs, periods), rel=0.03
    )
    assert ours.peak_strains == pytest.approx(strains, rel=0.1)


def test_deep_soft_ground_does_not_overflow():
    deep = Ground((Layer(400, 100, 16, SoilTable((1e-6,), (0.05,), (0.4,))),))
    assert np.isfinite(transfer_function(deep, 1.0, 500)).all()


def test_a_soil_table_is_straight_in_log_strain_and_must_soften():
    assert SoilTable((1e-4, 1e-2), (1, 0.2), (0.02, 0.2))(1e-3) == pytest.approx((0.6, 0.11))
    with pytest.raises(InputError, match="cannot rise"):
        SoilTable((1e-4, 1e-2), (0.2, 1), (0.02, 0.2))
