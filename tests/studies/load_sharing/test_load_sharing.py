"""`study share` as a user meets it."""

import csv
import io
import itertools
import math
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from study import share
from study.inputs.settings import parse_settings
from study.inputs.source import open_source
from study.store.keys import key_of
from study.structure.sections import Hoops, MainBars, RectangularSection, pier_capacity
from study.structure.sections.moment_curvature import analyse_once
from study.studies.load_sharing import optimum
from study.studies.load_sharing.candidates import read_share
from study.studies.load_sharing.method import assess, penalty_fitness

PROJECT = Path(__file__).resolve().parents[3]
EXAMPLE, SMALL = PROJECT / "examples/load_sharing.toml", PROJECT / "tests/release/share.toml"


def settings(*pairs):
    return [word for pair in pairs for word in ("--set", pair)]


ONE_DESIGN = settings(
    *("A1.bearing.width_along=50cm", "A1.bearing.layers=12"),
    *("P1.bearing.width_along=70cm", "P1.bearing.width_across=60cm", "P1.bearing.layers=8"),
    *("A2.bearing.width_along=60cm", "A2.bearing.layers=12"),
    *("P1.pier.steel_area=1500cm2", "P1.pier.hoop_area=12cm2", "cases={}"),
)
GENTLE = 'motions.records=[{ file = "type2-ground2-1", end = 5, scale = 0.01 }]'


def test_one_design_equals_a_hand_calculation(cli):
    # The section's own results; tests/structure/test_sections.py holds them to OpenSees.
    section = RectangularSection(2.2, 5.0, MainBars(total_area=0.15, layers=2), Hoops(total_area=12e-4))
    pier = pier_capacity(section, 10.0, 6000.0 + 1200 + 2695)
    pa, dy, du = pier.lateral_capacity, pier.yield_displacement, pier.ultimate_displacement
    assert pier.failure_mode == "flexure"

    g = 980.665  # 10 kgf/cm2
    ks = [3 * 0.5 * 0.5 * g / 0.24, 3 * 0.7 * 0.6 * g / 0.16, 3 * 0.6 * 0.6 * g / 0.24]
    sway, rotation = np.linalg.solve([[2e6, -3e6], [-3e6, 5e7]], [1, 12.5])
    kce = [ks[0], 1 / (1 / ks[1] + dy / pa + sway + 12.5 * rotation), ks[2]]
    shares = [k / sum(kce) for k in kce]
    period = 2 * math.pi * math.sqrt(12000 / 9.80665 / sum(kce))
    khc = 2.23 * period ** (-4 / 3)
    ductility = 1 + (du - dy) / (1.5 * dy)
    khe = max(khc / math.sqrt(2 * ductility - 1), 0.4)
    moved = khe * 12000 * shares[1] / ks[1]
    stress = 6000 / (3 * 0.7 * 0.6)
    margins = {
        "strength": 1 - khe * (12000 * shares[1] + 0.5 * (2695 + 1200)) / pa,
        "displacement": 1 - moved / 0.45,
        "shear_strain": 1 - moved / 0.16 / 2.5,
        "stress": 1 - stress / 8000,
        "buckling": 1 - stress / (g * 0.6 * (0.42 / (2 * 1.3 * 0.02)) / (2.5 * 0.16)),
    }

    result = cli("share", SMALL, "--json", *ONE_DESIGN).json
    abutment, middle, _ = result["supports"]
    assert result["shares"] == pytest.approx(shares, rel=1e-12)
    assert (result["period"], result["khc"]) == pytest.approx((period, khc), rel=1e-12)
    assert {name: own["margin"] for name, own in middle["constraints"].items()} == pytest.approx(margins)
    assert middle["allowable_ductility"] == pytest.approx(ductility)
    at_abutment = khc / math.sqrt(5) * 12000 / sum(kce)
    assert abutment["constraints"]["displacement"]["demand"] == pytest.approx(at_abutment)

    # Off its floor, khe follows the section's ductility.
    result = cli("share", SMALL, "--json", *ONE_DESIGN, *settings("seismic.khe_floor=0")).json
    assert result["supports"][1]["khe"] == pytest.approx(khc / math.sqrt(2 * ductility - 1))
    assert result["supports"][1]["khe"] < 0.4


def test_the_dynamic_check_agrees_with_opensees(cli, oracle):
    result = cli("share", SMALL, "--json", *ONE_DESIGN).json
    supports = [
        {"name": s["name"], "bearing": {"law": "linear", "k": s["bearing"]["stiffness"]}}
        for s in result["supports"]
    ]
    pier, file = result["supports"][1]["pier"], open_source(SMALL).document["supports"][1]
    supports[1]["foundation"] = file["foundation"]
    supports[1]["pier"] = file["pier"] | {
        "top_weight": 1200 + 0.3 * 2695,
        "yield_moment": 10 * pier["lateral_capacity"],
        "yield_displacement": pier["yield_displacement"],
    }
    [record] = read_share(open_source(SMALL)).problem.bridge.suite.records
    theirs = oracle.bridge_peaks({"deck_weight": 12000, "supports": supports}, record.acceleration, record.dt)
    assert result["dynamic"]["peaks"] == pytest.approx(theirs, rel=1e-3)
    forces = np.array([own["bearing"]["k"] * theirs[f"{own['name']}.bearing"] for own in supports])
    assert result["dynamic"]["shares"] == pytest.approx(forces / forces.sum(), rel=1e-3)
    assert theirs["A1.bearing"] > 0.45 and "A1.bearing" in result["dynamic"]["broken_limits"]


def test_the_verdict_gives_the_static_method_and_the_dynamic_check_everywhere(cli):
    run = cli("share", SMALL, "--json")
    result = run.json
    assert (run.status, result["feasible"], result["dynamic_passed"], result["passed"]) == (
        3,
        True,
        False,
        False,
    )
    broken = ", ".join(result["dynamic"]["broken_limits"])
    verdict = f"Feasible by the static method; FAILS the dynamic check at {broken}."
    assert result["verdict"] == verdict and verdict in run.err
    printed = cli("share", SMALL).out
    assert printed.index(verdict) < printed.index("Shares") and "FAILS" in printed.partition("\nCases")[2]
    cli("report", "--out", "page.html")
    page = Path("page.html").read_text(encoding="utf-8")
    assert verdict in page and result["warnings"][0].partition(", but")[0] in page
    for table in ("supports", "optima"):
        row = next(csv.DictReader(io.StringIO(cli("export", 1, "--table", table).out)))
        assert row["verdict"] == verdict and row["feasible"] != row["passed"]
    in_python = share(SMALL)
    assert (in_python.feasible, in_python.passed, in_python.verdict) == (True, False, verdict)

    run = cli("share", SMALL, "--json", *settings(GENTLE))
    assert run.status == 0 and run.json["passed"] and "passes the dynamic check" in run.json["verdict"]
    run = cli("share", SMALL, "--json", *settings(GENTLE, "A1.deck_load=12500"))
    assert run.json["dynamic_passed"] and not run.json["passed"] and "NOT feasible" in run.json["verdict"]


def test_a_bearing_on_an_abutment_is_set_beside_the_decks_displacement(cli):
    Path("static.toml").write_text(SMALL.read_text().replace('[motions]\nrecords = ["type2-ground2-1"]', ""))
    run = cli("share", "static.toml", "--json", *ONE_DESIGN)
    result = run.json
    abutment, on_pier, _ = result["unreduced_bearings"]
    deck = result["khc"] * 12000 / sum(own["stiffness"] for own in result["supports"])
    assert (abutment["checked"], abutment["unreduced"]) == pytest.approx((deck / math.sqrt(5), deck))
    assert abutment["checked"] < 0.45 < deck and abutment["over"]
    assert f"A1 at {100 * deck / math.sqrt(5):.1f} cm" in run.err and f"deck: {100 * deck:.1f} cm" in run.err
    assert (run.status, result["dynamic_passed"]) == (0, None) and "bearings at A1" in result["verdict"]
    middle = result["supports"][1]
    carried = 12000 * middle["share"]
    at_yield = middle["pier"]["lateral_capacity"] * carried / (carried + 0.5 * (2695 + 1200))
    assert on_pier["unreduced"] == pytest.approx(at_yield / middle["bearing"]["stiffness"])

    elastic = cli(
        "share", "static.toml", "--json", *ONE_DESIGN, *settings("seismic.abutment_ductility=1")
    ).json
    assert elastic["supports"][0]["constraints"]["displacement"]["demand"] == pytest.approx(deck)
    assert not elastic["feasible"] and [own["support"] for own in elastic["unreduced_bearings"]] == ["P1"]


def test_each_rule_that_is_used_is_given_with_its_edition(cli):
    rules = {own["rule"]: own["edition"] for own in cli("share", SMALL, "--json").json["editions"]}
    assert rules["khc, khe and their floors"] == "Part V, 1996 and 2002"
    assert rules["the spectrum that the bundled waves match"] == "Part V, 2017"
    assert "piles' springs" not in rules  # these are typed
    assert (
        "2012" not in str(rules) and "2012" in cli("share", SMALL, *settings("rules.pier.edition=2012")).out
    )
    assert "2017" not in cli("share", SMALL, *settings('motions.records=["railway-spectrum2-g3"]')).out


def test_a_reduced_gene_set_gives_the_optimum_of_every_combination(cli):
    study = read_share(open_source(SMALL))
    individuals = np.array(list(itertools.product(*map(range, study.gene_sizes))))
    every = assess(study.static, study.decode(individuals))
    assert len(individuals) == 12**3 * 4 and 0 < every.feasible.mean() < 1
    result = cli("share", SMALL, "--json").json
    found = [result, result["cases"]["long period"]]
    for case, weight in zip(found, (0.2, 0.99), strict=True):
        errors = 100 * (every.shares - [0.2, 0.5, 0.3])
        objective = weight * every.khc + (1 - weight) * (errors**2).mean(axis=1)
        best = np.where(every.feasible, objective, np.inf).argmin()
        assert case["shares"] == pytest.approx(every.shares[best], rel=1e-12)
        assert case["objective_value"] == pytest.approx(objective[best], rel=1e-12)
        assert case["complete"] and not case["thinned"]
    assert found[1]["khc"] < found[0]["khc"] and found[1]["share_error"] > found[0]["share_error"]


def test_the_example_meets_its_targets_and_analyses_each_section_once(cli):
    analyse_once.cache_clear()
    pier_capacity.cache_clear()
    run = cli("share", EXAMPLE, "--json")
    result = run.json
    assert result["feasible"] and result["complete"]
    assert run.status == 3 and len(result["dynamic"]["broken_limits"]) == 5
    assert result["targets"] == [0.1, 0.3, 0.4, 0.2]
    assert result["shares"] == pytest.approx(result["targets"], abs=0.005)
    assert all(own["margin"] >= 0 for s in result["supports"] for own in s["constraints"].values())
    assert result["cases"]["long period"]["period"] > result["period"]
    # A warning of the bars' strain analyses its pier again, by the 2012 rule: two piers in two cases at most.
    assert 2 * 16 * 16 == result["sections"] <= analyse_once.cache_info().misses <= result["sections"] + 4


def test_genes_that_are_left_out_are_table_1(tmp_path):
    lines = EXAMPLE.read_text(encoding="utf-8").splitlines()
    bare = tmp_path / "bare.toml"
    bare.write_text("\n".join(line for line in lines if "step =" not in line and "kgf" not in line))
    study = read_share(open_source(bare))
    assert study.gene_sizes[5:12] == [16, 16, 16, 16, 4, 16, 16]
    assert key_of(study.identity) == key_of(read_share(open_source(EXAMPLE)).identity)


def test_the_papers_method_is_seeded_and_reports_each_generation(cli):
    def run(seed, db):
        return cli("share", SMALL, "--method", "paper", "--seed", seed, "--db", db, "--json").json

    first, again, other = run(1, "a.db"), run(1, "b.db"), run(2, "a.db")
    assert first == again and first["generations"] != other["generations"]
    assert [own["generation"] for own in first["generations"]] == [1, 2, 3, 4, 5]
    for own in first["generations"]:
        assert own["best_fitness"] <= own["mean_fitness"] and 0 <= own["feasible_individuals"] <= 20
        assert sum(own["shares"]) == pytest.approx(1)
    assert first["feasible"]
    assert first["objective_value"] >= cli("share", SMALL, "--json").json["objective_value"]


def test_the_fitness_is_equation_10():
    study = read_share(open_source(SMALL))
    pair = assess(study.static, study.decode(np.array([[2, 2, 2, 1, 1, 1, 2, 2], [0] * 8])))
    assert pair.feasible.tolist() == [True, False]
    over = np.maximum(pair.demand[1] / pair.capacity[1] - 1, 0).sum()
    shared = 0.2 * pair.khc / pair.khc.sum() + 0.8 * pair.squared_error / pair.squared_error.sum()
    assert penalty_fitness(pair, study.weights, 3.0) == pytest.approx(shared + np.array([0, 3 * over]))


def test_a_count_stands_for_equal_supports(cli):
    same = ["A2.bearing.width_along=50cm", "objective.targets=[0.25,0.5,0.25]"]
    apart = cli("share", SMALL, "--json", *ONE_DESIGN, *settings(*same)).json
    Path("half.toml").write_text(SMALL.read_text().removesuffix('[[supports]]\nname = "A2"\n'))
    halved = [word for word in ONE_DESIGN[1::2] if not word.startswith("A2")]
    half = cli(
        "share", "half.toml", "--json", *settings(*halved, "A1.count=2", "objective.targets=[0.5,0.5]")
    ).json
    assert half["period"] == pytest.approx(apart["period"])
    for one, other in ((half, apart), (half["dynamic"], apart["dynamic"])):
        assert one["shares"] == pytest.approx([2 * other["shares"][0], other["shares"][1]])
    for one, other in zip(half["supports"], apart["supports"], strict=False):
        for name, check in one["constraints"].items():
            assert check["margin"] == pytest.approx(other["constraints"][name]["margin"])


@pytest.mark.parametrize(
    ("setting", "constraint", "support", "words"),
    [
        ("A2.limits.bearing=1cm", "displacement", "A2", "bearing displacement at A2"),
        ("A1.limits.shear_strain=5%", "shear_strain", "A1", "shear strain at A1"),
        ("A1.deck_load=12500", "stress", "A1", "bearing stress at A1"),
        ("A2.bearing.layer_thickness=12cm", "buckling", "A2", "buckling at A2"),
        ("P1.pier.cap_weight=40000", "strength", "P1", "pier strength at P1"),
    ],
)
def test_what_blocks_is_named_and_can_be_switched_off(cli, setting, constraint, support, words):
    run = cli("share", SMALL, *settings(setting))
    assert run.status == 3 and "No design meets the constraints" in run.out and words in run.out
    broken = cli("share", SMALL, "--json", *settings(setting)).json["broken_constraints"]
    assert [(own["support"], own["constraint"]) for own in broken] == [(support, constraint)]
    assert cli("share", SMALL, "--method", "paper", *settings(setting)).status == 3
    for owner in ("", f"{support}."):
        run = cli("share", SMALL, *settings(setting, f"{owner}constraints.{constraint}=false", GENTLE))
        assert run.status == 0 and words in run.out.partition("Switched off, and not met:")[2].splitlines()[0]


def test_a_pier_without_genes_is_taken_as_built_and_warned_of(cli):
    run = cli("share", SMALL, "--json", *ONE_DESIGN, *settings("P1.pier.layer_spacing=5cm"))
    assert run.json["pier_warnings"][0].startswith("P1: Detailing") and "P1: Detailing" in run.err


def test_deck_loads_that_fall_short_of_the_deck_are_named(cli):
    assert "kN of a deck that weighs" in cli("share", SMALL, *settings("P1.deck_load=600")).err


def test_an_allowed_error_picks_from_the_trade_off(cli):
    front = cli("share", SMALL, "--json").json["trade_off"]
    allowed = (front[0]["share_error"] + front[1]["share_error"]) / 2
    run = cli("share", SMALL, "--json", *settings(f"objective.allowed_share_error={allowed}", GENTLE))
    assert run.status == 0 and run.json["design"] == front[1]["design"]
    run = cli("share", SMALL, *settings("objective.allowed_share_error=0.0001%", GENTLE))
    assert run.status == 3 and "No design was found within that share error" in run.out


def test_sections_that_cannot_be_built_are_left_out(cli):
    steel = settings('P1.pier.steel_area={choices=["1500 cm2", "9000 cm2"]}')
    for method in ("paper", "branch-and-bound"):
        run = cli("share", SMALL, "--json", "--method", method, *steel)
        assert run.json["supports"][1]["pier"]["steel_area"] == 0.15
        assert "2 of 4 sections are left out: the bars do not fit" in run.err


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("objective.targets=[0.2,0.5,0.2]", "objective.targets: add up to 90%, not 100%"),
        ("objective.targets=[20,50,30]", 'write ten per cent as "10%"'),
        ("objective.targets=[0.5,0.5]", "has 2 shares for 3 supports (A1, P1, A2)"),
        ("objective.targets={A1=0.5,P1=0.5}", "A2 has no target"),
        ("objective.targets={A1=0.2,P9=0.5,A2=0.3}", "targets.P9: there is no such support"),
        ("objective.targets=[0,0.5,0.5]", "targets[1]: must be above zero"),
        ("objective.targets=1", "must be a list"),
        ("objective.share_weight=0", "share_weight: must be above zero"),
        ("limits={}", "limits.bearing: is missing"),
        ("limits.bearing=30", 'write centimetres as "30 cm"'),
        ("constraints.strenght=false", "Did you mean 'strength'?"),
        (
            "A1.bearing.layers={min=1,max=9}",
            "layers: is a whole number, so it takes choices, or a range with a step",
        ),
        ("A1.bearing.layers={min=1,max=9,step=3}", "does not lead from 1 to 9"),
        ("A1.bearing.layers={min=1,max=2,step=0.5}", "a whole number"),
        ('A1.bearing.layers={choices=[1,2],shared="n"}', "each support has genes of its own"),
        ("A1.bearing.shear_modulus=10", "a bare number is in kN/m2"),
        ("P1.pier.width_along={min=2,max=3}", "a gene takes choices"),
        ("P1.pier.steel_area=9000cm2", "P1.pier: the bars do not fit"),
        ("P1.pier.damping={choices=[0.02,0.05]}", "takes one value"),
        ("P1.foundation.sway={choices=[1e6,2e6]}", "only bearings and sections have genes"),
        ("deck.spans=[30,30,30]", "deck.spans: 3 spans stand on 4 supports"),
        ("rules.pier.motion_type=I", "only Type II"),
        ("seismic.khc_floor=60", "seismic.khc_floor: must be from 0 to 5"),
        ("cases.x.seismic.ground=4", "case x: seismic.ground"),
    ],
)
def test_bad_input_gets_one_message_and_stores_nothing(cli, setting, message):
    run = cli("share", SMALL, *settings(setting))
    assert run.status == 2 and message in run.err and SMALL.name in run.err
    assert not run.out and not Path("study.db").exists()


def test_an_optimum_is_stored_reused_resumed_queried_reported_and_exported(cli, database, monkeypatch):
    def study(*arguments):
        run = cli(*arguments, "--db", database)
        assert run.status == (3 if arguments[0] in ("share", "resume") else 0), run.err
        return run

    def sql(query):
        return study("sql", query, "--json").json

    shutil.copy(SMALL, "mine.toml")
    first = study("share", "mine.toml", "--json").json
    paper = study("share", "mine.toml", "--json", "--method", "paper").json
    monkeypatch.setattr(optimum, "by_bounds", lambda *_: pytest.fail("searched again"))
    # Other words for the same numbers, other records and other dashpots: the same optimum.
    alike = ["limits.bearing=0.45", "objective.targets={A2=0.3,P1=0.5,A1=0.2}", "P1.pier.damping=0.05"]
    second = study(
        "share", "mine.toml", "--json", *settings(*alike, 'motions.records=["type2-ground2-2"]')
    ).json
    assert second["key"] == first["key"] and second["dynamic"]["peaks"] != first["dynamic"]["peaks"]
    Path("mine.toml").unlink()
    assert study("resume", "1", "--json").json == first | {"analyses": {"computed": 0, "reused": 2}}
    assert study("show", first["key"], "--json").json["hashed"]["load_sharing"]["targets"] == [0.2, 0.5, 0.3]

    main = "WHERE campaign_id = 1 AND cell = 1"
    rows = sql("SELECT case_name, khc FROM share_optima WHERE campaign_id = 1 ORDER BY cell")
    assert rows[0] == {"case_name": None, "khc": first["khc"]} and rows[1]["case_name"] == "long period"
    rows = sql(f"SELECT share, dynamic_share FROM share_supports {main} ORDER BY position")
    assert [[row[key] for row in rows] for key in rows[0]] == [first["shares"], first["dynamic"]["shares"]]
    assert len(sql(f"SELECT * FROM share_margins {main} AND met AND enforced")) == 13
    assert {row["response"]: row["peak"] for row in sql(f"SELECT * FROM share_peaks {main}")} == first[
        "dynamic"
    ]["peaks"]
    rows = sql(f"SELECT khc FROM share_trade_off {main} ORDER BY point")
    assert [row["khc"] for row in rows] == [own["khc"] for own in first["trade_off"]]
    rows = sql("SELECT * FROM share_generations WHERE cell = 1 ORDER BY generation")
    assert [row["mean_fitness"] for row in rows] == [own["mean_fitness"] for own in paper["generations"]]
    rows = sql(
        "SELECT share FROM share_points WHERE campaign_id = 2 AND cell = 1 AND point = 5 AND support = 'P1'"
    )
    assert rows == [{"share": paper["generations"][4]["shares"][1]}]

    rows = list(csv.DictReader(io.StringIO(study("export", "1").out)))
    assert [float(row["share"]) for row in rows[:3]] == first["shares"]
    study("export", "2", "--out", "all.xlsx")
    assert {"optima", "constraints", "generations", "peaks"} < set(
        openpyxl.load_workbook("all.xlsx").sheetnames
    )
    campaign, caption = (1, "The lowest design") if database.startswith("postgres") else (2, "by generation")
    study("report", campaign, "--out", "page.html")
    assert caption in Path("page.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "setting",
    [
        *("deck.weight=12001", "deck.spans=[30,31]", "seismic.zone_factor=0.85", "seismic.khe_floor=0.3"),
        *("seismic.abutment_ductility=2", "A1.limits.bearing=44cm", "limits.shear_strain=2"),
        *("rules.rubber.allowable_stress=7000", "rules.rubber.buckling_safety=2", "rules.pier.isolated=true"),
        "rules.pier.edition=2012",
        *(
            "A1.constraints.stress=false",
            "P1.foundation.coupling=0",
            "P1.pier.cover=0.16",
            "A1.bearing.pads=4",
        ),
    ],
)
def test_whatever_bears_on_the_optimum_is_in_its_key(setting):
    changed = read_share(open_source(SMALL, parse_settings([setting]))).identity
    assert key_of(changed) != key_of(read_share(open_source(SMALL)).identity)
