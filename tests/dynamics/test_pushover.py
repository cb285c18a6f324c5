"""Modes, patterns, the pushover and its oscillator, on systems small enough to work by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg

from study.base.errors import StudyError
from study.dynamics.equivalent import equivalent_curve, fit_bilinear
from study.dynamics.modes import Matrices, natural_modes
from study.dynamics.patterns import ModalPattern, contributions, enough_modes
from study.dynamics.pushover import push
from study.dynamics.system import Bilinear, System
from study.motions.design_spectra import design_spectrum

SPECTRUM = design_spectrum("highway-type2-ground2")


def chain(masses, laws):
    """Storeys, from the ground up."""
    system = System(1)
    for n, (mass, law) in enumerate(zip(masses, laws, strict=True)):
        system.responses[f"floor{n}"] = {system.add_freedom(mass): 1.0}
        system.responses[f"storey{n}"] = system.add_spring(law, {n: 1.0} | ({n - 1: -1.0} if n else {}))
    return system


def yielding_at(force, k1, k2):
    return Bilinear(k1, k2, force * (1 - k2 / k1))


def elastic_modes(system, count):
    matrices = Matrices.of(system)
    return natural_modes(matrices, matrices.solver(matrices.elastic), count)


def modal(size, taken=None, reach=(0, 10)):
    return ModalPattern(SPECTRUM, reach, np.ones(size, dtype=bool), size, 0.1, taken)


def test_table_1_of_the_paper():
    beta = np.array([1.280, 0, -0.398, 0, 0.200])
    sa = SPECTRUM([0.989, 0.559, 0.281, 0.162, 0.106])
    alpha = contributions(beta, sa)
    assert sa == pytest.approx([17.5, 17.5, 13.835, 9.592, 7.2], rel=0.005)
    assert alpha == pytest.approx([22.401, 0, 5.502, 0, 1.440], rel=0.005)
    assert enough_modes(alpha, 0.1) == 3
    assert enough_modes(alpha, 0.05) == 5


def test_a_uniform_chain_has_the_closed_forms_modes():
    size, odd = 200, np.array([1, 3, 5, 7])
    modes = elastic_modes(chain([2.0] * size, [Bilinear(5e4, 0, 1)] * size), 4)
    omega = 2 * np.sqrt(5e4 / 2) * np.sin(odd * np.pi / (2 * (2 * size + 1)))
    assert modes.periods == pytest.approx(2 * np.pi / omega, rel=1e-9)
    assert np.abs(modes.participation(np.ones(size, dtype=bool))) == pytest.approx(4 / np.pi / odd, rel=1e-3)


def test_equal_oscillators_are_loaded_as_one_mode():
    system = System(1)
    for _ in range(4):
        system.add_stiffness(100.0, {system.add_freedom(2.0): 1.0})
    weighing = modal(4, taken=4).weigh(elastic_modes(system, 4), np.full(4, 2.0))
    assert weighing.loads == pytest.approx(np.full(4, 2 * 17.5))


def srss(masses, slopes):
    """Equations 1 and 2 for two storeys, by SciPy's dense solver."""
    stiffness = [[slopes[0] + slopes[1], -slopes[1]], [-slopes[1], slopes[1]]]
    squares, shapes = linalg.eigh(stiffness, np.diag(masses))
    beta = (masses @ shapes) / (masses @ shapes**2)
    return np.linalg.norm(beta * shapes * masses[:, None] * SPECTRUM(2 * np.pi / np.sqrt(squares)), axis=1)


def test_the_pattern_is_found_anew_from_the_tangent_stiffness():
    masses = np.array([30.0, 10.0])
    system = chain(masses, [yielding_at(1e4, 4000, 400), yielding_at(50, 1500, 100)])
    pushed = push(system, modal(2, taken=2), {"storey1": 0.3}, ["floor1"])
    assert [(e.kind, e.responses) for e in pushed.events] == [
        ("yield", ("storey1",)),
        ("ultimate", ("storey1",)),
    ]
    before, after = srss(masses, [4000, 1500]), srss(masses, [4000, 100])
    gained = 100 * (0.3 - 50 / 1500)
    assert np.diff(pushed.loads, axis=0) == pytest.approx(
        np.array([before * 50 / before[1], after * gained / after[1]])
    )
    assert abs(before[0] / before[1] - after[0] / after[1]) > 1


def test_a_mechanism_is_named_and_carries_on_at_its_load():
    system = chain([1.0, 1.0], [yielding_at(10, 100, 0), yielding_at(1e3, 100, 0)])
    pushed = push(system, modal(2), {"storey0": 0.5}, ["floor1"])
    assert [event.kind for event in pushed.events] == ["yield", "mechanism", "ultimate"]
    assert pushed.loads[-1].sum() == pytest.approx(10, rel=1e-4)
    assert pushed.displacements[-1, 0] == pytest.approx(0.5)
    assert len(pushed.weighings) == 1


def test_a_level_branch_beside_an_elastic_member_is_no_mechanism():
    system = chain([1.0], [yielding_at(10, 100, 0)])
    system.add_stiffness(5.0, {0: 1.0})
    pushed = push(system, modal(1), {"storey0": 0.5}, ["floor0"])
    assert [event.kind for event in pushed.events] == ["yield", "ultimate"]
    assert pushed.weighings[1].modes.periods == pytest.approx([2 * np.pi / np.sqrt(5)], rel=1e-4)


def two_frames_and_a_link():
    """The link stretches at first, and shortens once the stiffer frame has yielded."""
    system = System(1)
    for name, law in (("stiff", yielding_at(10, 1000, 10)), ("soft", yielding_at(1e3, 100, 10))):
        system.responses[name] = system.add_spring(law, {system.add_freedom(1.0): 1.0})
    system.responses["link"] = system.add_spring(yielding_at(0.5, 50, 1), {1: 1.0, 0: -1.0})
    return system


def test_a_yielded_spring_unloads_elastically():
    pushed = push(two_frames_and_a_link(), np.ones(2), {"stiff": 0.3}, ["soft"])
    assert [(e.kind, *e.responses) for e in pushed.events] == [
        ("yield", "link"),
        ("yield", "stiff"),
        ("unloading", "link"),
        ("yield", "link"),
        ("ultimate", "stiff"),
    ]
    link = pushed.responses[:, 2]
    assert link[2] - link[3] == pytest.approx(2 * 0.5 / 50)


def test_a_control_point_that_turns_back_ends_the_curve():
    pushed = push(two_frames_and_a_link(), np.ones(2), {"stiff": 0.3}, ["link"])
    assert pushed.events[-1].kind == "reversal"
    assert np.all(np.diff(pushed.responses[:, 2]) > 0)


def test_a_control_point_that_moves_against_the_load_is_an_error():
    with pytest.raises(StudyError, match="against the load"):
        push(two_frames_and_a_link(), np.array([1.0, 0.0]), {"stiff": 0.3}, ["link"])


def test_a_curve_without_an_end_is_an_error():
    with pytest.raises(StudyError, match="no end"):
        push(chain([1.0], [yielding_at(10, 100, 10)]), np.ones(1), {}, ["floor0"])


def test_a_period_beyond_the_spectrum_is_noted():
    system = chain([1.0], [yielding_at(10, 100, 1)])
    elastic, yielded = push(system, modal(1, reach=(0.1, 3)), {"storey0": 1}, ["floor0"]).weighings
    assert not len(elastic.outside)
    assert yielded.outside == pytest.approx([2 * np.pi])
    assert yielded.accelerations == pytest.approx(SPECTRUM([3.0]))


storeys = st.lists(
    st.tuples(st.floats(1, 50), st.floats(10, 100), st.floats(500, 5000), st.sampled_from([0, 0.02, 0.3])),
    min_size=1,
    max_size=6,
)


@given(storeys)
def test_every_storey_stays_in_equilibrium_on_its_skeleton(storeys):
    masses, strengths, slopes, ratios = np.array(storeys).T
    laws = [yielding_at(*law) for law in zip(strengths, slopes, ratios * slopes, strict=True)]
    ultimates = {f"storey{n}": 0.4 for n in range(len(laws))}
    pushed = push(chain(masses, laws), modal(len(laws)), ultimates, [f"floor{len(laws) - 1}"])
    drifts, shears = pushed.responses[:, 1::2], np.cumsum(pushed.loads[:, ::-1], axis=1)[:, ::-1]
    skeleton = np.minimum(slopes * drifts, strengths + ratios * (slopes * drifts - strengths))
    assert shears == pytest.approx(skeleton, rel=1e-3, abs=1e-6)
    assert drifts.max() == pytest.approx(0.4)


def test_equation_3_in_one_mode_gives_that_modes_oscillator():
    system = chain([30.0, 10.0], [yielding_at(1e6, 4000, 400), yielding_at(1e6, 1500, 100)])
    system.add_damping(0.01 * 4000, {0: 1.0})
    system.add_damping(0.01 * 1500, {1: 1.0, 0: -1.0})
    pushed, modes = push(system, modal(2, taken=1), {"floor1": 0.2}, ["floor1"]), elastic_modes(system, 1)
    curve = equivalent_curve(Matrices.of(system), pushed.responses[:, 2], pushed.displacements, pushed.loads)
    omega = 2 * np.pi / modes.periods[0]
    assert curve.force[1:] / curve.displacement[1:] / curve.mass == pytest.approx(omega**2)
    assert curve.control[-1] / curve.displacement[-1] == pytest.approx(
        modes.participation(np.ones(2, bool))[0]
    )
    assert curve.damping == pytest.approx(0.01 * omega / 2)


def test_equation_3_follows_the_shape_of_each_step():
    matrices = Matrices.of(chain([2.0, 1.0], [Bilinear(1, 0, 1)] * 2))
    displacements, loads = np.array([[0, 0], [0.5, 1], [3.0, 4]]), np.array([[0, 0], [4.0, 6], [6, 7]])
    curve = equivalent_curve(matrices, displacements[:, 1], displacements, loads, steps=1)
    assert curve.mass == 2 * 0.5 + 1
    assert curve.displacement == pytest.approx([0, 1.5 / 2, 1.5 / 2 + 3 * (2 * 0.75**2 + 1) / 2.5])
    assert curve.force == pytest.approx([0, 8, 8 + 0.75 * 2 + 1])


def test_the_fit_keeps_the_first_slope_the_end_and_the_area():
    displacement, force = np.array([0, 1, 2, 6.0]), np.array([0, 10, 15, 17.0])
    fit = fit_bilinear(displacement, force)
    assert fit.yield_force / fit.yield_displacement == pytest.approx(10)
    assert fit.yield_force + 10 * fit.post_yield_ratio * (6 - fit.yield_displacement) == pytest.approx(17)
    assert np.trapezoid([0, fit.yield_force, 17], [0, fit.yield_displacement, 6]) == pytest.approx(81.5)
    assert fit_bilinear(displacement, 3 * displacement) is None
    assert fit_bilinear(displacement, displacement**2) is None


def test_a_fit_that_would_fall_is_level_with_the_same_area():
    displacement, force = np.array([0, 1, 2, 6.0]), np.array([0, 10, 15, 9.0])
    fit = fit_bilinear(displacement, force)
    assert (fit.levelled, fit.post_yield_ratio) == (True, 0)
    assert fit.yield_force * (6 - fit.yield_displacement / 2) == pytest.approx(65.5)
