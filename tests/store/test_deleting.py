"""`study delete` and `study reclaim` remove what they should, and nothing that any other campaign uses."""

import io
import json
import lzma
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from sqlalchemy import delete, inspect, select

import study
from study.base.errors import Interruption
from study.campaigns.evaluator import Evaluator
from study.store import reclaiming
from study.store.campaigns import Submission, begin_campaign, load_campaign, update_campaign
from study.store.database import Store
from study.store.references import keys_in
from study.store.tables import metadata
from study.store.tables.analyses import Analysis, Model
from study.store.tables.uses import CampaignUse
from study.store.uses import lock_uses
from study.studies import dispatch
from tests.processes import analyses_in, findings, query, wait_for
from tests.support import ONE_DESIGN

RELEASE = Path(__file__).parents[1] / "release"
BRIDGE = RELEASE / "bridge.toml"
ANALYSES = "SELECT key, peaks FROM analyses"
OTHER_WAVE = {"motions.records": [{"file": "type2-ground2-2", "end": 6}]}


@pytest.fixture(autouse=True)
def small_pages(monkeypatch, cli):
    monkeypatch.setattr(reclaiming, "_PAGE", 20)


def optimize(**arguments):
    return study.optimize(BRIDGE, method="paper", **arguments)  # the shortest search


def unpack_release(path="study.db"):
    Path(path).write_bytes(lzma.decompress((RELEASE / "0.1.0.db.xz").read_bytes()))


def as_seen(database, number, report=False):
    """Its result, its exports, the analyses that it names, and perhaps its report."""
    with Store(database, create=False) as store:
        saved = load_campaign(store, number)
        sheets = [
            (sheet.name, list(map(list, sheet.rows))) for sheet in dispatch.campaign_sheets(saved, store)
        ]
        text = json.dumps(saved.result)
        named = keys_in(text) & {key for (key,) in store.rows(select(Analysis.key))}
    return text, sheets, named, report and study.write_report("page.html", number, db=database).read_bytes()


def counts(database, *tables):
    return [query(database, f"SELECT count(*) FROM {table}")[0][0] for table in tables]


def test_delete_and_reclaim_leave_what_the_others_alone_would_have_stored(database):
    def others(db):
        return [optimize(db=db), study.sample(BRIDGE, designs=16, db=db)]

    study.sample(BRIDGE, designs=32, db=database)  # half of its designs are the other sample's
    kept = others(database)
    study.sample(BRIDGE, designs=16, settings=OTHER_WAVE, db=database)  # the same models
    optimize(settings={"name": "twin"}, db=database)  # the same optimum
    before = [as_seen(database, each.campaign, report=True) for each in kept]
    stored = analyses_in(database)

    for number in (1, 4, 5):
        study.delete(number, db=database)
    counted = study.reclaim(db=database, dry_run=True)["analyses"]
    assert analyses_in(database) == stored
    assert study.reclaim(db=database)["analyses"] == counted and counted["removed"] > 16

    assert [as_seen(database, each.campaign, report=True) for each in kept] == before
    others("alone.db")
    tables = [name for name in metadata.tables if name not in ("records", "searches", "surrogates")]
    tables.remove("deleted_campaigns")
    assert dict(zip(tables, counts(database, *tables), strict=True)) == dict(
        zip(tables, counts("alone.db", *tables), strict=True)
    )
    assert sorted(query(database, ANALYSES)) == sorted(query("alone.db", ANALYSES))
    with Store(database) as store:
        assert not [
            each for each in inspect(store.engine).get_indexes("analyses") if "reclaim" in each["name"]
        ]


def test_what_a_deep_reclaim_removes_is_computed_again_to_the_same_bits(database):
    first = optimize(db=database)
    before, analyses = as_seen(database, 1), sorted(query(database, ANALYSES))
    assert study.reclaim(db=database)["analyses"]["removed"] == 0
    assert study.reclaim(db=database, deep=True)["analyses"]["kept"] == 1
    assert as_seen(database, 1) == before
    assert optimize(db=database).computed == 0

    study.delete(1, db=database)
    study.reclaim(db=database)
    assert counts(database, "analyses", "forces", "models", "optima", "files") == [0] * 5
    assert findings(optimize(db=database).document) == findings(first.document)
    assert set(query(database, ANALYSES)) <= set(analyses)


def test_every_kind_of_a_release_is_deleted_in_turn_and_the_rest_do_not_change(cli, database, monkeypatch):
    monkeypatch.setattr(reclaiming, "_PAGE", 2000)
    unpack_release("results.db")
    cli("db", "upgrade", "--db", "results.db")  # or each reading would upgrade a copy
    before = {number: as_seen("results.db", number) for number in range(1, 15)}
    if not database.endswith("results.db"):
        cli("db", "copy", "results.db", database)
    found = study.reclaim(db=database)
    assert found["analyses"]["removed"] == 0 and {3, 12} < set(found["kept_for"]["unlogged"])
    refused = cli("delete", 12, "--yes", "--db", database)
    assert refused.status == 2 and "read by campaign 13 (check)" in refused.err

    for numbers, deep in [((14, 5, 3), False), ((1, 7, 8), True), ((13, 12, 11, 10, 9, 6, 4, 2), False)]:
        for number in numbers:
            study.delete(number, db=database)
            del before[number]
        assert study.reclaim(db=database, deep=deep)["analyses"]["removed"] > 0
        assert {number: as_seen(database, number) for number in before} == before
        if database.endswith(".db"):
            assert query(database, "PRAGMA foreign_key_check") == []
    assert counts(database, "analyses", "optima", "files") == [0, 0, 0]


def test_a_released_database_shrinks_and_computes_again_what_it_lost(monkeypatch):
    monkeypatch.setattr(reclaiming, "_PAGE", 2000)
    unpack_release()
    size = Path("study.db").stat().st_size
    assert study.reclaim(deep=True)["analyses"]["removed"] > 2000
    assert Path("study.db").stat().st_size < 0.7 * size
    before, again = study.load(13), study.resume(13)  # a check, which names no analysis
    assert again.computed == 1 and again.document["safety"] == pytest.approx(before.document["safety"])


def test_a_run_keeps_what_it_has_found_while_the_rest_is_reclaimed(cli, small_study, database, monkeypatch):
    """Between a batch's look-up and its end, all that stored its analyses is deleted and reclaimed."""
    alone = study.sample(BRIDGE, designs=16, db=database)
    optimize(db=database)
    cli("analyze", small_study, *ONE_DESIGN, "--db", database)  # two analyses of another shape
    finish, removed = Evaluator._finish, []

    def reclaiming_first(self, *batch):
        for number in () if removed else (1, 2, 3):
            study.delete(number, db=database)
        removed.append(study.reclaim(db=database, deep=True)["analyses"]["removed"])
        return finish(self, *batch)

    with monkeypatch.context() as patched:
        patched.setattr(Evaluator, "_finish", reclaiming_first)
        beside = study.sample(BRIDGE, designs=16, settings={"name": "beside"}, db=database)
    assert sum(removed) == 2 and beside.computed == 0 and beside.designs.equals(alone.designs)
    assert counts(database, "optima") == [1]  # a run might have found it
    assert study.reclaim(db=database)["analyses"]["kept"] == 16 and counts(database, "optima") == [0]


def test_a_campaign_that_begins_after_a_page_was_chosen_keeps_it(database):
    study.sample(BRIDGE, designs=16, db=database)
    study.delete(1, db=database)
    begun = []

    def begin(*_):
        begun.append(begun or study.sample(BRIDGE, designs=16, db=database))

    with Store(database) as store:
        found = reclaiming.reclaim(store, deep=False, dry_run=False, progress=begin)
    assert begun[0].reused == 16 and found["analyses"] == {"removed": 0, "kept": 16}


def test_on_postgresql_a_campaign_waits_for_a_page_that_is_being_removed(postgres):
    waiting = "SELECT 1 FROM pg_locks WHERE locktype = 'advisory' AND NOT granted"
    waiting += " AND database = (SELECT oid FROM pg_database WHERE datname = current_database())"
    with Store(postgres) as store, ThreadPoolExecutor(1) as elsewhere:
        with store.connect(writing=True) as connection:
            lock_uses(connection, removing=True)
            run = elsewhere.submit(study.sample, BRIDGE, designs=16, db=postgres)
            wait_for(lambda: query(postgres, waiting) or run.done())
            assert not run.done()
        assert run.result().computed == 16


def test_an_unfinished_campaign_that_kept_no_log_holds_everything(cli):
    study.sample(BRIDGE, designs=16)
    study.delete(1)
    with Store("study.db") as store:
        _, key = begin_campaign(store, Submission("sweep", "old", "old.toml", {}, {}, {}), 0)
        update_campaign(store, key, {"state": "interrupted"})
        with store.connect(writing=True) as connection:
            connection.execute(delete(CampaignUse))
    said = cli("reclaim", "--deep").out
    assert "removed: 0" in said and "Unfinished campaigns" in said
    study.delete(2)
    assert "removed: 16" in cli("reclaim").out


def test_foreign_keys_hold_again_after_a_transaction_without_them():
    study.sample(BRIDGE, designs=16)
    with Store("study.db") as store:
        with store.connect(writing=True, checked=False):
            pass
        with pytest.raises(Interruption, match="FOREIGN KEY"), store.connect(writing=True) as connection:
            connection.execute(delete(Model))


def test_an_optimum_that_another_campaign_was_given_is_kept():
    key = optimize().document["key"]
    study.analyze(BRIDGE, design=1)
    study.delete(1)
    assert query("study.db", "SELECT key FROM optima") == [(key,)]
    study.delete(2)
    assert counts("study.db", "optima") == [0]


def test_ids_are_never_given_again_and_a_copy_keeps_them(cli, database):
    def sample(designs, db=database):
        return study.sample(BRIDGE, designs=designs, db=db).campaign

    assert [sample(designs) for designs in (8, 9, 10)] == [1, 2, 3]
    for number in (1, 3):
        study.delete(number, db=database)
    assert sample(10) == 4
    ended = cli("show", 3, "--db", database)
    assert ended.status == 2 and "deleted on" in ended.err

    cli("db", "copy", database, "copy.db")
    assert query("copy.db", "SELECT id FROM campaigns ORDER BY id") == [(2,), (4,)]
    assert sample(11, "copy.db") == 5
    study.delete(4, db=database)
    cli("db", "copy", "copy.db", database)
    assert list(study.list_campaigns(db=database)["id"]) == [2, 5, 6]
    study.reclaim(db=database)
    assert study.sample(BRIDGE, designs=11, db=database).computed == 0


@pytest.mark.parametrize(("typed", "status"), [("y\n", 0), ("ＹＥＳ\n", 0), ("\n", 1), ("no\n", 1), ("", 2)])
def test_it_asks_first(cli, monkeypatch, typed, status):
    study.sample(BRIDGE, designs=8)
    monkeypatch.setattr("sys.stdin", io.StringIO(typed))
    ended = cli("delete", 1, "--json")
    assert ended.status == status and "Delete campaign 1 (sample" in ended.err
    assert counts("study.db", "campaigns") == [int(status != 0)]
    assert status or ended.json["state"] == "deleted"


def test_it_never_guesses_which_campaign_is_meant(cli):
    found = optimize()
    [(key,)] = query("study.db", "SELECT key FROM campaigns")
    for handle in ("", key[:7] + "x", key[:3], "2", found.document["key"]):
        assert cli("delete", handle, "--yes").status == 2
    assert cli("delete", key[:8], "--yes").status == 0
