"""Where a database is, and an engine for it. A password never reaches a message."""

import importlib.util
import re
import sqlite3
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Engine, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError

from study.base.errors import InputError

_WAIT_FOR_LOCK = 120  # s
_FORMS = "give the path of an SQLite file, or postgresql://USER@HOST:PORT/NAME"


@dataclass(frozen=True, repr=False)
class Location:
    url: URL

    @property
    def file(self) -> Path | None:
        return Path(self.url.database or "") if self.url.get_backend_name() == "sqlite" else None

    def __str__(self) -> str:
        if self.file:
            return str(self.file)
        port = f":{self.url.port}" if self.url.port else ""
        user = f"{self.url.username}@" if self.url.username else ""
        return f"postgresql://{user}{self.url.host or ''}{port}/{self.url.database or ''}"

    def cause(self, error: BaseException) -> str:
        """The first line of the driver's own message."""
        lines = str(getattr(error, "orig", None) or error).strip().splitlines() or [type(error).__name__]
        cause = lines[0]
        for secret in (self.url.password, self.url.query.get("password")):
            if isinstance(secret, str) and secret:
                cause = re.sub(rf"(?<!\w){re.escape(secret)}(?!\w)", "***", cause)
        return cause


def locate(database: str | Path) -> Location:
    text = str(database)
    if not re.match(r"[\w+]{2,}:/", text) and "password=" not in text:
        if not text.strip() or text == ":memory:":
            raise InputError(f"results need a database that lasts; {_FORMS}")
        return Location(URL.create("sqlite", database=str(Path(text).expanduser())))
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        raise InputError(f"the database URL cannot be read; {_FORMS}") from None
    backend = url.get_backend_name()
    if backend == "sqlite":
        return locate(url.database or "")
    if backend not in ("postgresql", "postgres"):
        raise InputError(f"{backend} databases are not supported; {_FORMS}")
    # An @ or / in a password would turn the rest of it into a host or a name, which messages show.
    if "@" in (url.host or "") + (url.database or ""):
        raise InputError("the database URL has a stray @ or /; in a password, write them as %40 and %2F")
    if importlib.util.find_spec("psycopg") is None:
        raise InputError('PostgreSQL needs the extra bridge-study[postgres]: pip install ".[postgres]"')
    return Location(url.set(drivername="postgresql+psycopg"))


def make_engine(location: Location) -> Engine:
    if location.file is None:
        # A prepared plan made while a table was small would go on scanning all of it.
        defaults = {"connect_timeout": 10, "keepalives_idle": 30, "client_encoding": "utf8"}
        arguments = {key: value for key, value in defaults.items() if key not in location.url.query}
        return create_engine(location.url, connect_args=arguments | {"prepare_threshold": None})

    engine = create_engine(location.url, connect_args={"timeout": _WAIT_FOR_LOCK, "isolation_level": None})

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _record: Any) -> None:
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA synchronous = NORMAL")  # with WAL, a crash cannot corrupt the file
        connection.execute("PRAGMA cache_size = -65536")  # kB
        connection.execute("PRAGMA wal_autocheckpoint = 16384")  # pages: an index page is copied less often

    @event.listens_for(engine, "begin")
    def begin(connection: Any) -> None:
        # A writer takes the lock at once, and so waits for another writer instead of failing.
        if connection.get_execution_options().get("writing"):
            connection.exec_driver_sql("BEGIN IMMEDIATE")

    return engine
