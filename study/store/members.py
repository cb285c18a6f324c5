"""Writing the rows of sections, catalogues and real members. Their columns are named as in the JSON."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sqlalchemy import delete

from study.store.database import Store, add_rows
from study.store.tables.base import Base
from study.store.tables.members import CatalogEntry, OptimumMember, OptimumPileCheck, SectionResult

Facts = Mapping[str, Any]


def _rows(table: type[Base], facts: Iterable[Facts]) -> tuple[type[Base], list[dict[str, Any]]]:
    return table, [{column.name: own.get(column.name) for column in table.__table__.columns} for own in facts]


def _lines(member: Facts) -> dict[str, str | None]:
    return {"warnings": "\n".join(member["warnings"]) if "warnings" in member else None}


def _replace(store: Store, table: type[Base], owner: str, key: str, facts: Iterable[Facts]) -> None:
    """Rows that an earlier release wrote lack columns, so a run's own take their place."""
    with store.connect(writing=True) as connection:
        connection.execute(delete(table).where(table.__table__.c[owner] == key))
        add_rows(connection, *_rows(table, ({**own, owner: key} for own in facts)))


def store_sections(
    store: Store, campaign_key: str, piers: Mapping[str, Facts], directions: Sequence[str]
) -> None:
    facts = (
        {**pier, **pier[way], **_lines(pier), "pier": name, "direction": way}
        for name, pier in piers.items()
        for way in directions
    )
    _replace(store, SectionResult, "campaign_key", campaign_key, facts)


def store_catalogs(store: Store, campaign_key: str, catalogs: Mapping[str, Facts]) -> None:
    facts = (
        entry | {"member": path, "entry": number}
        for path, catalog in catalogs.items()
        for number, entry in enumerate(catalog["entries"], 1)
    )
    _replace(store, CatalogEntry, "campaign_key", campaign_key, facts)


def store_members(store: Store, optimum: Facts) -> None:
    members = (member | _lines(member) | {"member": path} for path, member in optimum["real_members"].items())
    _replace(store, OptimumMember, "optimum_key", optimum["key"], members)
    checks = (check | {"optimum_key": optimum["key"]} for check in optimum["pile_yielding"])
    store.add([_rows(OptimumPileCheck, checks)])
