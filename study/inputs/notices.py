"""What is said about a study as it is read, and kept for its result and its report."""

import logging

from study.inputs.slips import warn_once
from study.inputs.source import Source

WARNINGS, NOTES = "input_warnings", "input_notes"  # their keys in a result
_log = logging.getLogger(__name__)


def warn_and_keep(source: Source, text: str) -> None:
    _keep(source, WARNINGS, text)
    warn_once(source, text)


def note_and_keep(source: Source, text: str) -> None:
    """For what the program has decided, and the user need not mend."""
    _keep(source, NOTES, text)
    if text not in source.memo:
        source.memo[text] = True
        _log.info("%s", text)


def kept_notices(source: Source) -> dict[str, list[str]]:
    """Those of all its cells, cases and earthquake levels. A kind of notice that has none is left out."""
    return {kind: list(source.memo[kind]) for kind in (WARNINGS, NOTES) if kind in source.memo}


def _keep(source: Source, kind: str, text: str) -> None:
    source.memo.setdefault(kind, {})[text] = None
