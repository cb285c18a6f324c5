"""Pile groups against the second paper's table 1, closed forms, and an OpenSees model."""

from dataclasses import astuple, replace

import numpy as np
import pytest

from study.design.prices import Prices, foundation_bill, total
from study.structure.piles import (
    PileGroup,
    Soil,
    SoilLayer,
    SoilRules,
    Superstructure,
    foundation_springs,
    layering_doubts,
    push_foundation,
)
from study.structure.piles.events import PlasticSprings, branches
from study.structure.piles.group import typical_pile
from study.structure.piles.springs import axial_capacities, axial_stiffness, subgrade
from study.structure.sections import Unbuildable, moment_curvature

# N = 17.4 is kH0 = 325,000 kN/m³, which table 1 implies.
SOIL = Soil((SoilLayer(13, "sand", 17.4), SoilLayer(5, "sand", 50)))
NINE = PileGroup(typical_pile(1.0), 15, 9, SOIL)
ABOVE = Superstructure(6900, 2900, 10)
PRICES = Prices(concrete=18_500, formwork=8_000, reinforcement=150_000, piles=((1.0, 65_200), (1.2, 73_800)))
# Diameter, piles, rows across; cost; sway, rocking along and across, coupling; weight.
TABLE_1 = [
    (1.0, 9, 3, 13_466, (2212657, 23604414, 23604414, -3001351), 3001.3),
    (1.2, 9, 3, 16_544, (2762476, 38430822, 38430822, -4437599), 4321.8),
    (1.0, 12, 4, 17_965, (2950210, 31472551, 49511633, -4001802), 4073.1),
]


@pytest.mark.parametrize(("diameter", "piles", "rows", "cost", "springs", "weight"), TABLE_1)
def test_table_1(diameter, piles, rows, cost, springs, weight):
    group = PileGroup(typical_pile(diameter), 15, piles, SOIL, rows)
    along, across = foundation_springs(group), foundation_springs(group, "transverse")
    assert (along.sway, along.rocking, across.rocking, along.coupling) == pytest.approx(springs, rel=0.003)
    assert group.footing_weight == pytest.approx(weight, abs=0.051)
    assert round(total(foundation_bill(group, PRICES)) / 1000) == cost


def test_layered_soil_matches_a_published_design_example():
    """FORUM8's sample Kui_1: piles of 1.2 m by 25 m, whose BH is found from the static modulus."""
    layers = [(5, "clay", 2), (12, "clay", 3.8), (6, "sand", 20), (2, "sand", 50)]
    soil = Soil(tuple(SoilLayer(*layer) for layer in layers), rules=SoilRules(static_loading_width=True))
    group = PileGroup(typical_pile(1.2), 25, 12, soil)
    assert subgrade(group)[1] == pytest.approx([6932, 13171, 69323, 173307], rel=1e-3)
    assert axial_stiffness(group) == pytest.approx(560_774, rel=1e-5)
    assert axial_capacities(group)[0] == pytest.approx(8882.0, rel=1e-4)


def group_in(layers, length=20, **rules):
    soil = Soil(tuple(SoilLayer(*layer) for layer in layers), rules=SoilRules(**rules))
    return PileGroup(typical_pile(1.0), length, 12, soil)


def opensees_head_springs(ops, group, slices=400):
    """One pile as beam elements on a spring at each node; the inverse of its head's flexibility."""
    step, concrete = group.length / slices, group.section.concrete.elastic_modulus
    flexibility = []
    for load in ([1.0, 0.0, 0.0], [0.0, 0.0, 1.0]):
        ops.wipe()
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        ops.geomTransf("Linear", 1)
        for n in range(slices + 1):
            depth, node, ground = n * step, n + 1, 1000 + n
            faces = group.soil.lengths_between(max(depth - step / 2, 0), min(depth + step / 2, group.length))
            ops.node(node, 0.0, -depth)
            ops.node(ground, 0.0, -depth)
            ops.fix(node, 0, 1, 0)
            ops.fix(ground, 1, 1, 1)
            ops.uniaxialMaterial("Elastic", node, float(group.diameter * faces @ subgrade(group)[1]))
            ops.element("zeroLength", ground, ground, node, "-mat", node, "-dir", 1)
            if n:
                ops.element("elasticBeamColumn", n, n, node, 1.0, concrete, np.pi * group.diameter**4 / 64, 1)
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        ops.load(1, *load)
        ops.system("BandGeneral")
        ops.numberer("RCM")
        ops.constraints("Plain")
        ops.integrator("LoadControl", 1.0)
        ops.algorithm("Linear")
        ops.analysis("Static")
        assert ops.analyze(1) == 0
        flexibility.append([ops.nodeDisp(1, 1), ops.nodeDisp(1, 3)])
    return np.linalg.inv(flexibility)


SOFT_TOP = [(2, "clay", 3), (18, "sand", 20)]


@pytest.mark.parametrize(
    ("layers", "length"),
    [
        (SOFT_TOP, 20),
        ([(1.5, "sand", 30), (8, "clay", 2), (30, "sand", 50)], 25),  # a crust
        ([(3, "sand", 0), (30, "sand", 25)], 20),  # a layer that holds nothing
        ([(30, "sand", 10)], 7),  # too short for the usual formulas
    ],
)
def test_layered_springs_match_a_beam_on_springs_in_opensees(opensees, layers, length):
    group = group_in(layers, length, layered=True)
    springs, head = foundation_springs(group), 12 * opensees_head_springs(opensees, group)
    bending = springs.rocking - axial_stiffness(group) * (group.offsets("longitudinal") ** 2).sum()
    # OpenSees turns anticlockwise, and the footing turns with the load.
    expected = head[0, 0], -head[0, 1], head[1, 1]
    assert (springs.sway, springs.coupling, bending) == pytest.approx(expected, rel=1e-3)


def test_a_very_long_pile_in_one_soil_has_the_closed_form_either_way():
    group = group_in([(50, "sand", 50), (100, "sand", 50)], 150)
    assert astuple(foundation_springs(group, layered=True)) == pytest.approx(
        astuple(foundation_springs(group)), rel=1e-9
    )
    assert layering_doubts(group) == []


def test_the_mean_modulus_is_doubted_under_a_soft_top_layer():
    [doubt] = layering_doubts(group_in(SOFT_TOP))
    assert "14% too stiff in sway" in doubt
    assert layering_doubts(group_in(SOFT_TOP, layered=True)) == []


@pytest.mark.parametrize(
    ("piles", "lines"), [(6, [2, 2, 2]), (7, [3, 1, 3]), (10, [4, 2, 4]), (11, [4, 3, 4])]
)
def test_layouts_are_symmetric_and_keep_their_distance(piles, lines):
    at = replace(NINE, piles=piles).positions
    assert np.unique(at[:, 1], return_counts=True)[1].tolist() == lines
    assert at.sum(axis=0) == pytest.approx([0, 0])
    assert np.sort(np.linalg.norm(at[:, None] - at, axis=2))[:, 1].min() >= 2.5 - 1e-9


def test_events_of_two_springs_side_by_side():
    springs = PlasticSprings(np.ones((2, 1)), np.array([10.0, 30.0]), -np.ones(2), np.array([2.0, 3.0]))
    corners = [(b.factor, b.displacements[0]) for b in branches(springs, np.ones(1))]
    assert np.array(corners) == pytest.approx(np.array([(0, 0), (4, 0.1), (5, 0.2)]), rel=1e-4)


def opensees_pushover(ops, group, direction, reach, slices=60):
    """Every pile of one line of load, as beam elements with plastic hinges; returns kh against sway."""
    weight, moment = ABOVE.loads_on(group.footing_weight, group.thickness)
    dead, (push_in, pull_out) = weight / group.piles, axial_capacities(group)
    rows, counts = np.unique(group.offsets(direction).round(9), return_counts=True)
    step, tags = group.length / slices, iter(range(10, 10**6))
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    ops.node(1, 0.0, 0.0)

    def node(x, y, *fixed):
        ops.node(tag := next(tags), float(x), float(y))
        if fixed:
            ops.fix(tag, *fixed)
        return tag

    def spring(first, second, dof, k, upper, lower):
        ops.uniaxialMaterial("ElasticPP", tag := next(tags), k, upper / k, -lower / k)
        ops.uniaxialMaterial("Elastic", soft := next(tags), 1e-6 * k)
        ops.element("zeroLength", tag, first, second, "-mat", tag, soft, "-dir", dof, dof)

    for x, n in zip(rows, counts.tolist(), strict=True):
        above = node(x, 0)
        ops.rigidLink("beam", 1, above)
        kv = n * axial_stiffness(group)
        spring(node(x, 0, 1, 1, 1), above, 2, kv, n * (pull_out + dead), n * (push_in - dead))
        curve = moment_curvature(group.section, dead if x >= 0 else 0)
        first, last = curve.first_yield, curve.ultimate
        corners = [first.curvature, n * first.moment, last.curvature, n * last.moment]
        ops.uniaxialMaterial("MultiLinear", bend := next(tags), *corners, 10.0, 1.5 * n * last.moment)
        ops.uniaxialMaterial("Elastic", stretch := next(tags), 1e6)
        ops.section("Aggregator", bend, stretch, "P", bend, "Mz")
        ops.beamIntegration("Lobatto", bend, bend, 3)
        for i in range(slices + 1):
            top, bottom = max(i - 0.5, 0) * step, min(i + 0.5, slices) * step
            face = n * group.diameter * group.soil.lengths_between(top, bottom)
            limit = face @ group.soil.reaction_limits(np.array([(top + bottom) / 2]), 2.5, x == rows[-1])[0]
            here = node(x, -i * step) if i else above
            spring(node(x, -i * step, 1, 1, 1), here, 1, face @ subgrade(group)[1], limit, limit)
            if i:
                ops.element("forceBeamColumn", next(tags), above, here, 1, bend)
            above = here
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(1, weight, 0.0, -moment)
    ops.system("UmfPack")
    ops.numberer("RCM")
    ops.constraints("Transformation")
    ops.test("NormDispIncr", 1e-7, 200)
    ops.algorithm("Newton")
    ops.integrator("DisplacementControl", 1, 1, reach / 150)
    ops.analysis("Static")
    curve = [(0.0, 0.0, 0.0)]
    for _ in range(150):
        for algorithm in ("KrylovNewton", "NewtonLineSearch", "Newton"):
            ops.algorithm(algorithm)
            if ops.analyze(1) == 0:
                break
        else:
            raise AssertionError("OpenSees did not converge")
        curve.append((ops.nodeDisp(1, 1), ops.getLoadFactor(1), -ops.nodeDisp(1, 3)))
    ops.wipe()
    return np.array(curve).T


WEAK = Soil((SoilLayer(4, "clay", 4), SoilLayer(9, "sand", 8), SoilLayer(5, "sand", 20)), overburden=30)


@pytest.mark.parametrize(
    ("group", "cause"), [(NINE, "every pile has yielded"), (replace(NINE, soil=WEAK), "push-in capacity")]
)
def test_pushover_matches_opensees(opensees, group, cause):
    ours = push_foundation(group, ABOVE)
    assert cause in ours.cause
    sway, rotation = ours.footing_at(2.0)
    sways, coefficients, rotations = opensees_pushover(opensees, group, "longitudinal", sway)
    ours_there = np.interp(sways[5:], ours.sways, ours.coefficients)
    print(f"coefficients differ by {np.abs(ours_there / coefficients[5:] - 1).max():.2%} at most")
    assert ours_there == pytest.approx(coefficients[5:], rel=0.015)
    assert rotation == pytest.approx(rotations[-1], rel=0.03)


def test_piles_yield_with_their_outermost_bars():
    """In soil that stays elastic, a long pile with a fixed head has M = H / 2β there (Chang)."""
    rock = Soil((SoilLayer(20, "clay", 20, cohesion=1e5),))
    group = PileGroup(typical_pile(1.0), 20, 4, rock, rows_across=2, spacing_ratio_along=200, thickness=1e-3)
    above = Superstructure(1.0, 0, 0)
    weight, _ = above.loads_on(group.footing_weight, group.thickness)
    curve = moment_curvature(group.section, weight / 4)
    beta = (subgrade(group)[1][0] / (4 * curve.yield_rigidity)) ** 0.25
    shear = 4 * 2 * beta * curve.first_yield.moment
    assert curve.ultimate.moment > 1.2 * curve.first_yield.moment, "or the two would not be told apart"
    assert push_foundation(group, above).yield_coefficient * weight == pytest.approx(shear, rel=0.02)


def test_push_in_yield_by_statics():
    """Under a very tall pier, two rows carry nearly all of the moment as a couple."""
    soil = Soil((SoilLayer(20, "sand", 10),))
    group = PileGroup(typical_pile(1.0), 18, 6, soil, spacing_ratio_along=5)
    push_in = np.pi * 18 * 50 + np.pi / 4 * 1000
    above = Superstructure(9000, 0, 200)
    weight, moment = above.loads_on(group.footing_weight, 2.5)
    couple = 3 * (push_in - weight / 6) * 5
    assert push_foundation(group, above).yield_coefficient == pytest.approx(couple / moment, rel=0.06)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"spacing_ratio_across": 2.4}, "closer than 2.5 diameters"),
        ({"length": 19}, "the soil layers end above the pile tip"),
        ({"piles": 11, "rows_across": 4}, "symmetrically"),
        ({"length": 6}, "too short"),
        ({"soil": Soil((SoilLayer(20, "clay", 0),))}, "the soil hardly holds them"),
        ({"soil": Soil((SoilLayer(20, "clay", 2.5),)), "length": 16}, "the axial load is beyond capacity"),
    ],
)
def test_what_cannot_be_built_says_why(change, words):
    with pytest.raises(Unbuildable, match=words):
        foundation_springs(group := replace(NINE, **change))
        push_foundation(group, ABOVE)
