"""Finding the stored nomogram that a check reads."""

import json
from pathlib import Path

from sqlalchemy import select

from study.base.errors import InputError, suggestion
from study.base.units import plain_text
from study.campaigns.campaign import Document
from study.campaigns.nomograms.sites import site_warnings
from study.inputs.nomogram.check import CheckFile, NomogramChoice
from study.inputs.schema import validate
from study.inputs.source import Source
from study.store.database import Store
from study.store.location import locate
from study.store.tables.campaigns import StoredCampaign

_MAKE_ONE = "make one with `study nomogram`, or give the --db that has it"


def check_options(source: Source, db: str | Path) -> Document:
    """The options of a `check` campaign: all that it reads of a nomogram.

    They go into its key, so that a check against a newer nomogram is another campaign.
    """
    choice = validate(CheckFile, source.document, source.name).nomogram
    file = locate(db).file
    if file and not file.exists():
        raise InputError(f"a check reads a stored nomogram, but there is no database at {file}; {_MAKE_ONE}")
    with Store(db, create=False) as store:
        key, result = _latest(store, choice, source.name)
    sites = {site["name"]: site for site in result["sites"]}
    if choice.site is None and len(sites) > 1:
        raise InputError(
            f"{source.name}: nomogram.site: is missing; '{result['name']}' has {', '.join(sites)}"
        )
    name = next(each for each in sites if choice.site is None or _folded(each) == _folded(choice.site))
    nomogram = {"key": key, "name": result["name"], "site": name, "ground": sites[name]["ground"]}
    nomogram |= {"points": [point for point in result["nomogram"] if point["site"] == name]}
    # A check has more to say of the grid's edges and of Level 2 than the nomogram did.
    nomogram |= {"warnings": site_warnings(sites[name])}
    return {"nomogram": nomogram | {part: result[part] for part in ("oscillator", "level2")}}


def _folded(name: object) -> str:
    return plain_text(str(name)).casefold()


def _latest(store: Store, choice: NomogramChoice, file: str) -> tuple[str, Document]:
    """The last nomogram to be run, among those of the campaign and the site that are asked for."""
    table = StoredCampaign
    query = select(table.id, table.key, table.name, table.state).where(table.kind == "nomogram")
    rows = store.rows(query.order_by(table.started_at.desc()))
    if not rows:
        raise InputError(f"a check reads a stored nomogram, but {store.location} has none; {_MAKE_ONE}")
    if choice.campaign is not None:
        known = ", ".join(f"{row.id} ({row.name})" for row in rows[:12])
        by_id = [row for row in rows if str(row.id) == _folded(choice.campaign)]
        rows = by_id or [row for row in rows if _folded(row.name) == _folded(choice.campaign)]
        if not rows:
            raise InputError(
                f"{file}: nomogram.campaign: '{choice.campaign}' is no nomogram; there are {known}"
            )
    sites: list[str] = []
    for row in rows:
        if text := store.rows(select(table.result).where(table.key == row.key))[0].result:
            result = json.loads(text)
            names = [site["name"] for site in result["sites"]]
            if choice.site is None or _folded(choice.site) in map(_folded, names):
                return row.key, result
            sites += names
    if not sites:
        raise InputError(
            f"the nomogram of campaign {rows[0].id} is not finished; `study resume {rows[0].id}`"
        )
    raise InputError(
        f"{file}: nomogram.site: no stored nomogram has '{choice.site}'. "
        f"{suggestion(str(choice.site), sites)}"
    )
