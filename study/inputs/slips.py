"""Warning once for a study."""

import logging

from study.inputs.source import Source

_log = logging.getLogger(__name__)


def warn_once(source: Source, *texts: str) -> None:
    """Once for a study, however many cells or cases are read from it."""
    for text in texts:
        if text not in source.memo:
            source.memo[text] = True
            _log.warning("%s", text)
