"""Bounds, confidence, demands and verification, each beside plain analyses of the same bridges."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import study
from study.studies.bridge.optimization import low_fidelity
from tests.support import fail_analyses

WAVES = [{"file": f"type2-ground2-{n}", "end": 12} for n in (1, 2, 3)]
MORE = [wave | {"start": 2, "scale": 0.9} for wave in WAVES]
UNSEEN = [{"file": f"type2-ground2-{n}", "start": 12.5, "end": 24} for n in (1, 2, 3)]  # their later parts
DESIGN = {"P1.bearing.qd": 2000, "P1.pier.yield_moment": 70000, "P1.foundation.rocking": 5e7}
QD_ONLY = {"P1.pier.yield_moment": 100000, "P1.foundation.rocking": 1e8}
BOUNDS = {"bounds": {"lower": {"qd": 0.85, "k2": 0.9}, "upper": {"qd": 1.3}}}
# Fifteen analyses a design, so the search begins on a few of them.
STAGED = {"motions.records": WAVES + MORE[:2], "motions.confidence": 0.8, "limits.bearing": 0.4, **BOUNDS}


@pytest.fixture
def run(small_study, tmp_path):
    def verb(name, settings=(), **options):
        settings = {"motions.records": WAVES} | dict(settings)
        return getattr(study, name)(
            small_study, settings=settings, db=tmp_path / "study.db", jobs=1, **options
        )

    return verb


def by_record(result):
    return np.array([list(each["peaks"].values()) for each in result.document["by_record"]])


def test_a_variant_is_the_bridge_with_those_bearings_and_only_new_analyses_are_computed(run):
    nominal = run("analyze", DESIGN)
    bounded = run("analyze", DESIGN | BOUNDS)
    assert (nominal.computed, bounded.computed) == (3, 6)
    assert (bounded.total_cost, bounded.peaks.to_dict()) == (nominal.total_cost, nominal.peaks.to_dict())
    typed = run("analyze", DESIGN | {"P1.bearing.qd": 1700, "P1.bearing.k2": 5400})
    assert typed.computed == 0 and bounded.document["variants"]["lower"]["peaks"] == typed.peaks.to_dict()
    assert run("analyze", DESIGN | BOUNDS | {"motions.records": WAVES + MORE[:1]}).computed == 3
    between = (typed.peaks["P1.bearing"] + nominal.peaks["P1.bearing"]) / 2
    tight = run("analyze", DESIGN | BOUNDS | {"limits.bearing": between}).document
    assert "P1.bearing" in tight["broken_limits"] and tight["governed_by"]["P1.bearing"]["variant"] == "lower"


def test_bounds_on_rubber_pads_scale_their_stiffness(run):
    pads = {"law": "rubber", "pads": 4, "width_along": 1, "width_across": 1, "height": 0.2, "qd": 2000}
    fixed = DESIGN | {"P1.bearing": pads | {"shear_modulus": 1000}}
    fixed.pop("P1.bearing.qd")
    bounded = run("analyze", fixed | {"bounds.stiff.shear_modulus": 1.2}).document
    stiff = run("analyze", fixed | {"P1.bearing": pads | {"shear_modulus": 1200}})
    assert stiff.computed == 0 and bounded["variants"]["stiff"]["peaks"] == stiff.peaks.to_dict()


def test_standard_errors_and_the_bound_are_students(run):
    result = run("analyze", DESIGN | {"motions.confidence": 0.9})
    peaks = by_record(result)
    assert list(result.document["standard_errors"].values()) == pytest.approx(stats.sem(peaks))
    upper = stats.ttest_1samp(peaks, 0, alternative="less").confidence_interval(0.9).high
    assert [check["bound"] for check in result.document["limit_checks"]] == pytest.approx(upper)
    assert result.total_cost == run("analyze", DESIGN).total_cost
    assert "standard_errors" not in run("analyze", DESIGN | {"motions.records": WAVES[:1]}).document


def test_repair_by_record_is_the_mean_of_each_records_own(run):
    records = [WAVES[0] | {"scale": 0.4}, WAVES[1] | {"scale": 1.5}]
    alone = [run("analyze", DESIGN | {"motions.records": [record]}).repair_cost for record in records]
    both = DESIGN | {"motions.records": records}
    assert run("analyze", both | {"objective.repair": "by_record"}).repair_cost == pytest.approx(
        np.mean(alone)
    )
    assert run("analyze", both).repair_cost < np.mean(alone)


def test_a_search_by_record_beats_the_other_optimum_at_its_own_cost(run):
    spread = {"motions.records": [WAVES[0] | {"scale": 0.4}, WAVES[1] | {"scale": 1.5}], "limits": {}}
    own = spread | {"objective.repair": "by_record"}
    usual, optimum = run("optimize", spread), run("optimize", own)
    assert optimum.total_cost <= run("analyze", own, design=usual.campaign).total_cost
    assert optimum.total_cost == run("analyze", own, design=optimum.campaign).total_cost > usual.total_cost


def test_a_demand_has_its_own_records_and_limits_and_is_named_where_it_governs(run):
    motions = {"records": [WAVES[0] | {"scale": 0.7}]}
    free = run("optimize", QD_ONLY)
    limit = 0.9 * run("analyze", QD_ONLY | {"motions": motions}, design=free.campaign).peaks["P1.bearing"]
    held = run("optimize", QD_ONLY | {"demands.Type I": {"motions": motions, "limits": {"bearing": limit}}})
    assert held.feasible and held.total_cost > free.total_cost
    assert held.document["governed_by"]["P1.bearing"] == {"demand": "Type I", "variant": "nominal"}
    alone = run("analyze", QD_ONLY | {"motions": motions}, design=held.campaign)
    assert alone.peaks.to_dict() == held.document["demands"]["Type I"]["peaks"]
    assert alone.peaks["P1.bearing"] == pytest.approx(limit, rel=0.005) and alone.peaks["P1.bearing"] <= limit


def test_a_margin_within_the_scatter_is_said_and_a_wide_one_is_not(run, caplog):
    assert run("analyze", DESIGN | {"limits": {"bearing": 1.0}}).document["within_error"] == []
    assert "standard error" not in caplog.text
    optimum = run("optimize").document
    assert set(optimum["governing_limits"]) <= set(optimum["within_error"]) != set()
    assert "smaller than the standard error" in caplog.text and "motions.confidence" in caplog.text


def test_a_low_fidelity_finds_what_the_full_one_does_with_fewer_analyses(run, monkeypatch, tmp_path):
    staged = run("optimize", STAGED)
    again = run("analyze", STAGED, design=staged.campaign)
    assert staged.feasible and again.computed == 0 and again.document["broken_limits"] == []
    assert run("optimize", STAGED).computed == 0
    monkeypatch.setattr(low_fidelity, "_MOST_ANALYSES", 100)
    (tmp_path / "study.db").unlink()
    whole = run("optimize", STAGED)
    assert staged.total_cost == pytest.approx(whole.total_cost, rel=0.002)
    assert staged.computed < whole.computed


def test_steps_are_kept_under_a_suite_and_the_cost_of_alike_supports_is_that_of_such_a_design(
    run, small_study
):
    text = small_study.read_text(encoding="utf-8")
    second = text[text.index("[[supports]]") :].replace('"P1"', '"P2"').replace("height = 10", "height = 13")
    small_study.write_text(text.replace("weight = 12000", "weight = 24000") + second, encoding="utf-8")
    steps = {
        f"{name}.{key}": value
        for name in ("P1", "P2")
        for key, value in {
            "bearing.qd": {"min": 1500, "max": 4500, "step": 250},
            "pier.yield_moment": {"min": 70000, "max": 130000, "step": 20000},
            "foundation.rocking": 1e8,
        }.items()
    }
    optimum = run("optimize", STAGED | steps)
    assert optimum.feasible and all(value % 250 == 0 for value in optimum.design)
    alike = optimum.document["alike"]
    assert alike["design"]["P1.bearing.qd"] == alike["design"]["P2.bearing.qd"]
    analysed = run("analyze", STAGED | steps | {"design": alike["design"]})
    assert (
        optimum.total_cost <= analysed.total_cost == alike["cost"] and not analysed.document["broken_limits"]
    )
    ranges = {
        key: {"min": v["min"], "max": v["max"]} if isinstance(v, dict) else v for key, v in steps.items()
    }
    smooth = run("optimize", STAGED | ranges)
    assert smooth.total_cost <= optimum.total_cost < 1.02 * smooth.total_cost
    alike = smooth.document["alike"]
    assert run("analyze", STAGED | ranges | {"design": alike["design"]}).total_cost == pytest.approx(
        alike["cost"]
    )


def flags(settings):
    def toml(value):
        if isinstance(value, dict):
            return "{" + ", ".join(f'"{key}" = {toml(each)}' for key, each in value.items()) + "}"
        return f"[{', '.join(map(toml, value))}]" if isinstance(value, list) else json.dumps(value)

    return [word for key, value in settings.items() for word in ("--set", f"{key}={toml(value)}")]


def test_unseen_records_never_steer_and_a_broken_mean_exits_3(cli, small_study, database):
    def optimize(scale):
        unseen = {"verify.records": [wave | {"scale": scale} for wave in UNSEEN]} if scale else {}
        settings = {"motions.records": WAVES, "bounds.lower.qd": 0.85, **QD_ONLY, **unseen}
        return cli("optimize", small_study, *flags(settings), "--db", database, "--json")

    plain, weak, strong = optimize(None), optimize(0.7), optimize(8)
    assert (plain.status, weak.status, strong.status) == (0, 0, 3) and "NOT PASSED" in strong.err
    assert plain.json["key"] == weak.json["key"] == strong.json["key"] and strong.json["feasible"]
    assert strong.json["analyses"]["computed"] == 6
    settings = {
        "motions.records": [wave | {"scale": 8} for wave in UNSEEN],
        "bounds.lower.qd": 0.85,
        **QD_ONLY,
    }
    direct = cli("analyze", small_study, *flags(settings), "--design", 1, "--db", database, "--json").json
    for key in ("peaks", "standard_errors", "variants", "broken_limits", "total_cost"):
        assert strong.json["verified"][key] == direct[key]
    query = "SELECT response FROM limit_uses WHERE campaign_id = 3 AND unseen AND limit_use > 1"
    rows = cli("sql", query, "--db", database, "--json").json
    assert {row["response"] for row in rows} == set(direct["broken_limits"])
    exported = list(csv.DictReader(io.StringIO(cli("export", 3, "--table", "limits", "--db", database).out)))
    assert len(exported) == 2 * 2 * 4
    assert "never saw" in cli("show", 3, "--db", database).out
    assert cli("report", 3, "--db", database).status == 0


def test_sample_sweep_and_calibrate_hold_their_designs_in_every_variant_and_verify_them(run):
    settings = {
        "motions.records": WAVES[:2],
        "bounds.lower.qd": 0.7,
        "verify.records": [UNSEEN[2] | {"scale": 8}],
    }
    settings |= QD_ONLY | {"limits": {"bearing": 0.3}}
    sample = run("sample", settings, designs=64)
    within = sample.designs["P1.bearing"] <= 0.3
    assert (within & ~(sample.designs["lower.P1.bearing"] <= 0.3) & ~sample.designs["feasible"]).any()
    assert (sample.designs[sample.designs["feasible"]]["lower.P1.bearing"] <= 0.3).all()
    assert sample.document["passed"] is False
    again = run("analyze", settings | {"design": sample.document["cheapest"]["design"]}).document
    assert sample.document["cheapest"]["limit_checks"] == again["limit_checks"]
    settings["sweep.limits.bearing"] = [0.25, 0.28]
    sweep, calibration = run("sweep", settings).document, run("calibrate", settings).document
    for optimum in [*sweep["optima"], *calibration["tightest"]["optima"]]:
        assert optimum["variants"]["lower"]["peaks"]["P1.bearing"] <= optimum["cell"]["limits.bearing"]
        assert optimum["feasible"] and not optimum["verified"]["passed"]
    assert sweep["passed"] is calibration["passed"] is False
    [cheapest] = calibration["cheapest"]["optima"]
    assert cheapest["total_cost"] == pytest.approx(sweep["optima"][1]["total_cost"], rel=0.003)


def test_each_cell_and_each_case_is_verified_on_its_own_records(run, caplog):
    weak, strong = ([UNSEEN[0] | {"scale": scale}] for scale in (0.3, 8))
    settings = QD_ONLY | {"verify.records": weak}
    sweep = run("sweep", settings | {"sweep.verify.records": [weak, strong]}).document
    assert [each["verified"]["passed"] for each in sweep["optima"]] == [True, False]
    assert "changes nothing" not in caplog.text
    cases = run("optimize", settings | {"cases.strong.verify.records": strong}).document
    assert cases["verified"]["passed"] and cases["passed"] is False


@pytest.mark.parametrize("hiding", ["P1.limits.bearing", "limits.longitudinal.bearing"])
def test_a_demands_limit_beats_any_of_the_files_and_the_others_are_kept(run, hiding):
    demand = {"motions": {"records": WAVES[:1]}, "limits": {"bearing": 0.02}}
    result = run("analyze", DESIGN | {hiding: 1.0, "P1.limits.pier": 0.9, "demands.L1": demand}).document
    limits = {(check["demand"], check["response"]): check["limit"] for check in result["limit_checks"]}
    assert (limits[None, "P1.bearing"], limits["L1", "P1.bearing"], limits["L1", "P1.pier"]) == (1, 0.02, 0.9)
    assert "P1.bearing" in result["broken_limits"]


def test_a_demands_rules_bear_on_the_static_checks(tmp_path):
    def failed(settings):
        file = Path(__file__).parents[3] / "examples" / "pushover.toml"
        settings |= {"motions.records": WAVES[:1]}
        return study.analyze(file, settings=settings, db=tmp_path / "study.db").document["failed_checks"]

    strict = {"rules": {"pier": {"least_strength": 2.0}}, "motions": {"records": WAVES[:1]}}
    assert failed({"demands.A": strict}) == failed({"rules.pier.least_strength": 2.0}) != failed({})


def test_the_seed_of_verify_reaches_a_demands_waves(run):
    motions = {"target": "highway-type2-ground2", "generate": 1}
    settings = DESIGN | {"motions": motions, "demands.A.motions": motions, "verify.generate": 1}
    first, second = (run("analyze", settings | {"verify.seed": n}).document["verified"] for n in (1, 2))
    assert first["demands"]["A"]["peaks"] != second["demands"]["A"]["peaks"]


def test_generated_waves_verify_on_others_and_follow_the_optimums_seed(run):
    settings = {"motions": {"target": "highway-type2-ground2", "generate": 2}, "verify.generate": 2}
    optimum = run("optimize", settings, seed=5)
    assert optimum.document["verified"]["peaks"] != optimum.document["peaks"]
    assert run("analyze", settings, design=optimum.campaign).computed == 0
    assert run("analyze", settings, design=optimum.campaign, seed=6).computed == 4


def test_records_short_of_their_target_at_the_yielded_period_are_warned_of(run, caplog):
    whole = {"motions": {"records": ["type2-ground2-1"], "target": "highway-type2-ground2"}}
    [suite] = run("analyze", DESIGN | whole).document["suites"]
    assert suite["yielded_period"] == pytest.approx(2 * np.pi * np.sqrt(12000 / 9.80665 / 12000), rel=0.05)
    assert "of their target" not in caplog.text
    run("analyze", DESIGN | whole | {"P1.bearing.k2": 400})
    assert "of their target" in caplog.text


def test_a_failed_record_never_drops_out_of_a_mean(run, monkeypatch):
    fail_analyses(
        monkeypatch, lambda models, own: (models["1.bearing.qd"] < 1800) & ("2-3" in own.record.name)
    )
    with pytest.raises(study.StudyError, match=r"type2-ground2-3.* in the variant lower failed"):
        run("analyze", DESIGN | BOUNDS)
    designs = run("sample", BOUNDS, designs=16).designs
    assert (designs["deck"].isna() == (0.85 * designs["P1.bearing.qd"] < 1800)).all()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"bounds.low.k": 0.9}, r"bounds.low.k: no bearing has this key"),
        ({"bounds.low.Qd": 0.9}, r"bounds.low.Qd: unknown key.*qd"),
        ({"bounds.low.qd": 85}, r"bounds.low.qd: must be a factor"),
        ({"bounds.hard.k2": 9.5}, r"bounds.hard: at P1.bearing: k2 must stay below k1"),
        ({"bounds.nominal.qd": 0.9}, r"bounds.nominal: needs another name"),
        ({"motions.confidence": 95}, r"motions.confidence: must be from 0.5"),
        ({"motions.confidence": 0.9, "motions.records": WAVES[:1]}, r"confidence: needs two or more"),
        ({"motions.confidence": 0.9, "motions.combine": "max"}, r'confidence: .*combine = "mean"'),
        ({"verify.records": [WAVES[1] | {"scale": -2}]}, r"verify: type2-ground2-2.* is also searched on"),
        ({"verify.records": ["type2-ground2-2"]}, r"verify: type2-ground2-2.* is also searched on"),
        ({"demands.I.motions": 3, "verify.generate": 2}, r"demands.I.motions: must be a table"),
        ({"verify.generate": 5}, r"verify.*target"),
        ({"verify.generat": 5}, r"verify.generat: unknown key"),
        ({"verify": {}}, r"verify"),
        ({"demands.I.limits.pier": 0.1}, r"demands.I.motions: is missing"),
        (
            {"demands.I": {"motions": {"records": MORE}, "deck": {"weight": 1}}},
            r"demands.I.deck.weight: a demand",
        ),
        (
            {"demands.I": {"motions": {"records": UNSEEN}}, "verify.records": UNSEEN[:1]},
            r"is also searched on",
        ),
    ],
)
def test_bad_input_is_named_and_stores_nothing(run, tmp_path, settings, message):
    with pytest.raises(study.InputError, match=message):
        run("optimize", settings)
    assert not (tmp_path / "study.db").exists()
