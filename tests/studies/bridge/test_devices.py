"""Devices, forces and checks, as a user meets them in every verb."""

import lzma
import math
import subprocess
import sys
from pathlib import Path

import pytest

import study
from study.inputs.settings import parse_settings
from tests.support import ONE_DESIGN

PENDULUM = "P1.bearing={law='pendulum', friction=0.08, radius=3, "
PENDULUM += "slip_displacement='2 mm', ultimate_displacement=0.9, cost=9000}"
DAMPER = "P1.damper={c=1200, exponent=0.3, k=1e5, cost='2 * c'}"
STOPPER = "P1.stopper={gap='15 cm', k=1e5, strength=1500, cost=300}"
FIXED = ("P1.pier.yield_moment=70000", "P1.foundation.rocking=5e7")
FITTED = (*FIXED, PENDULUM, DAMPER, STOPPER)
LEAD = (
    "P1.bearing={pads=4, diameter=0.8, plug_diameter=0.2, layers=10, layer_thickness=0.02, shear_modulus=800}"
)


@pytest.fixture
def run(cli, small_study):
    def run(verb, *settings, flags=("--json",)):
        return cli(verb, small_study, *(part for each in settings for part in ("--set", each)), *flags)

    return run


def test_peaks_and_shears_are_those_of_opensees(run, oracle, small_study):
    from benchmarks.kernel import as_the_oracle_takes_it
    from study.inputs.source import open_source
    from study.studies.bridge.problem import BridgeProblem

    result = run("analyze", *FITTED, "bounds.low={friction=0.8, c=0.5, stopper.k=2}").json
    problem = BridgeProblem.read(open_source(small_study, parse_settings(FITTED)))
    bridge = as_the_oracle_takes_it(problem, [])
    for own, (friction, c, k) in (
        (result, (0.08, 1200, 1e5)),
        (result["variants"]["low"], (0.064, 600, 2e5)),
    ):
        qd = friction * 6000  # half of the deck
        bridge["supports"][0]["bearing"] = {"law": "bilinear", "qd": qd, "k1": qd / 0.002 + 2000, "k2": 2000}
        bridge["supports"][0]["damper"]["c"], bridge["supports"][0]["stopper"]["k"] = c, k
        theirs = [
            oracle.bridge_peaks(bridge, each.record.acceleration, 0.01, forces=True)
            for each in problem.loadings
        ]
        means = {name: (theirs[0][name] + theirs[1][name]) / 2 for name in theirs[0]}
        assert own["peaks"] | {"P1.shear": own["shears"]["P1"]} == pytest.approx(means, rel=2e-3)
    assert result["forces"]["P1.stopper_force"] == pytest.approx(1500)
    assert result["members"]["P1.damper"]["initial_cost"] == 2 * 2400
    assert result["initial_cost"] == pytest.approx(2 * (9000 + 2400 + 300 + 11700 + 13400))


def test_an_analysis_of_the_release_gains_its_forces_and_keeps_its_row(cli):
    release = Path(__file__).parents[2] / "release" / "0.1.0.db.xz"
    Path("study.db").write_bytes(lzma.decompress(release.read_bytes()))
    before = study.sql("SELECT * FROM analyses ORDER BY key")
    result = cli("resume", 1, "--json").json
    assert result["analyses"]["computed"] == 0 and study.sql("SELECT * FROM analyses ORDER BY key").equals(
        before
    )
    key = result["by_record"][0]["analysis"]
    stored = study.sql(f"SELECT response, peak FROM analysis_forces WHERE analysis_key = '{key}'")
    first = next(iter(result["shears"]))
    assert dict(stored.to_numpy())["1.shear"] == result["by_record"][0]["forces"][f"{first}.shear"] > 0
    assert cli("show", key, "--json").json["forces"] == dict(stored.to_numpy())


@pytest.mark.parametrize("stepped", ["", ", step=100"])
def test_a_search_obeys_limits_on_forces_and_checks(run, stepped):
    devices = (
        *FITTED,
        f"P1.damper.c={{min=100, max=3000{stepped}}}",
        "limits.bearing=0.6",
        "P1.bearing.friction={min=0.02, max=0.15}",
    )
    free = run("optimize", *devices).json
    stroke, wind = 0.6 * free["forces"]["P1.stopper_stroke"], 1750
    held = run("optimize", *devices, f"limits.stopper_stroke={stroke}", f"checks.wind={wind}").json
    assert free["design"]["P1.bearing.friction"] > 0 and held["feasible"]
    assert held["forces"]["P1.stopper_stroke"] <= stroke and held["total_cost"] > free["total_cost"]
    assert held["check_values"]["wind"] == pytest.approx(
        wind / (12000 * held["design"]["P1.bearing.friction"])
    )
    assert held["check_values"]["wind"] <= 1


def test_the_checks_are_the_hand_calculations(run):
    checks = "checks={recentring='aashto', braking=700, temperature_change=30}"
    extra = (
        "deck.spans=[60]",
        "limits.residual_drift='1%'",
        "P1.pier.yield_moment=25000",
        "bounds.low.friction=0.7",
    )
    ended = run("analyze", *FITTED, checks, *extra)
    result, thermal = ended.json, 1.2e-5 * 30 * 30
    moved, bent = result["peaks"]["P1.bearing"], result["peaks"]["P1.pier"]
    assert result["check_values"] == pytest.approx(
        {
            "recentring": 0.025 * 12000 / (4000 * moved),
            "recentring_period": 2 * math.pi * math.sqrt(3 / 9.80665),
            "braking": 700 / 960,
            "P1.thermal": thermal,
            "P1.thermal_gap": thermal / 0.15,
            "P1.bearing_with_thermal": moved + thermal / 2,
            "P1.residual_drift": 0.6 * (bent - 0.036 * (25000 / 88000) ** -0.45) / 10,
        }
    )
    assert ended.status == 3 and "braking" in result["broken_limits"]
    assert result["governed_by"]["braking"]["variant"] == "low"
    european = run("analyze", *FITTED, "checks.recentring=en1998-2").json
    assert european["check_values"]["recentring"] == pytest.approx(
        0.5 * 0.08 * 3 / european["peaks"]["P1.bearing"]
    )


def test_a_demand_has_its_own_rule_of_residual_drift(run):
    demand = "demands.X={motions.records=[{file='type2-ground2-1', end=9}], rules.pier.residual_factor=0.9}"
    weak = (
        "P1.pier.yield_moment=25000",
        "limits.residual_drift=0.01",
        "motions.records=[{file='type2-ground2-1', end=9}]",
    )
    result = run("analyze", *FITTED, *weak, demand).json
    drifts = [own["check_values"]["P1.residual_drift"] for own in (result, result["demands"]["X"])]
    assert drifts[1] == pytest.approx(1.5 * drifts[0]) and drifts[0] > 0


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("P1.bearing={law='slider', friction=0.1, slip_displacement=0.002}", "nothing brings the deck back"),
        ("P1.pier.yield_moment=6000", "P-delta passes a quarter of the yield moment at P1.pier"),
        ("P1.stopper.cost=false", "No cost is given for P1.stopper"),
        ("P1.deck_load=12000", "the supports carry 2 times the deck's weight"),
        ("P1.stopper.side='+'", "they are not mirrored"),
        ("checks.wind=100", "against the nominal strength"),
    ],
)
def test_warnings(run, setting, words):
    assert run("analyze", *FITTED).json["cautions"] == []
    assert words in run("analyze", *FITTED, setting).err


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("P1.bearing.friction=0", "friction: must be above zero"),
        ("P1.bearing.friction={min=-0.1, max=0.1}", "friction.min: must be above zero"),
        ("P1.damper.exponent=0.05", "exponent: must be from 0.1 to 2"),
        ("P1.damper.exponent='c / 100'", "exponent: must be from 0.1 to 2"),
        ("bounds.low.exponent=0.2", "exponent must stay from 0.1 to 2"),
        ("P1.stopper.gap=-0.01", "gap: must be from zero"),
        ("P1.stopper.side=left", "side: must be 'both' or '+' or '-'"),
        ("P1.damper=3", "damper: must be a table"),
        ("P1.damper.c=5 kip*s/in", "suits only exponent = 1"),
        ("P1.damper.c=60 kip", "velocity: is missing"),
        (LEAD.replace("0.2,", "0.9,"), "the plug is as wide as its bearing, or wider"),
        ("bounds.low.qd=0.8", "qd: no bearing has this key"),
        ("limits.thermal=0.05", "needs checks.temperature_change"),
        ("checks.temperature_change=25", "needs deck.spans"),
        ("deck.spans=[30, 30]", "2 spans stand on 3 supports"),
    ],
)
def test_bad_input_names_its_cause(run, setting, words):
    ended = run("analyze", *FITTED, setting)
    assert ended.status == 2 and words in ended.err


def test_a_limit_needs_its_device_and_static_verbs_refuse_one(run):
    assert "there is no damper" in run("analyze", *FITTED, "P1.damper=false", "limits.damper_force=900").err
    across = ("deck.spans=[60]", "deck.transverse_rigidity=1e9")
    assert "P1.damper: a pushover takes no damper" in run("pushover", *FITTED, *across).err
    assert (
        run("pushover", *FIXED, PENDULUM, *across, "pushover.segments=4").json["dynamic_peaks"]["P1.bearing"]
        > 0.1
    )


def test_a_dampers_constant_in_other_units_is_the_same_damper(run):
    def constant(*settings):
        return run("analyze", *FITTED, *settings).json["devices"]["P1.damper"]["c"]

    assert constant("P1.damper.c=60 kip", "P1.damper.velocity=1 in/s") == pytest.approx(
        60 * 4.448222 / 0.0254**0.3
    )
    assert constant("P1.damper.c=5 kip*s/in", "P1.damper.exponent=1") == pytest.approx(5 * 175.1268)


def test_a_round_bearing_is_held_to_its_strain_or_its_buckling(run):
    wide = run("analyze", *FIXED, LEAD, "limits.bearing=1", "bounds.low.qd=0.85").json
    own = wide["real_members"]["P1.bearing"]["longitudinal"]
    assert (own["qd"], own["k2"]) == pytest.approx((8330 * math.pi * 0.04, 800 * math.pi * 0.6 / 0.2))
    assert (wide["limits"]["P1.bearing"], wide["limit_reasons"]["P1.bearing"]) == (0.5, "shear strain")
    slender = run("analyze", *FIXED, LEAD, "limits.bearing=1", "P1.bearing.diameter=0.55").json
    assert slender["limit_reasons"]["P1.bearing"] == "buckling" and slender["limits"]["P1.bearing"] < 0.3


def test_sample_sweep_sql_exports_and_reports_have_them(run, cli, postgres, small_study):
    database = postgres
    devices = (
        *FITTED,
        "P1.damper.c={min=300, max=3000}",
        "limits.shear=4500",
        "limits.deck_acceleration=1 g",
    )
    flags = ("--json", "--db", database)
    sample = run("sample", *devices, flags=(*flags, "--designs", 16)).json
    assert sample["responses"]["P1.shear"]["max"] > 1000 and sample["limits"]["P1.shear"] == 4500
    sweep = run("sweep", *devices, "sweep.limits.stopper_stroke=['2 cm', '5 cm']", flags=flags).json
    strokes = study.sql(
        "SELECT peak FROM campaign_forces WHERE campaign_id = 2 AND response = 'P1.stopper_stroke' ORDER "
        "BY cell",
        db=database,
    )
    assert strokes["peak"].tolist() == [each["forces"]["P1.stopper_stroke"] for each in sweep["optima"]]
    assert sweep["axes"][0]["unit"] == "m" and strokes["peak"][0] <= 0.02
    one = study.analyze(
        small_study, settings=parse_settings([*FITTED, "motions.target=highway-type2-ground2"]), db=database
    )
    assert (
        one.shears["P1"]
        == one.forces["P1.shear"]
        == one.tables["forces"].set_index("response")["peak"]["P1.shear"]
    )
    assert 0.5 < one.tables["hand_checks"]["displacement"][0] / one.peaks["deck"] < 2
    for campaign in (1, 2, 3):
        assert cli("report", campaign, "--db", database, "--units", "us", "--out", "page.html").status == 0
    page = Path("page.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("P1.damper", "P1.stopper", "force (kip)", "Hand check"))


@pytest.mark.parametrize("key", ["analysis", "transverse_analysis"])
def test_the_opensees_script_reproduces_every_device(run, cli, opensees, key):
    across = ("deck.spans=[60]", "deck.transverse_rigidity=1e9", "deck.segments=2")
    record = run("analyze", *FITTED, *across, "P1.stopper.side='-'", "P1.stopper.gap=0.05").json["by_record"][
        0
    ]
    assert cli("export", record[key], "--out", "model.py").status == 0
    script = subprocess.run([sys.executable, "model.py"], capture_output=True, text=True, timeout=120)
    assert script.returncode == 0, script.stdout + script.stderr
    assert all(name in script.stdout for name in ("1.shear", "1.damper_force", "1.stopper_force"))


def test_a_plain_bridge_stores_forces_only_for_what_is_reported(cli, small_study):
    result = cli("optimize", small_study, "--json").json
    counts = study.sql(
        "SELECT (SELECT count(*) FROM analyses) AS every, (SELECT count(*) FROM forces) AS some"
    )
    assert counts.iloc[0].tolist() == [result["analyses"]["computed"], 2]
    one = cli("analyze", small_study, *ONE_DESIGN, "--json").json
    assert one["shears"]["P1"] == pytest.approx(2000 + 6000 * one["peaks"]["P1.bearing"])
