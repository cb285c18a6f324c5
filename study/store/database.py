"""An open database, SQLite or PostgreSQL."""

import logging
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from itertools import chain
from operator import itemgetter
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self, TypeVar

from sqlalchemy import Column, Connection, Engine, Executable, Integer, Row, String, Table, inspect
from sqlalchemy.dialects import sqlite
from sqlalchemy.exc import DBAPIError

from study.base.errors import InputError, Interruption
from study.base.interrupts import interrupts_held
from study.store import files, waiting
from study.store.engines import make_engine
from study.store.location import Location, locate
from study.store.tables.base import Base
from study.store.upgrade import known_versions, stored_version, upgrade

Rows = Sequence[Mapping[str, Any]]
# Rows to add, by table, parents before children.
Additions = Iterable[tuple[type[Base] | Table, Rows]]
UPGRADE_ADVICE = "is of an older format; `study db upgrade` brings it up to date"
NO_SUCH_NAME = ("42P01", "42703")  # PostgreSQL's codes for a missing table and column
_log = logging.getLogger(__name__)
Result = TypeVar("Result")


class _Lost(Interruption):
    """The server has gone, or does not answer."""


def unbroken() -> AbstractContextManager[None]:
    """SQLAlchemy cannot be interrupted just anywhere. What takes longer than this is waiting, and can."""
    return interrupts_held(at_most=0.3)


class Store:
    """With `create`, opening makes the database or upgrades it. Without, it is only read, and never changed.

    An empty database, or an older SQLite file, is then read through an upgraded temporary copy. An older
    PostgreSQL database is read as it stands, which serves because migrations only add.
    """

    def __init__(
        self, database: str | Path | Location, *, create: bool = True, joining: bool = False
    ) -> None:
        """A worker is `joining`: it writes to a database that its campaign has open, and never makes one."""
        self.location = database if isinstance(database, Location) else locate(database)
        self.empty = self.outdated = False
        self._stamp: tuple[int, ...] | None = None  # of a file that is read without a lock
        self._held = ExitStack()
        try:
            with unbroken():
                if joining:
                    self.engine = self.original = make_engine(self.location, joining=True)
                    self._held.callback(self.engine.dispose)
                else:
                    if self.location.file:
                        files.require_usable(self.location.file, writing=create)
                    self.engine = self._open_to_write() if create else self._open_to_read()
                self._writer = self.engine.execution_options(writing=True)
        except BaseException as error:
            self.__exit__()
            if isinstance(error, DBAPIError | sqlite3.Error | OSError | UnicodeError):
                raise InputError(f"cannot open {self.location}: {self.location.cause(error)}") from None
            raise

    def _engine(self, location: Location, reading: str = "") -> Engine:
        engine = make_engine(location, reading)
        self._held.callback(engine.dispose)
        return engine

    def _temporary_file(self) -> Path:
        return Path(self._held.enter_context(TemporaryDirectory(prefix="study-"))) / "copy.db"

    def _open_to_write(self) -> Engine:
        engine = self.original = self._engine(self.location)
        with engine.connect() as connection:
            version = stored_version(connection, self.location)
            if self.location.file:  # readers then never block the writer; a copy may have lost the setting
                connection.exec_driver_sql("PRAGMA journal_mode = WAL")
        if version != known_versions()[-1]:
            upgrade(engine, self.location)
        return engine

    def _open_to_read(self) -> Engine:
        source, mode = self.location, "mode=rw"
        if file := source.file:
            stamp, needed = files.stamp(file), files.reading_mode(file)
            self._stamp = stamp if needed in (None, "immutable=1") else None
            if needed is None:
                files.copy_with_log(file, copy := self._temporary_file())
                source = Location(copy)
            mode = needed or mode
        engine = self.original = self._engine(source, mode)
        with engine.connect() as connection:
            version = stored_version(connection, self.location)
            self.empty = version is None
            self.outdated = not file and version not in (None, known_versions()[-1])
            if self.outdated or version == known_versions()[-1]:
                return engine
            copy = self._temporary_file()
            if version:
                driver: Any = connection.connection.driver_connection
                with closing(sqlite3.connect(copy)) as target:
                    driver.backup(target, progress=lambda *_: None)  # Ctrl-C is heard in the callback
        self.require_unchanged()
        self._stamp = None
        upgrade(self._engine(Location(copy)), Location(copy))
        if version and copy.stat().st_size > 100e6:
            _log.info(f"Reading a temporary copy, since {self.location} {UPGRADE_ADVICE}.")
        return self._engine(Location(copy), "mode=rw")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with unbroken():
            self._held.close()

    def require_unchanged(self) -> None:
        if self._stamp and self.location.file and self._stamp != files.stamp(self.location.file):
            raise Interruption(f"{self.location} was written to while it was being read; try again")

    def columns(self, table: Table) -> list[Column[Any]]:
        """Those that the database has: of an outdated one, perhaps none."""
        if not self.outdated:
            return list(table.c)
        with self.connect() as connection:
            found = inspect(connection).get_multi_columns(filter_names=[table.name]).values()
        return [table.c[each["name"]] for columns in found for each in columns if each["name"] in table.c]

    @contextmanager
    def connect(self, *, writing: bool = False, checked: bool = True) -> Iterator[Connection]:
        """One transaction, committed at the end. Unless it is `checked`, SQLite ignores foreign keys."""
        engine, connected = self._writer if writing else self.engine, False
        try:
            with (
                unbroken(),
                (engine if checked else engine.execution_options(unchecked=True)).begin() as connection,
            ):
                connected = True
                if waiting.patience.get() == waiting.BRIEF and connection.dialect.name != "sqlite":
                    connection.exec_driver_sql(f"SET LOCAL lock_timeout = '{waiting.BRIEF:g}s'")
                yield connection
        except DBAPIError as error:
            self.require_unchanged()
            if self.outdated and getattr(error.orig, "sqlstate", None) in NO_SUCH_NAME:
                raise InputError(f"{self.location} {UPGRADE_ADVICE}") from None
            cause = self.location.cause(error)
            lost = not self.location.file and (error.connection_invalidated or not connected)
            raise (_Lost if lost else Interruption)(f"the database {self.location} failed: {cause}") from None
        self.require_unchanged()

    @contextmanager
    def snapshot(self) -> Iterator[Connection]:
        """For reading many tables as they stood at one moment, while campaigns go on writing."""
        with self.connect() as connection:
            postgres = "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"
            connection.exec_driver_sql("BEGIN" if connection.dialect.name == "sqlite" else postgres)
            yield connection

    def rows(self, query: Executable) -> Sequence[Row]:
        return self.transact(lambda connection: connection.execute(query).all())

    def add(self, additions: Additions) -> None:
        """Add rows in one transaction, leaving alone any whose key is there already."""
        each = list(additions)
        self.transact(lambda connection: [add_rows(connection, *own) for own in each], writing=True)

    def transact(self, work: Callable[[Connection], Result], *, writing: bool = False) -> Result:
        """One transaction that is safe to repeat, and so outlasts a restart of the server."""
        for _ in chain([None], waiting.for_server(self.location)):
            try:
                with self.connect(writing=writing) as connection:
                    return work(connection)
            except _Lost as error:
                lost = error
        raise Interruption(*lost.args) from None


def table_of(declared: type[Base] | Table) -> Table:
    return declared if isinstance(declared, Table) else declared.__table__


def add_rows(connection: Connection, into: type[Base] | Table, rows: Rows) -> int:
    """Returns how many were new."""
    if not rows:
        return 0
    table = table_of(into)
    # In key order, two writers cannot wait for each other's rows.
    key = [column.name for column in table.primary_key if column.name in rows[0]] or ["key"]
    ordered = sorted(rows, key=itemgetter(*key))
    if connection.dialect.name == "sqlite":
        return _add_to_sqlite(connection, table, ordered)
    if len(rows) < 50 and not _is_plain(table, rows[0]):
        from sqlalchemy.dialects import postgresql  # it is slow to load

        statement = postgresql.insert(table).on_conflict_do_nothing()
        return connection.execute(statement.execution_options(preserve_rowcount=True), ordered).rowcount
    return _add_as_arrays(connection, table, ordered)


def _is_plain(table: Table, names: Iterable[str]) -> bool:
    """Text and whole numbers need no converting, and that is most of SQLAlchemy's time for a row."""
    return all(isinstance(table.c[name].type, String | Integer) for name in names)


def _are_native(rows: Rows) -> bool:
    return set(map(type, chain.from_iterable(row.values() for row in rows))) <= {
        str,
        int,
        float,
        bool,
        type(None),
    }


def _add_to_sqlite(connection: Connection, table: Table, rows: Rows) -> int:
    statement, names = sqlite.insert(table).on_conflict_do_nothing(), list(rows[0])
    if len(names) < 2 or not (_is_plain(table, names) or _are_native(rows)):
        return connection.execute(statement, rows).rowcount
    quote = connection.dialect.identifier_preparer.quote
    return connection.exec_driver_sql(
        f"INSERT INTO {quote(table.name)} ({', '.join(map(quote, names))}) "
        f"VALUES ({', '.join('?' * len(names))}) ON CONFLICT DO NOTHING",
        list(map(itemgetter(*names), rows)),
    ).rowcount


def _add_as_arrays(connection: Connection, table: Table, rows: Rows) -> int:
    """One statement with an array for each column is several times as fast as one for each row."""
    quote = connection.dialect.identifier_preparer.quote
    names = list(rows[0])
    types = [table.c[name].type.compile(connection.dialect).partition(" COLLATE")[0] for name in names]
    arrays = ", ".join(f"CAST(%b AS {kind}[])" for kind in types)
    columns = [[row[name] for row in rows] for name in names]
    for kind, column in zip(types, columns, strict=True):
        if kind == "DOUBLE PRECISION":  # psycopg refuses a list that mixes 1 and 1.5
            column[:] = [value if value is None else float(value) for value in column]
    return connection.exec_driver_sql(
        f"INSERT INTO {quote(table.name)} ({', '.join(map(quote, names))}) "
        f"SELECT * FROM unnest({arrays}) ON CONFLICT DO NOTHING",
        tuple(columns),
    ).rowcount
