"""The files that a pattern matches, alike on every system."""

import re
import unicodedata
from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path

from study.base.errors import InputError
from study.base.file_names import on_disk, readable


def matching(folder: Path, pattern: str) -> list[str]:
    """Paths from `folder`, in any letter case, with 2 before 10. A folder's ends in a slash."""
    try:
        found = set(_matches(folder, Path(), Path(pattern).expanduser().parts))
    except OSError as error:
        raise InputError(f"{readable(str(error.filename))} cannot be read: {error.strerror}") from None
    return sorted(found, key=lambda path: (re.sub(r"\d+", lambda n: n[0].zfill(20), _folded(path)), path))


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", readable(name)).casefold()


def _matches(folder: Path, reached: Path, parts: tuple[str, ...]) -> Iterator[str]:
    here = on_disk(folder, reached)
    if not parts:
        yield readable(reached.as_posix()) + "/" * here.is_dir()
    elif "*" not in parts[0] and on_disk(here, Path(parts[0])).exists():  # a name may hold brackets
        yield from _matches(folder, reached / parts[0], parts[1:])
    elif here.is_dir() and parts[0] == "**":
        yield from _matches(folder, reached, parts[1:] or ("*",))
        for each in here.iterdir():
            if each.is_dir() and not each.is_symlink() and not each.name.startswith("."):
                yield from _matches(folder, reached / each.name, parts)
    elif here.is_dir():
        for each in here.iterdir():
            if fnmatchcase(_folded(each.name), _folded(parts[0])):
                yield from _matches(folder, reached / each.name, parts[1:])
