"""A user's own SQL, which can read and nothing else."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import date, datetime
from decimal import Decimal
from math import isfinite
from typing import Any

from study.base.errors import InputError
from study.store.database import Store

_READS = {sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ, sqlite3.SQLITE_FUNCTION, sqlite3.SQLITE_RECURSIVE}
_DESCRIBES = {"table_info", "table_xinfo", "table_list", "index_list", "index_info", "foreign_key_list"}
_READ_ONLY = "study sql runs one SELECT, and cannot change the database"


@contextmanager
def read_only(store: Store, query: str) -> Iterator[tuple[list[str], Iterator[tuple[Any, ...]]]]:
    """The names of the columns, and the rows as plain values, fetched as they are used."""
    connection = store.engine.raw_connection()
    driver: Any = connection.driver_connection
    connection.detach()  # it is made read-only, so it must never go back to the pool
    with closing(driver):
        try:
            cursor = _sqlite_cursor(driver) if store.location.file else _postgresql_cursor(driver)
            cursor.execute(query)
            if cursor.description is None:
                raise InputError(f"the query gives no rows: {_READ_ONLY}")
            names = _distinct([column[0] for column in cursor.description])
            yield names, (tuple(map(_plain, row)) for row in cursor)
        except store.engine.dialect.loaded_dbapi.Error as error:
            cause = store.location.cause(error)
            writes = not query.lstrip("( \n\t").lower().startswith(("select", "with", "values", "--"))
            raise InputError(f"the query failed: {cause}" + (f" ({_READ_ONLY})" if writes else "")) from None


def _sqlite_cursor(driver: sqlite3.Connection) -> sqlite3.Cursor:
    def authorise(action: int, first: str | None, *_: object) -> int:
        # SQLite asks leave to update its own schema table when it first meets json_each.
        internal = action == sqlite3.SQLITE_UPDATE and first == "sqlite_master"
        describes = action == sqlite3.SQLITE_PRAGMA and (first or "").lower() in _DESCRIBES
        return sqlite3.SQLITE_OK if action in _READS or internal or describes else sqlite3.SQLITE_DENY

    driver.execute("PRAGMA query_only = ON")
    driver.set_authorizer(authorise)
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
