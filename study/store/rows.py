"""Rows from the facts of a result, for tables whose columns are named as in the JSON."""

from collections.abc import Iterable, Mapping
from typing import Any

from study.store.tables.base import Base

Facts = Mapping[str, Any]


def rows_of(table: type[Base], facts: Iterable[Facts], **common: Any) -> tuple[type[Base], list[Facts]]:
    """A fact that is missing is NULL, and a list of texts has one to a line."""

    def cell(value: Any) -> Any:
        return "\n".join(value) if isinstance(value, list) else value

    names = table.__table__.columns.keys()
    return table, [{name: cell(own.get(name)) for name in names} | common for own in facts]
