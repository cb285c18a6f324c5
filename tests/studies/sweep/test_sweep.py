import itertools
import re
from pathlib import Path

import pytest

from study.studies.sweep import grid_search
from tests.processes import query

GRID = (
    "--set",
    'sweep.limits.bearing=["30 cm", "22 cm", 0.3]',
    "--set",
    "sweep.limits.deck=[0.01, 0.28, 0.6]",
)


@pytest.fixture
def brief(monkeypatch):
    """As in a large grid, where no cell has a thorough search of its own."""
    monkeypatch.setattr(grid_search, "FEW_CELLS", 0)


def test_a_sweep_and_then_a_wider_one(cli, small_study, brief):
    ended = cli("sweep", small_study, *GRID, "--json")
    optima = {tuple(optimum["cell"].values()): optimum for optimum in ended.json["optima"]}
    assert ended.status == 0 and list(optima) == list(itertools.product([0.22, 0.3], [0.01, 0.28, 0.6]))
    assert [optimum["feasible"] for optimum in optima.values()] == [False, True, True] * 2
    for (bearing, deck), optimum in optima.items():
        assert optimum["feasible"] == (
            optimum["peaks"]["P1.bearing"] <= bearing and optimum["peaks"]["deck"] <= deck
        )
    for tight, loose in itertools.product(optima, repeat=2):
        if optima[tight]["feasible"] and tight[0] <= loose[0] and tight[1] <= loose[1]:
            assert optima[loose]["total_cost"] <= optima[tight]["total_cost"]
    stored = query(
        "study.db", "SELECT bearing_limit, deck_limit, total_cost FROM campaign_optima ORDER BY cell"
    )
    assert stored == [(*cell, optimum["total_cost"]) for cell, optimum in optima.items()]

    alone = cli("optimize", small_study, "--set", "limits.bearing=22cm", "--db", "alone.db", "--json").json
    assert optima[0.22, 0.6]["total_cost"] == pytest.approx(alone["total_cost"], rel=3e-3)
    assert cli("sweep", small_study, *GRID, "--json").json["analyses"]["computed"] == 0
    wider = cli(
        "sweep", small_study, *GRID, "--set", "sweep.limits.deck=[0.01, 0.28, 0.3, 0.6]", "--json"
    ).json
    assert wider["analyses"]["computed"] < 0.6 * ended.json["analyses"]["computed"]


def test_any_value_can_be_swept_and_cases_are_an_axis(cli, small_study, brief):
    cases = ("--set", "cases.light.deck.weight=9000", "--set", "cases.heavy.deck.weight=15000")
    result = cli("sweep", small_study, *cases, "--set", "sweep.objective.repair_weight=[0, 3]", "--json").json
    light, careful, heavy, _ = result["optima"]
    assert careful["cell"] == {"case": "light", "objective.repair_weight": 3}
    assert light["initial_cost"] < heavy["initial_cost"]
    assert careful["repair_cost"] < light["repair_cost"] and careful["initial_cost"] > light["initial_cost"]
    assert cli("report", "--figures", "charts").status == 0
    assert {"cost.svg", "governing.svg", "pier-damage.svg"} <= {
        path.name for path in Path("charts").iterdir()
    }


def test_cells_with_choices_are_swept_too(cli, small_study):
    choices = ("--set", "P1.bearing.qd={choices=[800, 1600, 3200]}", "--set", "P1.foundation.rocking=5e7")
    tight, loose = cli(
        "sweep", small_study, *choices, "--set", "sweep.limits.bearing=[0.22, 0.4]", "--json"
    ).json["optima"]
    assert tight["design"]["P1.bearing.qd"] > loose["design"]["P1.bearing.qd"]
    assert tight["total_cost"] > loose["total_cost"]


def test_it_exits_3_only_if_no_cell_has_a_design(cli, small_study, brief):
    ended = cli("sweep", small_study, "--set", "sweep.limits.deck=[0.005]")
    assert ended.status == 3 and "NO DESIGN (breaks deck" in ended.out
    assert cli("report").status == 0


def test_a_dry_run_shows_the_cells_and_stores_nothing(cli, small_study):
    small_study.write_text(
        small_study.read_text() + "[sweep]\nlimits.pier = [0.1, 0.2]\nlimits.deck = [1, 2]"
    )
    plan = cli("sweep", small_study, "--dry-run", "--set", "limits.pier=5cm", "--json").json
    assert plan["cells"] == [{"limits.pier": 0.05, "limits.deck": 1}, {"limits.pier": 0.05, "limits.deck": 2}]
    assert plan["estimate"]["seconds"] > 0 and plan["estimate"]["bytes"] > 0
    assert not Path("study.db").exists()


def test_an_axis_that_changes_nothing_is_pointed_out(cli, small_study):
    ended = cli("sweep", small_study, "--dry-run", "--set", "sweep.typical.bearing.k1=[4e4, 5e4]")
    assert "sweep.typical.bearing.k1 changes nothing" in ended.err


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ([], "sweep: is missing"),
        (["sweep.limits.deck=0.5"], "sweep.limits.deck: must be a list"),
        (["sweep.limits.dek=[0.5]"], "limits.dek: unknown key.*deck"),
        (['sweep.limits.deck=[0.5, "3 kN"]'], r"wrong unit.*cell limits.deck = 3"),
        (["sweep.limits.deck=[0.5]", "cases.A.limits.deck=1"], r"cases.A.limits.deck: is also in \[sweep\]"),
        (
            [f"sweep.limits.{key}={list(range(1, 201))}" for key in ("deck", "pier")],
            "40,000 cells; the limit is 10,000",
        ),
    ],
)
def test_a_bad_grid_is_refused_before_anything_is_stored(cli, small_study, settings, message):
    ended = cli("sweep", small_study, *(f"--set={setting}" for setting in settings))
    assert ended.status == 2 and re.search(message, ended.err)
    assert not Path("study.db").exists()


def test_a_setting_that_the_sweep_would_override_is_refused(cli, small_study):
    small_study.write_text(small_study.read_text() + "[sweep]\nP1.bearing.qd.max = [2000, 3000]")
    ended = cli("sweep", small_study, "--set", "P1.bearing.qd={min=300, max=400}")
    assert ended.status == 2 and "overridden by sweep.P1.bearing.qd.max" in ended.err
