"""Rows that wait to be written together, or to be carried home from a worker that has no database."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import Connection, delete

from study.store.database import Additions, Store, add_rows, table_of
from study.store.tables import metadata
from study.store.tables.analyses import Analysis
from study.store.tables.campaigns import SearchState


@dataclass
class Outbox:
    rows: dict[str, list[Any]] = field(default_factory=dict)  # by table
    states: dict[str, bytes | None] = field(default_factory=dict)  # by search; None once it has ended

    def __bool__(self) -> bool:
        return bool(self.rows or self.states)

    def add(self, additions: Additions) -> None:
        self._extend((table_of(table).name, rows) for table, rows in additions)

    def include(self, other: "Outbox") -> None:
        self._extend(other.rows.items())
        self.states |= other.states

    def _extend(self, by_table: Iterable[tuple[str, Any]]) -> None:
        for name, rows in by_table:
            if rows:
                self.rows.setdefault(name, []).extend(rows)

    def write(self, store: Store, campaign_key: str | None) -> int:
        """In one transaction, so a saved search never lacks its analyses. Returns how many are new."""

        def write(connection: Connection) -> int:
            # Every writer takes the tables in one order, so that none can wait for another in a circle.
            new = {name: add_rows(connection, metadata.tables[name], self.rows[name]) for name in order}
            if self.states and campaign_key:
                own = (SearchState.campaign_key == campaign_key) & SearchState.search_key.in_(self.states)
                connection.execute(delete(SearchState).where(own))
                saved = [{"search_key": key, "state": state} for key, state in self.states.items() if state]
                add_rows(connection, SearchState, [row | {"campaign_key": campaign_key} for row in saved])
            return new.get(Analysis.__tablename__, 0)

        order = [name for name in _PARENTS_FIRST if name in self.rows]
        count = store.transact(write, writing=True) if self else 0
        self.rows, self.states = {}, {}
        return count


_PARENTS_FIRST = [table.name for table in metadata.sorted_tables]
