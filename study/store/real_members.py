"""Writing the rows of sections, catalogues and real members. Their columns are named as in the JSON."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from study.store.database import Store
from study.store.tables.base import Base
from study.store.tables.real_members import CatalogEntry, OptimumMember, OptimumPileCheck, SectionResult

Facts = Mapping[str, Any]


def _rows(table: type[Base], facts: Iterable[Facts]) -> tuple[type[Base], list[dict[str, Any]]]:
    return table, [{column.name: own.get(column.name) for column in table.__table__.columns} for own in facts]


def store_sections(
    store: Store, campaign_key: str, piers: Mapping[str, Facts], directions: Sequence[str]
) -> None:
    facts = (
        {**pier, **pier[way], "campaign_key": campaign_key, "pier": name, "direction": way}
        for name, pier in piers.items()
        for way in directions
    )
    store.add([_rows(SectionResult, facts)])


def store_catalogs(store: Store, campaign_key: str, catalogs: Mapping[str, Facts]) -> None:
    facts = (
        entry | {"campaign_key": campaign_key, "member": path, "entry": number}
        for path, catalog in catalogs.items()
        for number, entry in enumerate(catalog["entries"], 1)
    )
    store.add([_rows(CatalogEntry, facts)])


def store_members(store: Store, optimum: Facts) -> None:
    owner = {"optimum_key": optimum["key"]}
    members = (member | owner | {"member": path} for path, member in optimum["real_members"].items())
    checks = (check | owner for check in optimum["pile_yielding"])
    store.add([_rows(OptimumMember, members), _rows(OptimumPileCheck, checks)])
