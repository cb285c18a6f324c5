"""RC sections against OpenSees fibres and hand calculations."""

import math
from dataclasses import astuple, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from study.base.errors import InputError
from study.structure.sections import (
    BAR_AREAS,
    CircularSection,
    Concrete,
    Hoops,
    MainBars,
    PierRules,
    RectangularSection,
    Unbuildable,
    fibre_curve,
    moment_curvature,
    naming,
    pier_capacity,
)
from study.structure.sections.moment_curvature import analyse_once

WALL = RectangularSection(2.5, 5.0, MainBars(BAR_AREAS["D35"], layers=2))
COLUMN = CircularSection(2.2, MainBars(BAR_AREAS["D32"], layers=2), Hoops(BAR_AREAS["D22"]))
# Four corner bars only, so that it can be worked by hand.
SMALL = RectangularSection(1.0, 0.8, MainBars(2e-3, spacing=1.0, cover=0.1), Hoops(2e-4, spacing=0.1))


def opensees_points(ops, section, load, direction, motion_type, strips=1200, until_tension=math.inf):
    """(curvature, moment) at first yield and at ultimate, the whole curve, and the bars' strains."""
    c, steel = section.confined(direction, motion_type), section.steel
    rising = np.linspace(0, c.peak_strain, 60)
    stress = c.modulus * rising * (1 - (rising / c.peak_strain) ** (c.exponent - 1) / c.exponent)
    last = c.peak_stress - c.falling_modulus * (c.ultimate_strain - c.peak_strain)
    tail = [(c.ultimate_strain, last)] if motion_type == "II" else []
    curve = [(-1, 0), *zip(rising, stress, strict=True), *tail, (c.ultimate_strain * 1.005, 0), (1, 0)]
    strains, stresses = (-np.array(curve)[::-1]).T.tolist()
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.uniaxialMaterial("ElasticMultiLinear", 1, 0.0, "-strain", *strains, "-stress", *stresses)
    # The same curve, so without memory: a bar that the neutral axis passes goes back along it.
    ey, fy = steel.yield_strain, steel.yield_strength
    ops.uniaxialMaterial("ElasticMultiLinear", 2, 0.0, "-strain", -1, -ey, ey, 1, "-stress", -fy, -fy, fy, fy)
    ops.section("Fiber", 1)
    half, side = section.depth(direction) / 2, section.breadth(direction) / 2
    if isinstance(section, CircularSection):
        ops.patch("circ", 1, 71, 40, 0.0, 0.0, 0.0, half, 0.0, 360.0)
    else:
        ops.patch("rect", 1, strips, 1, -half, -side, half, side)
    offsets = section.bar_offsets(direction)
    for y in offsets:
        ops.fiber(float(y), 0.0, section.bar_area, 2)
    ops.node(1, 0.0, 0.0)
    ops.node(2, 0.0, 0.0)
    ops.fix(1, 1, 1, 1)
    ops.fix(2, 0, 1, 0)
    ops.element("zeroLengthSection", 1, 1, 2, 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(2, -float(load), 0.0, 0.0)
    ops.system("FullGeneral")
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.test("NormUnbalance", 1.0, 300)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.05)
    ops.analysis("Static")
    assert ops.analyze(20) == 0
    ops.loadConst("-time", 0.0)
    ops.timeSeries("Linear", 2)
    ops.pattern("Plain", 2, 2)
    ops.load(2, 0.0, 0.0, 1.0)
    rows, step = [(0.0, 0.0, 0.0, 0.0)], steel.yield_strain / half / 40
    while rows[-1][3] < c.ultimate_strain and rows[-1][2] < until_tension:
        ops.integrator("DisplacementControl", 2, 3, max(step, rows[-1][0] / 60))
        # A fibre that spalls has a steep falling slope, on which Newton's method can cycle.
        for algorithm in (("Newton",), ("KrylovNewton",), ("ModifiedNewton", "-initial")):
            ops.algorithm(*algorithm)
            ops.test("NormUnbalance", 1.0, 20_000 if len(algorithm) > 1 else 30)
            if ops.analyze(1) == 0:
                break
        else:
            raise AssertionError("OpenSees did not converge")
        stretch, curvature = ops.nodeDisp(2, 1), ops.nodeDisp(2, 3)
        bars = stretch - curvature * offsets.min(), curvature * offsets.max() - stretch
        rows.append((curvature, ops.getLoadFactor(2), *bars))
    ops.wipe()
    curvatures, moments, tension, compression = np.array(rows).T
    first = [np.interp(steel.yield_strain, tension, v) for v in (curvatures, moments)]
    ultimate = [np.interp(c.ultimate_strain, compression, v) for v in (curvatures, moments)]
    return first, ultimate, (curvatures, moments), tension


OPENSEES_CASES = [
    (WALL, 10_000, "longitudinal", "II"),
    (WALL, 10_000, "transverse", "II"),
    (WALL, 40_000, "longitudinal", "I"),
    (COLUMN, 8_000, "longitudinal", "II"),
]


@pytest.mark.parametrize("case", OPENSEES_CASES)
def test_moment_curvature_matches_opensees_fibres(opensees, case):
    first, ultimate, theirs, strains = opensees_points(opensees, *case)
    ours = moment_curvature(*case)
    errors = ours.first_yield.moment / first[1] - 1, ours.ultimate.moment / ultimate[1] - 1
    print(f"moments differ by {np.abs(errors).max():.2%} at most")
    assert ours.first_yield.moment == pytest.approx(first[1], rel=0.01)
    assert ours.ultimate.moment == pytest.approx(ultimate[1], rel=0.01)
    assert ours.first_yield.curvature == pytest.approx(first[0], rel=0.01)
    assert ours.ultimate.curvature == pytest.approx(ultimate[0], rel=0.01)
    curvatures, moments = fibre_curve(*case)
    assert moments[3:] == pytest.approx(np.interp(curvatures[3:], *theirs), rel=0.01)
    section, load, direction, motion_type = case
    peak = pier_capacity(section, 10, load, direction, PierRules(motion_type)).peak
    assert peak.moment == pytest.approx(theirs[1].max(), rel=0.005)
    assert ours.tension_strain == pytest.approx(
        np.interp(ours.ultimate.curvature, theirs[0], strains), rel=0.01
    )
    limited = moment_curvature(*case, tension_limit=0.005).ultimate
    assert astuple(limited) == pytest.approx([np.interp(0.005, strains, v) for v in theirs], rel=0.01)


def test_a_section_that_never_crushes_matches_opensees_fibres(opensees):
    ours = moment_curvature(SMALL, 0)
    _, _, (curvatures, moments), strains = opensees_points(
        opensees, SMALL, 0, "longitudinal", "II", until_tension=0.05
    )
    theirs = np.interp(0.05, strains, curvatures), np.interp(0.05, strains, moments)
    assert ours.never_crushes and astuple(ours.ultimate) == pytest.approx(theirs, rel=0.01)


def by_hand():
    """SMALL under 1,000 kN, with the stress block integrated in closed form."""
    pressure = 4 * 2e-4 / (0.1 * 0.6) * 345e3  # ρs σsy = 4,600 kN/m²
    peak, ecc = 24e3 + 3.8 * 0.2 * pressure, 0.002 + 0.033 * 0.4 * pressure / 24e3
    falling, ec, ey = 11.2 * 24e3**2 / pressure, 2.5e7, 345 / 200e3
    ecu, n = ecc + 0.2 * peak / falling, ec * ecc / (ec * ecc - peak)

    def area(e):  # ∫ σ dε
        return ec * (e**2 / 2 - e ** (n + 1) / (n * (n + 1) * ecc ** (n - 1)))

    def lever(e):  # ∫ σ ε dε
        return ec * (e**3 / 3 - e ** (n + 2) / (n * (n + 2) * ecc ** (n - 1)))

    def at_yield(x):  # x: the neutral axis below the face
        phi = ey / (0.9 - x)
        concrete, bars = 0.8 * area(phi * x) / phi, 4e-3 * 2e8 * phi * (x - 0.1)
        moment = 0.8 * lever(phi * x) / phi**2 + concrete * (0.5 - x) + 0.4 * (bars + 1380)
        return concrete + bars - 1380 - 1000, moment, phi

    def at_ultimate(x):  # x: the neutral axis below the compression bars; both rows have yielded
        phi, drop = ecu / x, ecu - ecc
        concrete = 0.8 * (area(ecc) + 0.9 * peak * drop) / phi
        trapezium = drop * (peak * (2 * ecc + ecu) + 0.8 * peak * (ecc + 2 * ecu)) / 6
        return concrete - 1000, 0.8 * (lever(ecc) + trapezium) / phi**2 + concrete * (0.4 - x) + 1104, phi

    return [f(brentq(lambda x, f=f: f(x)[0], 0.01, 0.5))[1:] for f in (at_yield, at_ultimate)]


def test_moment_curvature_matches_a_hand_calculation():
    (my, phi_y), (mu, phi_u) = by_hand()
    ours = moment_curvature(SMALL, 1000)
    assert (ours.first_yield.moment, ours.first_yield.curvature) == pytest.approx((my, phi_y), rel=1e-5)
    assert (ours.ultimate.moment, ours.ultimate.curvature) == pytest.approx((mu, phi_u), rel=1e-5)
    inertia, area = 0.8 / 12 + 8 * 8e-3 * 0.4**2, 0.8 + 8 * 8e-3
    assert ours.cracking.moment == pytest.approx(inertia / 0.5 * (1913.7 + 1000 / area), rel=1e-4)


def test_pier_capacity_matches_a_hand_calculation():
    (my, phi_y), (mu, phi_u) = by_hand()
    pier = pier_capacity(SMALL, 5.0, 1000)
    crack, x = pier.curve.cracking, np.linspace(0, 5, 20_001)
    first = np.trapezoid(np.interp(my * x / 5, [0, crack.moment, my], [0, crack.curvature, phi_y]) * x, x)
    dy = first * mu / my
    du = dy + (phi_u - phi_y * mu / my) * 0.5 * (5 - 0.25)  # 0.2 h − 0.1 D = 0.9, capped at 0.5 D
    assert (pier.yield_displacement, pier.ultimate_displacement) == pytest.approx((dy, du), rel=1e-4)
    assert pier.allowable_ductility == pytest.approx(1 + (du - dy) / (1.5 * dy), rel=1e-4)
    concrete = 1.0 * (1.2 + 0.6 * (0.4 / 0.72 - 0.5)) * 350 * 0.8 * 0.9
    hoops = 2 * 2e-4 * 345e3 * 0.9 / (1.15 * 0.1)
    assert pier.shear_capacity == pytest.approx(0.8 * concrete + hoops)
    assert pier.static_shear_capacity == pytest.approx(concrete + hoops)
    assert pier.residual_displacement(3, 0.1) == pytest.approx(0.6 * 2 * 0.9 * dy, rel=1e-4)
    assert pier.residual_displacement(0.5) == 0
    isolated = pier_capacity(SMALL, 5.0, 1000, rules=PierRules(isolated=True))
    assert isolated.allowable_ductility - 1 == pytest.approx((pier.allowable_ductility - 1) / 2)


@pytest.mark.parametrize(("height", "mode"), [(5, "flexure"), (1.1, "shear after yielding"), (0.9, "shear")])
def test_a_shorter_pier_fails_in_shear_and_has_no_ductility(height, mode):
    pier = pier_capacity(SMALL, height, 1000)
    assert pier.failure_mode == mode
    assert (pier.allowable_ductility > 1) == (mode == "flexure")
    assert (pier.lateral_capacity < pier.ultimate_strength) == (mode == "shear")


def test_under_a_heavy_load_the_2012_rule_ends_at_the_concrete():
    pier = pier_capacity(SMALL, 5.0, 6000, rules=PierRules().with_2012_limits())
    concrete, curve = SMALL.confined("longitudinal", "I"), pier.curve
    limit = concrete.peak_strain + 0.5 * concrete.peak_stress / concrete.falling_modulus
    assert curve.ultimate.curvature * 0.8 - curve.tension_strain == pytest.approx(limit)
    assert curve.tension_strain < pier.tension_limit


def test_a_pier_that_crushes_first_carries_on_from_the_balanced_one():
    built = replace(SMALL, as_built=True)
    balanced = brentq(lambda load: moment_curvature(built, load).tension_strain - 345 / 2e5, 1000, 15_000)
    under, over = (pier_capacity(built, 5.0, balanced + step) for step in (-1, 1))
    assert over.curve.crushes_first and not under.curve.crushes_first and over.allowable_ductility == 1
    for fact in ("yield_moment", "peak_strength"):
        assert getattr(over, fact) == pytest.approx(getattr(under, fact), rel=0.005)
    # The peak takes the place of first yield, so the stiffness is only close.
    assert over.yield_displacement == pytest.approx(under.yield_displacement, rel=0.02)
    with pytest.raises(Unbuildable, match="crushes the concrete before"):
        moment_curvature(SMALL, balanced + 1)


def test_total_areas_give_the_same_pier_as_bars():
    assert WALL.bar_count == 2 * (17 + 37) + 2 * (16 + 36)
    totals = replace(
        WALL, bars=MainBars(total_area=WALL.steel_area, layers=2), hoops=Hoops(total_area=6 * 286.5e-6)
    )
    one, other = (pier_capacity(section, 10, 9000) for section in (WALL, totals))
    assert other.ultimate_displacement == pytest.approx(one.ultimate_displacement)
    assert other.shear_capacity == pytest.approx(one.shear_capacity)


@given(st.floats(1.5, 4), st.floats(1.5, 6), st.floats(2e-4, 1.1e-3), st.floats(0, 0.1))
def test_turning_a_section_swaps_its_directions(along, across, bar, load_ratio):
    load, bars = load_ratio * along * across * 24e3, MainBars(bar)
    curve = moment_curvature(RectangularSection(along, across, bars), load, "transverse")
    turned = moment_curvature(RectangularSection(across, along, bars), load, "longitudinal")
    assert np.hstack(astuple(curve)) == pytest.approx(np.hstack(astuple(turned)))
    assert 0 < curve.cracking.curvature < curve.first_yield.curvature < curve.ultimate.curvature


def test_a_section_is_analysed_once():
    before = analyse_once.cache_info().misses
    moment_curvature(RectangularSection(2.123, 4, MainBars(1e-3)), 5000)
    moment_curvature(RectangularSection(2.123, 4.0, MainBars(1e-3)), 5000.0, direction="longitudinal")
    pier_capacity(RectangularSection(2.123, 4, MainBars(1e-3)), 12, 5000)
    assert analyse_once.cache_info().misses == before + 1


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: replace(WALL, bars=MainBars(BAR_AREAS["D51"], layers=2)), "bars of 51 mm need 127 mm"),
        (lambda: replace(WALL, width_along=0.5), "the bars do not fit"),
        (lambda: replace(COLUMN, bars=MainBars(1e-3, count=100)), "the bars do not fit"),
        (lambda: replace(WALL, bars=MainBars(1e-3, cover=0.03)), "leaves the hoops bare"),
        (lambda: moment_curvature(WALL, 400_000), "the axial load is beyond capacity"),
        (lambda: moment_curvature(WALL, -400_000), "a pull of 400,000 kN"),
    ],
)
def test_what_cannot_be_built_names_the_member_and_the_cause(build, words):
    with pytest.raises(Unbuildable, match=f"^P1.pier: .*{words}"), naming("P1.pier"):
        build()


@pytest.mark.parametrize(
    "build",
    [
        lambda: Concrete(24),
        lambda: MainBars(),
        lambda: MainBars(1e-3, spacing=125),
        lambda: Hoops(2e-4, spacing=150),
        lambda: Hoops(2e-4, effective_length=1000),
        lambda: Concrete(24e3, modulus=2.5e10),
        lambda: pier_capacity(WALL, 10_000, 9000),
        lambda: MainBars(1e-3, total_area=0.1),
        lambda: replace(WALL, width_along=2500),
        lambda: replace(WALL, width_along=math.nan),
    ],
)
def test_slips_are_refused(build):
    with pytest.raises(InputError):
        build()
