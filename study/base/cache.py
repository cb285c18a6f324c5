"""Where compiled code is kept: in the user's cache folder, under a hash of all that went into it.

The cache only saves time. A damaged file counts as missing, and one that cannot be written is left out.
"""

import hashlib
import logging
import os
import uuid
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

_CHECK_BYTES = hashlib.sha256().digest_size
_log = logging.getLogger(__name__)


def cache_file(origin: Iterable[bytes], variant: bytes, suffix: str) -> Path | None:
    """Code of one origin shares a folder. None if the user has no cache folder."""
    root = os.environ.get("STUDY_CACHE") or _user_folder()
    if not root:
        return None
    folder = Path(root) / hashlib.sha256(b"".join(origin)).hexdigest()[:16]
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder / (hashlib.sha256(variant).hexdigest()[:24] + suffix)


def _user_folder() -> str | None:
    try:
        folder = platformdirs.user_cache_dir("bridge-study", appauthor=False)
    except (OSError, RuntimeError):  # there is no home folder
        return None
    return folder if Path(folder).is_absolute() else None  # older versions then leave the ~ as it is


def read_cached(file: Path | None) -> bytes | None:
    """None unless it is exactly what was written: damaged code must never be run."""
    try:
        kept = file.read_bytes() if file else b""
    except OSError:
        return None
    check, content = kept[:_CHECK_BYTES], kept[_CHECK_BYTES:]
    return content if hashlib.sha256(content).digest() == check else None


def write_cached(file: Path | None, content: bytes) -> None:
    if file is None:
        _say_not_kept("the user's cache folder (there is no home folder)")
        return
    draft = file.with_suffix(f".{uuid.uuid4().hex[:8]}.draft")
    try:
        draft.write_bytes(hashlib.sha256(content).digest() + content)
        draft.replace(file)
    except OSError as error:
        _say_not_kept(f"{file.parent.parent} ({error.strerror or error})")
    finally:
        with suppress(OSError):
            draft.unlink()


@cache
def _say_not_kept(place: str) -> None:
    _log.info(
        f"Compiled code cannot be kept in {place}, so the next run will compile it again. "
        "To keep it, set STUDY_CACHE to a folder that can be written."
    )


@cache
def say_compiling() -> None:
    """Says once why the first run is slow."""
    _log.info("Compiling. It takes a few seconds, the first time that a kind of structure is met.")
