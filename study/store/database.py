"""An open database, SQLite or PostgreSQL."""

import sqlite3
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from operator import itemgetter
from pathlib import Path
from typing import Any, Self, cast

from sqlalchemy import Connection, Executable, Integer, Row, String, Table
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import DBAPIError

from study.base.errors import InputError, Interruption
from study.base.interrupts import interrupts_held
from study.store.location import locate, make_engine
from study.store.tables.base import Base
from study.store.upgrade import known_versions, stored_version, upgrade

Rows = Sequence[Mapping[str, Any]]
# Rows to add, by table, parents before children.
Additions = Iterable[tuple[type[Base] | Table, Rows]]


class Store:
    """Opening makes the database if `create` is set, and upgrades an older one."""

    def __init__(self, database: str | Path, *, create: bool = True) -> None:
        self.location = locate(database)
        file = self.location.file
        if file and file.is_dir():
            raise InputError(f"{file} is a folder, not a database")
        if file and not file.parent.is_dir():
            raise InputError(f"{file}: there is no folder {file.parent}")
        if file and not create and not file.exists():
            raise InputError(f"there is no database at {file}; give --db, or run a study first")
        # SQLite takes a file of one byte for an empty database, and would overwrite it.
        if file and file.exists() and file.stat().st_size == 1:
            raise InputError(f"{file} is not a database")
        self.engine = make_engine(self.location)
        self._writer = self.engine.execution_options(writing=True)
        try:
            self._bring_up_to_date()
        except BaseException as error:
            self.engine.dispose()
            if isinstance(error, DBAPIError):
                raise InputError(f"cannot open {self.location}: {self.location.cause(error)}") from None
            raise

    def _bring_up_to_date(self) -> None:
        with self.engine.connect() as connection:
            if stored_version(connection, self.location) == known_versions()[-1]:
                return
            if self.location.file:
                _use_write_ahead_log(connection)
        upgrade(self.engine, self.location)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.engine.dispose()

    @contextmanager
    def connect(self, *, writing: bool = False) -> Iterator[Connection]:
        """One transaction, committed at the end."""
        # Ctrl-C within a statement can leave SQLite's lock held, and our next write would wait for it.
        whole = interrupts_held() if writing and self.location.file else nullcontext()
        try:
            with whole, (self._writer if writing else self.engine).begin() as connection:
                yield connection
        except DBAPIError as error:
            raise Interruption(
                f"the database {self.location} failed: {self.location.cause(error)}"
            ) from error

    @contextmanager
    def snapshot(self) -> Iterator[Connection]:
        """For reading many tables as they stood at one moment, while campaigns go on writing."""
        with self.connect() as connection:
            postgres = "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"
            connection.exec_driver_sql("BEGIN" if self.location.file else postgres)
            yield connection

    def rows(self, query: Executable) -> Sequence[Row]:
        with self.connect() as connection:
            return connection.execute(query).all()

    def add(self, additions: Additions) -> None:
        """Add rows in one transaction, leaving alone any whose key is there already."""
        with self.connect(writing=True) as connection:
            for table, rows in additions:
                add_rows(connection, table, rows)


def add_rows(connection: Connection, into: type[Base] | Table, rows: Rows) -> None:
    if not rows:
        return
    table = into if isinstance(into, Table) else cast(Table, into.__table__)
    # In key order, two writers cannot wait for each other's rows.
    key = [column.name for column in table.primary_key if column.name in rows[0]] or ["key"]
    ordered = sorted(rows, key=itemgetter(*key))
    if connection.dialect.name == "sqlite":
        _add_to_sqlite(connection, table, ordered)
    elif len(rows) < 50:
        connection.execute(postgresql.insert(table).on_conflict_do_nothing(), ordered)
    else:
        _add_as_arrays(connection, table, ordered)


def _add_to_sqlite(connection: Connection, table: Table, rows: Rows) -> None:
    statement, names = sqlite.insert(table).on_conflict_do_nothing(), list(rows[0])
    if len(rows) < 20 or not all(isinstance(table.c[name].type, String | Integer) for name in names):
        connection.execute(statement, rows)
        return
    # Text and whole numbers need no converting, and that is most of SQLAlchemy's time for a row.
    quote = connection.dialect.identifier_preparer.quote
    connection.exec_driver_sql(
        f"INSERT INTO {quote(table.name)} ({', '.join(map(quote, names))}) "
        f"VALUES ({', '.join('?' * len(names))}) ON CONFLICT DO NOTHING",
        [tuple(map(row.__getitem__, names)) for row in rows],
    )


def _add_as_arrays(connection: Connection, table: Table, rows: Rows) -> None:
    """One statement with an array for each column is several times as fast as one for each row."""
    quote = connection.dialect.identifier_preparer.quote
    names = list(rows[0])
    types = [table.c[name].type.compile(connection.dialect).partition(" COLLATE")[0] for name in names]
    arrays = ", ".join(f"CAST(%b AS {kind}[])" for kind in types)
    columns = [[row[name] for row in rows] for name in names]
    for kind, column in zip(types, columns, strict=True):
        if kind == "DOUBLE PRECISION":  # psycopg refuses a list that mixes 1 and 1.5
            column[:] = [value if value is None else float(value) for value in column]
    connection.exec_driver_sql(
        f"INSERT INTO {quote(table.name)} ({', '.join(map(quote, names))}) "
        f"SELECT * FROM unnest({arrays}) ON CONFLICT DO NOTHING",
        tuple(columns),
    )


def _use_write_ahead_log(connection: Connection) -> None:
    """Readers then never block the writer. SQLite does not wait for the lock that this needs, so we do."""
    for _ in range(200):
        try:
            connection.exec_driver_sql("PRAGMA journal_mode = WAL")
            return
        except DBAPIError as error:
            if getattr(error.orig, "sqlite_errorcode", None) != sqlite3.SQLITE_BUSY:
                raise
            time.sleep(0.05)
