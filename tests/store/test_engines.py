"""What differs between builds of SQLite, and between settings of a PostgreSQL server."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psycopg
import pytest
from sqlalchemy import select, text

import study
from study.base.errors import InputError
from study.store.campaigns import Submission, begin_campaign, kept_files
from study.store.database import Store, add_rows
from study.store.tables.campaigns import File
from tests.processes import query, wait_for

BRIDGE = Path(__file__).parents[1] / "release" / "bridge.toml"
BLOCKED = "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"


@pytest.fixture
def old_sqlite(monkeypatch):
    """Before version 3.32, a statement could have 999 variables."""
    connect = sqlite3.connect

    def limited(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.setlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER, 999)
        return connection

    monkeypatch.setattr(sqlite3, "connect", limited)


def test_a_sample_is_stored_found_and_reclaimed_with_999_variables(old_sqlite, cli):
    assert study.sample(BRIDGE, designs=1100).computed == 1100
    assert study.sample(BRIDGE, designs=1100).reused == 1100
    study.delete(1)
    found = study.reclaim()
    assert found["analyses"] == {"removed": 1100, "kept": 0} and found["models"] == {"removed": 1100}


def test_a_list_of_any_length_and_any_text_can_be_looked_up(old_sqlite, tmp_path):
    odd = ["it's", "'); --", "?", ":a", "%s", "%(path_1)s", "a\\", "橋\n"]
    files = {path: path.encode() for path in [*odd, *map(str, range(1000))]}
    with Store(tmp_path / "a.db") as store:
        begin_campaign(store, Submission("sweep", "many", "many.toml", {}, files, {}), 0)
        assert store.rows(select(File.key).where(File.key.in_([]))) == []
    assert kept_files(tmp_path / "a.db", list(files)) == files


def test_a_sqlite_that_is_too_old_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 22, 0))
    with pytest.raises(InputError, match=r"SQLite 3\.22\.0.*3\.24"):
        Store(tmp_path / "a.db")


def set_defaults(url, **settings):
    with psycopg.connect(url, autocommit=True) as connection:
        for name, value in settings.items():
            connection.execute(f"ALTER DATABASE {connection.info.dbname} SET {name} = '{value}'")


def test_two_writers_add_the_same_row_whatever_the_default_isolation(postgres):
    set_defaults(postgres, default_transaction_isolation="serializable")
    rows = [{"key": "0", "content": b""}]
    with Store(postgres) as first, Store(postgres, joining=True) as second, ThreadPoolExecutor(1) as aside:
        with first.connect(writing=True) as connection:
            add_rows(connection, File, rows)
            overlapping = aside.submit(second.add, [(File, rows)])
            wait_for(lambda: query(postgres, BLOCKED))
        overlapping.result()
        with first.snapshot() as connection:
            assert connection.scalar(text("SHOW transaction_isolation")) == "repeatable read"
        assert first.rows(text("SHOW transaction_isolation")) == [("read committed",)]


def test_numbers_and_dates_are_read_whole_whatever_the_default_formats(postgres):
    set_defaults(postgres, extra_float_digits=0, DateStyle="German")
    found = study.sql("SELECT 0.1::float8 + 0.2::float8 AS n, to_timestamp(86400 * 40) AS day", db=postgres)
    assert found["n"][0] == 0.1 + 0.2 and found["day"][0].startswith("1970-02")
