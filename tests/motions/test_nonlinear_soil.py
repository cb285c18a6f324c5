from dataclasses import replace

import numpy as np
import pytest

from benchmarks.common import bundled_record
from study.base.errors import InputError, StudyError
from study.motions.record import Record
from study.motions.site_response import SOILS, Ground, Layer, SoilTable, site_response, transfer_function
from study.motions.site_response.backbone import backbone

SAND, CLAY = SOILS["sand"], SOILS["clay"]
THIN = Ground((Layer(3, 140, 17, replace(CLAY, damping=0.04)), Layer(4, 190, 18, SAND)), method="nonlinear")


@pytest.fixture
def bench(opensees):
    from benchmarks import soil

    return soil


def slow(pga):
    times = 0.02 * np.arange(2000)
    shape = np.sin(2 * np.pi * times / 10) * np.sin(np.pi * times / 40) ** 2
    return Record("slow", 0.02, pga * shape / np.abs(shape).max())


def test_strong_motion_agrees_with_opensees(bench):
    wave = bench.strongest_part(bundled_record("railway-spectrum2-g3"), 2, 1.6)
    ours, theirs = site_response(THIN, wave), bench.in_opensees(THIN, wave)
    linearised = site_response(replace(THIN, method="equivalent-linear"), wave)
    assert ours.peak_strains.max() > 0.01
    assert bench.differences(ours.surface, theirs).max() < 0.05
    assert bench.differences(linearised.surface, theirs).max() > 0.2


def test_weak_motion_agrees_with_the_equivalent_linear_method(bench):
    record = bundled_record("type2-ground2-1")
    for name, ground in bench.GROUNDS.items():
        wave = bench.straining(ground, record, 5e-6)
        ours, theirs = site_response(replace(ground, method="nonlinear"), wave), site_response(ground, wave)
        assert bench.differences(ours.surface, theirs.surface).max() < 0.05, name


def test_every_mode_has_the_soils_damping():
    """On hard rock little else limits the six peaks below 14 Hz."""
    ground = Ground((Layer(40, 200, 18, SoilTable((1e-6,), (1.0,), (0.03,))),), 5000, 25, 0.0)
    tap = Record("tap", 0.01, np.eye(1, 4000, 200)[0])
    surface = site_response(replace(ground, method="nonlinear"), tap).surface.acceleration
    modes = 25 + 50 * np.arange(6)  # 1.25 Hz and its odd multiples, in steps of 0.05 Hz
    found = np.abs(np.fft.rfft(surface, 8000))[4 * modes]
    assert found == pytest.approx(np.abs(transfer_function(ground, 0.05, 300))[modes], rel=0.02)


def test_slow_shaking_follows_the_hyperbola_and_cannot_pass_its_strength():
    ground = Ground((Layer(4, 200, 18, replace(SAND, damping=0.0)),), method="nonlinear")
    depths = 0.4 * (np.arange(10) + 0.5)
    sliding = 200**2 * SAND.reference_strain / depths[-1]  # the acceleration at which the lowest slice slides
    stresses = 0.7 * depths / depths[-1]  # over the strength
    assert site_response(ground, slow(0.7 * sliding)).peak_strains == pytest.approx(
        SAND.reference_strain * stresses / (1 - stresses), rel=0.02
    )
    damped = replace(ground, layers=(Layer(4, 200, 18, SAND),))
    surface = site_response(damped, slow(3 * sliding)).surface.acceleration
    assert np.abs(np.convolve(surface, np.ones(25) / 25)).max() == pytest.approx(sliding, rel=0.02)


def test_a_tables_backbone_passes_through_its_points_and_keeps_its_last_slope():
    strains, ratios = (1e-5, 1e-4, 1e-3, 1e-2), (1.0, 0.8, 0.3, 0.05)
    curve = backbone(SoilTable(strains, ratios, (0.02,) * 4))
    assert [curve(strain) / strain for strain in strains] == pytest.approx(ratios)
    assert (np.diff(curve.slopes) <= 1e-12).all()
    assert curve(0.02) - curve(0.01) == pytest.approx(10 * (curve(0.01) - curve(0.009)), rel=1e-6)
    assert backbone(SoilTable((1e-6,), (0.5,), (0.02,)))(0.1) == pytest.approx(0.05)


def test_a_table_whose_stress_falls_is_refused():
    with pytest.raises(InputError, match=r"at a strain of 0\.01 would be 0\.03, not 0\.02"):
        backbone(SoilTable((1e-4, 1e-3, 1e-2), (1, 0.3, 0.02), (0.02,) * 3))


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_a_failed_analysis_gives_no_number():
    with pytest.raises(StudyError, match="not finite"):
        site_response(THIN, slow(1e308))


def test_a_record_of_too_many_steps_is_refused():
    with pytest.raises(InputError, match="steps of"):
        site_response(THIN, Record("long", 0.5, np.ones(100_000)))
