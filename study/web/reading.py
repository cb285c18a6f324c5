"""The database as a server reads it: for days, from many threads, while campaigns write to it."""

import re
import threading
import weakref
from collections import OrderedDict
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any, TypeVar

from study.store import files
from study.store.campaigns import is_campaign_id, list_campaigns
from study.store.database import Store
from study.store.location import locate

T = TypeVar("T")
Standing = dict[str, Any]  # a campaign as `study list --json` gives it


class Lease:
    """An open store, closed when the last request that holds it has ended."""

    def __init__(self, db: str | Path) -> None:
        self.store = Store(db, create=False)
        self.close = weakref.finalize(self, self.store.__exit__)


class Reader:
    def __init__(self, db: str | Path) -> None:
        self._db, self.location = db, locate(db)
        self._lock = threading.Lock()
        self._seen = self._stamps()
        self._lease = Lease(db)

    def _stamps(self) -> list[tuple[int, ...] | None]:
        def stamp(path: Path) -> tuple[int, ...] | None:
            try:
                return files.stamp(path)
            except OSError:
                return None

        file = self.location.file
        return [stamp(file), stamp(Path(f"{file.resolve()}-wal"))] if file else []

    def _is_stale(self, now: list[tuple[int, ...] | None]) -> bool:
        """An older file is read through a copy, and a read-only one without a lock. Neither sees a change."""
        store, file = self._lease.store, self.location.file
        if not file:
            return store.empty or store.outdated
        if store.engine is store.original and files.reading_mode(file) == "mode=rw":
            return not (now[0] and self._seen[0] and now[0][0] == self._seen[0][0])  # another file
        return now != self._seen

    def lease(self) -> Lease:
        with self._lock:
            if self._is_stale(self._stamps()):
                before = self._stamps()
                self._lease, self._seen = Lease(self._db), before
            return self._lease

    def close(self) -> None:
        self._lease.close()


def find_standing(store: Store, handle: str) -> Standing | None:
    """By its id, or by the first 8 or more digits of its key."""
    if is_campaign_id(handle):
        return next((row for row in list_campaigns(store) if row["id"] == int(handle)), None)
    if not re.fullmatch("[0-9a-f]{8,}", handle := handle.lower()):
        return None
    found = [row for row in list_campaigns(store) if row["key"].startswith(handle)]
    return found[0] if len(found) == 1 else None


class Recent:
    """The last few things that were slow to make."""

    def __init__(self, most: int) -> None:
        self._most, self._lock = most, threading.Lock()
        self._kept: OrderedDict[Hashable, Any] = OrderedDict()

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        with self._lock:
            if key in self._kept:
                self._kept.move_to_end(key)
                return self._kept[key]
        made = make()
        with self._lock:
            self._kept[key] = made
            while len(self._kept) > self._most:
                self._kept.popitem(last=False)
        return made
