"""What a run will add to its database, said before it begins."""

import logging
import shutil
from contextlib import suppress

from study.base.figures import significant
from study.store.location import Location

# Measured on SQLite, with its indexes.
_BYTES_AN_ANALYSIS, _BYTES_A_PEAK = 150, 19
_BYTES_A_MODEL, _BYTES_A_PARAMETER = 120, 6
_WORTH_SAYING = 50e6  # bytes
_log = logging.getLogger(__name__)


def bytes_of_analyses(models: float, parameters: int, loadings: float, peaks: float) -> float:
    """Of so many models, each under as many loadings."""
    analyses = loadings * (_BYTES_AN_ANALYSIS + _BYTES_A_PEAK * peaks)
    return models * (_BYTES_A_MODEL + _BYTES_A_PARAMETER * parameters + analyses)


def _size(count: float) -> str:
    size, unit = (1e9, "GB") if count >= 1e9 else (1e6, "MB")
    return f"{significant(count / size, 2)} {unit}"


def tell_of_disk(needed: float, location: Location) -> None:
    """A run is never refused: much of it may be stored already, and a full disk loses nothing."""
    free = None
    with suppress(OSError):
        free = location.file and shutil.disk_usage(location.file.absolute().parent).free
    text = f"This adds about {_size(needed)} to {location}, less what is stored already"
    if isinstance(free, int) and needed > free:
        _log.warning(f"{text}, but only {_size(free)} is free. If the disk fills, make room and resume.")
    elif needed >= _WORTH_SAYING:
        _log.info(text + (f"; {_size(free)} is free." if isinstance(free, int) else "."))
