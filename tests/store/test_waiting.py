"""Locks and Ctrl-C. A lock here is never given up, so a test that does not obey would fail or hang."""

import logging
import os
import random
import signal
import sqlite3
from contextlib import closing, contextmanager
from pathlib import Path
from unittest.mock import patch

import psycopg
import pytest
from sqlalchemy import select, text
from sqlalchemy.exc import DBAPIError

import study
from study.store import waiting
from study.store.database import Store
from study.store.reclaiming import reclaim
from study.store.tables.campaigns import File
from study.store.upgrade import _LOCK
from tests.processes import query

pytestmark = pytest.mark.usefixtures("ctrl_c_raises")
BRIDGE = Path(__file__).parents[1] / "release" / "bridge.toml"
TEMPORARY_INDEXES = "SELECT relname FROM pg_class WHERE starts_with(relname, 'reclaiming_')"
ROW = [(File, [{"key": "0", "content": b""}])]


def ctrl_c():
    os.kill(os.getpid(), signal.SIGINT)


@contextmanager
def once_it_says_that_it_waits(action):
    said, logger = [], logging.getLogger("study.store.waiting")

    def hear(record):
        said.append(record.getMessage())
        action()

    logger.addFilter(hear)
    try:
        with patch.object(waiting, "BRIEF", 0.3):
            yield
    finally:
        logger.removeFilter(hear)
    assert len(said) == 1 and said[0].startswith("waiting for")


def interrupt(after, action):
    before = signal.signal(signal.SIGALRM, lambda *_: signal.raise_signal(signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        signal.setitimer(signal.ITIMER_REAL, after)
        while True:
            action()
    signal.signal(signal.SIGALRM, before)


def test_a_writer_says_that_it_waits_and_then_goes_on_or_obeys(tmp_path):
    with Store(tmp_path / "a.db") as store, closing(sqlite3.connect(tmp_path / "a.db")) as other:
        other.execute("BEGIN IMMEDIATE")
        with once_it_says_that_it_waits(ctrl_c), pytest.raises(KeyboardInterrupt) as stop:
            store.add(ROW)
        assert not isinstance(stop.value.__context__, DBAPIError)  # as when patience has run out
        with once_it_says_that_it_waits(other.rollback):
            store.add(ROW)
    assert query(tmp_path / "a.db", "SELECT key FROM files") == [("0",)]


@pytest.mark.parametrize("create", [True, False])
def test_opening_a_locked_file(tmp_path, create):
    with closing(sqlite3.connect(tmp_path / "a.db")) as other:
        other.execute("BEGIN EXCLUSIVE")
        with once_it_says_that_it_waits(ctrl_c), pytest.raises(KeyboardInterrupt):
            Store(tmp_path / "a.db", create=create)


def test_the_server_s_lock_on_upgrades(postgres):
    with psycopg.connect(postgres) as other:
        other.execute(f"SELECT pg_advisory_xact_lock({_LOCK})")
        with once_it_says_that_it_waits(ctrl_c), pytest.raises(KeyboardInterrupt):
            Store(postgres)
        with once_it_says_that_it_waits(other.rollback), Store(postgres) as store:
            store.add(ROW)


def test_a_statement_that_waits_on_the_server(postgres):
    with Store(postgres) as store, transaction_left_open(postgres) as other:
        other.execute("LOCK TABLE files")
        with once_it_says_that_it_waits(ctrl_c), pytest.raises(KeyboardInterrupt):
            store.add(ROW)
        assert store.rows(text("SELECT 1")) == [(1,)]


@pytest.fixture
def unused_models(postgres):
    study.sample(BRIDGE, designs=4, db=postgres, jobs=1)
    study.delete(1, db=postgres)
    return postgres


@contextmanager
def transaction_left_open(database):
    """The server ends it in time, so that a wait in silence fails the test and does not hang it."""
    with closing(psycopg.connect(database)) as other:
        other.execute("SET idle_in_transaction_session_timeout = '10s'")
        yield other


def test_reclaim_says_that_it_waits_for_a_reader_and_ctrl_c_leaves_no_index(unused_models):
    with transaction_left_open(unused_models) as reader:
        reader.execute("SELECT count(*) FROM analyses")
        with once_it_says_that_it_waits(ctrl_c), pytest.raises(KeyboardInterrupt):
            study.reclaim(db=unused_models)
        assert query(unused_models, TEMPORARY_INDEXES) == []
    assert study.reclaim(db=unused_models)["models"] == {"removed": 4}


def test_an_index_that_ctrl_c_must_leave_is_named_and_the_next_reclaim_drops_it(unused_models, caplog):
    with Store(unused_models) as store, transaction_left_open(unused_models) as reader:

        def begin_reading(*_):
            if query(unused_models, TEMPORARY_INDEXES):
                reader.execute("SELECT count(*) FROM analyses")

        with once_it_says_that_it_waits(ctrl_c), pytest.raises(KeyboardInterrupt):
            reclaim(store, deep=False, dry_run=False, progress=begin_reading)
        assert query(unused_models, TEMPORARY_INDEXES) and "`study reclaim` again" in caplog.text
    assert study.reclaim(db=unused_models)["models"] == {"removed": 0}
    assert query(unused_models, TEMPORARY_INDEXES) == []


def test_a_query_without_end(database):
    endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT 1 FROM n) SELECT count(*) FROM n"
    sql = study.sql
    with Store(database):
        interrupt(0.5, lambda: sql(endless, db=database))


def test_ctrl_c_at_any_moment_is_only_ctrl_c(database, caplog):
    delays = random.Random(0)
    with Store(database) as store:
        for _ in range(100):
            interrupt(delays.uniform(0.001, 0.01), lambda: (store.add(ROW), store.rows(select(File.key))))
    assert not caplog.records


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")  # it may land in a finaliser
def test_ctrl_c_within_a_migration_leaves_it_whole_or_undone(database):
    for after in (0.01, 0.05, 0.1, 0.2, 0.4):
        interrupt(after, lambda: Store(database).__exit__())
    with Store(database) as store:
        store.add(ROW)
