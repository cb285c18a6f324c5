"""What is said about a study as it is read, and kept for its result and its report."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from study.inputs.source import Source

WARNINGS, NOTES = "input_warnings", "input_notes"  # their keys in a result
# The modules that read a file's content. They know of no study, so they only log.
READERS = (
    "study.base.code_pages",
    "study.base.layout",
    "study.motions.design_spectra",
    "study.motions.hazard.curve_files",
    "study.motions.multipliers",
    "study.motions.readers.columns",
    "study.motions.readers.reading",
    "study.motions.readers.spectrum_file",
)
_log = logging.getLogger(__name__)
_reading_for: ContextVar[Source | None] = ContextVar("reading_for", default=None)
_is_silent: ContextVar[bool] = ContextVar("is_silent", default=False)


def warn_and_keep(source: Source, text: str) -> None:
    source.memo.setdefault(WARNINGS, {})[text] = None
    log_once(source, logging.WARNING, text)


def note_and_keep(source: Source, text: str) -> None:
    """For what the program has decided, and the user need not mend."""
    source.memo.setdefault(NOTES, {})[text] = None
    log_once(source, logging.INFO, text)


def kept_notices(source: Source) -> dict[str, list[str]]:
    """Those of all its cells, cases and earthquake levels. A kind of notice that has none is left out."""
    return {kind: list(source.memo[kind]) for kind in (WARNINGS, NOTES) if kind in source.memo}


def log_once(source: Source, level: int, text: str) -> None:
    """Once for a study, however many grid points or cases are read from it."""
    if text not in source.memo and not _is_silent.get():
        source.memo[text] = True
        _log.log(level, "%s", text)


@contextmanager
def keeping_notices(source: Source) -> Iterator[None]:
    """Inside this, what the readers of files log is kept with this study."""
    token = _reading_for.set(source)
    try:
        yield
    finally:
        _reading_for.reset(token)


@contextmanager
def silently() -> Iterator[None]:
    """For reading a finished campaign's inputs again. Its notices were printed when it ran."""
    token = _is_silent.set(True)
    try:
        yield
    finally:
        _is_silent.reset(token)


def _is_printed_directly(record: logging.LogRecord) -> bool:
    if (source := _reading_for.get()) is None:
        return not _is_silent.get()
    keep = warn_and_keep if record.levelno >= logging.WARNING else note_and_keep
    keep(source, record.getMessage())
    return False


for _name in READERS:
    logging.getLogger(_name).addFilter(_is_printed_directly)
