"""What a search keeps beside its optimum: its evidence, every design, and the alternatives."""

import pytest

import study
from study.search import multistart
from tests.processes import query
from tests.support import SMALL_STUDY


@pytest.fixture(scope="module")
def two_piers(tmp_path_factory):
    """Its folder, and its optimum."""
    folder = tmp_path_factory.mktemp("two piers")
    text = SMALL_STUDY.replace("rocking = { min = 8e6, max = 1.5e8 }", "rocking = 5e7")
    second = text[text.index("[[supports]]") :].replace('"P1"', '"P2"').replace("height = 10", "height = 13")
    (folder / "bridge.toml").write_text(text.replace("weight = 12000", "weight = 24000") + second)
    return folder, study.optimize(folder / "bridge.toml", db=folder / "study.db", jobs=1)


def test_every_design_is_in_sql_on_both_engines_and_in_python(two_piers, cli, postgres):
    folder, optimum = two_piers
    designs = optimum.analysed_designs()
    assert len(designs) == optimum.document["designs"] > 1000
    assert designs.loc[0, list(optimum.design.index)].tolist() == optimum.design.tolist()
    assert (designs.feasible == (designs.utilisation <= 1)).all() and not designs.feasible.all()
    assert designs.total_cost[designs.feasible].min() == pytest.approx(optimum.total_cost, rel=1e-12)
    cli("db", "copy", folder / "study.db", postgres)
    near = "SELECT count(*) FROM analysed_designs WHERE cell = 1 AND feasible AND total_cost < "
    values = "SELECT variable, value FROM analysed_design_values WHERE design = 700"
    for database in (folder / "study.db", postgres):
        limit = 1.01 * optimum.total_cost
        assert query(database, f"{near}{limit}") == [
            ((designs.feasible & (designs.total_cost < limit)).sum(),)
        ]
        assert dict(query(database, values)) == designs.loc[699, list(optimum.design.index)].to_dict()


def test_an_alternative_differs_and_analyses_to_its_own_figures(two_piers, cli):
    folder, optimum = two_piers
    run = ("analyze", folder / "bridge.toml", "--db", folder / "study.db", "--json")
    others, alike = optimum.document["alternatives"], optimum.document["alike"]
    assert 1 <= len(others) <= 5 and len(optimum.alternatives) == len(others) + 1
    assert alike["design"]["P1.bearing.qd"] == alike["design"]["P2.bearing.qd"]
    for other in others:
        assert optimum.total_cost < other["total_cost"] <= 1.02 * optimum.total_cost
        assert other["design"] != pytest.approx(optimum.design.to_dict(), rel=0.15)
    for other in (others[-1], alike):
        analysed = cli(*run, "--design", f"1:{other['number']}").json
        assert analysed["total_cost"] == pytest.approx(other["total_cost"], rel=1e-12)
        worst = max(check["bound"] / check["limit"] for check in analysed["limit_checks"])
        assert worst == pytest.approx(other["utilisation"]) and worst <= 1
        assert analysed["design_number"] == other["number"] and analysed["analyses"]["computed"] == 0
    last = cli(*run, "--design", f"1:{optimum.document['designs']}")
    assert "does not meet its own limits" in last.err and last.json["broken_limits"]
    for handle, words in (("1:999999", "has no design 999999"), ("1:x", "is not the number of a design")):
        refused = cli(*run, "--design", handle)
        assert refused.status == 2 and words in refused.err


def test_a_variable_that_changes_nothing_is_said_to_hardly_matter(cli, small_study):
    idle = ("--set", "P1.pier.unloading_exponent={min=0.3999, max=0.4001}")
    result = cli("optimize", small_study, *idle, "--json").json
    assert "P1.pier.unloading_exponent" in result["insensitive_variables"]
    assert "P1.bearing.qd" not in result["insensitive_variables"]


def test_disagreeing_starts_are_warned_of_and_more_effort_reuses_them(two_piers, cli, monkeypatch, tmp_path):
    folder, optimum = two_piers
    assert optimum.document["evidence"]["agreeing_starts"] >= 3
    monkeypatch.setattr(multistart, "_GENERATIONS", (1, 1, 1))  # far too few to agree
    monkeypatch.setattr(multistart, "_LARGE_GENERATIONS", 0)
    first = cli("optimize", folder / "bridge.toml", "--json")
    evidence, counts = first.json["evidence"], first.json["analyses"]
    costs = [cost for cost in evidence["start_costs"] if cost and cost <= 1.005 * first.json["total_cost"]]
    assert evidence["starts"] >= 5 and evidence["agreeing_starts"] == len(costs) < 3
    assert "starts of the search disagree" in first.err and counts["reused"] > counts["earlier"] == 0
    cli("report")
    assert "starts of the search disagree" in (tmp_path / "report.html").read_text(encoding="utf-8")

    longer = cli("optimize", folder / "bridge.toml", "--effort", 2, "--json").json
    assert longer["total_cost"] <= first.json["total_cost"] and longer["evidence"]["starts"] >= 10
    assert longer["analyses"]["earlier"] >= counts["computed"]


def test_an_effort_that_cannot_be_made_is_refused(cli, small_study):
    by_paper = cli("optimize", small_study, "--method", "paper", "--effort", 2)
    assert by_paper.status == 2 and "takes no effort" in by_paper.err
    assert cli("optimize", small_study, "--effort", 0).status == 2
    with pytest.raises(study.InputError, match="effort must be a whole number from 1 to 100"):
        study.optimize(small_study, effort=1.5)
