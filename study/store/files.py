"""An SQLite file on disk: whether it can be written, and how to read it and leave no trace."""

import os
import shutil
from pathlib import Path

from study.base.errors import InputError


class NoDatabase(InputError):
    pass


def require_usable(file: Path, *, writing: bool) -> None:
    if file.is_dir():
        raise InputError(f"{file} is a folder, not a database")
    if not file.parent.is_dir():
        raise NoDatabase(f"{file}: there is no folder {file.parent}")
    if not writing and not file.exists():
        raise NoDatabase(f"there is no database at {file}; give --db, or run a study first")
    # SQLite takes a file of one byte for an empty database, and would overwrite it.
    if file.exists() and (file.stat().st_size == 1 or not file.is_file()):
        raise InputError(f"{file} is not a database")
    if writing and not _writable(file):
        raise InputError(f"{file} cannot be written: it or its folder is read-only; give another --db")


def _writable(file: Path) -> bool:
    return all(os.access(path, os.W_OK) for path in (file, file.resolve().parent) if path.exists())


def _beside(file: Path, suffix: str) -> Path:
    return Path(f"{file.resolve()}-{suffix}")


def reading_mode(file: Path) -> str | None:
    """SQLite reads through a log and its index beside the file, and makes them if they are missing.

    Only a connection that may write removes them again. None if the file must be copied to be read.
    """
    if _writable(file):
        return "mode=rw"
    if _beside(file, "wal").exists():  # it holds the latest rows
        return "mode=ro" if _beside(file, "shm").exists() else None
    return "mode=ro" if _beside(file, "journal").exists() else "immutable=1"


def stamp(file: Path) -> tuple[int, ...]:
    """Changes when the file does. A reader that holds no lock has only this to go by."""
    status = file.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns


def copy_with_log(file: Path, target: Path) -> None:
    shutil.copyfile(file, target)
    shutil.copyfile(_beside(file, "wal"), _beside(target, "wal"))
