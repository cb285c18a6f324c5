"""`study hazard`, `study nomogram` and `study check`, as a user runs them."""

import csv
import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from study.base.bundled import bundled_folder
from study.campaigns import workers
from study.campaigns.evaluator import Evaluator
from study.motions.bundled_waves import bundled_wave
from study.motions.readers import ReadOptions, parse_record

RELEASE = Path(__file__).resolve().parents[2] / "release"
EXAMPLES = bundled_folder("examples")

CURVE = "PGV (cm/s),P in 30 years\n5,0.9\n20,0.2\n50,0.02\n100,0.001\n"
GRID = """
[nomogram]
periods = [0.5, 1.0]
khy = { min = 0.05, max = 3 }

[level2]
record = { file = "railway-spectrum2-g3", end = 9 }
"""
STUDY = (
    """
name = "small"

[motions]
levels = ["20 cm/s", "40 cm/s", "80 cm/s"]
waves_per_level = 2

[[sites]]
name = "港 <b>"
curve = "curve.csv"
earthquakes = [{ magnitude = 6, distance_km = 10 }]

[ground]
layers = [{ thickness = 20, vs = 200, unit_weight = 18, soil = "clay" }]
"""
    + GRID
)
OWN_RECORDS = (
    """
[[sites]]
name = "own"
records = [
  { file = "type2-ground2-1", end = 9, scale = 0.3, probability = 0.2 },
  { file = "type2-ground2-2", end = 9, probability = 0.01 },
]
"""
    + GRID
)
STRUCTURE = ("structure.period=0.7", "structure.khy=0.9", "structure.ductility=4")


def setting(*pairs):
    return [word for pair in pairs for word in ("--set", pair)]


@pytest.fixture
def run(cli):
    """`run(verb, ...)` gives the JSON result, in a folder that holds the small studies."""
    for name, text in (("curve.csv", CURVE), ("small.toml", STUDY), ("own.toml", OWN_RECORDS)):
        Path(name).write_text(text, encoding="utf-8")

    def result(*arguments, status=0):
        done = cli(*arguments, "--json")
        assert done.status == status, done.err
        return done.json

    return result


def test_hazard_nomogram_and_check_with_their_views(run, database):
    db = ("--db", database)
    hazard = run("hazard", "small.toml", "--waves", *db)
    nomogram = run("nomogram", "small.toml", *db)
    check = run("check", *setting(*STRUCTURE), *db)

    assert hazard["sites"][0]["levels"][1]["edge_exceedance"] == pytest.approx(
        # 30 cm/s, between the curve's 20 and 50 on logarithmic axes
        1 - 0.8 ** (100 / 30 * (np.log(0.98) / np.log(0.8)) ** (np.log(1.5) / np.log(2.5)))
    )
    [waves] = run("sql", "SELECT count(*) AS n, sum(probability) AS p FROM hazard_waves", *db)
    assert waves == {"n": 12, "p": pytest.approx(2 * (1 - hazard["sites"][0]["probability_below"]))}
    least = "SELECT min(total_cost) AS cost FROM nomogram_costs GROUP BY ductility, period"
    assert [row["cost"] for row in run("sql", f"{least} ORDER BY ductility, period", *db)] == pytest.approx(
        [point["total_cost"] for point in nomogram["nomogram"]]
    )
    assert len(run("sql", "SELECT * FROM nomograms n JOIN optima o ON o.key = n.optimum_key", *db)) == 8
    assert (
        len(run("sql", "SELECT * FROM hazard_shares JOIN hazard_levels USING (campaign_id, level)", *db)) == 6
    )
    [row] = run("sql", "SELECT nomogram_id, pushover_id, site FROM checks WHERE passed", *db)
    assert row == {"nomogram_id": nomogram["campaign"], "pushover_id": None, "site": "港 <b>"}
    assert check["passed"]


def test_own_records_cost_what_opensees_and_the_papers_equations_give(run, oracle):
    grid = setting("nomogram.periods=[1]", "nomogram.ductilities=[2.5]", "nomogram.khy=[0.2, 0.4, 0.7, 2]")
    [point] = run("nomogram", "own.toml", *grid)["nomogram"]
    waves = [
        (scale * parse_record(bundled_wave(name).read_bytes(), name, ReadOptions(end=9)).acceleration, chance)
        for name, scale, chance in (("type2-ground2-1", 0.3, 0.2), ("type2-ground2-2", 1, 0.01))
    ]
    totals, met = {}, set()
    for khy in (0.2, 0.4, 0.7, 2):
        initial = 44929 * khy**2 + 16843 * khy + 5319
        repairs = [0, 2024 * khy**2 + 509 * khy + 167, 5215 * khy**2 + 1561 * khy + 462, 10 * initial]
        totals[khy] = 1000 * initial
        for wave, chance in waves:
            ductility = oracle.oscillator_ductility(1, khy, 0.1, 0.1, 0.2, wave, 0.01)
            met.add(level := sum(ductility > bound for bound in (1, 2.5, 3.75)))
            totals[khy] += 1000 * chance * 30 * repairs[level]
    assert len(met) >= 3
    stored = run("sql", "SELECT khy, total_cost FROM nomogram_costs")
    assert {row["khy"]: row["total_cost"] for row in stored} == pytest.approx(totals)
    assert point["khy"] == min(totals, key=totals.get)


def test_other_costs_ductilities_or_probabilities_compute_nothing(run):
    def totals(file, *changes):
        result = run("nomogram", file, *setting(*changes))
        assert (result["analyses"]["computed"] == 0) == bool(changes)
        return [point["total_cost"] for point in result["nomogram"]]

    Path("rarer.csv").write_text(CURVE.replace("0.02", "0.01"))
    first = totals("small.toml")
    for change in (
        "costs.b=1",
        "costs.initial=[1, 20000, 3]",
        "nomogram.ductilities=[3, 5]",
        "nomogram.ultimate_ratio=3",
        "motions.years=50",
        "sites.1.curve=rarer.csv",
    ):
        assert totals("small.toml", change) != first
    assert totals("own.toml") != totals("own.toml", "own.records.2.probability=0.05")


def test_records_on_bedrock_pass_through_the_ground(run):
    ground = 'ground.layers=[{thickness = 20, vs = 200, unit_weight = 18, soil = "sand"}]'
    for place in ("surface", "bedrock"):
        run("hazard", "own.toml", "--waves", *setting(ground, f"own.records_at={place}"))
    query = "SELECT input_pga, surface_pga, peak_strain FROM hazard_waves WHERE wave = 1 ORDER BY campaign_id"
    surface, bedrock = run("sql", query)
    assert surface["surface_pga"] == surface["input_pga"] == bedrock["input_pga"] < bedrock["surface_pga"]
    assert surface["peak_strain"] is None and bedrock["peak_strain"] > 0


def test_two_workers_and_postgresql_give_the_same_result(run, postgres, monkeypatch):
    alone = run("nomogram", "small.toml", "--jobs", 1)
    monkeypatch.setattr(workers.Workers, "will_send", lambda self, *_: self.jobs > 1)
    assert run("nomogram", "small.toml", "--jobs", 2, "--db", postgres) == alone
    assert run("nomogram", "small.toml", "--seed", 1)["nomogram"] != alone["nomogram"]


def test_an_interrupted_nomogram_resumes_without_its_files(run, cli, monkeypatch):
    whole = run("nomogram", "small.toml", "--db", "whole.db")
    analyse, calls = Evaluator.analyse, []

    def interrupted(*arguments):
        calls.append(analyse(*arguments))
        if len(calls) == 2:
            raise KeyboardInterrupt
        return calls[-1]

    with monkeypatch.context() as patch:
        patch.setattr(Evaluator, "analyse", interrupted)
        assert cli("nomogram", "small.toml").status == 130
    assert "study resume 1" in cli("check", *setting(*STRUCTURE)).err
    Path("small.toml").unlink()
    Path("curve.csv").unlink()
    resumed = run("resume", 1)
    assert resumed["nomogram"] == whole["nomogram"]
    assert resumed["analyses"]["reused"] == whole["analyses"]["computed"]
    assert run("check", *setting(*STRUCTURE))["safety"] == run("resume", 2)["safety"]


def test_reports_and_exports(run, cli):
    small = setting("nomogram.ductilities=[4]")
    nomogram = run("nomogram", "small.toml", *small)
    run("check", *setting(*STRUCTURE))
    run("hazard", "own.toml")
    captions = {1: ["figure 4", "figure 5", "figure 7", "figure 8"], 2: ["own ductility"], 3: ["own records"]}
    for campaign, words in captions.items():
        assert cli("report", campaign, "--out", f"{campaign}.html").status == 0
        page = Path(f"{campaign}.html").read_text(encoding="utf-8")
        assert all(word in page for word in words) and "港 <b>" not in page
        assert cli("export", campaign, "--out", f"{campaign}.xlsx").status == 0
    book = openpyxl.load_workbook("1.xlsx")
    assert book.sheetnames == ["nomogram", "costs", "levels", "shares", "curves", "waves"]
    names, *rows = book["nomogram"].values
    assert [row[names.index("khy")] for row in rows] == [point["khy"] for point in nomogram["nomogram"]]


def test_written_waves_are_records_that_give_the_same_nomogram(run):
    run("hazard", "small.toml", "--out", "waves")
    with Path("waves/waves.csv").open(encoding="utf-8-sig") as file:
        entries = [
            f"{{ file = 'waves/{row['file']}', probability = {row['probability']} }}"
            for row in csv.DictReader(file)
        ]
    again = run("nomogram", "own.toml", *setting(f"own.records=[{', '.join(entries)}]"))["nomogram"]
    first = run("nomogram", "small.toml")["nomogram"]
    assert [point["total_cost"] for point in again] == pytest.approx([point["total_cost"] for point in first])


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        (["nomogram.khy=[0.05, 0.06, 0.07]"], "edge of the grid"),
        (["ground.strain_limit=0.0001"], "6 of 6 waves, from 20 cm/s up, strain the soil"),
        (["ground.strain_limit=0.0001"], "cause 100% of an optimum's expected loss"),
        (["motions.levels=[0.2, 0.3]"], "Add higher levels"),
        (["motions.levels=[0.9, 0.95, 1]"], "Add lower levels"),
        (["nomogram.periods=[5]"], "understate the response at 5 s"),
        (["level2.record=railway-spectrum2-g3", "ground.layers.1.vs=100"], "is for G3 ground"),
    ],
)
def test_what_weakens_a_nomogram_is_said_and_kept(run, cli, changes, warning):
    done = cli("nomogram", "small.toml", "--json", *setting("nomogram.periods=[0.5]", *changes))
    assert warning in done.err
    assert any(warning in each for each in done.json["warnings"])


def test_levels_that_span_the_hazard_get_no_warning(run):
    levels = 'motions.levels={min = "10 cm/s", max = "100 cm/s", step = "10 cm/s"}'
    Path("curve.csv").write_text(CURVE.replace("0.001", "1e-7"))
    result = run("nomogram", "small.toml", *setting(levels, "motions.waves_per_level=1", "ground.layers=[]"))
    assert result["warnings"] == []


@pytest.mark.parametrize(
    ("curve", "changes", "message"),
    [
        (CURVE.replace("0.02", "0.3"), [], r"sites\[1\].curve .*curve.csv: the hazard curve rises"),
        (CURVE.replace("0.9", "90"), [], "at 5 cm/s is 90, outside 0 to 1"),
        (CURVE.replace(" in 30 years", ""), [], "time span of its probabilities is missing"),
        (CURVE, ["motions.levels=[0.5, 1.5]"], "motions.levels .*150 cm/s is beyond the hazard curve"),
        (CURVE, ["motions.levels=['100 gal']"], "motions.levels .*wrong unit"),
        (CURVE, ["motions.levels=[20, 40]"], 'write "20 cm/s"'),
        (CURVE, ["sites.1.curve=absent.csv"], "no such file"),
        (CURVE, ["sites.1.earthquakes.1.up_to=0.3"], "no earthquake is given .* at 40 cm/s"),
        (CURVE, ["sites.1.location=[139, 35]"], "exactly one of"),
        (CURVE, ["ground.layers.1.unit_weight=1.8"], r"layers\[1\].unit_weight: must be from 8"),
        (CURVE, ["nomogram.periods=[0.1]"], "give dt = 0.005 or less"),
        (CURVE, ["nomogram.ductilities=[0.5]"], "nomogram.ductilities: must be from 1"),
        (CURVE, ["costs.initial=[-1, 0, 0]"], "costs.initial: does not give a positive cost"),
        (CURVE, ["costs.kk=1"], "costs.kk: unknown key"),
    ],
)
def test_a_bad_study_exits_2_and_stores_nothing(run, cli, curve, changes, message):
    Path("curve.csv").write_text(curve)
    done = cli("nomogram", "small.toml", *setting(*changes))
    assert (done.status, done.out) == (2, "")
    assert re.match(f"Error: small.toml: .*{message}", done.err), done.err
    assert not Path("study.db").exists()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("own.records.1.probability=1.2", "must be from 0 to 1"),
        ("own.records.1.probability=0.995", "add up to 1.005"),
        ('ground.layers=[{thickness = 9, vs = 200, unit_weight = 18, soil = "sand"}]', "records_at"),
    ],
)
def test_bad_records_exit_2(run, cli, change, message):
    done = cli("hazard", "own.toml", *setting(change))
    assert done.status == 2 and message in done.err


def test_each_check_fails_by_itself_and_exits_3(run):
    points = run("nomogram", "own.toml", *setting("own.records.2.scale=2"))["nomogram"]
    point = next(each for each in points if (each["period"], each["ductility"]) == (1, 4))
    assert point["level2_khy"] < 0.9 * point["khy"]

    def check(khy, *changes, status):
        numbers = ("structure.period=1", f"structure.khy={khy}", "structure.ductility=4")
        result = run("check", *setting(*numbers, *changes), status=status)
        return result["safety"], result["recoverability"]

    assert check(1.25 * point["khy"], status=0)[1]["khy_margin"] == pytest.approx(0.25)
    safety, recovery = check(0.95 * point["khy"], status=3)
    assert safety["passed"] and not recovery["passed"] and recovery["margin"] < 0
    safety, recovery = check(point["khy"], "structure.allowed_ductility=1", status=3)
    assert recovery["passed"] and not safety["passed"] and safety["margin"] < 0
    at_required = check(point["level2_khy"], status=3)[0]
    assert at_required["response_ductility"] == pytest.approx(4, rel=0.02)


def test_a_pier_is_checked_by_its_section(run):
    run("nomogram", "own.toml", *setting("own.name=Tokyo", "nomogram.ductilities=[1, 4, 30]"))
    structure = run("check", EXAMPLES / "check_pier.toml")["structure"]
    pier = structure["pier"]
    # The deck, the cap, and half of a 2 by 6 by 8 m wall.
    assert pier["weight"] == pytest.approx(7000 + 900 + 24.5 * 96 / 2)
    stiffness = pier["strength"] / pier["yield_displacement"]
    assert structure["period"] == pytest.approx(2 * np.pi * np.sqrt(pier["weight"] / 9.80665 / stiffness))
    assert structure["allowed_ductility"] - 1 == pytest.approx((structure["ductility"] - 1) / 1.5)


def test_a_stored_pushover_is_checked_as_its_numbers_are(run, cli):
    run("nomogram", "own.toml", *setting("nomogram.periods=[0.3, 3]", "nomogram.ductilities=[1, 2, 40]"))
    small = setting("pushover.segments=4", 'motions.records=[{file = "type2-ground2-1", end = 5}]')
    spent = setting("name=first", "rules.rubber={allowable_strain = 0.05, rupture_strain = 0.1}")
    first = cli("pushover", EXAMPLES / "pushover.toml", "--json", *small, *spent).json
    second = run("pushover", EXAMPLES / "pushover.toml", *small, *setting("typical.pier.height=10"))
    assert second["passed"] and not first["passed"]

    def check(*changes):
        return cli("check", "--json", *setting(*changes)).json

    for choice, pushover in (("latest", second), ("First", first), (first["campaign"], first)):
        result = check(f"structure.pushover={choice}")
        typed = check(*(f"structure.{key}={value!r}" for key, value in pushover["structure"].items()))
        assert result["pushover"]["campaign"] == pushover["campaign"]
        assert all(result[key] == typed[key] for key in ("structure", "safety", "recoverability"))
        assert any("passes its ultimate state" in text for text in result["warnings"]) != pushover["passed"]
    stricter = check("structure.pushover=latest", "structure.allowed_ductility=1")
    assert stricter["safety"]["allowed_ductility"] == 1 < second["structure"]["allowed_ductility"]
    lax = check("structure.pushover=first", "structure.allowed_ductility=30")
    assert any("beyond the structure's own" in text for text in lax["warnings"])
    query = f"SELECT pushover_id FROM checks WHERE campaign_id = {stricter['campaign']}"
    assert run("sql", query) == [{"pushover_id": second["campaign"]}]
    assert "pushover 'first'" in cli("check", *setting("structure.pushover=first")).out
    assert "'1' is no pushover" in cli("check", *setting("structure.pushover=1")).err


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ([*STRUCTURE, "structure.period=1.5"], "outside the nomogram, which runs from 0.5 to 1 s"),
        ([*STRUCTURE, "structure.khy=0.01", "structure.ductility=12"], "add 12 to its ductilities"),
        ([*STRUCTURE, "nomogram.site=owm"], "Did you mean 'own'"),
        ([*STRUCTURE, "nomogram.campaign=7"], "'7' is no nomogram; there are 1 (own)"),
        ([*STRUCTURE, "structure.pushover=latest"], "structure.period: comes from the pushover"),
        ([*STRUCTURE, "rules.pier.isolated=true"], "rules: are for a [pier]"),
        (["structure.pushover=latest"], "make one with `study pushover`"),
        (["structure.period=1"], "structure.khy: is missing"),
        ([], "give either [structure]"),
    ],
)
def test_a_check_that_cannot_be_made_exits_2(run, cli, changes, message):
    run("nomogram", "own.toml")
    done = cli("check", *setting(*changes))
    assert done.status == 2 and message in done.err
    assert len(run("list")) == 1


def test_a_check_without_a_nomogram_makes_no_database(cli):
    done = cli("check", EXAMPLES / "check.toml")
    assert done.status == 2 and "study nomogram" in done.err
    assert not Path("study.db").exists()


def test_the_examples_hazard_has_three_hundred_waves_a_site_and_adds_up(run):
    for name in ("nomogram", "hazard_sources"):
        high, low = run("hazard", EXAMPLES / f"{name}.toml")["sites"]
        for site in (high, low):
            assert [sum(each["waves"] for each in level["sources"]) for level in site["levels"]] == [20] * 15
            assert sum(level["probability"] for level in site["levels"]) == pytest.approx(
                1 - site["probability_below"]
            )
        assert high["levels"][1]["exceedance"] > 2 * low["levels"][1]["exceedance"]
