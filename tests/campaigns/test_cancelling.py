"""A campaign is stopped through its database alone, and goes on to the result of an unbroken run."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from sqlalchemy import text

import study
from study.campaigns import campaign
from study.store.database import Store
from tests.processes import analyses_in, findings, finish, query, start, wait_for

BRIDGE = Path(__file__).parents[1] / "release" / "bridge.toml"
OPTIMA = "SELECT key, result FROM optima ORDER BY key"


@pytest.fixture
def midway(monkeypatch):
    """`midway(act)` has the next campaign call `act` once it has stored analyses."""

    def arrange(act):
        progress, pending = campaign.Campaign.progress, [act]

        def acting(self, *standing):
            if pending and self.evaluator.tally.computed:
                pending.pop()(self)
            progress(self, *standing)

        monkeypatch.setattr(campaign.Campaign, "progress", acting)

    return arrange


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    database = tmp_path_factory.mktemp("unbroken") / "study.db"
    return study.sweep(BRIDGE, db=database, jobs=1).document, query(database, OPTIMA)


def test_cancel_then_resume_gives_the_optima_of_an_unbroken_run(cli, database, midway, monkeypatch, whole):
    unbroken, optima = whole
    monkeypatch.setattr(campaign, "_HEARTBEAT", 0.02)
    with ThreadPoolExecutor(1) as elsewhere:
        answers = []

        def cancel(running):
            answers.append(elsewhere.submit(study.cancel, 1, db=database))
            wait_for(lambda: running._reason_to_stop or answers[0].done())

        midway(cancel)
        ended = cli("sweep", BRIDGE, "--db", database, "--json")
    assert (ended.status, ended.out) == (130, "")
    assert "was cancelled" in ended.err and "study resume 1" in ended.err
    assert answers[0].result()["state"] == "interrupted"
    assert "1: It was cancelled. Go on with" in cli("list", "--db", database).out

    kept = analyses_in(database)
    assert 0 < kept < unbroken["analyses"]["computed"]
    assert study.reclaim(db=database, deep=True)["analyses"] == {"removed": 0, "kept": kept}
    resumed = cli("resume", 1, "--db", database, "--json").json
    assert resumed["analyses"]["computed"] == unbroken["analyses"]["computed"] - kept
    assert findings(resumed) == findings(unbroken)
    assert query(database, OPTIMA) == optima
    assert query(database, "SELECT state, message FROM campaigns") == [("done", None)]


def test_another_process_is_stopped_also_if_it_seems_to_be_on_another_machine(cli):
    running = start("sample", BRIDGE, "--designs", 200_000, "--jobs", 1, "--db", "study.db")
    try:
        wait_for(lambda: analyses_in("study.db"), running)
        with Store("study.db") as store, store.connect(writing=True) as connection:
            connection.execute(text("UPDATE campaigns SET host = 'another', pid = 0"))
        assert study.reclaim(deep=True)["kept_for"]["unfinished"] == [1]
        refused = cli("delete", 1, "--yes")
        assert refused.status == 2 and "study cancel 1" in refused.err
        assert cli("cancel", 1).out.strip() == "Campaign 1 has stopped. Go on with: study resume 1"
        finish(running, 130)
    finally:
        running.kill()


def test_a_request_that_comes_too_late_leaves_no_trace(cli, midway, monkeypatch):
    monkeypatch.setattr(campaign, "_HEARTBEAT", 1000)
    answers = []
    midway(lambda _: answers.append(study.cancel(1, wait=0)))
    assert cli("sample", BRIDGE, "--designs", 16).status == 0
    assert answers[0]["state"] == "running"
    assert query("study.db", "SELECT state, message FROM campaigns") == [("done", None)]
    ended = cli("cancel", 1)
    assert ended.status == 2 and "not running: it is done" in ended.err


def test_a_run_that_was_taken_for_dead_and_deleted_stops_and_says_so(cli, midway, monkeypatch):
    monkeypatch.setattr(campaign, "_HEARTBEAT", 1000)

    def delete(running):
        with running.store.connect(writing=True) as connection:
            connection.execute(text("UPDATE campaigns SET host = 'far', updated_at = '2020-01-01 00:00:00'"))
        study.delete(1)
        running.record()

    midway(delete)
    ended = cli("optimize", BRIDGE)
    assert ended.status == 1 and "deleted while it ran" in ended.err


@pytest.mark.parametrize("words", [("cancel", 1), ("delete", 1, "--yes"), ("reclaim",), ("compare", 1, 2)])
def test_a_missing_database_is_not_made(cli, words):
    ended = cli(*words, "--db", "typo.db")
    assert ended.status == 2 and "typo.db" in ended.err and not Path("typo.db").exists()
