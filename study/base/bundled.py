"""Where the migrations, waves and examples are: inside an installed wheel, or at the top of a checkout."""

from pathlib import Path
from typing import Literal

_PACKAGE = Path(__file__).resolve().parents[1]


def bundled_folder(name: Literal["migrations", "ground_motions", "examples"]) -> Path:
    installed = _PACKAGE / "bundled" / name
    return installed if installed.is_dir() else _PACKAGE.parent / name
