"""Which stored things a campaign refers to: by a foreign key of its rows, or by a key in its JSON."""

import re
from collections.abc import Iterable
from typing import Any

from sqlalchemy import Column, Connection, Table, select

from study.store.keys import KEY_LENGTH
from study.store.tables import metadata
from study.store.tables.campaigns import StoredCampaign
from study.store.tables.optima import Optimum

_KEY = re.compile(f'"([0-9a-f]{{{KEY_LENGTH}}})"')


def keys_in(text: str | None) -> set[str]:
    return set(_KEY.findall(text or ""))


def columns_to(table: str) -> list[Column[Any]]:
    """Those that refer to it, children before parents."""
    return [
        key.parent
        for child in reversed(metadata.sorted_tables)
        for key in child.foreign_keys
        if key.column.table.name == table
    ]


def is_a_campaigns(table: Table) -> bool:
    return "campaign_key" in table.c


def referred_to(connection: Connection, campaign_key: str, tables: Iterable[str]) -> set[str]:
    """The keys of rows in `tables` that its own rows refer to."""
    return {
        key
        for table in tables
        for column in columns_to(table)
        if is_a_campaigns(column.table)
        for key in connection.scalars(select(column).where(column.table.c.campaign_key == campaign_key))
        if key
    }


def named_by(connection: Connection, campaign_key: str) -> set[str]:
    """The keys in its options and result, and those of its optima."""
    texts = select(StoredCampaign.options, StoredCampaign.result).where(StoredCampaign.key == campaign_key)
    named = {key for row in connection.execute(texts) for text in row for key in keys_in(text)}
    return named | referred_to(connection, campaign_key, [Optimum.__tablename__])
