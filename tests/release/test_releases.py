"""The two promises: what a release stored opens whole, and what it offered keeps working."""

import contextlib
import json
import lzma
import sqlite3
from pathlib import Path

import pytest
from sqlalchemy import inspect

import study
from study.store.database import Store
from study.studies import VERBS
from tests.processes import query
from tests.release.make import CAMPAIGNS, FOLDER

RELEASES = sorted(Path(__file__).parent.glob("*.db.xz"))


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def released(request, tmp_path):
    """Unpacked as study.db, with every table and view as the release itself left them."""
    (tmp_path / "study.db").write_bytes(lzma.decompress(request.param.read_bytes()))
    contents = {}
    with contextlib.closing(sqlite3.connect(tmp_path / "study.db")) as connection:
        names = "SELECT name FROM sqlite_master WHERE type IN ('table', 'view') AND name != 'study_version'"
        for (name,) in connection.execute(names).fetchall():
            cursor = connection.execute(f"SELECT * FROM {name}")
            contents[name] = [column[0] for column in cursor.description], cursor.fetchall()
    return contents


def stored_results(released):
    columns, rows = released["campaigns"]
    return {row[columns.index("id")]: json.loads(row[columns.index("result")]) for row in rows}


def test_the_next_release_will_keep_every_kind_of_campaign(tmp_path):
    (tmp_path / "latest.db").write_bytes(lzma.decompress(RELEASES[-1].read_bytes()))
    kept = set(study.list_campaigns(db=tmp_path / "latest.db")["kind"])
    for verb, name, options in CAMPAIGNS:
        if verb.__name__ not in kept:
            kept.add(verb(FOLDER / f"{name}.toml", db=tmp_path / "next.db", jobs=1, **options).kind)
    assert kept == {verb.__name__ for verb, _, _ in CAMPAIGNS} == set(VERBS)


def test_every_row_is_still_there_under_its_sql_names(released, cli, postgres):
    def select(name, database):
        return query(database, "SELECT " + ", ".join(f'"{c}"' for c in released[name][0]) + f" FROM {name}")

    assert cli("db", "copy", "study.db", postgres).status == 0
    with Store(postgres) as store:
        views = inspect(store.engine).get_view_names()
    for name, (_, rows) in released.items():
        assert sorted(select(name, "study.db"), key=repr) == sorted(rows, key=repr), name
        served = select(name, postgres)
        assert len(served) == (0 if name == "deleted_campaigns" else len(rows)), name  # ids are not shared
        if name in views:
            assert {rounded(row) for row in served} == {rounded(row) for row in rows}, name


def rounded(row):
    """The two engines may read a number's last digit differently."""
    return tuple(float(f"{value:.13g}") if isinstance(value, float) else value for value in row)


def test_every_campaign_is_shown_reported_and_exported(released, cli):
    for number, result in stored_results(released).items():
        assert cli("show", number, "--json").json["result"] == {"campaign": number, **result}
        assert cli("export", number, "--out", "tables.xlsx").status == 0
        assert cli("report", number).status == 0
        assert result["name"] in Path("report.html").read_text(encoding="utf-8")
        loaded = study.load(number)
        assert loaded.kind == result["kind"] and len(next(iter(loaded.tables.values()))) > 0


def assert_has_the_keys_of(new, old, where):
    if isinstance(old, dict) and isinstance(new, dict):
        assert old.keys() <= new.keys(), where
        for key in old.keys() - {"left_out", "on_bounds"}:  # these are keyed by what was found
            assert_has_the_keys_of(new[key], old[key], f"{where}.{key}")
    elif isinstance(old, list) and old and new:
        assert_has_the_keys_of(new[0], old[0], f"{where}[0]")


def test_every_study_runs_again_and_gives_the_same_json_keys(released, cli):
    for number, result in stored_results(released).items():
        again = cli("resume", number, "--json").json
        assert_has_the_keys_of(again, result, result["kind"])
        assert again.get("total_cost", 0) == pytest.approx(result.get("total_cost", 0), rel=2e-3)


def test_a_campaign_that_a_release_left_unfinished_goes_on_under_its_id(released, cli):
    number = next(n for n, result in stored_results(released).items() if result["kind"] == "sweep")
    with contextlib.closing(sqlite3.connect("study.db", isolation_level=None)) as connection:
        connection.execute("UPDATE campaigns SET state = 'interrupted', result = NULL WHERE id = ?", [number])
    assert cli("resume", number, "--json").json["campaign"] == number
    assert [each["state"] for each in cli("list", "--json").json] == ["done"] * len(stored_results(released))
