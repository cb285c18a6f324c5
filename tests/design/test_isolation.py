"""Round lead-rubber bearings, thermal movement and the hand check, against OpenSees and the equations."""

import math

import numpy as np
import pytest

from study.base.units import GRAVITY
from study.design import isolation
from study.design.equivalent_linear import Support, estimate
from study.motions.design_spectra import aashto_spectrum
from study.structure.lead_rubber import LeadRubberBearing
from study.structure.rubber import RubberRules

BEARING = LeadRubberBearing(0.8, 0.16, 16, 0.012, 600.0, 1, 6000.0, RubberRules())


@pytest.mark.parametrize("displacement", [0.0, 0.2, 0.45])
def test_a_lead_rubber_bearing_buckles_as_in_opensees(opensees, displacement):
    ops = opensees
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.node(1, 0.0, 0.0, 0.0)
    ops.node(2, 0.0, 0.0, 0.25)
    ops.fix(1, *[1] * 6)
    ops.fix(2, 0, 1, 0, 1, 1, 1)
    geometry = (0.16, 0.8, 0.003, 0.012, 16)
    options = (10.0, 0.5, 1.0, 0.5, 0.0, 0.0, 0.0, 11200.0, 130.0, 50.0, 1.41e-5, 0, 1, 0, 0, 0)
    ops.element("LeadRubberX", 1, 1, 2, 200.0, 0.1, 600.0, 2e6, *geometry, 0, 0, 1, 1, 0, 0, *options)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(2, 1.0, 0.0, -0.01, 0.0, 0.0, 0.0)
    ops.system("FullGeneral")
    ops.test("NormDispIncr", 1e-9, 50)
    ops.integrator("DisplacementControl", 2, 1, max(displacement, 1e-9) / 200)
    ops.analysis("Static")
    assert ops.analyze(200) == 0
    critical = abs(ops.eleResponse(1, "Parameters")[1])
    assert BEARING.displaced_buckling_load(displacement) == pytest.approx(critical, rel=1e-3)


def test_its_stiffness_strength_and_stable_displacement():
    assert BEARING.stiffness == pytest.approx(1508, rel=1e-3)
    assert BEARING.strength == pytest.approx(167.5, rel=1e-3)
    assert BEARING.shape_factor == pytest.approx(16)
    assert BEARING.displaced_buckling_load(BEARING.stable_displacement) == pytest.approx(1.1 * 6000)
    assert BEARING.displaced_buckling_load(0.79) == pytest.approx(0.2 * BEARING.buckling_load)


def test_the_deck_is_still_where_its_bearings_balance():
    stiff, soft = (isolation.Isolator.of({"k": k}, 1) for k in (3000.0, 1000.0))
    assert isolation.still_point([stiff, soft], [0, 80], 3e-4) == pytest.approx(20)
    slider = isolation.Isolator.of({"k1": 1e5, "k2": 0.0, "qd": 30.0}, 1)
    # The slider drags the rubber by 30 / 3000 m.
    assert isolation.still_point([stiff, slider], [0, 80], 3e-4) == pytest.approx(0.01 / 3e-4)


def test_the_hand_check_of_one_isolator_meets_aashtos_equations():
    weight, qd, kd, k1, one_second = 10_000.0, 700.0, 6000.0, 60_000.0, 0.6
    support = Support(1, {"bearing": {"qd": qd, "k2": kd, "k1": k1}})
    found = estimate(weight, [support], aashto_spectrum(0.5, 1.2, one_second))
    d, effective = found.displacement, kd + qd / found.displacement
    period = 2 * math.pi * math.sqrt(weight / GRAVITY / effective)
    damping = 2 * qd * (d - qd / (k1 - kd)) / (math.pi * effective * d**2)
    assert (found.period, found.damping) == pytest.approx((period, damping))
    assert d == pytest.approx(GRAVITY / (4 * math.pi**2) * one_second * period / (damping / 0.05) ** 0.3)


@pytest.mark.parametrize("exponent", [0.3, 1, 2])
def test_a_dampers_energy_is_the_area_of_its_loop(exponent):
    velocity = 3 * 0.2 * np.cos(np.linspace(0, 2 * np.pi, 20001))
    area = np.trapezoid(500 * np.abs(velocity) ** (1 + exponent), dx=2 * np.pi / 3 / 20000)
    assert Support(1, {"damper": {"c": 500, "exponent": exponent, "k": 1e12}}).damper_energy(
        0.2, 3
    ) == pytest.approx(area)


def test_a_soft_spring_takes_from_it_as_in_maxwells_model():
    loss = (1 / (1 / 1000 + 1 / (3j * 500))).imag
    damper = {"c": 500, "exponent": 1, "k": 1000}
    assert Support(1, {"damper": damper}).damper_energy(0.2, 3) == pytest.approx(math.pi * loss * 0.2**2)


def test_a_pier_and_its_foundation_are_in_series_with_the_bearing():
    pier = {"height": 10, "yield_moment": 2e4, "yield_displacement": 0.04, "post_yield_ratio": 0}
    pier |= {"unloading_exponent": 0.4, "damping": 0.02}
    base = {"thickness": 2, "sway": 1e6, "coupling": 0, "rocking": 3.6e7, "damping": 0.1}
    support = Support(1, {"bearing": {"k": 1e4}, "pier": pier, "foundation": base})
    assert support.at(0.1).force == pytest.approx(0.1 / (1e-4 + 2e-5 + 1e-6 + 144 / 3.6e7))
    yielded = support.at(0.4)
    assert (yielded.force, yielded.bearing, yielded.pier) == pytest.approx((2000, 0.2, 0.19))
