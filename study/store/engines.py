"""An engine for each kind of database."""

import os
import sqlite3
from collections.abc import Callable
from contextlib import suppress
from itertools import chain
from typing import Any
from urllib.parse import quote

from sqlalchemy import Engine, QueuePool, create_engine, event
from sqlalchemy.dialects.sqlite.base import SQLiteCompiler

from study.base.errors import InputError
from study.store.location import Location
from study.store.lock_watch import LockWatch
from study.store.waiting import attempts

_DEAF_FOR = 0.1  # s; SQLite's own wait for a lock does not hear Ctrl-C
_OLDEST_SQLITE = (3, 24)  # it brought ON CONFLICT DO NOTHING
_PRAGMAS = (
    "foreign_keys = ON",
    "synchronous = NORMAL",  # with WAL, a crash cannot corrupt the file
    "cache_size = -65536",  # kB
    "wal_autocheckpoint = 16384",  # pages: an index page is copied less often
)


class _Connection(sqlite3.Connection):
    location: Location

    def cursor(self, *_: Any) -> Any:
        return super().cursor(_Cursor)

    def commit(self) -> None:
        self.when_unlocked(super().commit)

    def close(self) -> None:
        with suppress(sqlite3.Error):  # a cursor that a traceback holds would otherwise keep the lock
            self.rollback()
        super().close()

    def when_unlocked(self, action: Callable[..., Any], *arguments: Any) -> Any:
        for _ in chain([None], attempts(self.location)):
            try:
                return action(*arguments)
            except sqlite3.OperationalError as error:
                if not getattr(error, "sqlite_errorname", "").startswith("SQLITE_BUSY"):
                    raise
                locked = error
        raise locked


class _Cursor(sqlite3.Cursor):
    connection: Any

    def execute(self, *arguments: Any) -> Any:
        return self.connection.when_unlocked(super().execute, *arguments)


class _ListsAsLiterals(SQLiteCompiler):
    """SQLite before 3.32 allows 999 variables in a statement, so SQLAlchemy writes out each list of IN."""

    def visit_bindparam(self, bindparam: Any, *arguments: Any, **options: Any) -> Any:
        if bindparam.expanding:
            options["literal_execute"] = True
        return super().visit_bindparam(bindparam, *arguments, **options)


def _postgresql_engine(location: Location, *, read_only: bool) -> Engine:
    """It sets what results depend on, since a server, a database or a role may have other defaults."""
    defaults = {"connect_timeout": 10, "keepalives_idle": 30, "client_encoding": "utf8"}
    # A prepared plan made while a table was small would go on scanning all of it.
    arguments = defaults | location.server | {"prepare_threshold": None}
    engine = create_engine(
        "postgresql+psycopg://",
        connect_args=arguments,
        # A writer must see the rows that another has committed while it waited.
        isolation_level="READ COMMITTED",
        execution_options={"postgresql_readonly": True} if read_only else {},
        pool_pre_ping=not read_only,
    )

    @event.listens_for(engine, "connect")
    def set_formats(connection: Any, _: object) -> None:
        connection.execute("SET extra_float_digits = 3; SET DateStyle = ISO")  # numbers are then not rounded
        connection.commit()

    LockWatch(engine, location, arguments)
    return engine


def make_engine(location: Location, reading: str = "", *, joining: bool = False) -> Engine:
    """`reading` is how SQLite opens a file that is only read, such as mode=ro. Then nothing can write."""
    if location.file is None:
        return _postgresql_engine(location, read_only=bool(reading))
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        found, needed = (".".join(map(str, v)) for v in (sqlite3.sqlite_version_info, _OLDEST_SQLITE))
        raise InputError(
            f"this Python has SQLite {found}, and {needed} or later is needed; "
            "use another Python, or PostgreSQL"
        )

    uri = f"file:{quote(os.fsencode(location.file.absolute()), safe='')}?{'mode=rw' if joining else reading}"

    def connect() -> sqlite3.Connection:
        connection = sqlite3.connect(
            uri, _DEAF_FOR, isolation_level=None, check_same_thread=False, factory=_Connection, uri=True
        )
        connection.location = location
        try:
            for pragma in (*_PRAGMAS, f"query_only = {bool(reading)}"):
                connection.cursor().execute(f"PRAGMA {pragma}").close()
        except BaseException:
            connection.close()
            raise
        return connection

    engine = create_engine("sqlite://", creator=connect, poolclass=QueuePool)
    engine.dialect.statement_compiler = _ListsAsLiterals

    @event.listens_for(engine, "begin")
    def begin(connection: Any) -> None:
        options = connection.get_execution_options()
        if connection.info.get("unchecked") != options.get("unchecked"):  # only between transactions
            connection.exec_driver_sql(f"PRAGMA foreign_keys = {not options.get('unchecked')}")
            connection.info["unchecked"] = options.get("unchecked")
        # A writer takes the lock at once, and so waits for another writer instead of failing.
        if options.get("writing"):
            connection.exec_driver_sql("BEGIN IMMEDIATE")

    return engine
