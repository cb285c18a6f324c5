"""A report's opening, elevation and ending: that they say what the result shows, and no more."""

import hashlib
import lzma
import re
import shlex
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from study.base.toml_text import as_toml
from study.inputs.source import open_source, parse_toml
from study.report import ending as endings
from study.report import figures
from study.report.blocks import Chart, Heading, Listing, Paragraph, Table
from study.report.catalogue import english_words
from study.report.ending import ending
from study.report.frame import opening
from study.report.language import keeping_names, spoken_in, translated
from study.report.units import shown_in
from study.search import SEARCH_VERSION
from study.store.campaigns import campaign_key, load_campaign
from study.store.database import Store
from study.structure.kinds import PHYSICS_VERSION
from study.structure.responses import CHECK_UNITS, FORCE_UNITS
from study.studies import VERBS, part
from study.studies.bridge.elevation import elevation
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.uses import Use, by_member, place_of
from study.studies.dispatch import report_blocks, report_page

PROJECT = Path(__file__).parents[2]
RELEASED = {"analyze": 1, "sample": 2, "optimize": 9, "sweep": 5, "calibrate": 6, "section": 7, "catalog": 8}
RELEASED |= {"share": 10, "hazard": 11, "nomogram": 12, "check": 13, "pushover": 14}
NO_BRIDGE = {"section", "hazard", "nomogram", "check"}


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    path = tmp_path_factory.mktemp("release") / "study.db"
    path.write_bytes(lzma.decompress((PROJECT / "tests/release/0.1.0.db.xz").read_bytes()))
    with Store(str(path), create=False) as opened, figures.chart_style():
        yield opened


def frame_of(store, number, **changes):
    saved = load_campaign(store, number)
    return part(saved.submission.kind, "frame").frame(replace(saved, result=saved.result | changes), store)


def texts(blocks):
    for block in blocks:
        if isinstance(block, Heading | Paragraph):
            yield block.text
        elif isinstance(block, Table):
            yield from (block.title, *block.columns, *(cell for row in block.rows for cell in row))
        elif isinstance(block, Chart):
            yield from (block.caption, *(text.get_text() for text in block.figure.axes[0].texts))
            yield from (text.get_text() for text in block.figure.legends[0].texts)


def test_every_verb_has_a_frame():
    assert all(callable(part(verb, "frame").frame) for verb in VERBS)


@pytest.mark.parametrize("kind", RELEASED)
def test_each_kind_is_framed_in_us_units_and_in_japanese(store, kind):
    saved = load_campaign(store, RELEASED[kind])
    with shown_in("us"):
        frame = frame_of(store, saved.id)
        first, last = opening(frame), ending(saved, replace(frame, assumptions=()))
    assert len(first[1].rows) == 3
    assert any(isinstance(block, Chart) for block in frame.drawing) == (kind not in NO_BRIDGE)
    assert frame.assumptions and "physics version 1, search version 1" in texts(last)
    assert not re.search(r"\d (kN|c?m|gal)\b", " ".join(texts([*first[:2], *frame.drawing, *last])))
    assert (
        parse_toml(next(b.text for b in last if isinstance(b, Listing)).encode(), "")
        == saved.submission.study
    )

    with spoken_in("ja"), keeping_names(saved.submission.study, saved.result):
        said = " ".join(texts(translated([*first, *frame.drawing, *last])))
    own = (
        as_toml(saved.submission.study)
        + " bridge-study numpy scipy numba llvmlite Python study show optimize calibrate Coast yen"
    )
    assert not set(english_words(said)) - set(english_words(own))


def test_the_parts_come_in_order_and_nothing_of_the_summary_is_lost(store):
    saved = load_campaign(store, RELEASED["catalog"])
    blocks = report_blocks(saved, store)
    headings = [block.text for block in blocks if isinstance(block, Heading)]
    assert headings[1] == "Elevation" and headings[-3:] == ["Inputs", "Assumptions", "Versions and keys"]
    assert blocks[1].text.endswith("nothing is passed or failed.")
    said = list(texts(block for block in blocks if not isinstance(block, Chart)))
    summary = part("catalog", "summary").summary(saved.result)
    assert set(texts(summary)) <= set(said)
    assert said.count(summary[-1].text) == 1 and said.index(summary[-1].text) > said.index("Assumptions")


def test_a_page_names_its_language(store):
    with spoken_in("ja"):
        page = report_page(load_campaign(store, RELEASED["check"]), store)
    assert '<html lang="ja">' in page and "<h2>バージョンとキー</h2>" in page and "size: A4" in page


def test_a_pass_gives_its_cost_and_what_was_not_tried(store):
    result, frame = load_campaign(store, 1).result, frame_of(store, 1)
    assert (frame.passed, frame.tone) == (True, "good")
    assert f"{result['total_cost']:,.0f}: {result['initial_cost']:,.0f} to build" in frame.cost[0]
    assert (
        f"A1.bearing uses {result['peaks']['A1.bearing'] / result['limits']['A1.bearing']:.1%}"
        in frame.governs[0]
    )
    assert all(
        words in " ".join(frame.sureness) for words in ("one record", "not verified", "across the axis")
    )


def test_a_limit_that_is_barely_broken_is_not_passed_nor_rounded_to_it(store):
    peak = load_campaign(store, 1).result["peaks"]["A1.bearing"]
    frame = frame_of(store, 1, limits={"A1.bearing": peak / 1.0001})
    assert frame.tone == "bad" and frame.verdict.startswith("NOT PASSED")
    assert frame.governs == ["Over the limit: A1.bearing uses 100.1%."]


def test_without_limits_nothing_passes_and_a_collapse_spoils_a_pass(store):
    assert frame_of(store, 1, limits={}).passed is None
    collapsed = frame_of(store, 1, beyond_ultimate=["A1.bearing"])
    assert collapsed.tone == "plain" and "Past the ultimate displacement" in collapsed.cautions[0]


def test_a_feasible_optimum_fails_by_its_verification_or_by_a_check_that_was_not_enforced(store):
    check = {"demand": None, "variant": "nominal", "response": "A1.bearing", "bound": 0.3, "limit": 0.25}
    verified = {
        "passed": False,
        "limit_checks": [check],
        "records": ["a", "b"],
        "demands": {},
        "unverified": [],
    }
    unseen = frame_of(store, 3, verified=verified)
    assert unseen.passed is False and "On 2 other records, the mean BREAKS the limits." in unseen.sureness
    piles = frame_of(store, 9, utilisations={"P1.foundation.yielding": 1.2})
    assert piles.passed is False and "P1.foundation.yielding uses 120.0%" in piles.governs[0]
    assert "120.0%" in texts(piles.drawing)

    optima = load_campaign(store, 5).result["optima"]
    assert frame_of(store, 5).verdict == "A design that meets the limits was found in 1 of 2 cells."
    assert frame_of(store, 5, optima=[optima[1]] * 2).passed
    assert frame_of(store, 5, optima=[optima[1], optima[1] | {"verified": verified}]).passed is False


def test_without_a_design_the_elevation_is_called_an_example(store):
    sample = frame_of(store, 2, cheapest=None, feasible_designs=0)
    limits = frame_of(store, 6, cheapest=None, tightest=None, feasible=False)
    for frame in (sample, limits):
        assert frame.passed is False and "which is not a result" in frame.drawing[1].text
        assert not any("%" in text for text in texts(frame.drawing))


def test_a_static_pass_does_not_hide_a_dynamic_failure(store):
    frame, dynamic = frame_of(store, 10), load_campaign(store, 10).result["dynamic"]
    use = dynamic["peaks"]["P1.pier"] / dynamic["limits"]["P1.pier"]
    [row] = [row for row in frame.drawing[-1].rows if row[0] == "P1.pier"]
    assert frame.passed is False and row[3] == "BROKEN"
    assert float(row[2].removesuffix("%")) == pytest.approx(100 * use, abs=0.1)


def test_every_kind_of_limit_belongs_to_a_member():
    whole = ("deck_acceleration", "deck_residual", "recentring", "recentring_period", "wind", "braking")
    whole += ("deck_least_displacement",)
    for kind in (FORCE_UNITS | CHECK_UNITS).keys() - set(whole):
        assert place_of(f"transverse.P1.{kind}", ["P", "P1"])[0] == "P1"
    uses = [
        Use(name, use, False, name)
        for name, use in [("P1.pier", 0.4), ("P1.residual_drift", 0.7), ("wind", 0.2)]
    ]
    assert by_member(uses, ["P1"]) == {("P1", "pier"): uses[1], (None, "whole bridge"): uses[2]}


def drawn(example, settings):
    problem = BridgeProblem.read(open_source(PROJECT / example, settings), dynamic=False)
    designs = problem.build_one(problem.points_at(np.full((1, len(problem.variables)), 0.6))[0])
    with figures.chart_style():
        return [block for block in elevation(designs, [], []) if isinstance(block, Chart)]


def shapes(chart, name):
    """Each one's centre, top, width and height."""
    boxes = [patch.get_bbox() for patch in chart.figure.axes[0].patches if patch.get_label() == name]
    return np.array([((box.x0 + box.x1) / 2, box.y1, box.width, box.height) for box in boxes])


def test_a_built_bridge_is_drawn_to_one_scale_with_its_mirror():
    piles = [{"pile_diameter": 1.2, "piles": 9}]
    settings = {"deck.spans": [30, 45, 30], "P1.count": 2, "P1.foundation.alternatives": piles}
    with shown_in("us"):
        [chart] = drawn("tests/release/discrete.toml", settings | {"P1.pier.width_along": 2.25})
    assert shapes(chart, "bearing")[:, 0] == pytest.approx([0, 30, 75, 105])
    assert shapes(chart, "pier") == pytest.approx(np.array([[30, 0, 2.25, 10], [75, 0, 2.25, 10]]))
    assert shapes(chart, "footing")[0] == pytest.approx([30, -10, 8.4, 2.5])
    assert shapes(chart, "pile")[:3] == pytest.approx(np.array([[x, -12.5, 1.2, 15] for x in (27, 30, 33)]))
    axes = chart.figure.axes[0]
    assert [patch.get_label() for patch in axes.patches].count("abutment") == 2
    assert {"A1", "P1", "P1′", "A1′", "147.6 ft", "32.81 ft", "50 ft"} <= set(texts([chart]))
    [bar] = [line for line in axes.lines if line.get_label() == "scale"]
    assert np.ptp(bar.get_xdata()) == pytest.approx(50 * 0.3048)
    across, up = np.diff(axes.transData.transform([(0, 0), (1, 1)]), axis=0)[0]
    assert across == pytest.approx(up) and "NOT" not in chart.caption and "dashed" not in chart.caption


def test_what_the_file_does_not_give_is_said_and_a_long_bridge_is_cut():
    devices = {"P2.damper": {"c": 900, "exponent": 0.3, "k": 1e5}, "P3.stopper": {"gap": 0.2, "k": 1e5}}
    first, last = drawn("examples/five_span.toml", devices | {"typical.count": 3, "deck.spans": [40, 40]})
    assert all(words in last.caption for words in ("NOT to scale", "as listed", "dashed pier", "no piles"))
    assert "40 m" not in texts([first, last]) and not len(shapes(last, "pile"))
    assert [len(shapes(last, name)) for name in ("pier", "damper", "stopper")] == [5, 2, 6]
    assert len(shapes(first, "pier")) == 5


def test_the_ending_repeats_the_campaign(store, cli):
    saved = load_campaign(store, 2)
    blocks = ending(saved, frame_of(store, 2))
    study, command = (block.text for block in blocks if isinstance(block, Listing))
    _, *words = shlex.split(command)
    Path(words[1]).write_text(study, encoding="utf-8")
    assert cli(*words, "--json").json["cheapest"]["design"] == saved.result["cheapest"]["design"]
    assert cli("list", "--json").json[0]["key"] == campaign_key(
        saved.submission, [PHYSICS_VERSION, SEARCH_VERSION]
    )
    [content] = saved.submission.files.values()
    assert hashlib.sha256(content).hexdigest() in texts(blocks)
    [records] = frame_of(store, 2).records
    assert cli("show", records.rows[0][-1]).status == 0


def test_a_result_of_other_physics_says_so(store, monkeypatch):
    saved = load_campaign(store, 13)
    monkeypatch.setattr(endings, "PHYSICS_VERSION", 99)
    said = " ".join(texts(ending(saved, frame_of(store, 13))))
    assert "physics version 1, search" in said and "physics version 99 and" in said
    assert "not recorded" in texts(ending(replace(saved, key="0"), frame_of(store, 13)))


VALUES = st.recursive(
    st.text()
    | st.booleans()
    | st.integers(-(2**62), 2**62)
    | st.floats(allow_nan=False, allow_infinity=False),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=3),
)


@given(st.dictionaries(st.text(), VALUES, max_size=4))
def test_any_study_reads_back_from_its_listing(document):
    assert parse_toml(as_toml(document).encode(), "listing") == document


def test_a_listing_keeps_formulas_paths_and_the_order_of_a_sweeps_axes():
    sweep = {"limits": {"bearing": ["10 cm"] * 20}, "case": ["a"], "objective": {"repair_weight": [1]}}
    texts = {"cost": "min(1,\n\t2)", "file": "records\\tak090.AT2"}
    assert parse_toml(as_toml(texts).encode(), "") == texts
    assert list(parse_toml(as_toml({"sweep": sweep}).encode(), "")["sweep"]) == list(sweep)
