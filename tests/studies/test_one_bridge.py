"""One file of built members under every verb that takes a bridge, and --design."""

import csv
import io
import shutil
from itertools import product
from pathlib import Path

import pytest

import study
from study.inputs.source import open_source
from study.inputs.values import Choices
from study.studies.bridge.problem import BridgeProblem

EXAMPLE = Path(__file__).parents[2] / "examples" / "viaduct.toml"
# Eighteen designs under one short record, so that all of them can be tried.
SMALL = {
    "motions.records": [{"file": "type2-ground2-1", "end": 12}],
    "deck.segments": 1,
    "typical.bearing.width_along": 1.2,
    "typical.bearing.layers": {"min": 4, "max": 8, "step": 2},
    "P1.pier.width_along": {"min": 2.4, "max": 2.8, "step": 0.4},
    "P1.pier.bar": "D35",
    "pushover.segments": 4,
}


@pytest.fixture(scope="module")
def optimised(tmp_path_factory):
    db = tmp_path_factory.mktemp("viaduct") / "study.db"
    return db, study.optimize(EXAMPLE, settings=SMALL, db=db, jobs=1)


@pytest.fixture
def run(optimised, tmp_path):
    """A verb on the small viaduct, in a database whose campaign 1 is its optimum."""
    shutil.copy(optimised[0], tmp_path / "study.db")

    def verb(name, settings=(), **options):
        return getattr(study, name)(
            EXAMPLE, settings=SMALL | dict(settings), db=tmp_path / "study.db", jobs=1, **options
        )

    return verb


def test_analyze_section_and_pushover_take_the_stored_optimum(run, optimised):
    optimum = optimised[1]
    analysed, pier = run("analyze", design=1), optimum.document["real_members"]["P1.pier"]
    assert analysed.computed == 0 and analysed.document["design_from"] == optimum.document["key"]
    assert (analysed.total_cost, analysed.peaks.to_dict()) == (optimum.total_cost, optimum.peaks.to_dict())
    section = run("section", design=optimum.document["key"][:10]).document["piers"]["P1.pier"]
    assert section["transverse"]["yield_moment"] == pier["transverse"]["yield_moment"]
    pushed = run("pushover", {"pushover.segments": 1, "motions.dt": 0.01}, design=1)
    assert pushed.dynamic_peaks["deck"] == pytest.approx(optimum.peaks["transverse.deck"], rel=1e-6)


def test_sample_and_optimize_agree_with_analysing_every_design(run, optimised):
    variables = BridgeProblem.read(open_source(EXAMPLE, SMALL)).variables
    assert all(isinstance(variable.form, Choices) for variable in variables)
    names, every = [variable.name for variable in variables], {}
    for values in product(*(variable.form.options for variable in variables)):
        every[values] = run("analyze", {"design": dict(zip(names, values, strict=True))})
    passed = [each.total_cost for each in every.values() if each.document["passed"]]
    assert 0 < len(passed) < len(every) and optimised[1].total_cost == min(passed)
    designs = run("sample", designs=32).designs
    assert len(designs) == 32
    for _, row in designs.iterrows():
        own = every[tuple(row[names])]
        assert (row["feasible"], row["total_cost"]) == (own.document["passed"], pytest.approx(own.total_cost))
        assert row["transverse.P1.pier"] == pytest.approx(own.peaks["transverse.P1.pier"])


def test_sample_leaves_out_what_cannot_be_built(run):
    sample = run("sample", {"P1.pier.width_across": {"choices": [5, 9]}}, designs=16)
    assert sample.document["left_out"] == {"the pier is wider than its footing": 8}
    assert set(sample.designs["P1.pier.width_across"]) == {5} and sample.document["failed_designs"] == 0


def test_sweep_and_calibrate_give_what_optimize_gives_at_the_same_limits(run):
    swept = run("sweep").document["optima"]
    points = run("calibrate").document["curves"]["bearing"]["points"]
    costs = {
        cell["cell"]["limits.bearing"]: cell["total_cost"] if cell["feasible"] else None for cell in swept
    }
    assert costs.items() <= {point["limit"]: point["cost"] for point in points}.items()
    assert len(set(costs.values())) > 1
    for point in points:
        alone = run("optimize", {"limits.bearing": point["limit"], "sweep": {}})
        assert point["cost"] == (alone.total_cost if alone.feasible else None)


def test_catalog_and_share_choose_among_the_files_own_steps(run):
    entries = run("catalog", {"P1.pier.hoop": "D32"}).document["catalogs"]["P1.pier"]["entries"]
    assert [entry["width_along"] for entry in entries] == [2.4, 2.8]
    shared = run("share", {"limits.deck": "1 cm"})
    assert shared.shares == pytest.approx(shared.targets, abs=0.05)
    assert "deck" in shared.document["dynamic"]["broken_limits"]
    analysed = run("analyze", design=shared.campaign)
    assert shared.document["dynamic"]["peaks"].items() <= analysed.peaks.to_dict().items()


def test_share_takes_from_an_optimum_only_what_is_no_gene(run):
    piles = {"P1.foundation.piles": {"choices": [9, 12]}}
    with pytest.raises(study.InputError, match=r"P1\.foundation\.piles: .*--design"):
        run("share", piles)
    shared = run("share", piles, design=run("optimize", piles).campaign)
    assert list(shared.document["design"]) == [
        "A1.bearing.layers",
        "P1.bearing.layers",
        "P1.pier.width_along",
    ]
    assert run("analyze", piles, design=shared.campaign).document["design_from"] == shared.document["key"]
    assert any("Not checked here: shaking across the axis" in text for text in shared.document["warnings"])


def test_a_changed_bridge_or_a_value_that_is_set_is_said(run, caplog):
    run("analyze", design=1)
    assert "differs" not in caplog.text
    run("section", {"deck.transverse_rigidity": 2e9}, design=1)
    assert "differs" in caplog.text
    caplog.clear()
    changed = run("analyze", {"P1.pier.width_along": 3.0}, design=1)
    assert changed.document["real_members"]["P1.pier"]["longitudinal"]["width_along"] == 3
    assert "differs from the one" in caplog.text and "own values stand: P1.pier.width_along" in caplog.text


def test_the_command_takes_a_design_and_its_campaign_stands_alone(cli):
    few = ("--set", "deck.segments=1", "--set", "typical.bearing.width_along=1.2")
    key = cli("share", EXAMPLE, *few, "--json").json["key"]
    assert key in cli("analyze", EXAMPLE, *few, "--design", 1).out
    assert cli("resume", 2, "--json").json["design_from"] == key and cli("report", 2).status == 0
    assert next(csv.DictReader(io.StringIO(cli("export", 2).out)))["response"] == "deck"
    assert "no single optimum" in cli("section", EXAMPLE, "--design", 2).err


@pytest.mark.parametrize(
    ("verb", "settings", "message"),
    [
        ("analyze", {}, r"A1.bearing.layers: is still a variable .* --design"),
        ("section", {}, r"P1.pier.width_along: is still a variable"),
        ("analyze", {"design": {"P1.pier.width": 2}}, r"design.P1.pier.width: .*P1.pier.width_along"),
        ("analyze", {"design": {"P1.pier.width_along": "2 kN"}}, r"design.P1.pier.width_along: "),
        ("analyze", {"design": {"P1.pier.width_along": 2.5}}, r"2.5 is not among the variable's values"),
        ("optimize", {"motions": None}, r"motions: is missing"),
        ("sample", {"P1.pier.damping": None}, r"P1.pier.damping: is missing"),
        ("optimize", {"prices": None}, r"prices: is missing"),
        ("optimize", {"objective.target": [0.5, 0.5]}, r"objective.target: unknown key.*targets"),
        ("optimize", {"typical.bearing.height": 0.1}, r"layers: give either"),
        (
            "optimize",
            {"P1.pier.height": {"min": 9, "max": 10, "step": 0.3}},
            r"height.step: 0.3 does not lead",
        ),
        ("share", {"seismic": {}}, r"seismic.ground: is missing"),
        ("share", {"objective": {}}, r"objective.targets: is missing"),
        ("share", {"typical.bearing.qd": 500}, r"A1.bearing.qd: load sharing takes"),
        ("share", {"P1.constraints.stres": False}, r"P1.constraints.stres: unknown key"),
        ("pushover", {"deck.transverse_rigidity": None}, r"deck.transverse_rigidity: is missing"),
    ],
)
def test_a_verb_names_the_key_that_it_lacks(tmp_path, verb, settings, message):
    with pytest.raises(study.InputError, match=message):
        getattr(study, verb)(EXAMPLE, settings=SMALL | settings, db=tmp_path / "study.db")
    assert not (tmp_path / "study.db").exists()
