"""Verbs that read make nothing and change nothing."""

import json
import lzma
import os
import shutil
import sqlite3
import subprocess
import sys
import uuid
from contextlib import closing
from pathlib import Path

import psycopg
import pytest
from sqlalchemy import MetaData, select

import study
from study.base.errors import InputError, Interruption
from study.store import files
from study.store.database import Store
from study.store.engines import make_engine
from study.store.location import locate
from study.store.tables import metadata
from study.store.tables.campaigns import File
from study.store.upgrade import VERSION_TABLE, known_versions, upgrade
from tests.conftest import unavailable
from tests.processes import query

RELEASE = Path(__file__).parents[1] / "release" / "0.1.0.db.xz"
COUNT = "SELECT count(*) AS n FROM files"
OBJECTS = "SELECT count(*) FROM pg_class"
READS = [["show", 1], ["show", "abcdef12"], ["report"], ["export", 1], ["resume", 1], ["db", "upgrade"]]


def on_server(url, statement):
    with psycopg.connect(url) as connection:
        cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else None


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def read_nothing(cli, database):
    assert cli("list", "--db", database, "--json").json == []
    counted = cli("sql", COUNT, "--db", database, "--json")
    assert counted.json == [{"n": 0}] and "holds no results" in counted.err
    for verb in READS:
        ended = cli(*verb, "--db", database)
        assert ended.status == 2 and ended.err.count("\n") == 1, verb
    assert study.list_campaigns(db=database).empty
    with pytest.raises(InputError, match="has no campaign"):
        study.load(db=database)


def test_an_empty_server_database_gets_no_object(cli, postgres):
    on_server(postgres, "CREATE TABLE contacts AS SELECT 7 AS n")
    before = on_server(postgres, OBJECTS)
    read_nothing(cli, postgres)
    assert cli("db", "copy", postgres, "copy.db").status == 0
    assert cli("sql", "SELECT n FROM contacts", "--db", postgres, "--json").json == [{"n": 7}]
    assert on_server(postgres, OBJECTS) == before


def test_an_empty_file_stays_empty(cli, tmp_path):
    (tmp_path / "empty.db").touch()
    read_nothing(cli, "empty.db")
    assert contents(tmp_path) == {"empty.db": b""}


def test_an_older_file_is_read_in_today_s_format_and_left_as_it_is(cli, tmp_path):
    engine = make_engine(locate("study.db"))
    upgrade(engine, locate("study.db"), known_versions()[0])
    with engine.begin() as connection:
        connection.execute(File.__table__.insert().values(key="0", content=b""))
    engine.dispose()
    before = contents(tmp_path)
    assert query("study.db", f"SELECT ({COUNT}), count(*) FROM pier_capacities") == [(1, 0)]
    assert contents(tmp_path) == before


@pytest.mark.parametrize("version", ["0004", "0005"])
def test_a_role_that_may_only_select_reads_an_older_server_database(cli, postgres, tmp_path, version):
    (tmp_path / "old.db").write_bytes(lzma.decompress(RELEASE.read_bytes()))
    server, old, tables = make_engine(locate(postgres)), make_engine(locate("old.db")), MetaData()
    upgrade(server, locate(postgres), version)
    tables.reflect(server, only=lambda name, _: name != VERSION_TABLE)
    with server.begin() as target, old.connect() as source:
        for table in tables.sorted_tables:
            if rows := source.execute(select(table)).mappings().all():
                target.execute(table.insert(), rows)
    server.dispose(), old.dispose()
    role, before = f"reader_{uuid.uuid4().hex}", on_server(postgres, OBJECTS)
    on_server(postgres, f"CREATE ROLE {role}; GRANT SELECT ON ALL TABLES IN SCHEMA public TO {role}")
    try:
        db = f"{postgres}?options=-c%20role%3D{role}"
        assert cli("sql", "SELECT current_user AS me", "--db", db, "--json").json == [{"me": role}]
        for campaign in cli("list", "--db", db, "--json").json[: None if version == "0005" else 1]:
            for verb in ("show", "export"):
                read = cli(verb, campaign["id"], "--db", db, "--json")
                assert read.status == 0 and read.json, (verb, campaign["kind"], read.err)
        copied = cli("db", "copy", db, "copy.db", "--json").json["tables"]
        for name in metadata.tables:
            held = query("old.db", f"SELECT count(*) FROM {name}")[0][0] if name in tables.tables else 0
            assert copied[name]["added"] == held
        if version == "0004":
            assert "study db upgrade" in cli("sql", "SELECT * FROM pier_capacities", "--db", db).err
            assert "permission denied" in cli("db", "upgrade", "--db", db).err
    finally:
        on_server(postgres, f"DROP OWNED BY {role}; DROP ROLE {role}")
    assert on_server(postgres, OBJECTS) == before
    assert cli("db", "upgrade", "--db", postgres, "--json").json == {"format": known_versions()[-1]}
    assert query(postgres, "SELECT count(*) FROM pier_capacities")


def without_the_right_to_write(folder, *arguments):
    command = [sys.executable, "-m", "study", *map(str, arguments)]
    if os.geteuid() == 0:  # still root, so that it reads a clone in any folder, but bound by a folder's mode
        bound = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
        if not shutil.which("setpriv") or subprocess.run([*bound, "true"], capture_output=True).returncode:
            unavailable("root cannot give up its right to write everywhere")
        command = [*bound, *command]
    folder.chmod(0o555)
    try:
        return subprocess.run(command, capture_output=True, text=True)
    finally:
        folder.chmod(0o755)


def test_a_read_only_folder_gives_the_latest_rows(tmp_path):
    def count(folder):
        before = sorted(folder.iterdir())
        ended = without_the_right_to_write(folder, "sql", COUNT, "--json", "--db", folder / "a.db")
        assert ended.returncode == 0 and sorted(folder.iterdir()) == before, ended.stderr
        return json.loads(ended.stdout)[0]["n"]

    live, copied = tmp_path / "live", tmp_path / "copied"
    live.mkdir()
    (live / "a.db").write_bytes(lzma.decompress(RELEASE.read_bytes()))
    released = count(live)
    with Store(live / "a.db") as store:
        store.add([(File, [{"key": "only in the log", "content": b""}])])
        assert count(live) == released + 1
        shutil.copytree(live, copied, ignore=shutil.ignore_patterns("*-shm"))
    assert count(copied) == count(live) == released + 1 > 1
    refused = without_the_right_to_write(live, "db", "upgrade", "--db", live / "a.db")
    assert refused.returncode == 2 and "read-only" in refused.stderr


def test_a_write_behind_a_reader_that_holds_no_lock_is_noticed(tmp_path, monkeypatch):
    file = tmp_path / "a.db"
    Store(file).__exit__()
    monkeypatch.setattr(files, "_writable", lambda _: False)
    with Store(file, create=False) as store:
        assert store.rows(select(File.key)) == []
        with closing(sqlite3.connect(file)) as writer, writer:
            writer.execute("INSERT INTO files VALUES ('0', zeroblob(100000))")
        with pytest.raises(Interruption, match="while it was being read"):
            store.rows(select(File.key))


def test_a_vacuumed_copy_returns_to_the_log_when_written_and_not_when_read(tmp_path):
    def mode():
        with closing(sqlite3.connect(tmp_path / "copy.db")) as connection:
            return connection.execute("PRAGMA journal_mode").fetchone()[0]

    with Store(tmp_path / "a.db") as store, store.connect() as connection:
        connection.exec_driver_sql("VACUUM INTO ?", (str(tmp_path / "copy.db"),))
    assert query(tmp_path / "copy.db", COUNT) == [(0,)] and mode() == "delete"
    with Store(tmp_path / "copy.db"):
        assert mode() == "wal"
