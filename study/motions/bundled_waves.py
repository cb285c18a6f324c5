"""The spectrum-matched waves that ship with the package. They are not a standard's own waves."""

import re
from pathlib import Path

from study.base.bundled import bundled_folder
from study.base.errors import InputError, suggestion
from study.base.text import existing_file


def _paths() -> dict[str, Path]:
    return {path.stem: path for path in sorted(bundled_folder("ground_motions").glob("*.csv"))}


def bundled_wave_names() -> list[str]:
    return list(_paths())


def bundled_wave(name: str) -> Path | None:
    """The file of the bundled wave of this name, in any letter case, if there is one."""
    return _paths().get(name.strip().casefold())


def record_path(text: str) -> Path:
    """The file that a user means: their own if it exists, or else a bundled wave."""
    path = existing_file(text) or bundled_wave(text)
    if path is None and re.fullmatch(r"[\w-]+", text):
        raise InputError(
            f"{text} is neither a file nor a bundled wave. {suggestion(text, bundled_wave_names())}"
        )
    return path or Path(text)
