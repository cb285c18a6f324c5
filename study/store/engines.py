"""An engine for each kind of database."""

import os
import sqlite3
from collections.abc import Callable
from contextlib import suppress
from itertools import chain
from typing import Any
from urllib.parse import quote

from sqlalchemy import Engine, QueuePool, create_engine, event

from study.store.location import Location
from study.store.waiting import attempts

_DEAF_FOR = 0.1  # s; SQLite's own wait for a lock does not hear Ctrl-C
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


def make_engine(location: Location, reading: str = "", *, joining: bool = False) -> Engine:
    """`reading` is how SQLite opens a file that is only read, such as mode=ro. Then nothing can write."""
    if location.file is None:
        defaults = {"connect_timeout": 10, "keepalives_idle": 30, "client_encoding": "utf8"}
        # A prepared plan made while a table was small would go on scanning all of it.
        arguments = defaults | location.server | {"prepare_threshold": None}
        options = {"postgresql_readonly": True} if reading else {}
        return create_engine(
            "postgresql+psycopg://",
            connect_args=arguments,
            execution_options=options,
            pool_pre_ping=not reading,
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
