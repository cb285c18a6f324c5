"""Removing the analyses and models that nothing uses, a page at a time, while campaigns go on."""

import logging
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from sqlalchemy import Connection, Row, Select, delete, exists, func, select
from sqlalchemy.exc import DBAPIError

from study.store.database import Store
from study.store.deleting import left_optima, may_be_running, remove_left_optima
from study.store.in_use import Hold, InUse
from study.store.tables.analyses import Analysis, Forces, Model
from study.store.temporary_indexes import model_indexes
from study.store.uses import HALF, lock_uses

Progress = Callable[[str, float, float], None]

_PAGE = 5000
_ANALYSES = select(Analysis.key, Model.shape_key, Analysis.record_key).join(Model)
# A model's analyses are found by the start of their keys, since `model_key` has no index.
_HALF_OF_KEY = func.substr(Model.key, 1, HALF)
_IS_BARE = ~exists().where(Analysis.key > _HALF_OF_KEY, Analysis.key < _HALF_OF_KEY.concat("g"))
_log = logging.getLogger(__name__)


def reclaim(store: Store, *, deep: bool, dry_run: bool, progress: Progress) -> dict[str, Any]:
    """`kept_for` has the campaigns for which more is kept than they may need. It can be stopped anywhere."""
    if not dry_run:
        with store.connect(writing=True) as connection:
            lock_uses(connection, removing=True)
            remove_left_optima(connection)
    sweep = _Sweep(store, deep, dry_run, progress)
    analyses = sweep.count_analyses() if dry_run else sweep.remove_analyses()
    models = None if dry_run else sweep.remove_models()
    if models or (analyses and not dry_run):
        _shrink(store, progress)
    with store.connect() as connection:
        stored = connection.execute(select(func.count()).select_from(Analysis)).scalar_one()
        unfinished = sweep.uses.unfinished(connection)
    return {
        "dry_run": dry_run,
        "analyses": {"removed": analyses, "kept": stored - analyses * dry_run},
        "models": {"removed": models},
        "kept_for": {
            "unfinished": sorted(unfinished.campaigns),
            "unlogged": sorted(sweep.uses.unlogged.campaigns),
        },
    }


class _Sweep:
    """Pages are chosen without a lock. Under it, what campaigns have claimed meanwhile is read again."""

    def __init__(self, store: Store, deep: bool, dry_run: bool, progress: Progress) -> None:
        self.store, self.deep, self.progress = store, deep, progress
        with store.snapshot() as connection:
            self.uses = self._read(connection, left_optima(connection) if dry_run else [])

    def _read(self, connection: Connection, ignored_optima: Sequence[str] = ()) -> InUse:
        return InUse.read(connection, deep=self.deep, ignored_optima=set(ignored_optima))

    def _pages(self, stage: str, query: Select, unused: Callable[[Row, Hold], bool]) -> Iterator[list[Row]]:
        key, last = query.selected_columns.key, ""
        while True:
            with self.store.connect() as connection:
                page = connection.execute(query.where(key > last).order_by(key).limit(_PAGE)).all()
                hold = self.uses.unfinished(connection)
            if not page:
                return
            last = page[-1].key
            self.progress(stage, int(last[:4], 16), 16**4)  # keys are spread evenly
            if chosen := [row for row in page if unused(row, hold)]:
                yield chosen

    def _still(self, connection: Connection, rows: list[Row], unused: Callable[..., bool]) -> list[str]:
        lock_uses(connection, removing=True)
        if self.uses.is_stale(connection):
            self.uses = self._read(connection)
        hold = self.uses.unfinished(connection)
        return [row.key for row in rows if unused(row, hold)]

    def _is_unused_analysis(self, row: Row, hold: Hold) -> bool:
        return not (hold.has(row.shape_key) or self.uses.has_analysis(*row))

    def _is_unused_model(self, row: Row, hold: Hold) -> bool:
        return not (hold.has(row.shape_key) or row.key in self.uses.named)

    def count_analyses(self) -> int:
        return sum(map(len, self._pages("Counting analyses", _ANALYSES, self._is_unused_analysis)))

    def remove_analyses(self) -> int:
        removed = 0
        for rows in self._pages("Removing analyses", _ANALYSES, self._is_unused_analysis):
            with self.store.connect(writing=True) as connection:
                unused = self._still(connection, rows, self._is_unused_analysis)
                connection.execute(delete(Forces).where(Forces.analysis_key.in_(unused)))
                removed += connection.execute(delete(Analysis).where(Analysis.key.in_(unused))).rowcount
        return removed

    def remove_models(self) -> int:
        bare = select(Model.key, Model.shape_key).where(_IS_BARE)
        any_unused = next(self._pages("Removing models", bare, self._is_unused_model), None) is not None
        removed = 0
        with model_indexes(self.store, needed=any_unused) as ready:
            for rows in self._pages("Removing models", bare, self._is_unused_model) if ready else ():
                with self.store.connect(writing=True, checked=False) as connection:
                    unused = self._still(connection, rows, self._is_unused_model)
                    removed += connection.execute(
                        delete(Model).where(Model.key.in_(unused), _IS_BARE)
                    ).rowcount
        return removed


def _shrink(store: Store, progress: Progress) -> None:
    """An SQLite file is locked while it shrinks. Otherwise, as in PostgreSQL, the room is used again."""
    with store.connect() as connection:
        if store.location.file is None or may_be_running(connection):
            return
    progress("Shrinking the file", 0, 0)
    try:
        with store.engine.connect() as connection:  # outside any transaction
            connection.exec_driver_sql("VACUUM")
            connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").close()
    except DBAPIError as error:
        _log.warning(
            "The file keeps its size, and its room will be used again: %s", store.location.cause(error)
        )
