"""A user's own SQL, which can read and nothing else."""

import logging
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import date, datetime
from decimal import Decimal
from math import isfinite
from typing import Any

from sqlalchemy import Engine

from study.base.errors import InputError
from study.base.file_names import readable
from study.store.database import NO_SUCH_NAME, UPGRADE_ADVICE, Store, unbroken

_READS = {sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ, sqlite3.SQLITE_FUNCTION, sqlite3.SQLITE_RECURSIVE}
_DESCRIBES = {"table_info", "table_xinfo", "table_list", "index_list", "index_info", "foreign_key_list"}
_READ_ONLY = "study sql runs one SELECT, and cannot change the database"
_log = logging.getLogger(__name__)


@contextmanager
def read_only(store: Store, query: str) -> Iterator[tuple[list[str], Iterator[tuple[Any, ...]]]]:
    """The names of the columns, and the rows as plain values, fetched as they are used."""
    if store.empty:
        _log.warning(f"{store.location} holds no results yet.")
    with ExitStack() as held:
        try:
            cursor = _run(store, readable(query), held)
            if cursor.description is None:
                raise InputError(f"the query gives no rows: {_READ_ONLY}")
            names = _distinct([column[0] for column in cursor.description])
            yield names, _rows(store, cursor)
        except (sqlite3.Error, store.original.dialect.loaded_dbapi.Error) as error:
            if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_INTERRUPT:
                raise KeyboardInterrupt from None
            store.require_unchanged()
            cause = store.location.cause(error)
            if store.outdated and getattr(error, "sqlstate", None) in NO_SUCH_NAME:
                cause += f" (the database {UPGRADE_ADVICE})"
            elif not query.lstrip("( \n\t").lower().startswith(("select", "with", "values", "--")):
                cause += f" ({_READ_ONLY})"
            raise InputError(f"the query failed: {cause}") from None


def _run(store: Store, query: str, held: ExitStack) -> Any:
    def on(engine: Engine) -> Any:
        with unbroken():
            connection = engine.raw_connection()
            driver: Any = connection.driver_connection
            connection.detach()  # it is restricted, so it must never go back to the pool
            held.callback(connection.invalidate)
        cursor = _sqlite_cursor(driver) if engine.dialect.name == "sqlite" else _postgresql_cursor(driver)
        return cursor.execute(query)

    if store.empty and not store.location.file:
        # The server answers if it can. Our tables, which it lacks, are read as empty ones.
        try:
            return on(store.original)
        except store.original.dialect.loaded_dbapi.Error as error:
            if getattr(error, "sqlstate", None) not in NO_SUCH_NAME:
                raise
    return on(store.engine)


def _rows(store: Store, cursor: Any) -> Iterator[tuple[Any, ...]]:
    yield from (tuple(map(_plain, row)) for row in cursor)
    store.require_unchanged()


def _sqlite_cursor(driver: sqlite3.Connection) -> sqlite3.Cursor:
    def authorise(action: int, first: str | None, *_: object) -> int:
        # SQLite asks leave to update its own schema table when it first meets json_each.
        internal = action == sqlite3.SQLITE_UPDATE and first == "sqlite_master"
        describes = action == sqlite3.SQLITE_PRAGMA and (first or "").lower() in _DESCRIBES
        return sqlite3.SQLITE_OK if action in _READS or internal or describes else sqlite3.SQLITE_DENY

    driver.execute("PRAGMA query_only = ON")
    driver.set_authorizer(authorise)
    driver.set_progress_handler(lambda: None, 100_000)  # Ctrl-C is heard there, and ends the query
    return driver.cursor()


def _postgresql_cursor(driver: Any) -> Any:
    # A server-side cursor takes one SELECT only: no second statement, no COMMIT and no COPY.
    driver.rollback()
    driver.read_only = True
    return driver.cursor(name="study_sql")


def _distinct(names: list[str]) -> list[str]:
    """As keys of a JSON object, two columns of one name would silently become one."""
    distinct: list[str] = []
    for name in names:
        candidates = (f"{name}_{n}" if n > 1 else name for n in range(1, len(names) + 2))
        distinct.append(next(candidate for candidate in candidates if candidate not in distinct))
    return distinct


def _plain(value: Any) -> Any:
    if isinstance(value, bool):  # SQLite has only 1 and 0, and a query should give the same on both
        return int(value)
    if isinstance(value, Decimal):
        value = int(value) if value.is_finite() and value.as_tuple().exponent == 0 else float(value)
    if isinstance(value, float):
        return value if isfinite(value) else None
    if isinstance(value, bytes | memoryview):
        return f"<{len(value):,} bytes>"
    if isinstance(value, datetime | date):
        return str(value)
    return value if value is None or isinstance(value, str | int) else str(value)
