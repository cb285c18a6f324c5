"""Costs and damage against the tables of Ohkubo, Tanaka and Kadota, through the shipped example."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from study.base.bundled import bundled_folder
from study.design.costs import damage, repair_factor
from study.inputs.source import open_source
from study.studies.bridge.optimization.search_problem import Assessor
from study.studies.bridge.problem import BridgeProblem

ROLES = ("bearing.qd", "bearing.k2", "pier.yield_moment", "foundation.rocking")
# Tables 3 to 5, by the printed initial cost: each role at P1, P2 and P3, with rocking in millions.
DESIGNS = {
    256_329: [(2308, 1007, 2202), (11240, 3879, 5199), (106840, 66871, 83811), (105.3, 91.55, 122.1)],
    229_870: [(1900, 950, 1727), (9167, 4210, 8869), (87824, 70085, 86103), (52.68, 54.08, 82.94)],
    226_284: [(1856, 1670, 1727), (7949, 4082, 8259), (93206, 80582, 63876), (46.88, 48.23, 57.95)],
    200_045: [(1819, 1056, 1348), (10902, 4414, 8657), (65122, 55669, 62903), (20.28, 19.22, 36.06)],
    217_177: [(1736, 1002, 1629), (9388, 4114, 8510), (86093, 74049, 84073), (29.82, 38.88, 56.45)],
    185_370: [(1679, 718, 1195), (11068, 4253, 8501), (53917, 46864, 53217), (9.961, 8.580, 23.32)],
    204_963: [(1647, 1627, 1623), (9867, 3833, 10016), (87333, 89356, 84003), (10.94, 14.08, 9.131)],
    221_818: [(1860, 638, 1562), (9931, 3345, 8540), (89427, 70584, 69767), (54.60, 47.25, 68.88)],
}


@pytest.fixture(scope="module")
def problem():
    return BridgeProblem.read(open_source(bundled_folder("examples") / "five_span.toml"))


def printed_design(problem, initial_cost):
    values = {
        f"P{n}.{role}": value * (1e6 if "rocking" in role else 1)
        for role, row in zip(ROLES, DESIGNS[initial_cost], strict=True)
        for n, value in enumerate(row, 1)
    }
    return np.array([[values[variable.name] for variable in problem.variables]], dtype=float)


@pytest.mark.parametrize("printed", DESIGNS)
def test_the_eight_initial_costs(problem, printed):
    costs = problem.costs(problem.build(printed_design(problem, printed)), np.zeros((1, 10)))
    assert costs.initial[0] == pytest.approx(printed, rel=1e-4)


@pytest.mark.parametrize(
    ("initial", "bearings", "piers", "printed"),
    [
        (204_963, (0.499, 0.521, 0.425), (0.053, 0.027, 0), 45_567),
        (221_818, (0.425, 0.469, 0.339), (0.122, 0, 0.182), 37_850),
    ],
)
def test_table_8_s_damages_give_the_repair_costs(problem, initial, bearings, piers, printed):
    design, peaks = printed_design(problem, initial), np.zeros((1, 10))
    for member in problem.priced_members(problem.build(design), peaks):
        if damages := {"bearing": bearings, "pier": piers}.get(member.name[3:]):
            span = member.ultimate_displacement - member.yield_displacement
            peak = member.yield_displacement + damages[int(member.name[1]) - 1] * span
            peaks[:, problem.responses.index(member.name)] = peak
    assert problem.costs(problem.build(design), peaks).repair[0] == pytest.approx(printed, rel=5e-4)


def test_the_repair_factor_s_corners_and_damage_s_bounds():
    assert repair_factor(np.array([0, 1 / 3, 0.5, 2 / 3, 1])) == pytest.approx([0, 1 / 3, 2 / 3, 1, 3])
    assert damage(np.array([0.01, 0.2, 5.0]), 0.1, 0.3) == pytest.approx([0, 0.5, 1])


@given(seed=st.integers(0, 10**6))
def test_the_search_minimises_the_cost_that_is_reported(problem, seed):
    random = np.random.default_rng(seed)
    designs, peaks = problem.space.designs(random.random((5, 12))), random.random((5, 10)) ** 2
    assert Assessor(problem).assess(designs, peaks).costs == pytest.approx(
        problem.costs(problem.build(designs), peaks).total
    )
