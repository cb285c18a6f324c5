"""Waiting for another program's lock, or for a server: aloud, and in Python, where Ctrl-C is heard."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

BRIEF = 1.0  # s
_LONG = 120.0
_PAUSE = 0.01
RESTART, _RESTART_PAUSE = 15.0, 0.2  # s: how long a server may be gone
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


def say_locked(database: object) -> None:
    _log.warning(f"waiting for {database}, which another program has locked; Ctrl-C stops.")


def attempts(database: object, limit: float | None = None) -> Iterator[None]:
    """Yields for each new try at a lock, until patience ends."""
    start, said = time.monotonic(), False
    while (waited := time.monotonic() - start) < (limit or patience.get()):
        if waited > BRIEF and not said:
            say_locked(database)
            said = True
        time.sleep(_PAUSE)
        yield


def for_server(database: object) -> Iterator[None]:
    """Yields for each new try at a server that may be restarting."""
    start, said = time.monotonic(), False
    while (waited := time.monotonic() - start) < min(RESTART, patience.get()):
        if waited > BRIEF and not said:
            _log.warning(f"waiting for {database}, which does not answer; Ctrl-C stops.")
            said = True
        time.sleep(_RESTART_PAUSE)
        yield
