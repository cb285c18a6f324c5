"""Saying that a statement waits for a lock on PostgreSQL. The server itself waits without a word."""

import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from sqlalchemy import Engine, event

from study.store import waiting

_BLOCKED = "SELECT pid FROM unnest(%s::int[]) AS pid WHERE cardinality(pg_blocking_pids(pid)) > 0"


class LockWatch:
    """While the engine has connections in use, a thread asks the server about those held for long."""

    def __init__(self, engine: Engine, database: object, arguments: Mapping[str, Any]) -> None:
        self._database, self._arguments = database, arguments
        self._in_use: dict[Any, tuple[int, float]] = {}  # by connection: its server process, and since when
        self._guard = threading.Lock()
        self._is_watching = False
        event.listen(engine, "checkout", self._taken)
        event.listen(engine, "checkin", self._returned)

    def _taken(self, connection: Any, *_: object) -> None:
        if waiting.patience.get() == waiting.BRIEF:  # it gives up before there is anything to say
            return
        with self._guard:
            self._in_use[connection] = (connection.info.backend_pid, time.monotonic())
            if not self._is_watching:
                self._is_watching = True
                threading.Thread(target=self._watch, daemon=True).start()

    def _returned(self, connection: Any, *_: object) -> None:
        self._in_use.pop(connection, None)

    def _watch(self) -> None:
        blocked_before: set[tuple[int, float]] = set()
        has_said, pause = False, waiting.BRIEF / 2
        while True:
            time.sleep(pause)
            with self._guard:
                for connection in list(self._in_use):
                    if connection.closed:  # a broken or detached one is not returned
                        self._in_use.pop(connection, None)
                uses = list(self._in_use.values())
                if not uses:
                    self._is_watching = False
                    return
            blocked = self._blocked([use for use in uses if time.monotonic() - use[1] > pause / 2])
            is_waiting = bool(blocked & blocked_before)
            if is_waiting and not has_said:
                waiting.say_locked(self._database)
            blocked_before, has_said = blocked, is_waiting

    def _blocked(self, uses: list[tuple[int, float]]) -> set[tuple[int, float]]:
        import psycopg

        if uses:
            with suppress(psycopg.Error), psycopg.connect(**self._arguments, autocommit=True) as connection:
                pids = {pid for (pid,) in connection.execute(_BLOCKED, [[pid for pid, _ in uses]])}
                return {use for use in uses if use[0] in pids}
        return set()
