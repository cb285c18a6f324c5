"""The bridge across its axis, against an OpenSees model with a real beam for its deck."""

import numpy as np
import pandas as pd
import pytest

from study.base.errors import InputError
from study.dynamics.time_history import time_history
from study.motions.bundled_waves import bundled_wave
from study.structure.bridge import assemble_bridge, bridges
from study.structure.transverse import assemble_transverse, beam_stiffness, transverse_bridges

G = 9.80665
WEIGHT, RIGIDITY = 34_540, 1.2e9


def pier(moment, height, bearing):
    return {
        "bearing": bearing,
        "pier": {
            "height": height,
            "top_weight": 2500,
            "yield_moment": moment,
            "yield_displacement": 0.03,
            "post_yield_ratio": 0.02,
            "unloading_exponent": 0.4,
            "damping": 0.02,
        },
        "foundation": {
            "thickness": 2.5,
            "weight": 4000,
            "rotary_inertia": 3300,
            "sway": 2.9e6,
            "coupling": -4e6,
            "rocking": 5e7,
            "damping": 0.1,
        },
    }


LEAD = {"law": "bilinear", "k1": 130_000, "k2": 20_000, "qd": 1500}
ABUTMENT = {"bearing": {"law": "linear", "k": 18_000}}
HALF = [ABUTMENT, pier(70_000, 10, LEAD), pier(80_000, 10, LEAD)]
UNEQUAL = [
    ABUTMENT,
    pier(50_000, 8, LEAD),
    pier(90_000, 14, {"law": "linear", "k": 30_000}),
    {"bearing": LEAD},
]


def wave():
    table = pd.read_csv(bundled_wave("type2-ground2-1"), comment="#")
    return table["acceleration (gal)"].to_numpy()[:1500] / 100


def our_peaks(spans, supports, ground, rigidity=RIGIDITY, segments=4):
    system = assemble_transverse(transverse_bridges(WEIGHT, rigidity, spans, supports, segments))
    response = time_history(system, ground, 0.01)
    return dict(zip(response.names, response.peaks[0], strict=True))


def opensees_peaks(ops, spans, supports, ground, segments=4):
    """One plane, shaken along x: the deck lies along y, and each pier is folded into the plane below it."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    lengths = np.repeat(np.array(spans) / segments, segments)
    xs, masses = np.r_[0, lengths.cumsum()], np.convolve(lengths, [0.5, 0.5]) * WEIGHT / G / lengths.sum()
    for node, (x, mass) in enumerate(zip(xs, masses, strict=True), 1):
        ops.node(node, 0.0, float(x), "-mass", float(mass), 0.0, 0.0)
        ops.fix(node, 0, 1, 0)
        if node > 1:
            ops.element("elasticBeamColumn", node, node - 1, node, 1.0, RIGIDITY, 1.0, 1)
    gauges = {f"deck.{i}": {(i + 1, 1): 1.0} for i in range(len(xs))}
    for i, support in enumerate(supports):
        top, deck, x = 100 * (i + 1), i * segments + 1, float(xs[i * segments])
        ops.node(top, 0.0, x)
        bearing = support["bearing"]
        if bearing["law"] == "linear":
            ops.uniaxialMaterial("Elastic", top, bearing["k"])
        else:
            k1, k2 = bearing["k1"], bearing["k2"]
            ops.uniaxialMaterial("Steel01", top, bearing["qd"] * k1 / (k1 - k2), k1, k2 / k1)
        ops.element("zeroLength", top, top, deck, "-mat", top, "-dir", 1)
        gauges[f"{i + 1}.bearing"] = {(deck, 1): 1.0, (top, 1): -1.0}
        ops.fix(top, 0 if "pier" in support else 1, 1, 1)
        if "pier" in support:
            arm = add_pier(ops, top, x, support["pier"], support["foundation"])
            # An anticlockwise turn θ moves the top by −arm θ.
            gauges[f"{i + 1}.foundation"] = {(top + 1, 1): 1.0, (top + 1, 3): -arm}
            gauges[f"{i + 1}.pier"] = {(top, 1): 1.0, (top + 1, 1): -1.0, (top + 1, 3): arm}
    ops.timeSeries("Path", 1, "-dt", 0.01, "-values", *ground.tolist(), 0.0)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-10, 50)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    peaks = dict.fromkeys(gauges, 0.0)
    for _ in ground[1:]:
        assert ops.analyze(1, 0.01) == 0
        for name, gauge in gauges.items():
            peaks[name] = max(peaks[name], abs(sum(w * ops.nodeDisp(*at) for at, w in gauge.items())))
    ops.wipe()
    return peaks


def add_pier(ops, top, x, pier, base):
    arm, footing, ground = pier["height"] + base["thickness"], top + 1, top + 2
    py, dy = pier["yield_moment"] / pier["height"], pier["yield_displacement"]
    stiffness = py / dy * np.outer([-1, -arm, 1], [-1, -arm, 1])
    stiffness[:2, :2] += [[base["sway"], base["coupling"]], [base["coupling"], base["rocking"]]]
    masses = np.array([base["weight"] / G, base["rotary_inertia"], pier["top_weight"] / G])
    omega = np.sqrt(np.linalg.eigvals(stiffness / masses[:, None]).real.min())
    offset = base["coupling"] / base["sway"]  # a sway spring at this height gives the coupling
    ops.mass(top, masses[2], 0.0, 0.0)
    ops.node(footing, 0.0, x - arm, "-mass", masses[0], 0.0, masses[1])
    ops.fix(footing, 0, 1, 0)
    ops.node(ground, 0.0, x + offset - arm)
    ops.fix(ground, 1, 1, 1)
    for tag, k in ((top + 1, base["sway"]), (top + 2, base["rocking"] - base["sway"] * offset**2)):
        ops.uniaxialMaterial("Elastic", tag, k, 2 * base["damping"] * k / omega)
    far = py * (1 + 999 * pier["post_yield_ratio"])
    skeleton = [py, dy, far, 1000 * dy, -py, -dy, -far, -1000 * dy]
    ops.uniaxialMaterial("Hysteretic", top + 3, *skeleton, 1.0, 1.0, 0.0, 0.0, pier["unloading_exponent"])
    ops.uniaxialMaterial("Elastic", top + 4, 0.0, 2 * pier["damping"] * py / dy / omega)
    soil, column = (top + 1, top + 2), (top + 3, top + 4)
    ops.element("twoNodeLink", top + 1, ground, footing, "-mat", *soil, "-dir", 2, 3, "-shearDist", 0.0)
    ops.element("twoNodeLink", top + 2, footing, top, "-mat", *column, "-dir", 2, 2, "-shearDist", 1.0)
    return arm


OPENSEES_CASES = {
    "half of five spans": ([40, 40, 60, 40, 40], [s | {"count": 2} for s in HALF], HALF + HALF[::-1]),
    "three unequal spans": ([35, 70, 50], UNEQUAL, UNEQUAL),
}


@pytest.mark.parametrize(("spans", "ours", "whole"), OPENSEES_CASES.values(), ids=OPENSEES_CASES)
def test_peaks_match_opensees(opensees, spans, ours, whole):
    peaks, theirs = our_peaks(spans, ours, wave()), opensees_peaks(opensees, spans, whole, wave())
    assert max(peaks["2.pier"], peaks["3.pier"]) > 0.045, "a pier should yield"
    print(f"peaks differ by {max(abs(peaks[name] / theirs[name] - 1) for name in peaks):.1e} at most")
    assert peaks == pytest.approx({name: theirs[name] for name in peaks}, rel=0.005)


def test_a_stiff_deck_moves_as_it_does_along_the_axis():
    spans, supports, _ = OPENSEES_CASES["half of five spans"]
    along = time_history(assemble_bridge(bridges(WEIGHT, supports)), wave(), 0.01)
    across = our_peaks(spans, supports, wave(), rigidity=1e14)
    assert [across.get(name, across["deck.0"]) for name in along.names] == pytest.approx(
        along.peaks[0], rel=2e-3
    )


def test_a_simple_beam_has_its_textbook_stiffness():
    assert beam_stiffness(np.array([3.0, 7.0]))[1, 1] == pytest.approx(3 * 10 / (3**2 * 7**2))


@pytest.mark.parametrize(
    ("spans", "words"), [([40, 40], "2 spans stand on 3"), ([40, 50, 60, 40, 40], "symmetric")]
)
def test_supports_must_fit_the_spans(spans, words):
    with pytest.raises(InputError, match=words):
        transverse_bridges(WEIGHT, RIGIDITY, spans, [s | {"count": 2} for s in HALF])
