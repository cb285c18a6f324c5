"""`study optimize` and `study analyze` on real members, in both directions, with the pile check."""

import csv
import io
import json
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from study.campaigns.evaluator import Evaluator
from study.campaigns.workers import Workers
from study.inputs.source import open_source
from study.studies.bridge import optimize
from study.studies.bridge.optimization import runner
from study.studies.bridge.optimization.search_problem import Assessor, discrete_variables
from study.studies.bridge.problem import BridgeProblem

EXAMPLE = Path(__file__).parents[3] / "examples" / "discrete_design.toml"
SMALL = Path(__file__).parents[2] / "release" / "discrete.toml"
FIXED = {
    "typical.bearing.height": 0.15,
    "P1.pier.width_along": 2.5,
    "P1.pier.bar": "D32",
    "P1.foundation.rank": 3,
}
WIDER = {
    "P1.pier.width_along": {"choices": [2.0, 2.2, 2.4, 2.6, 2.8, 3.0]},
    "P1.pier.width_across": {"choices": [3.0, 3.5, 4.0]},
    "P1.pier.bar": {"choices": ["D25", "D29", "D32", "D35"]},
}


def as_value(table):
    return f"{{choices={json.dumps(table['choices'])}}}"


def settings(values):
    return [word for key, value in values.items() for word in ("--set", f"{key}={value}")]


def test_the_search_finds_what_trying_everything_finds(cli):
    problem = BridgeProblem.read(open_source(SMALL, WIDER))
    counts = [len(getattr(variable.form, "options", ())) for variable in problem.variables]
    shares = [(np.arange(count) + 0.5) / count if count else [0] for count in counts]

    def least_costs(combinations, places):
        positions = np.repeat(combinations, len(places), axis=0)
        positions[:, counts.index(0)] = np.tile(places, len(combinations))
        designs, costs = problem.build(problem.points_at(positions)), np.full(len(positions), np.inf)
        peaks = problem.shake(designs, Evaluator(None, Workers(1))).peaks
        assessed = Assessor(problem).assess(designs.points, peaks)
        costs[designs.sound] = np.where(assessed.excess == 0, assessed.costs, np.inf)
        return costs.reshape(len(combinations), -1).min(axis=1)

    # A grid that shares nothing with the search: coarse for all 216, then fine for the cheapest.
    combinations = np.array(list(product(*shares)))
    coarse = least_costs(combinations, np.linspace(0, 1, 17))
    best = least_costs(combinations[np.argsort(coarse)[:12]], np.linspace(0, 1, 201)).min()
    assert len(combinations) == 216 and np.isfinite(best) and np.isinf(coarse).any()
    found = cli(
        "optimize", SMALL, *(f"--set={key}={as_value(value)}" for key, value in WIDER.items()), "--json"
    ).json
    assert found["feasible"] and found["initial_cost"] <= 1.0005 * best


def test_the_optimum_is_analysed_stored_reported_and_exported(cli, database, tmp_path):
    run = cli("optimize", SMALL, "--db", database, "--json")
    optimum = run.json
    assert run.status == 0 and optimum["feasible"] and optimum["passed"]
    assert {"P1.pier", "transverse.P1.pier", "transverse.A1.bearing"} <= optimum["limits"].keys()
    assert all(optimum["peaks"][name] <= limit for name, limit in optimum["limits"].items())
    again = cli("resume", 1, "--db", database, "--json").json
    assert again["design"] == optimum["design"] and again["analyses"]["computed"] == 0

    def sql(query):
        return cli("sql", query, "--db", database, "--json").json

    assert {row["direction"] for row in sql("SELECT * FROM optimum_pile_checks WHERE passed")} == {
        "longitudinal",
        "transverse",
    }
    costs = {row["member"]: row["cost"] for row in sql("SELECT * FROM optimum_members")}
    assert sum(costs.values()) + costs["A1.bearing"] == pytest.approx(optimum["initial_cost"])
    bill = csv.DictReader(io.StringIO(cli("export", 1, "--table", "quantities", "--db", database).out))
    assert sum(float(row["cost"]) for row in bill) == pytest.approx(sum(costs.values()))
    assert cli("report", "--out", "design.html", "--db", database).status == 0
    assert "Pushover of each pile group" in (tmp_path / "design.html").read_text(encoding="utf-8")


def test_an_interrupted_search_resumes_to_the_same_design(cli, monkeypatch):
    whole = cli("optimize", SMALL, "--db", "whole.db", "--json").json

    def interrupt(*arguments, **keywords):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(runner, "result_of", interrupt)
        assert cli("optimize", SMALL).status == 130
    resumed = cli("resume", 1, "--json").json
    assert resumed["design"] == whole["design"]
    assert 0 < resumed["analyses"]["computed"] < whole["analyses"]["computed"]


def test_the_papers_loop_raises_the_foundation_until_it_passes(cli):
    strong = settings({"P1.pier.bar": "D38", "P1.pier.width_along": 2.5})
    run = cli("optimize", SMALL, *strong, "--method", "paper", "--json")
    passes = run.json["passes"]
    assert run.status == 0 and len(passes) > 1
    assert [each["smallest_allowed"]["P1.foundation.rank"] for each in passes] == [1, 2, 3][: len(passes)]
    assert [each["passed"] for each in passes] == [False] * (len(passes) - 1) + [True]
    assert cli("optimize", SMALL, *strong, "--json").json["initial_cost"] <= 1.0005 * run.json["initial_cost"]


def test_the_papers_loop_ends_when_no_foundation_is_left(cli):
    run = cli("optimize", SMALL, "--method", "paper", "--set", "P1.foundation.yield_coefficient=0.2")
    assert run.status == 3 and "pass 3" in run.out and "The nearest breaks P1.foundation.yielding" in run.out


def test_cases_stand_side_by_side(cli):
    cases = {"cases.free.pile_yielding.enforce": "false", "cases.tight.limits.transverse.shear_strain": 1.2}
    optimum = cli("optimize", SMALL, *settings(cases), "--json").json
    free, tight = optimum["cases"].values()
    assert free["feasible"] and not free["passed"]
    assert free["initial_cost"] < optimum["initial_cost"] < tight["initial_cost"]
    assert tight["limits"]["transverse.P1.bearing"] == pytest.approx(1.2 * tight["design"]["rubber"])
    assert tight["limits"]["P1.bearing"] == pytest.approx(2.5 * tight["design"]["rubber"])
    header = next(
        line for line in cli("optimize", SMALL, *settings(cases)).out.splitlines() if "as written" in line
    )
    assert header.split() == ["as", "written", "free", "tight"]


def test_the_example_has_the_papers_sets_and_cases():
    plans = optimize.prepare(open_source(EXAMPLE, {}), {"method": "verified"})
    counts = {
        name: np.prod([len(m.options) for m in discrete_variables(p.problem)]) for name, p in plans.items()
    }
    assert counts == {None: 1848, "A": 1848, "B": 1232, "C": 616}


def test_real_members_give_the_analysis_of_their_typed_values(cli, tmp_path):
    real = cli("analyze", SMALL, *settings(FIXED), "--json").json
    pier, base = (real["real_members"][f"P1.{kind}"]["longitudinal"] for kind in ("pier", "foundation"))
    k2 = 1000 * 5 * 0.7**2 / 0.15
    typed = {
        "pier": {key: pier[key] for key in ("yield_moment", "yield_displacement")}
        | {"height": 10, "top_weight": 0.3 * 2.5 * 3.5 * 10 * 24.5}
        | {"post_yield_ratio": 0, "unloading_exponent": 0.4, "damping": 0.02},
        "foundation": {key: base[key] for key in ("weight", "rotary_inertia", "sway", "coupling", "rocking")}
        | {"thickness": 2.5, "damping": 0.1},
    }
    lines = [f"{kind}.{key} = {value!r}" for kind, table in typed.items() for key, value in table.items()]
    (tmp_path / "typed.toml").write_text(
        'motions.records = [{ file = "type2-ground2-1", end = 11 }]\ndeck.weight = 14000\n'
        f'typical.bearing = {{ law = "bilinear", k1 = {6.5 * k2}, k2 = {k2}, qd = 1200 }}\n'
        '[[supports]]\nname = "A1"\ncount = 2\n[[supports]]\nname = "P1"\n' + "\n".join(lines)
    )
    peaks = cli("analyze", "typed.toml", "--db", "typed.db", "--json").json["peaks"]
    assert peaks == pytest.approx({name: real["peaks"][name] for name in peaks}, rel=1e-9)


@pytest.mark.parametrize(
    ("changes", "field", "name"),
    [
        ({"limits.transverse.ductility": 0.1}, "broken_limits", "transverse.P1.pier"),
        (
            {"P1.foundation.transverse_yield_coefficient": 0.2},
            "failed_checks",
            "transverse.P1.foundation.yielding",
        ),
        ({"rules.pier.least_strength": 1.0}, "failed_checks", "P1.pier.strength"),
        ({"rules.rubber.allowable_stress": 2000}, "failed_checks", "P1.bearing.stress"),
    ],
)
def test_each_check_can_fail_an_analysis(cli, changes, field, name):
    sound = FIXED | {"P1.pier.bar": "D38"}
    assert cli("analyze", SMALL, *settings(sound)).status == 0
    run = cli("analyze", SMALL, *settings(sound | changes), "--json")
    assert run.status == 3 and run.json["passed"] is False and run.json[field] == [name]


def test_a_pier_that_fails_in_shear_fails_an_analysis_on_typed_bearings_too(cli, tmp_path):
    text = SMALL.read_text(encoding="utf-8").replace("[pile_yielding]\nground = 2", "")
    (tmp_path / "unchecked.toml").write_text(text, encoding="utf-8")
    changes = {key: value for key, value in FIXED.items() if "bearing" not in key}
    changes |= {
        "typical.bearing": "{law='linear', k=3e4}",
        "limits": "{}",
        "P1.foundation.yield_coefficient": 1,
    }
    changes |= {"P1.pier.height": 5, "P1.pier.hoop": "D13", "P1.pier.hoop_spacing": 0.5}
    run = cli("analyze", "unchecked.toml", *settings(changes), "--json")
    assert run.status == 3 and run.json["limit_reasons"]["P1.pier"] == "shear failure"
    assert "yield_coefficient is not used" in run.err
    # As in `study check`, W has the whole column.
    pier = run.json["real_members"]["P1.pier"]["longitudinal"]
    assert pier["strength_ratio"] == pytest.approx(pier["lateral_capacity"] / (7000 + 24.5 * 2.5 * 3.5 * 5))


def test_doubts_are_voiced(cli):
    slips = {"rules": "{}", "P1.foundation.piles": 20, "P1.deck_load": 700, "limits.bearing": 30}
    run = cli("analyze", SMALL, *settings(FIXED | slips))
    assert "rules.pier.isolated" in run.err and "P1.foundation.piles is not used" in run.err
    assert (
        "carry 7,700 kN of a deck that weighs 14,000" in run.err
        and "limits.bearing of 30 is unusual" in run.err
    )
    weak = cli("analyze", SMALL, *settings(FIXED | {"P1.pier.bar": "D16"}))
    assert "Pa/W is under 0.4" in weak.out and not weak.err


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("P1.pier.bar=D51", "P1.pier: the bars do not fit the section"),
        ("P1.deck_load=1e6", "P1.pier: the axial load is beyond capacity"),
        ("P1.foundation.spacing_ratio_across=2", "P1.foundation: the piles are closer than 2.5 diameters"),
        ("P1.foundation.pile_length=20", "P1.foundation: the soil layers end above the pile tip"),
        ("P1.foundation.rank=4", "P1.foundation.rank: must pick among the 3 alternatives"),
        (
            "P1.foundation.soil.layers.1.unit_weight=1800",
            "P1.foundation.soil.layers[1].unit_weight: must be from 1 to 30",
        ),
        ("deck.spans=[40,50]", "deck.spans: supports with count = 2 stand for both halves"),
        ("pile_yielding.zone_factor=85", "pile_yielding.zone_factor: must be above 0 and at most 10"),
        ("deck.spans=[40000,40000]", "deck.spans[1]: must be above 0 and at most 2,500 m"),
        (f"deck.spans={[40] * 101}", "deck.segments: that makes 202 in all (2 in each of 101 spans)"),
        ("P1.foundation.soil.overburden=40000", "P1.foundation.soil.overburden: must be from 0 to 2,000"),
        ("rules.pier.residual_drift=1", "rules.pier.residual_drift: must be above 0 and at most 0.08"),
        (
            "rules.pier.cyclic_shear_factor=80",
            "rules.pier.cyclic_shear_factor: must be above 0 and at most 1",
        ),
        ("rules.pier.steel_factor=[[0.2,0.9]]", "rules.pier.steel_factor: must be above 0 and at most 0.08"),
        ("rules.pier.shear_stress=[[24,0.35]]", "rules.pier.shear_stress: must be at least 0.05 N/mm2"),
        ("rules.rubber.allowable_stress=8", "rules.rubber.allowable_stress: must be at least 0.05 N/mm2"),
        (
            "rules.rubber.allowable_strain=6",
            "rules.rubber.allowable_strain: 600% is beyond the rupture_strain",
        ),
        (
            "rules.foundation.displacement=40",
            "rules.foundation.displacement: must be above 0 and at most 5 m",
        ),
        ("cases.A.limits.ductilty=2", "case A: limits.ductilty: unknown key"),
    ],
)
def test_bad_input_is_named_and_stores_nothing(cli, tmp_path, setting, words):
    run = cli("optimize", SMALL, "--set", setting)
    assert f"discrete.toml: {words}" in run.err
    assert run.status == 2 and not (tmp_path / "study.db").exists()
