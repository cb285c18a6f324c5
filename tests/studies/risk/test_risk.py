"""A bridge over its site's hazard: `study risk`, the life-cycle objective, and a code from risk."""

import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import study
from benchmarks.risk import integrated, mean_losses
from study.inputs.source import open_source
from study.motions.intensity import intensity
from study.studies.bridge.problem import BridgeProblem
from tests.support import fail_analyses

EXAMPLES = Path(__file__).parents[3] / "examples"
CURVES = (EXAMPLES / "hazard_pgv.csv").as_posix()
RISK = {
    "risk": {"curve": {"file": CURVES, "column": "Tokyo"}, "amplification": 2, "discount_rate": 0.04},
    "motions.records": [{"file": f"type2-ground2-{n}", "end": 7} for n in (1, 2, 3)],
}
DESIGN = {"P1.bearing.qd": 1500, "P1.pier.yield_moment": 60000, "P1.foundation.rocking": 5e7}
LIFE = {"objective.minimize": "life_cycle", "limits": {}, "P1.foundation.rocking": 3e7}


@pytest.fixture
def run(small_study, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(verb, settings=None, **options):
        design = DESIGN if verb in ("risk", "analyze") and "design" not in options else {}
        return getattr(study, verb)(small_study, settings=RISK | design | (settings or {}), jobs=1, **options)

    return run


def curve_file(heading, points):
    Path("curve.csv").write_text(heading + "\n" + "".join(f"{x},{y}\n" for x, y in points), encoding="utf-8")
    return {"risk": {"curve": "curve.csv"}}


def test_the_loss_is_that_of_analysing_every_level(run, small_study):
    found = run("risk")
    problem, levels = (
        BridgeProblem.read(open_source(small_study, RISK | DESIGN)),
        np.geomspace(0.12, 5.6, 400),
    )
    assert found.annual_loss == pytest.approx(
        integrated("tokyo", levels, mean_losses(problem, [], levels)), rel=0.015
    )
    risk = found.document["risk"]
    assert found.life_cycle_cost == pytest.approx(
        found.initial_cost + found.annual_loss * (1 - math.exp(-4)) / 0.04
    )
    assert sum(risk["loss_by_member"].values()) == pytest.approx(found.annual_loss)
    assert found.tables["levels"]["annual_loss"].sum() == pytest.approx(found.annual_loss)
    assert risk["sampling_errors"]["annual_loss"] == pytest.approx(
        np.std(risk["loss_by_record"], ddof=1) / 3**0.5
    )
    weighted = run("analyze", {"objective.repair_weight": risk["equivalent_repair_weight"]})
    assert weighted.total_cost == pytest.approx(found.life_cycle_cost)


@pytest.mark.parametrize(
    ("measure", "unit", "size"), [("PGA", "g", 9.80665), ("SA(1.0)", "g", 9.80665), ("PGV", "cm/s", 0.01)]
)
def test_an_elastic_bridge_passes_its_limit_at_the_curves_own_rate(run, small_study, measure, unit, size):
    elastic = {"P1.bearing": {"law": "linear", "k": 9000, "ultimate_displacement": 2.9, "cost": 1}}
    elastic |= {
        "P1.pier.yield_moment": 1e7,
        "P1.pier.yield_displacement": 0.8,
        "P1.pier.ultimate_displacement": 4,
    }
    curve = curve_file(f"{measure} ({unit}),annual rate", [(x / size, 1e-3 * x**-2) for x in (0.05, 1, 20)])
    rate = run("risk", elastic | curve).document["annual_rates"]["P1.bearing"]
    records = BridgeProblem.read(open_source(small_study, RISK)).loadings
    peaks = run("analyze", elastic).tables["records"]["P1.bearing"]
    reached = [
        0.3 * intensity(each.record, measure) / peak for each, peak in zip(records, peaks, strict=True)
    ]
    assert rate == pytest.approx(np.mean([1e-3 * level**-2 for level in reached]), rel=1e-3)


def test_another_curve_price_life_or_rate_computes_nothing(run):
    first = run("risk")
    changes = {
        "risk.curve.column": "Fukuoka",
        "risk.years": 50,
        "risk.discount_rate": 0,
        "P1.pier.cost": 9000,
    }
    other = run("risk", changes | {"risk.closure": {"cost_per_day": 100, "days": [[1, 300]]}})
    assert (first.computed, other.computed) == (3 * 29, 0)
    assert other.life_cycle_cost == pytest.approx(other.initial_cost + 50 * other.annual_loss)
    assert other.document["risk"]["loss_by_member"]["closure"] > 300 * 100 * other.collapse_rate > 0


def test_a_curve_computed_from_sources_is_the_hazard_studys_own(run):
    sources = EXAMPLES / "hazard_sources.toml"
    few = {"motions.levels": ["300 gal", "600 gal"], "motions.waves_per_level": 1}
    [site, _] = study.hazard(sources, settings=few, jobs=1).document["sites"]
    entry = {"file": sources.as_posix(), "site": "Coast"}
    curve = run("risk", {"risk": {"curve": entry}}).document["risk"]["curve"]
    for level in site["levels"]:
        rate = np.exp(np.interp(np.log(level["level"]), np.log(curve["levels"]), np.log(curve["rates"])))
        assert -math.expm1(-100 * rate) == pytest.approx(level["exceedance"], rel=3e-3)
    assert (
        run("risk", {"risk": {"curve": entry, "measure": "SA(1.5)"}}).document["risk"]["measure"] == "SA(1.5)"
    )


def test_the_optimum_is_no_dearer_than_a_grid_and_obeys_a_cap(run, small_study):
    free = run("optimize", LIFE)
    grid = run("sample", LIFE, designs=64).document
    assert free.life_cycle_cost <= grid["cheapest"]["life_cycle_cost"]
    assert run("risk", LIFE, design=free.campaign).life_cycle_cost == pytest.approx(
        free.life_cycle_cost, rel=1e-12
    )
    cap = 0.6 * free.document["collapse_rate"]
    held = run("optimize", LIFE | {"limits": {"collapse_rate": cap}})
    assert held.feasible and 0.97 * cap < held.document["collapse_rate"] <= cap
    assert held.life_cycle_cost > free.life_cycle_cost


def test_a_foundation_that_nothing_holds_is_warned_of_until_it_has_damage(run):
    soft = LIFE | {
        "P1.bearing.qd": 1500,
        "P1.pier.yield_moment": 60000,
        "P1.foundation.rocking": {"min": 8e6, "max": 1.5e8, "step": 1.42e7},
    }
    free = run("optimize", soft)
    hurt = run(
        "optimize",
        soft | {"P1.foundation.yield_displacement": 0.01, "P1.foundation.ultimate_displacement": 0.1},
    )
    assert free.design.iloc[0] < hurt.design.iloc[0]
    assert run("sample", soft, designs=32).document["cheapest"]["design"] == free.design.to_dict()
    assert ["as soft as it may" in " ".join(each.document["cautions"]) for each in (free, hurt)] == [
        True,
        False,
    ]
    assert hurt.document["risk"]["loss_by_member"]["P1.foundation"] > 0


def test_a_sweep_and_a_code_from_risk(run, cli):
    one = LIFE | {"P1.pier.yield_moment": 60000}
    swept = run(
        "sweep", one | {"sweep": {"risk.curve.column": ["Kochi", "Fukuoka"], "limits.collapse_rate": [0.4]}}
    )
    assert swept.optima["P1.bearing.qd"][0] > swept.optima["P1.bearing.qd"][1]
    fukuoka = {"design": swept.optima["key"][1]}
    assert "differ from this file's" in " ".join(run("risk", one, **fukuoka).document["cautions"])
    sites = [{"name": name, "set": {"risk.curve.column": name}} for name in ("Kochi", "Fukuoka")]
    code = run(
        "calibrate", one | {"sweep": {"objective.repair_weight": [0.1, 1, 8]}, "calibrate": {"sites": sites}}
    )
    own = code.tables["own_optima"]["life_cycle_cost"]
    assert own.tolist() == pytest.approx(swept.optima["life_cycle_cost"].tolist(), rel=5e-3)
    designs = code.tables["designs"]
    assert (designs["regret"] >= 0).all()
    assert designs["regret"].tolist() == pytest.approx(
        (designs["life_cycle_cost"] / own.repeat(3).to_numpy() - 1).tolist()
    )
    implied = [
        code.document["sites"][name]["best"]["set"]["objective.repair_weight"]
        for name in ("Kochi", "Fukuoka")
    ]
    assert implied[0] > implied[1]
    assert (
        code.document["best"]["regret"] == designs.groupby("objective.repair_weight")["regret"].mean().min()
    )
    stored = study.sql("SELECT life_cycle_cost FROM campaign_risks WHERE campaign_id = 3 ORDER BY cell")
    assert stored["life_cycle_cost"][designs["cell"] - 1].tolist() == designs["life_cycle_cost"].tolist()
    for campaign, words in ((1, "life-cycle cost"), (3, "The repair weight that each site implies")):
        assert words in study.write_report("page.html", campaign).read_text(encoding="utf-8")


def test_sql_report_and_the_script_of_one_level(run, cli, postgres, opensees):
    found = run("risk", {"risk.credit": "<script>"}, db=postgres)
    rates = study.sql("SELECT * FROM risk_rates", db=postgres).set_index("response")
    assert rates["annual_rate"].to_dict() == {
        "collapse": found.collapse_rate,
        **found.document["annual_rates"],
    }
    assert rates["median"]["deck"] == found.document["fragility"]["deck"]["median"] > 0
    assert cli("report", "--db", postgres, "--units", "us", "--out", "page.html").status == 0
    page = Path("page.html").read_text(encoding="utf-8")
    assert "PGV at the foundations (in/s)" in page and "<script>" not in page
    query = "SELECT key FROM analyses JOIN model_parameters USING (model_key) "
    query += "WHERE parameter = 'ground.factor' AND value = 2"
    assert (
        cli("export", study.sql(query, db=postgres)["key"][0], "--db", postgres, "--out", "model.py").status
        == 0
    )
    assert subprocess.run([sys.executable, "model.py"], capture_output=True, timeout=120).returncode == 0


def test_a_failed_analysis_is_never_no_loss(run, monkeypatch):
    def is_strong(models, _):
        factors = models["ground.factor"] if "ground.factor" in models.names else 1
        return (factors > 3) & (models["1.bearing.qd"] < 2000)

    fail_analyses(monkeypatch, is_strong)
    with pytest.raises(study.StudyError, match=r"at PGV 1 m/s, times 3\.364, failed"):
        run("risk")
    designs = run("sample", LIFE, designs=16).designs
    assert (designs["annual_loss_ratio"].isna() == (designs["P1.bearing.qd"] < 2000)).all()


@pytest.mark.parametrize(
    ("points", "words"),
    [
        ([(60, 1e-2), (400, 1e-6)], "Give a curve that starts lower"),
        ([(2, 1e-1), (40, 2e-2)], "lies beyond the hazard curve's last level"),
        ([(500, 1e-4), (900, 1e-6)], "needs records scaled by more than 5"),
    ],
)
def test_warnings(run, points, words):
    assert words not in " ".join(run("risk").document["cautions"])
    assert words in " ".join(run("risk", curve_file("pgv (cm/s),annual rate", points)).document["cautions"])


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"risk.amplification": False}, "seems to be on bedrock"),
        ({"risk.collapse_loss": 1}, "a collapse may count as a saving"),
        (
            {"P1.foundation.yield_displacement": 0.005, "P1.foundation.ultimate_displacement": 0.01},
            "not as collapse",
        ),
    ],
)
def test_warnings_of_settings(run, settings, words):
    assert words not in " ".join(run("risk").document["cautions"])
    assert words in " ".join(run("risk", settings).document["cautions"])


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (("pgv (cm/s),annual rate", [(10, 1e-2), (50, 2e-2), (100, 1e-4)]), "the hazard curve rises"),
        (("pgv (cm/s),annual rate", [(10, 1e-2), (50, -1e-3)]), "a rate or a probability is negative"),
        (("PGD (cm),annual rate", [(10, 1e-2), (50, 1e-3)]), "records can be scaled only by PGA, PGV or Sa"),
        (("Sa (g),annual rate", [(0.1, 1e-2), (1, 1e-3)]), "names no period"),
        ({"risk.measure": "CAV"}, "records cannot be scaled by CAV"),
        ({"risk.measure": "PGA"}, "it is a curve of PGV, not of PGA"),
        ({"risk.discount_rate": -0.01}, "risk.discount_rate: must be from 0"),
        ({"risk.discount_rate": 4}, '"4%" is 0.04'),
        ({"limits.collapse_rate": -1e-4}, "limits.collapse_rate: must be above zero"),
        ({"risk.closure": {"cost_per_day": 1, "days": [[0.3, 9], [1, 2]]}}, "must not fall"),
        ({"P1.pier.cost": False}, "P1.pier.cost: is missing, and losses cannot be found"),
        ({"P1.foundation.ultimate_displacement": 0.1}, "foundation.yield_displacement: is missing"),
        ({"risk.curve": (EXAMPLES / "hazard_sources.toml").as_posix()}, 'choose one, as site = "Coast"'),
    ],
)
def test_bad_input_names_its_cause(run, settings, words):
    with pytest.raises(study.InputError, match=words):
        run("risk", settings if isinstance(settings, dict) else curve_file(*settings))


def test_the_objective_needs_a_hazard(cli, small_study):
    ended = cli("optimize", small_study, "--set", "objective.minimize=life_cycle")
    assert ended.status == 2 and 'risk: is missing; minimize = "life_cycle" needs [risk]' in ended.err
