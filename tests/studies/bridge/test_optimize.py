import json
import tomllib

import numpy as np
import pytest

from study.base.bundled import bundled_folder
from study.inputs.source import open_source
from study.motions.readers import ReadOptions, parse_record
from study.structure.kinds import assemble
from study.studies.bridge.problem import BridgeProblem
from tests.processes import findings, query
from tests.support import ONE_DESIGN


def test_the_benchmark_reaches_the_best_known_and_opensees_agrees(cli, shared, oracle):
    file = shared / "studies" / "five_span.toml"
    best = json.loads((shared / "reference" / "best_known.json").read_text())[0]
    optimum = cli("optimize", file, "--json").json
    assert optimum["feasible"] and optimum["total_cost"] < 1.002 * best["cost"]
    assert optimum["analyses"]["computed"] <= 3 * 12_000
    assert {"P1.bearing", "P1.foundation"} <= set(optimum["governing_limits"])
    assert optimum["on_bounds"]["P1.bearing.k2"] == "min"

    supports = []
    for name in ("P1", "P2", "P3"):
        support = tomllib.loads(file.read_text())["typical"] | {"name": name}
        for variable, value in optimum["design"].items():
            owner, member, key = variable.split(".")
            support[member] |= {key: value} if owner == name else {}
        support["pier"]["yield_displacement"] = 0.036 * (support["pier"]["yield_moment"] / 88000) ** -0.45
        supports.append(support)
    path = shared / "records" / "JR_Takatori_NS.acc"
    record = parse_record(path.read_bytes(), path.name, ReadOptions(unit="gal"))
    judged = oracle.bridge_peaks({"deck_weight": 34540, "supports": supports}, record.acceleration, record.dt)
    assert optimum["by_record"][0]["peaks"] == pytest.approx(judged, rel=1e-3)


@pytest.mark.parametrize(("copies", "within"), [(1, 1.005), (5, 1.01)], ids=["few records", "many records"])
def test_unequal_piers_reach_a_valley_far_from_the_designs_with_all_alike(cli, shared, copies, within):
    """173,137 is the least of 64 descents from random starts, and of many whole searches."""
    names = ("RSN1120_KOBE_TAK090.AT2", "RSN6_IMPVALL.I_I-ELC180-hor1.AT2", "RSN753_LOMAP_CLS000-hor1.AT2")
    scales = 1 + (np.arange(copies) - copies // 2) / 1000
    records = ",".join(f'{{file="../records/{name}",scale={scale}}}' for name in names for scale in scales)
    settings = [f"motions.records=[{records}]", "P1.pier.height=7", "P1.count=1", "P2.pier.height=13"]
    settings += ["limits.bearing=0.203", "limits.pier=0.042", "limits.foundation=0.03"]
    file = shared / "studies" / "five_span.toml"
    optimum = cli("optimize", file, *(f"--set={each}" for each in settings), "--json").json
    assert optimum["feasible"] and optimum["total_cost"] < within * 173_137
    assert optimum["alike"]["cost"] > 1.1 * optimum["total_cost"]


def test_a_search_that_ends_just_outside_the_limits_goes_on_until_it_meets_them(cli, shared):
    names = ("RSN1106_KOBE_KJM090.AT2", "RSN1106_KOBE_KJM000.AT2", "RSN1120_KOBE_TAK090.AT2")
    settings = [f"motions.records={json.dumps([f'../records/{name}' for name in names])}", "P2.count=1"]
    settings += ["P1.pier.height=14", "P3.pier.height=9"]
    settings += ["limits.bearing=0.201", "limits.pier=0.098", "limits.foundation=0.063"]
    file = shared / "studies" / "five_span.toml"
    optimum = cli("optimize", file, *(f"--set={each}" for each in settings), "--seed", 1, "--json").json
    assert optimum["feasible"] and optimum["designs"] <= 12_000


@pytest.mark.parametrize(
    ("settings", "expected"),
    [({}, True), ({"P2.pier.cost": 1}, True), ({"P2.pier.height": 11}, False), ({"P3.count": 1}, False)],
)
def test_supports_that_differ_only_in_price_are_alike(settings, expected):
    source = open_source(bundled_folder("examples") / "five_span.toml", settings)
    assert BridgeProblem.read(source).has_like_supports is expected


def test_no_point_of_a_fine_grid_is_cheaper_and_a_second_run_computes_nothing(cli, small_study):
    optimum = cli("optimize", small_study, "--json").json
    problem = BridgeProblem.read(open_source(small_study))
    grid = problem.space.designs(np.indices((16, 16, 16)).reshape(3, -1).T / 15)
    system = assemble(problem.build(grid).models())
    peaks = np.mean([loading.shake(system).peaks for loading in problem.loadings], axis=0)
    assert (
        optimum["total_cost"]
        <= problem.costs(problem.build(grid), peaks).total[(peaks <= problem.limits).all(axis=1)].min()
    )

    again = cli("optimize", small_study, "--json").json
    assert again["analyses"]["computed"] == 0 and findings(again) == findings(optimum)
    typed_back = [f"--set={name}={value}" for name, value in optimum["design"].items()]
    analysed = cli("analyze", small_study, *typed_back, "--json").json
    assert (analysed["peaks"], analysed["analyses"]["computed"]) == (optimum["peaks"], 0)
    assert query("study.db", "SELECT key, total_cost FROM optima") == [
        (optimum["key"], optimum["total_cost"])
    ]
    surrogate = cli("show", optimum["surrogate"]["key"][:10], "--json").json
    assert surrogate["test_designs"] > 0 and surrogate["rms_error"] > 0

    cheapest_to_build = cli("optimize", small_study, "--set", "objective.minimize=initial", "--json").json
    assert cheapest_to_build["initial_cost"] < optimum["initial_cost"]
    assert cheapest_to_build["total_cost"] > optimum["total_cost"]


def test_limits_that_nothing_meets_exit_3_with_the_nearest_design(cli, small_study):
    ended = cli("optimize", small_study, "--set", "limits.deck=1cm")
    assert ended.status == 3
    assert "No design was found" in ended.out and "The nearest breaks deck by" in ended.out
    assert query("study.db", "SELECT feasible FROM optima") == [(False,)]


def test_the_paper_s_method_uses_the_given_levels_and_analyses_its_answer(cli, small_study):
    levels = "P1.bearing.qd.levels=[800, 1500, 3000]"
    ended = cli("optimize", small_study, "--method", "paper", "--set", levels, "--json")
    optimum = ended.json
    assert optimum["predicted_peaks"].keys() == optimum["peaks"].keys()
    assert optimum["predicted_peaks"] != pytest.approx(optimum["peaks"], rel=1e-3)
    met = all(optimum["peaks"][name] <= limit for name, limit in optimum["limits"].items())
    assert (optimum["feasible"], ended.status) == (met, 0 if met else 3)
    sql = (
        "SELECT value FROM model_parameters WHERE parameter = '1.bearing.qd' GROUP BY 1 HAVING count(*) >= 3"
    )
    assert sorted(query("study.db", sql)) == [(800,), (1500,), (3000,)]


def test_a_sample_is_reused_under_other_limits_and_prices(cli, small_study, database):
    run = ("sample", small_study, "--designs", 400, "--db", database, "--json")
    first = cli(*run).json
    assert first["analyses"] == {"computed": 800, "reused": 0}
    drivers = first["responses"]["P1.foundation"]["drivers"]
    assert max(drivers, key=drivers.get) == "P1.foundation.rocking"
    other = cli(*run, "--set", "limits.bearing=25cm", "--set", "P1.pier.cost=9000").json
    assert other["analyses"] == {"computed": 0, "reused": 800}
    counts = query(
        database,
        "SELECT count(*) FROM sample_designs WHERE feasible GROUP BY campaign_id ORDER BY campaign_id",
    )
    assert counts == [(first["feasible_designs"],), (other["feasible_designs"],)]
    assert other["feasible_designs"] < first["feasible_designs"]


def test_the_records_are_combined_by_their_mean_or_their_largest(cli, small_study):
    for combine, by in (("mean", np.mean), ("max", np.max)):
        result = cli(
            "analyze", small_study, *ONE_DESIGN, "--set", f"motions.combine={combine}", "--json"
        ).json
        assert result["peaks"]["deck"] == pytest.approx(
            by([own["peaks"]["deck"] for own in result["by_record"]])
        )


@pytest.mark.filterwarnings("ignore:overflow")
def test_a_failed_analysis_is_stored_as_failed_and_never_as_a_number(cli, small_study):
    ended = cli("analyze", small_study, *ONE_DESIGN, "--set", "deck.weight=1e308")
    assert ended.status == 1 and "failed" in ended.err and ended.out == ""
    assert set(query("study.db", "SELECT status, peaks FROM analyses")) == {("failed", None)}


def test_an_optimum_s_limit_columns_are_those_that_applied(cli, small_study):
    own = ("--set", "limits.bearing=50cm", "--set", "P1.limits.bearing=30cm")
    for settings in (own, ()):
        cli("optimize", small_study, "--method", "paper", *settings)
    assert query("study.db", "SELECT bearing_limit FROM campaign_optima") == [(0.3,), (0.3,)]


def test_it_is_said_when_only_the_mean_meets_a_limit(cli, small_study):
    mean = cli("analyze", small_study, *ONE_DESIGN, "--json").json["peaks"]["deck"]
    loose = [f"--set=limits.{kind}=1" for kind in ("bearing", "pier", "foundation")]
    printed = cli("analyze", small_study, *ONE_DESIGN, *loose, "--set", f"limits.deck={1.001 * mean}").out
    assert "as the mean of 2 records. A single record goes over at deck." in printed
