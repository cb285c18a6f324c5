"""File names that are not UTF-8, as an archive made on Windows leaves them on Linux."""

import os
import re
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

from study.base.errors import InputError
from study.base.text import decode

_UNDECODED = re.compile("[\udc80-\udcff]")


def readable(path: str) -> str:
    """As text that can be stored and drawn. Each folder may be in an encoding of its own."""
    return "/".join(_decoded(name) if _UNDECODED.search(name) else name for name in path.split("/"))


def _decoded(name: str) -> str:
    try:
        return decode(os.fsencode(name), "the name")
    except InputError:
        return _UNDECODED.sub(lambda byte: quote(os.fsencode(byte[0])), name)


def on_disk(folder: Path, relative: Path) -> Path:
    """The file whose name is this one, or else reads as this one."""
    for name in relative.parts:
        with suppress(OSError, ValueError):
            if not (folder / name).exists():
                alike = [each.name for each in folder.iterdir() if readable(each.name) == readable(name)]
                name = alike[0] if len(alike) == 1 else name
        folder /= name
    return folder
