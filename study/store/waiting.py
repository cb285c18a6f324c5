"""Waiting for another program's lock: aloud, and in Python, where Ctrl-C is heard."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

BRIEF = 1.0  # s
_LONG = 120.0
_PAUSE = 0.01
patience = ContextVar("patience", default=_LONG)
_log = logging.getLogger(__name__)


@contextmanager
def briefly() -> Iterator[None]:
    """For a write that is better left out than waited for."""
    token = patience.set(BRIEF)
    try:
        yield
    finally:
        patience.reset(token)


def attempts(database: object, limit: float | None = None) -> Iterator[None]:
    """Yields for each new try at a lock, until patience ends."""
    start, said = time.monotonic(), False
    while (waited := time.monotonic() - start) < (limit or patience.get()):
        if waited > BRIEF and not said:
            _log.warning(f"waiting for {database}, which another program has locked; Ctrl-C stops.")
            said = True
        time.sleep(_PAUSE)
        yield
