"""Merging one database into another, by key. Nothing in the target is lost, so it is safe to repeat."""

from collections.abc import Callable, Iterator
from typing import Any

from sqlalchemy import Connection, Select, Table, func, insert, select, update

from study.store.campaigns import new_campaign_id
from study.store.database import Store
from study.store.tables import metadata
from study.store.tables.campaigns import StoredCampaign
from study.store.tables.uses import CampaignUse, DeletedCampaign

_ROWS_FETCHED = 250
_BYTES_A_BATCH = 4_000_000
_CAMPAIGNS = metadata.tables[StoredCampaign.__tablename__]
# Until a campaign has a log of its uses, nothing is reclaimed. So those come last.
_TABLES = sorted(metadata.sorted_tables, key=lambda table: table is CampaignUse.__table__)


def copy_results(source: Store, target: Store, progress: Callable[[str, int, int], None]) -> dict[str, Any]:
    """Returns the rows read and added in each table, and each campaign's id on both sides."""
    tables = {}
    with source.snapshot() as reader:
        listed = select(*source.columns(_CAMPAIGNS)).order_by(_CAMPAIGNS.c.id)
        campaigns = [row._asdict() for row in reader.execute(listed)]
        for table in _TABLES:
            columns = [] if table is DeletedCampaign.__table__ else source.columns(table)  # ids are local
            rows, before, done = _count(reader, table) if columns else 0, _count_in(target, table), 0
            if table is _CAMPAIGNS:
                _begin_campaigns(target, campaigns)
            elif rows:
                for batch in _batches(reader, select(*columns).order_by(*table.primary_key)):
                    source.require_unchanged()
                    target.add([(table, batch)])
                    done += len(batch)
                    progress(f"Copying {table.name}", done, rows)
            tables[table.name] = {"rows": rows, "added": _count_in(target, table) - before}
    return {"tables": tables, "campaigns": _finish_campaigns(target, campaigns)}


def _count(connection: Connection, table: Table) -> int:
    return connection.execute(select(func.count()).select_from(table)).scalar_one()


def _count_in(store: Store, table: Table) -> int:
    with store.connect() as connection:
        return _count(connection, table)


def _batches(reader: Connection, query: Select) -> Iterator[list[dict[str, Any]]]:
    batch, size = [], 0
    for row in reader.execute(query.execution_options(yield_per=_ROWS_FETCHED)):
        batch.append(row._asdict())
        size += sum(len(value) if isinstance(value, str | bytes) else 8 for value in row)
        if size > _BYTES_A_BATCH:
            yield batch
            batch, size = [], 0
    yield batch


def _without_id(campaign: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in campaign.items() if name != "id"}


def _begin_campaigns(target: Store, campaigns: list[dict[str, Any]]) -> None:
    """As interrupted: a copy that is cut short must not leave a campaign done without its rows."""
    unfinished = {"state": "interrupted", "message": "It was copied before it was complete", "result": None}
    with target.connect(writing=True) as connection:
        known = set(connection.scalars(select(_CAMPAIGNS.c.key)))
        for campaign in campaigns:
            if campaign["key"] not in known:
                number = new_campaign_id(connection, at_least=campaign["id"])  # its own, where that can be
                connection.execute(insert(_CAMPAIGNS).values(campaign | unfinished | {"id": number}))


def _finish_campaigns(target: Store, campaigns: list[dict[str, Any]]) -> list[dict[str, Any]]:
    with target.connect(writing=True) as connection:
        for campaign in campaigns:
            if campaign["state"] == "done":
                lacking = (_CAMPAIGNS.c.key == campaign["key"]) & _CAMPAIGNS.c.result.is_(None)
                connection.execute(update(_CAMPAIGNS).where(lacking).values(_without_id(campaign)))
        ids = {row.key: row.id for row in connection.execute(select(_CAMPAIGNS.c.key, _CAMPAIGNS.c.id))}
    return [
        {"name": each["name"], "kind": each["kind"], "source_id": each["id"], "target_id": ids[each["key"]]}
        for each in campaigns
    ]
