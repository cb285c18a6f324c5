"""`study catalog`, and `study optimize` on its curves and back to real members."""

import tomllib
from pathlib import Path

import numpy as np
import pytest

from study.inputs.formulas import parse_formula

EXAMPLE = Path(__file__).parents[3] / "examples" / "catalog.toml"
SMALL = Path(__file__).parents[2] / "release" / "catalog.toml"


def settings(values):
    return [word for key, value in values.items() for word in ("--set", f"{key}={value}")]


def test_the_papers_ranges_give_a_frontier_that_nothing_beats(cli):
    catalogs = cli("catalog", EXAMPLE, "--json").json["catalogs"]
    assert [catalogs[f"P1.{kind}"]["candidates"] for kind in ("pier", "foundation")] == [5 * 7, 6 * 7 * 6]
    for catalog in catalogs.values():
        key, entries = catalog["key"], catalog["entries"]
        unbeaten = [
            one
            for one in entries
            if not any(other[key] > one[key] and other["cost"] <= one["cost"] for other in entries)
        ]
        assert sorted(entry[key] for entry in unbeaten) == [entry[key] for entry in catalog["frontier"]]
        assert unbeaten == [entry for entry in entries if entry["cheapest"]]
        for name, curve in catalog["curves"].items():
            x, y = np.array([(entry[key], entry[name]) for entry in catalog["frontier"]]).T
            error = np.abs(parse_formula(curve["formula"])({key: x}) / y - 1).max()
            assert error == pytest.approx(curve["worst_error"], abs=1e-9)
    assert catalogs["P1.pier"]["curves"]["cost"]["worst_error"] < 0.02


def test_a_piers_cost_by_hand(cli):
    entry = cli("catalog", SMALL, "--json").json["catalogs"]["P1.pier"]["entries"][0]
    assert entry["description"] == "2 x 5 m, 196 bars D22 in 2 layers, hoops D19 at 150 mm"
    hoops = 286.5e-6 * (6 * 1.7 + 3 * 4.7) / 0.15
    assert entry["cost"] == pytest.approx(100 * 18.5 + 140 * 8 + (196 * 387.1e-6 + hoops) * 10 * 7.85 * 150)


def test_candidates_that_cannot_be_built_are_left_out_and_counted(cli):
    changes = {
        "P1.pier.bar": '{choices=["D19","D29","D51"]}',
        "rules.pier.least_strength": 0.35,
        "P1.foundation.spacing_ratio_along": "{choices=[2,3]}",
        "P1.foundation.pile_length": "{choices=[15,19]}",
    }
    catalogs = cli("catalog", SMALL, *settings(changes), "--json").json["catalogs"]
    assert catalogs["P1.pier"]["left_out"] == {
        "the pier is under the least strength": 1,
        "the bars do not fit the section": 2,
    }
    assert catalogs["P1.foundation"]["left_out"] == {
        "the piles are closer than 2.5 diameters": 4,
        "the soil layers end above the pile tip": 2,
    }
    assert "2 because the bars do not fit the section" in cli("catalog", SMALL, *settings(changes)).out


def test_it_is_stored_reported_and_exported(cli, database, tmp_path):
    catalogs = cli("catalog", SMALL, "--db", database, "--json").json["catalogs"]
    assert cli("resume", 1, "--db", database, "--json").json["catalogs"] == catalogs
    query = "SELECT cost FROM catalog_members WHERE cheapest AND member = 'P1.pier' ORDER BY yield_moment"
    stored = [row["cost"] for row in cli("sql", query, "--db", database, "--json").json]
    assert stored == [entry["cost"] for entry in catalogs["P1.pier"]["frontier"]]
    assert len(cli("export", 1, "--table", "entries", "--db", database, "--json").json) == 12
    assert cli("report", "--out", "curves.html", "--db", database).status == 0
    assert "Least-cost curves" in (tmp_path / "curves.html").read_text(encoding="utf-8")


def test_the_optimum_is_a_buildable_design_that_was_analysed(cli, tmp_path):
    run = cli("optimize", SMALL, "--json")
    optimum = run.json
    assert run.status == 0 and optimum["feasible"]
    for path, mapped in optimum["mapping"].items():
        assert mapped["first"]["value"] >= mapped["ideal"] * (1 - 1e-6)
        assert mapped["built"]["description"] == optimum["real_members"][path]["description"]
    assert (
        optimum["design"]["P1.pier.width_along"]
        in tomllib.loads(SMALL.read_text())["supports"][0]["pier"]["width_along"]["choices"]
    )
    again = cli("analyze", SMALL, *settings(optimum["design"]), "--db", "fresh.db", "--json").json
    assert again["peaks"] == optimum["peaks"] and again["total_cost"] == pytest.approx(optimum["total_cost"])
    assert again["analyses"]["computed"] == 1 and not again["broken_limits"]
    assert cli("report", "--out", "built.html").status == 0
    assert "From the curves to real members" in (tmp_path / "built.html").read_text(encoding="utf-8")


def test_it_moves_to_a_neighbour_when_the_first_members_break_a_limit(cli):
    """The curves know only limits on displacement, so this one is first met on real members."""
    optimum = cli(
        "optimize", SMALL, *settings({"P1.bearing.qd": 1700, "limits.ductility": 0.7}), "--json"
    ).json
    assert optimum["first_mapped"]["excess"] > 0.05 and optimum["moves"] >= 1
    assert optimum["feasible"] and optimum["real_members"]["P1.pier"]["longitudinal"]["ductility"] <= 0.7


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"P1.foundation.pile_length": 25}, "P1.foundation: none of its 6 candidates can be built"),
        ({"P1.pier.width_along": "{min=2,max=3}"}, "P1.pier.width_along: a catalogue takes choices"),
        ({"P1.foundation.pile_diameter": 1.5}, "P1.foundation: prices.piles covers diameters of 1 to 1.2 m"),
        ({"prices": "{concrete=1}"}, "P1.pier: its cost needs prices.formwork"),
        ({"prices": "{concrete=0,formwork=0,reinforcement=0}"}, "P1.pier: it costs nothing"),
    ],
)
def test_bad_input_is_named_and_stores_nothing(cli, tmp_path, changes, words):
    run = cli("catalog", SMALL, *settings(changes))
    assert f"catalog.toml: {words}" in run.err
    assert run.status == 2 and not (tmp_path / "study.db").exists()
