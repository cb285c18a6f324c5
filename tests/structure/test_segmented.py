"""The bridge with its piers cut into segments, against OpenSees' beam elements and closed forms."""

import importlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from study.campaigns.loadings import Loading
from study.inputs.source import open_source
from study.structure.kinds import assemble
from study.studies.pushover.curves import adaptive_pattern, curve_facts
from study.studies.pushover.file import read_pushover
from study.studies.pushover.model import PushedBridge

EXAMPLE = Path(__file__).parents[2] / "examples" / "pushover.toml"
SHORT = {"motions.records": [{"file": "type2-ground2-1", "end": 8}]}
UNEQUAL = {"P1.pier.height": 10, "P2.pier.height": 17.5, "P3.pier.height": 15}
ISOLATED = {"typical.bearing.qd": 1500}


def bridge_with(settings):
    return PushedBridge(read_pushover(open_source(EXAMPLE, SHORT | settings)))


def loading_of(bridge):
    return Loading.of(bridge.study.problem.bridge.suite.records[0])


def peaks_of(bridge):
    return bridge.main_peaks(loading_of(bridge).shake(bridge.system).peaks[0])


@pytest.fixture
def judge(opensees):
    return importlib.import_module("benchmarks.pushover")


@pytest.mark.parametrize("settings", [{}, UNEQUAL, UNEQUAL | ISOLATED], ids=["equal", "unequal", "isolated"])
def test_periods_curve_and_time_history_match_opensees(judge, settings):
    bridge = bridge_with(settings | {"pushover.segments": 8})
    assert max(peak for name, peak in peaks_of(bridge).items() if name.endswith(".pier")) > 0.08  # it yields
    assert judge.period_error(bridge) < 1e-4
    assert judge.curve_error(bridge) < 1e-4
    assert judge.history_error(bridge, loading_of(bridge)) < 0.02


def test_lumped_curvature_matches_elements_that_follow_it(judge):
    bridge = bridge_with(UNEQUAL)
    assert judge.period_error(bridge, points=4) < 0.005
    assert judge.curve_error(bridge, points=4) < 0.01


def test_ten_times_the_segments_give_the_same_peaks():
    coarse, fine = (bridge_with({"pushover.segments": count}) for count in (20, 200))
    assert peaks_of(coarse) == pytest.approx(peaks_of(fine), rel=0.02)
    first, second = (curve_facts(b, adaptive_pattern(b, loading_of(b))) for b in (coarse, fine))
    assert first["oscillator"] == pytest.approx(second["oscillator"], rel=0.01)
    assert len(second["events"]) > 5 * len(first["events"])


def test_a_pier_deflects_as_the_cantilevers_closed_form():
    pier = bridge_with({"pushover.segments": 100}).study.piers[2]
    assert np.all(np.diff(pier.yield_moment) < 0)  # each segment bears less of the column's weight
    height, yielding, ultimate = pier.height, pier.yield_curvature[0], pier.ultimate_curvature[0]
    assert pier.yield_displacement == pytest.approx(yielding * height**2 / 3, rel=0.02)
    plastic = pier.plastic_length
    elastic = height - plastic
    hinge = (ultimate * (2 * height + elastic) + yielding * (height + 2 * elastic)) * plastic / 6
    assert pier.ultimate_displacement == pytest.approx(hinge + yielding * elastic**2 / 3, rel=0.08)


def test_cutting_keeps_every_tonne():
    bridge = bridge_with(UNEQUAL)
    weight = 31400
    for support in bridge.study.supports[1:-1]:
        weight += 1400 + 24.5 * 2.5 * 5 * support.members["pier"].real.height
        weight += support.members["foundation"].real.footing_weight
    assert bridge.matrices.masses @ bridge.matrices.shaken == pytest.approx(weight / 9.80665)


def test_one_segment_is_the_transverse_bridge_of_analyze():
    bridge = bridge_with({"pushover.segments": 1})
    whole = loading_of(bridge).shake(assemble(bridge.study.designs.models("transverse")))
    ours = loading_of(bridge).shake(bridge.system).peaks[0]
    assert ours[[bridge.columns[name] for name in whole.names]] == pytest.approx(whole.peaks[0], rel=1e-6)


def test_half_a_symmetric_bridge_gives_the_wholes_results():
    whole = bridge_with({"pushover.segments": 6})
    supports = open_source(EXAMPLE).document["supports"][:3]
    half = bridge_with({"pushover.segments": 6, "supports": supports, "typical.count": 2})
    assert peaks_of(half) == pytest.approx({name: peaks_of(whole)[name] for name in peaks_of(half)}, rel=1e-4)
    first, second = (curve_facts(b, adaptive_pattern(b, loading_of(b))) for b in (half, whole))
    assert first["oscillator"] == pytest.approx(second["oscillator"], rel=1e-4)


def test_a_batch_gives_each_design_the_bits_it_has_alone():
    first, second = (bridge_with({"pushover.segments": 4} | own) for own in ({}, UNEQUAL))
    both = replace(first.models, values=np.vstack([first.models.values, second.models.values]))
    alone = [loading_of(first).shake(bridge.system).peaks[0] for bridge in (first, second)]
    assert np.array_equal(loading_of(first).shake(assemble(both)).peaks, alone)
