"""Where compiled code is kept: in the user's cache folder, under a hash of all that went into it."""

import hashlib
import logging
import os
import tempfile
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import platformdirs


def cache_folder(ingredients: Iterable[bytes]) -> Path | None:
    """None if there is nowhere to write."""
    root = os.environ.get("STUDY_CACHE") or platformdirs.user_cache_dir("bridge-study", appauthor=False)
    folder = Path(root) / hashlib.sha256(b"".join(ingredients)).hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


@cache
def say_compiling() -> None:
    """Says once why the first run is slow."""
    logging.getLogger(__name__).info(
        "Compiling. It takes a few seconds, the first time that a kind of structure is met."
    )
