"""Bearings that can be ordered: their proportions, their schedule, and AASHTO's checks on them."""

import csv
import io
import math
from pathlib import Path

import numpy as np
import pytest

import study
from study.inputs.settings import parse_settings
from study.inputs.source import open_source
from study.studies.bridge.problem import BridgeProblem
from tests.report.test_japanese import check_report

ISOLATED = """
[motions]
records = [
  { file = "type2-ground2-1", scale = 0.5, end = 8 },
  { file = "type2-ground2-2", scale = 0.5, end = 8 },
]

[deck]
weight = 8000

[prices]
rubber = 20000
lead = 12000
concrete = 18.5
formwork = 8
reinforcement = 150

[[supports]]
name = "A1"
count = 2
abutment = true

[supports.bearing]
law = "lead_rubber"
pads = 4
diameter = "60 cm"
plug_diameter = "12 cm"
layers = 12
layer_thickness = "15 mm"
shear_modulus = "0.8 N/mm2"
"""
AREA, HEIGHT = math.pi * (0.6**2 - 0.12**2) / 4, 12 * 0.015
QD, KD = 8330 * math.pi * 0.12**2 / 4, 800 * AREA / HEIGHT
PADS = "A1.bearing={pads=4, width_along=0.5, width_across=0.7, height=0.18, shear_modulus=800, qd=400}"
LINEAR = "A1.bearing={law='linear', k=5000}"
AASHTO = "motions.target={as=0.6, sds=1.5, sd1=1.1}"
LEAST = "checks.least_displacement='aashto'"
ENFORCED = "rules.rubber.enforce_proportions=true"


@pytest.fixture
def run(cli):
    Path("isolated.toml").write_text(ISOLATED, encoding="utf-8")

    def run(verb, *settings, flags=("--json",)):
        words = (part for setting in settings for part in ("--set", setting))
        return cli(verb, "isolated.toml", *words, *flags)

    return run


def exported(cli, table, *flags):
    return list(csv.DictReader(io.StringIO(cli("export", 1, "--table", table, *flags).out)))


@pytest.mark.parametrize(("plug", "utilisation"), [(0.08, 1.25), (0.1, 1), (0.2, 1), (0.26, 1.3)])
def test_a_lead_core_is_usually_a_sixth_to_a_third_of_its_bearing(run, plug, utilisation):
    warned = run("analyze", f"A1.bearing.plug_diameter={plug}")
    assert warned.status == 0 and "A1.bearing.proportions" not in warned.json["utilisations"]
    assert any("outside the usual range" in text for text in warned.json["warnings"]) == (utilisation > 1)
    enforced = run("analyze", f"A1.bearing.plug_diameter={plug}", ENFORCED)
    assert enforced.json["utilisations"]["A1.bearing.proportions"] == pytest.approx(utilisation)
    assert enforced.status == (3 if utilisation > 1 else 0)


def test_pads_are_judged_by_the_area_of_lead_that_their_strength_needs(run):
    result = run("analyze", PADS, "A1.bearing.qd=2000", ENFORCED).json
    share = 2000 / 8330 / (4 * 0.5 * 0.7)
    assert f"takes {share:.1%} of the pads' area" in result["warnings"][0]
    assert result["utilisations"]["A1.bearing.proportions"] == pytest.approx(3 * math.sqrt(share))


def test_a_search_obeys_the_proportions_only_if_they_are_enforced(run, cli):
    choices = "A1.bearing.plug_diameter={choices=[0.06, 0.12, 0.26]}"
    sweep = "sweep.rules.rubber.enforce_proportions=[false, true]"
    free, held = run("sweep", choices, sweep, "objective.minimize='initial'").json["optima"]
    assert free["design"]["A1.bearing.plug_diameter"] == 0.26 and "43.3%" in free["warnings"][0]
    assert held["design"]["A1.bearing.plug_diameter"] == 0.12 and not held["warnings"]
    assert [row["cell"] for row in exported(cli, "warnings") if "43.3%" in row["warning"]] == ["1"]
    assert [row["plug_diameter (mm)"] for row in exported(cli, "bearing_schedule")] == ["260.0", "120.0"]


def test_the_schedule_gives_one_bearing_in_each_variant_and_in_the_user_s_units(run, cli):
    result = run("analyze", "bounds.low={qd=0.8, shear_modulus=0.9}").json
    nominal, low = result["bearing_schedule"]
    for row, responses, qd, kd in (
        (nominal, result, QD, KD),
        (low, result["variants"]["low"], 0.8 * QD, 0.9 * KD),
    ):
        d = responses["peaks"]["A1.bearing"]
        energy = 4 * qd * (d - qd / (5.5 * kd))
        by_hand = {"qd": qd, "kd": kd, "design_displacement": d, "effective_stiffness": kd + qd / d}
        by_hand |= {
            "energy_per_cycle": energy,
            "effective_damping": energy / (2 * math.pi * (kd * d + qd) * d),
        }
        by_hand |= {"bearings": 4, "supports": 2, "dead_load": 1000, "diameter": 0.6, "layers": 12}
        assert {key: row[key] for key in by_hand} == pytest.approx(by_hand)
    row = exported(cli, "bearing_schedule", "--units", "us")[0]
    assert float(row["qd (kip)"]) == pytest.approx(QD / 4.448222, rel=1e-6)
    assert float(row["kd (kip/in)"]) == pytest.approx(KD / 175.1268, rel=1e-6)
    assert float(row["diameter (in)"]) == pytest.approx(600 / 25.4)
    assert list(study.load(1).tables["bearing_schedule"]["qd (kN)"]) == pytest.approx([QD, 0.8 * QD])
    shown = " ".join(cli("show", 1, "--units", "us").out.split())
    assert "A1.bearing 4 23.62 4.724 12" in shown and "A1.bearing nominal 21.2 6.89" in shown


def test_the_schedule_s_cycle_is_the_loop_that_opensees_draws(run, opensees):
    pendulum = "A1.bearing={law='pendulum', friction=0.08, radius=3, slip_displacement='2 mm'}"
    [row] = run("analyze", pendulum).json["bearing_schedule"]
    assert row["bearings"] is None and (row["friction"], row["radius"]) == (0.08, 3)
    k2, d = 4000 / 3, row["design_displacement"]
    k1 = 320 / 0.002 + k2
    opensees.wipe()
    opensees.uniaxialMaterial("Steel01", 1, k1 * 0.002, k1, k2 / k1)
    opensees.testUniaxialMaterial(1)
    path, forces = d * np.cos(np.linspace(0, 2 * math.pi, 2001)), []
    for displacement in path:
        opensees.setStrain(float(displacement))
        forces.append(opensees.getStress())
    energy = np.sum(np.diff(path) * (np.array(forces[1:]) + forces[:-1]) / 2)
    assert (row["energy_per_cycle"], row["effective_stiffness"]) == pytest.approx(
        (energy, forces[-1] / d), 1e-3
    )


def test_the_design_displacement_is_the_one_that_is_checked(run):
    rare = "demands.rare.motions.records=[{file='type2-ground2-3', end=6}]"
    result = run("analyze", LINEAR, "limits.bearing=2", "motions.confidence=0.9", rare).json
    rows = result["bearing_schedule"]
    assert [row["design_displacement"] for row in rows] == [
        check["bound"] for check in result["limit_checks"]
    ]
    assert rows[0]["design_displacement"] > result["peaks"]["A1.bearing"] and rows[1]["demand"] == "rare"
    assert (rows[0]["effective_stiffness"], rows[0]["energy_per_cycle"]) == pytest.approx((5000, 0))


def test_the_total_shear_strain_is_reported_and_can_be_limited_in_every_variant(run):
    settings = ("bounds.soft={shear_modulus=0.8}", "rules.rubber.rotation=0.09")
    reported = run("analyze", *settings)
    shape_factor = (0.6**2 - 0.12**2) / (4 * 0.6 * 0.015)
    by_hand = (
        1000 / AREA / (0.8 * 800 * shape_factor)
        + reported.json["variants"]["soft"]["peaks"]["A1.bearing"] / HEIGHT
        + 0.5 * 0.375 * 0.6**2 * 0.09 / (0.015 * HEIGHT)
    )
    assert reported.json["bearing_schedule"][1]["total_shear_strain"] == pytest.approx(by_hand)
    for limit, status in ((by_hand * 1.001, 0), (by_hand * 0.999, 3)):
        limited = run("analyze", *settings, f"limits.total_shear_strain={limit}")
        assert limited.status == status
    assert limited.json["broken_limits"] == ["A1.total_shear_strain"]
    assert limited.json["variants"]["soft"]["check_values"]["A1.total_shear_strain"] == pytest.approx(by_hand)
    thin = run("analyze", *settings, "A1.bearing.layer_thickness=0.008", "A1.bearing.layers=20").json
    assert "exceeds AASHTO's limit of 5.5" in thin["cautions"][0] and not reported.json["cautions"]


def aashto_by_hand(sd1):
    """The simplified method in its own units, iterated: (its displacement, the least one), in m."""
    d = 0.2
    for _ in range(100):
        stiffness = 8 * (KD + QD / d)
        period = 2 * math.pi * math.sqrt(8000 / 9.80665 / stiffness)
        damping = 8 * 4 * QD * (d - QD / (5.5 * KD)) / (2 * math.pi * stiffness * d**2)
        factor = min((damping / 0.05) ** 0.3, 1.7)
        d = 0.0254 * 9.79 * sd1 * period / factor
    return d, 0.0254 * 8 * sd1 * period / factor


def test_aashto_s_least_displacement_is_reported_and_can_be_enforced(run):
    simplified, least = aashto_by_hand(1.1)
    limit = f"limits.bearing={0.99 * least}"
    reported = run("analyze", AASHTO, limit)
    [check] = reported.json["hand_checks"]
    assert (check["displacement"], check["least_displacement"]) == pytest.approx(
        (simplified, least), rel=2e-3
    )
    assert reported.status == 0 and "less than AASHTO's least" in reported.json["cautions"][0]
    enforced = run("analyze", AASHTO, limit, LEAST, "limits.total_shear_strain=5.5").json
    assert enforced["broken_limits"] == ["A1.bearing_least_displacement"] and not enforced["cautions"]
    [row] = enforced["bearing_schedule"]
    assert row["design_displacement"] == check["least_displacement"] > enforced["peaks"]["A1.bearing"]
    assert row["total_shear_strain"] == pytest.approx(enforced["check_values"]["A1.total_shear_strain"])


def test_a_search_obeys_the_least_displacement_and_its_key_holds_the_spectrum(run):
    settings = [
        "A1.bearing.plug_diameter={choices=[0.12, 0.2]}",
        "prices.lead=1e6",
        "objective.minimize='initial'",
    ]
    settings += [f"limits.deck={0.99 * aashto_by_hand(1.1)[1]}", AASHTO]
    assert run("optimize", *settings).json["design"]["A1.bearing.plug_diameter"] == 0.12
    assert run("optimize", *settings, LEAST).json["design"]["A1.bearing.plug_diameter"] == 0.2

    def key(*more):
        return BridgeProblem.read(open_source(Path("isolated.toml"), parse_settings([*settings, *more]))).key

    assert key(LEAST) != key(LEAST, "motions.target.sd1=1.0") and key() == key("motions.target.sd1=1.0")


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ([LEAST], "checks.least_displacement: needs an AASHTO spectrum"),
        ([LINEAR, "limits.total_shear_strain=5.5"], "limits.total_shear_strain: needs a bearing with law"),
        ([LINEAR, "A1.limits.total_shear_strain=5.5"], "A1.limits.total_shear_strain: needs a bearing"),
        ([PADS, "limits.total_shear_strain=5.5"], "A1.bearing.layer_thickness: is missing"),
        (["limits.total_shear_strain=550"], "at most 10"),
        (["rules.rubber.rotation=0.5"], "a bare number is in radians"),
        (["rules.rubber.greatest_plug_ratio=0.1"], "greatest_plug_ratio: the least ratio, 0.167, is above"),
    ],
)
def test_a_check_that_cannot_be_made_is_refused(run, settings, words):
    refused = run("analyze", *settings)
    assert refused.status == 2 and words in " ".join(refused.err.split())


def test_the_japanese_report_has_no_english_left(run, monkeypatch):
    pier = "{height=8, diameter=1.6, bar='D32', hoop='D16', "
    pier += "post_yield_ratio=0, unloading_exponent=0.4, damping=0.02}"
    footing = (
        "{thickness=2, weight=3000, rotary_inertia=1500, sway=2e6, coupling=0, rocking=6e7, damping=0.1}"
    )
    settings = ["A1.abutment=false", f"A1.pier={pier}", f"A1.foundation={footing}", AASHTO, LEAST, ENFORCED]
    settings += ["rules.pier.strain_penetration=true", "A1.bearing.plug_diameter=0.26", "bounds.low={qd=0.8}"]
    assert run("analyze", *settings).status == 3
    check_report("study.db", 1, monkeypatch)
