"""`study pushover`, as a user runs it."""

import csv
import lzma
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from study.base import ceilings
from study.studies.nomogram.check_file import StructureTable
from study.studies.pushover import steps as stepping

TESTS = Path(__file__).parents[2]
SMALL, EXAMPLES = TESTS / "release" / "pushover.toml", TESTS.parent / "examples"

# One span on two equal bearings: of its two modes, the ground excites only one.
ONE_MODE = """
motions.records = [{ file = "type2-ground2-1", end = 10 }]
deck = { spans = [40], weight = 6000, transverse_rigidity = 1e9, segments = 1 }
typical.bearing = { law = "linear", k = 30000, ultimate_displacement = 5 }
supports = [{ name = "A1" }, { name = "A2" }]
"""
# five_span.toml's typed piers have no stiffness after yield, and it has no abutments.
TYPED = (
    *("deck.spans=[40, 40, 60, 40, 40]", "deck.transverse_rigidity=1e11", "typical.bearing.k2=20000"),
    *("typical.bearing.qd=4000", "typical.pier.yield_moment=50000", "typical.foundation.rocking=8e7"),
    'motions.records=[{ file = "type2-ground2-1", end = 6, scale = 0.5 }]',
)
FOURTEEN_SUPPORTS = "supports=[" + ", ".join(f"{{name='S{n}'}}" for n in range(14)) + "]"


def settings(*texts):
    return [word for text in texts for word in ("--set", text)]


def scaled(*scales):
    entries = (f'{{ file = "type2-ground2-1", end = 6, scale = {scale} }}' for scale in scales)
    return f"motions.records=[{', '.join(entries)}]"


@pytest.fixture
def one_mode(tmp_path):
    (tmp_path / "one.toml").write_text(ONE_MODE, encoding="utf-8")
    return "one.toml"


@pytest.mark.parametrize(
    "changes",
    [[], ["typical.bearing={law='bilinear', k1=3e4, k2=5e3, qd=900, ultimate_displacement=2}"]],
    ids=["elastic", "bilinear"],
)
def test_with_one_mode_the_estimate_is_the_time_history(cli, one_mode, changes):
    result = cli("pushover", one_mode, *settings(*changes), "--json").json
    assert result["dynamic_peaks"]["deck"] > 0.1
    assert result["peaks"] == pytest.approx(result["dynamic_peaks"], rel=1e-7)
    assert result["mass_peaks"] == pytest.approx(result["dynamic_peaks"], rel=1e-7)
    assert result["structure"]["period"] == pytest.approx(2 * np.pi * np.sqrt(6000 / 9.80665 / 60000))


def test_the_example_is_the_papers_bridge(cli):
    run = cli("pushover", EXAMPLES / "pushover.toml", "--json")
    result = run.json
    assert run.status == 0
    assert ["the tension bars' strain" in text for text in result["warnings"]] == [True] * 4
    assert [pier["height"] for pier in result["piers"].values()] == [12.5] * 4
    assert [support["distance"] for support in result["supports"]] == [0, 40, 80, 120, 160, 200]
    assert [mode["participation"] == 0 for mode in result["modes"][:4]] == [False, True, False, True]
    assert list(result["peaks"]) == list(result["dynamic_peaks"])
    # Its figure 2: the mass-ratio pattern moves the middle piers less.
    assert result["mass_peaks"]["P2.top"] < result["peaks"]["P2.top"]
    assert result["errors"]["P2.pier"] == pytest.approx(
        result["peaks"]["P2.pier"] / result["dynamic_peaks"]["P2.pier"] - 1
    )
    pier = result["piers"]["P2"]
    plastic = pier["ultimate_displacement"] - pier["yield_displacement"]
    assert pier["dynamic"]["damage"] == pytest.approx(
        (result["dynamic_peaks"]["P2.pier"] - pier["yield_displacement"]) / plastic
    )
    structure = StructureTable.model_validate(result["structure"])
    assert structure.period == pytest.approx(result["modes"][0]["period"], rel=0.02)
    assert 1 < structure.allowed_ductility < structure.ductility


def reported(result):
    ductilities = [pier["dynamic"]["curvature_ductility"] for pier in result["piers"].values()]
    return np.array([*result["dynamic_peaks"].values(), *result["peaks"].values(), *ductilities])


def test_the_default_step_is_converged_and_a_coarse_one_is_named(cli):
    def run(*step):
        return cli("pushover", SMALL, *settings(scaled(1), "P1.bearing.k=3e5", *step), "--json")

    chosen, coarse, fine = run(), run("motions.dt=0.01"), run("motions.dt=0.0002")
    assert reported(chosen.json) == pytest.approx(reported(fine.json), rel=0.005)
    step, kept = (each.json["by_record"][0]["step"] for each in (chosen, coarse))
    assert step["converged"] and step["change"] <= 0.01 and step["dt"] <= 0.0025
    assert "time step" not in chosen.err + fine.err
    error = np.abs(reported(coarse.json) / reported(fine.json) - 1).max()
    assert (kept["dt"], kept["converged"]) == (0.01, False)
    assert 0.01 < error <= kept["change"]  # which also covers every node
    assert "the time step of 0.01 s is not converged" in coarse.err and coarse.status == 0


def test_a_step_that_cannot_be_settled_or_checked_is_named(cli, monkeypatch):
    monkeypatch.setattr(stepping, "SETTLED", 0.0)
    assert "over its last halvings" in cli("pushover", SMALL, *settings(scaled(1))).err
    monkeypatch.setattr(ceilings, "ANALYSIS_STEPS", 1000)
    run = cli("pushover", SMALL, *settings(scaled(1)))
    assert "not checked for convergence" in run.err and run.status == 0


def test_a_campaign_stored_at_a_fixed_step_is_not_taken_up(cli):
    Path("study.db").write_bytes(lzma.decompress((SMALL.parent / "0.1.0.db.xz").read_bytes()))
    [old] = cli("sql", "SELECT id FROM campaigns WHERE kind = 'pushover'", "--json").json
    new = cli("resume", old["id"], "--json").json
    where = f"WHERE response = 'deck' AND campaign_id = {new['campaign']}"
    [row] = cli("sql", f"SELECT dynamic_peak FROM pushover_peaks {where}", "--json").json
    assert new["campaign"] != old["id"] and row["dynamic_peak"] == pytest.approx(new["dynamic_peaks"]["deck"])


def test_each_rule_that_is_used_is_given_with_its_edition(cli):
    result = cli("pushover", SMALL, *settings("pushover.spectrum=highway-type1-ground1"), "--json").json
    rules = {own["rule"]: own["edition"] for own in result["editions"]}
    assert rules["the design spectrum"] == "Part V, 2017"
    assert rules["the safety factor on ductility"] == "Part V, 1996 and 2002"
    assert "piles' springs" not in rules  # these are typed
    printed = cli("pushover", SMALL, *settings("rules.pier.edition=2012")).out
    assert "the design spectrum" not in printed and "Part V, 2012" in printed and "2012" not in str(rules)


def test_it_is_stored_reused_and_queried(cli, database):
    two = settings(scaled(0.6, 0.3))
    first = cli("pushover", SMALL, *two, "--db", database, "--json").json
    again = cli("resume", first["campaign"], "--db", database, "--json").json
    steps = sum(1 + round(np.log2(0.01 / record["step"]["dt"])) for record in first["by_record"])
    assert (first.pop("analyses")["computed"], again.pop("analyses")["computed"]) == (3 * steps, 0)
    assert first == again

    def rows(query):
        return cli("sql", query, "--db", database, "--json").json

    [deck] = rows(
        "SELECT avg(peak) AS peak, avg(dynamic_peak) AS truth FROM pushover_peaks WHERE response = 'deck'"
    )
    assert deck == pytest.approx({"peak": first["peaks"]["deck"], "truth": first["dynamic_peaks"]["deck"]})
    curve, own = first["curves"][first["curve"]], f"WHERE pushover_key = '{first['curve']}'"
    events = rows(f"SELECT members, base_shear FROM pushover_events {own} ORDER BY event_number")
    assert events[-1] == {"members": "P1.segment.1", "base_shear": curve["points"]["base_shear"][-1]}
    assert len(rows(f"SELECT * FROM pushover_curves {own}")) == len(curve["points"]["displacement"])
    assert len(rows(f"SELECT * FROM pushover_modes {own}")) == len(first["modes"])
    assert len(rows("SELECT * FROM pushover_estimates WHERE within_curve")) == 4
    assert len(rows("SELECT * FROM pushover_piers")) == 6
    shown = cli("show", first["curve"], "--db", database, "--json").json
    assert (shown["type"], shown["hashed"]["model_key"]) == ("pushover", first["model"])

    renamed = cli("pushover", SMALL, *two, *settings("P1.name=Q"), "--db", database, "--json").json
    assert (renamed["analyses"]["computed"], renamed["curve"]) == (0, first["curve"])
    assert renamed["curves"][first["curve"]]["events"][-1]["members"] == ["Q.segment.1"]


@pytest.mark.parametrize(
    "change",
    ["pushover.modes=1", "pushover.control_point=0", "pushover.spectrum=highway-type1-ground1",
     "P1.bearing.ultimate_displacement=0.02"],
)  # fmt: skip
def test_whatever_changes_a_curve_changes_its_key(cli, change):
    first, second = (cli("pushover", SMALL, *settings(*own), "--json").json for own in ([], [change]))
    assert first["model"] == second["model"]
    assert first["curve"] != second["curve"]
    assert first["curves"][first["curve"]] != second["curves"][second["curve"]]


def test_a_demand_beyond_the_curve_is_no_number(cli):
    strong = settings(scaled(0.5, 6))
    run = cli("pushover", SMALL, *strong, "--json")
    assert (run.status, run.json["passed"]) == (3, False)
    assert set(run.json["peaks"].values()) == {None}
    assert [record["adaptive"]["within_curve"] for record in run.json["by_record"]] == [True, False]
    assert "P1.segment.1" in run.json["by_record"][1]["dynamic"]["beyond_ultimate"]
    assert "exceeds the end of the adaptive curve" in cli("pushover", SMALL, *strong).out
    assert cli("report", "--out", "page.html").status == 0


def test_report_and_export(cli):
    result = cli("pushover", SMALL, *settings("P1.name=<b>$P"), "--json").json
    assert cli("report", "--out", "page.html").status == 0
    page = Path("page.html").read_text(encoding="utf-8")
    assert page.count("<svg") == 4
    assert "The adaptive estimate falls furthest short" in page
    assert "<b>$P" not in page
    rows = list(csv.DictReader(cli("export", 1).out.splitlines()))
    assert {row["response"]: float(row["peak"]) for row in rows} == result["peaks"]
    cli("export", 1, "--out", "all.xlsx")
    assert openpyxl.load_workbook("all.xlsx")["nodes"].max_row == 1 + 5 + 11
    history = cli("export", result["by_record"][0]["dynamic"]["analysis"], "--json").json
    base = result["piers"]["<b>$P"]["segments"][0]
    assert (
        base["yield_moment"] < max(abs(row["2.segment.1.force"]) for row in history) < base["ultimate_moment"]
    )


def test_a_mechanism_is_named(cli):
    run = cli("pushover", EXAMPLES / "five_span.toml", *settings(*TYPED), "--json")
    assert "becomes a mechanism" in run.err
    assert "has no section to cut" in run.err
    assert "limits are not checked" in run.err
    curve = run.json["curves"][run.json["curve"]]
    [mechanism] = [event for event in curve["events"] if event["event"] == "mechanism"]
    assert curve["events"][-1]["base_shear"] == pytest.approx(mechanism["base_shear"], rel=1e-4)
    assert mechanism["base_shear"] >= 6 * 50000 / 10


def test_a_section_that_softens_stays_whole(cli):
    crushed = settings(
        "P1.deck_load=90000", "P1.pier.bar=D16", "P1.pier.hoop=D16", "P1.pier.hoop_spacing=0.3"
    )
    run = cli("pushover", SMALL, *crushed, "--json")
    assert "zero or negative tangent" in run.err
    assert len(run.json["piers"]["P1"]["segments"]) == 1


def test_a_short_plastic_length_asks_for_more_segments(cli):
    assert "set pushover.segments to" in cli("pushover", SMALL, *settings("pushover.segments=3")).err


def test_more_ductility_than_the_specification_gives_is_named(cli):
    slender = settings("P1.pier.height=25", "P1.pier.width_across=2.5")
    run = cli("pushover", SMALL, *slender, "--json")
    by_hinge = cli("section", SMALL, *slender, "--json").json["piers"]["P1.pier"]["transverse"]
    times = run.json["piers"]["P1"]["ultimate_displacement"] / by_hinge["ultimate_displacement"]
    assert f"P1's ultimate displacement is {times:.2f} times" in run.err and times > 1.5


def test_a_control_point_that_hardly_moves_is_named(cli):
    stiff_ends = settings("A1.bearing={law='linear', k=1e6}", "pushover.control_point=0")
    assert "The control point moves only" in cli("pushover", SMALL, *stiff_ends).err


@pytest.mark.parametrize("segments", [1, 8])
def test_a_pier_that_fails_in_shear_has_no_ductility(cli, segments):
    weak = settings(
        "P1.pier.height=5", "P1.pier.hoop=D16", "P1.pier.hoop_spacing=0.3", f"pushover.segments={segments}"
    )
    run = cli("pushover", SMALL, *weak, *settings(scaled(3)), "--json")
    assert "fails in shear" in run.err
    assert (run.status, run.json["structure"]["ductility"]) == (3, 1)
    assert run.json["piers"]["P1"]["dynamic"]["damage"] == 1


def test_a_spectrum_may_be_a_table(cli, one_mode):
    run = cli("pushover", one_mode, *settings("pushover.spectrum={ As = 0.4, SDS = 1, SD1 = 0.6 }"), "--json")
    assert run.json["spectrum"] == "aashto-0.4g-1g-0.6g"


def test_a_period_outside_the_users_spectrum_is_named(cli, one_mode):
    Path("site.csv").write_text("T (s),Sa (gal)\n0.1,900\n0.5,1500\n", encoding="utf-8")
    run = cli("pushover", one_mode, *settings("pushover.spectrum=site.csv"), "--json")
    assert "0.634 s lie outside the spectrum" in run.err
    assert run.json["modes"][0]["sa"] == pytest.approx(15)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (["pushover.segmnts=4"], "pushover.segmnts: unknown key. Did you mean 'segments'?"),
        (["pushover.segments=0"], "pushover.segments: must be from 1 to 400"),
        ([f"deck.spans={[40] * 13}", "deck.segments=16", FOURTEEN_SUPPORTS], "deck.segments: that makes 208"),
        (["pushover.modes=99"], "pushover.modes: this bridge has only 17 modes"),
        (["pushover.modes=2", "pushover.least_contribution=0.2"], "give either modes or"),
        (["pushover.modes=1", "typical.bearing.k=500", "deck.transverse_rigidity=1e12"], "does not excite"),
        (["pushover.least_contribution=10"], "pushover.least_contribution: must be above 0"),
        (["pushover.control_point=81"], "pushover.control_point: 81 m is off the deck"),
        (["pushover.spectrum=highway-type2-grund2"], "Did you mean 'highway-type2-ground2'?"),
        (["pushover.spectrum=absent.csv"], "pushover.spectrum: "),
        (["pushover.spectrum_unit=gal"], "pushover.spectrum_unit: is only for"),
        (["deck={weight=12000}"], "deck.spans: is missing"),
        (["deck={weight=12000, spans=[40, 40]}"], "deck.transverse_rigidity: is missing"),
        (["P1.bearing.k={min=1e4, max=1e5}"], "P1.bearing.k: is still a variable"),
        (
            ["A1.bearing={law='bilinear', k1=1e4, k2=0, qd=99}"],
            "A1.bearing.ultimate_displacement: is missing",
        ),
    ],
)
def test_bad_input_is_refused_and_stores_nothing(cli, changes, message):
    run = cli("pushover", SMALL, *settings(*changes))
    assert run.status == 2
    assert f"{SMALL}: " in run.err
    assert message in run.err
    assert not Path("study.db").exists()
