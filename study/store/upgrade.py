"""Making a database, or bringing it up to date: once, under a lock, in one transaction."""

from math import inf

from sqlalchemy import Connection, Engine, inspect, text

from study.base.bundled import bundled_folder
from study.base.errors import InputError
from study.store.location import Location
from study.store.tables import metadata
from study.store.waiting import attempts

VERSION_TABLE = "study_version"
_LOCK = 0x5354_5544_59  # "STUDY"


def known_versions() -> list[str]:
    """Oldest first. File names give them, so that opening a current database need not import Alembic."""
    return sorted(path.name[:4] for path in (bundled_folder("migrations") / "versions").glob("[0-9]*.py"))


def stored_version(connection: Connection, location: Location) -> str | None:
    """None for an empty database. One that is not ours, or is newer than this code, is refused."""
    tables = set(inspect(connection).get_table_names())
    if VERSION_TABLE not in tables:
        # A PostgreSQL database may hold other things beside ours.
        foreign = tables if location.file else tables & set(metadata.tables)
        if foreign:
            raise InputError(f"{location} belongs to another program (it has a table '{min(foreign)}')")
        return None
    version = connection.scalar(text(f"SELECT version_num FROM {VERSION_TABLE}"))
    if version not in known_versions():
        raise InputError(
            f"{location} was written by a newer bridge-study (format {version}); upgrade this one"
        )
    return version


def upgrade(engine: Engine, location: Location, target: str = "head") -> None:
    from alembic import command
    from alembic.config import Config

    with engine.execution_options(writing=True).begin() as connection:
        if location.file is None:
            lock = text(f"SELECT pg_try_advisory_xact_lock({_LOCK})")
            next(None for _ in attempts(location, inf) if connection.scalar(lock))
        stored_version(connection, location)  # another process may have got here first
        # The connection is handed over, not its URL: Alembic's config parser trips on a %.
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(bundled_folder("migrations")).replace("%", "%%"))
        command.upgrade(config, target)
