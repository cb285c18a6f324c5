"""The indexes that PostgreSQL needs while models are removed.

To check its foreign keys, an engine would read every analysis for each model that is removed, and a lasting
index would slow every campaign. SQLite can leave the check out. PostgreSQL gets indexes for the while, built
CONCURRENTLY so that campaigns go on writing. Such a statement waits for other programs' transactions, and
leaves an invalid index if it is stopped.
"""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf

from sqlalchemy import Connection, text
from sqlalchemy.exc import DBAPIError

from study.base.errors import Interruption
from study.store import waiting
from study.store.database import Store, unbroken
from study.store.references import columns_to
from study.store.tables.analyses import Model

_LOCK = 0x494E_4458  # "INDX"
_COLUMNS = {f"reclaiming_{c.table.name}_{c.name}": c for c in columns_to(Model.__tablename__)}
_EXISTING = text(
    "SELECT name FROM unnest(CAST(:names AS text[])) AS name WHERE to_regclass(name) IS NOT NULL"
)
# Those of other clients that have a snapshot, or have used one of the tables.
_TRANSACTIONS = text("""
    SELECT DISTINCT virtualtransaction FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE datname = current_database() AND pid <> pg_backend_pid() AND usesysid IS NOT NULL
    AND (backend_xmin IS NOT NULL OR relation = ANY(CAST(CAST(:tables AS text[]) AS regclass[])))
""")
_PAUSE = 0.1  # s
_log = logging.getLogger(__name__)


@contextmanager
def model_indexes(store: Store, *, needed: bool) -> Iterator[bool]:
    """Yields whether models can be removed. Indexes that an earlier run left are always dropped."""
    if store.location.file or not (needed or _existing(store)):
        yield needed
        return
    with _only_run(store):
        try:
            _wait_for_open_transactions(store)  # here, Ctrl-C leaves nothing behind
            is_building = _drop(store) and needed
            yield is_building and _create(store)
            if is_building:
                _drop(store)
        except BaseException:
            with waiting.briefly():
                _drop(store)
            raise


@contextmanager
def _outside_transactions(store: Store) -> Iterator[Connection]:
    """The connection is not used again, so its settings and locks end with it."""
    with unbroken():
        connection = store.engine.connect().execution_options(isolation_level="AUTOCOMMIT")
    try:
        yield connection
    finally:
        with unbroken():
            connection.invalidate()
            connection.close()


@contextmanager
def _only_run(store: Store) -> Iterator[None]:
    """Or two runs would drop each other's indexes. Waiting on the server would hold up the other's build."""
    try:
        with _outside_transactions(store) as connection:
            for _ in waiting.attempts(store.location, inf):
                with unbroken():
                    if connection.scalar(text(f"SELECT pg_try_advisory_lock({_LOCK})")):
                        break
                time.sleep(_PAUSE)
            yield
    except DBAPIError as error:
        raise Interruption(f"the database {store.location} failed: {store.location.cause(error)}") from None


def _wait_for_open_transactions(store: Store) -> None:
    query = _TRANSACTIONS.bindparams(tables=[column.table.name for column in _COLUMNS.values()])
    still_open = set(store.rows(query))
    for _ in waiting.attempts(store.location, inf):
        still_open &= set(store.rows(query))
        if not still_open:
            return
        time.sleep(_PAUSE)


def _existing(store: Store) -> list[str]:
    return [name for (name,) in store.rows(_EXISTING.bindparams(names=list(_COLUMNS)))]


def _run(store: Store, statements: list[str]) -> str | None:
    """Returns why it failed, if it did."""
    try:
        with _outside_transactions(store) as connection, unbroken():
            if waiting.patience.get() == waiting.BRIEF:
                connection.exec_driver_sql(f"SET lock_timeout = '{waiting.BRIEF:g}s'")
            for statement in statements:
                connection.exec_driver_sql(statement)
    except DBAPIError as error:
        return store.location.cause(error)
    return None


def _create(store: Store) -> bool:
    statements = [
        f"CREATE INDEX CONCURRENTLY {name} ON {column.table.name} ({column.name})"
        for name, column in _COLUMNS.items()
    ]
    if cause := _run(store, statements):
        _log.warning("Unused models may be left, for lack of an index: %s", cause)
    return cause is None


def _drop(store: Store) -> bool:
    if cause := _run(store, [f"DROP INDEX CONCURRENTLY IF EXISTS {name}" for name in _COLUMNS]):
        _log.warning(
            "A temporary index could not be dropped (%s). It changes no result, but slows campaigns; "
            "run `study reclaim` again to drop it.",
            cause,
        )
    return cause is None
