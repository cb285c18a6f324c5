import contextlib
import signal
import sqlite3
import sys

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import event, text

from study.base.errors import InputError, Interruption
from study.store.database import Store
from study.store.engines import make_engine
from study.store.location import locate
from study.store.tables import metadata
from study.store.tables.campaigns import Cell, File
from study.store.upgrade import VERSION_TABLE, known_versions, upgrade
from tests.processes import free_port, query


def test_the_migrations_make_the_models(database):
    with Store(database) as store, store.connect() as connection:
        options = {"version_table": VERSION_TABLE, "compare_type": True}
        assert compare_metadata(MigrationContext.configure(connection, opts=options), metadata) == []


def test_an_older_database_is_upgraded_on_opening_and_keeps_its_rows(database):
    engine = make_engine(locate(database))
    upgrade(engine, locate(database), known_versions()[0])
    with engine.begin() as connection:
        connection.execute(text("INSERT INTO shapes VALUES ('k', 'bridge', '{}')"))
    engine.dispose()
    Store(database).engine.dispose()
    assert query(database, f"SELECT version_num FROM {VERSION_TABLE}") == [(known_versions()[-1],)]
    assert query(database, "SELECT kind FROM shapes") == [("bridge",)]


def test_a_newer_database_is_refused(database):
    with Store(database) as store, store.connect(writing=True) as connection:
        connection.execute(text(f"UPDATE {VERSION_TABLE} SET version_num = '9999'"))
    with pytest.raises(InputError, match="newer bridge-study"):
        Store(database)


@pytest.mark.parametrize("count", [3, 200])
def test_a_key_that_is_there_is_left_alone(database, count):
    with Store(database) as store:
        store.add([(File, [{"key": "0", "content": b"first"}])])
        store.add([(File, [{"key": str(n), "content": b"\0later"} for n in range(count)])])
    stored = dict(query(database, "SELECT key, content FROM files"))
    assert (len(stored), stored["0"], stored["1"]) == (count, b"first", b"\0later")


def test_a_batch_is_stored_whole_or_not_at_all(database):
    orphan = {"campaign_key": "none", "cell": 1, "optimum_key": "none"}
    with Store(database) as store, pytest.raises(Interruption):
        store.add([(File, [{"key": "0", "content": b""}]), (Cell, [orphan])])
    assert query(database, "SELECT key FROM files") == []


def test_an_unreachable_server_is_named_without_its_password(cli, small_study):
    url = f"postgresql://me:s3cr%25et@127.0.0.1:{free_port()}/results"
    ended = cli("optimize", small_study, "--db", url)
    assert ended.status == 2 and "cannot open postgresql://me@127.0.0.1" in ended.err
    assert "s3cr" not in ended.err + ended.out


def test_a_percent_sign_in_a_path_or_a_password_is_harmless(tmp_path, postgres):
    for database in (tmp_path / "100% 橋?.db", postgres.replace("postgres@", "postgres:50%25@")):
        Store(database).engine.dispose()
        assert query(database, "SELECT count(*) FROM analyses") == [(0,)]
    assert (tmp_path / "100% 橋?.db").exists()


def test_a_missing_driver_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    with pytest.raises(InputError, match=r"bridge-study\[postgres\]"):
        locate("postgresql://127.0.0.1/results")


def test_ctrl_c_within_a_write_leaves_sqlite_unlocked(tmp_path, ctrl_c_raises):
    file = tmp_path / "study.db"
    with Store(file) as store:

        @event.listens_for(store.engine, "do_executemany")
        def interrupted(cursor, statement, parameters, _context):
            cursor.executemany(statement, parameters)
            signal.raise_signal(signal.SIGINT)
            return True

        with pytest.raises(KeyboardInterrupt) as _holds_the_cursor:
            store.add([(File, [{"key": key, "content": b""} for key in "ab"])])
        with contextlib.closing(sqlite3.connect(file, timeout=0)) as other:
            other.execute("BEGIN IMMEDIATE")
            assert other.execute("SELECT key FROM files ORDER BY key").fetchall() == [("a",), ("b",)]
