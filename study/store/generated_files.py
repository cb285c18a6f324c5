"""Generated files that no campaign has yet, such as the ground motions of a run that was interrupted.

Their paths say what they hold, so each is kept in `files` under a hash of its path. A campaign that begins
takes over those that it uses, and `study delete` removes any others.
"""

import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from pathlib import Path

from sqlalchemy import delete, select

from study.base.errors import StudyError
from study.store import keys
from study.store.campaigns import kept_files
from study.store.database import Store, add_rows
from study.store.tables.campaigns import File

_KEYS_A_STATEMENT = 500


def keep_generated(database: str | Path, files: Mapping[str, bytes]) -> None:
    rows = [{"key": _key(path), "content": zlib.compress(content)} for path, content in files.items()]
    with Store(database) as store:
        store.transact(lambda connection: add_rows(connection, File, rows), writing=True)


def stored_files(database: str | Path, paths: Sequence[str]) -> dict[str, bytes]:
    """Those that a campaign keeps, or that wait for one. It only reads."""
    found = kept_files(database, paths)
    lacking = {_key(path): path for path in paths if path not in found}
    if not lacking:
        return found
    try:
        with Store(database, create=False) as store:
            for some in _batches(lacking):
                for key, content in store.rows(select(File.key, File.content).where(File.key.in_(some))):
                    found[lacking[key]] = zlib.decompress(content)
    except StudyError:  # there is none yet; any other fault is met when it is opened to be written
        pass
    return found


def forget_generated(store: Store, paths: Iterable[str]) -> None:
    """Once a campaign keeps these files itself."""
    for some in _batches(_key(path) for path in paths if path.startswith("generated/")):
        with store.connect(writing=True) as connection:
            connection.execute(delete(File).where(File.key.in_(some)))


def _key(path: str) -> str:
    return keys.digest(f"waiting for a campaign: {path}".encode())


def _batches(file_keys: Iterable[str]) -> Iterator[list[str]]:
    remaining = iter(sorted(file_keys))
    while some := list(islice(remaining, _KEYS_A_STATEMENT)):
        yield some
