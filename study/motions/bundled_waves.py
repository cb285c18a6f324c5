"""The spectrum-matched waves that ship with the package. They are not a standard's own waves."""

from pathlib import Path

from study.base.bundled import bundled_folder


def _paths() -> dict[str, Path]:
    return {path.stem: path for path in sorted(bundled_folder("ground_motions").glob("*.csv"))}


def bundled_wave_names() -> list[str]:
    return list(_paths())


def bundled_wave(name: str) -> Path | None:
    """The file of the bundled wave of this name, in any letter case, if there is one."""
    return _paths().get(name.strip().casefold())
