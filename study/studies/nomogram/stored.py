"""Finding the stored nomogram, and the stored pushover, that a check reads."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

from sqlalchemy import Row, select

from study.base.errors import InputError, suggestion
from study.base.units import plain_text
from study.campaigns.campaign import Document
from study.inputs.schema import validate
from study.inputs.source import Source
from study.store.database import Store
from study.store.location import locate
from study.store.tables.campaigns import StoredCampaign
from study.studies.nomogram.check_file import CheckFile, NomogramChoice

_STRUCTURE = ("period", "khy", "ductility", "allowed_ductility")


def check_options(source: Source, db: str | Path) -> Document:
    """The options of a `check` campaign: all that it reads of other campaigns.

    They go into its key, so that a check against a newer nomogram is another campaign.
    """
    file, path = validate(CheckFile, source.document, source.name), locate(db).file
    if path and not path.exists():
        raise InputError(
            f"a check reads a stored nomogram, but there is no database at {path}; {_make_one('nomogram')}"
        )
    with Store(db, create=False) as store:
        options = {"nomogram": _nomogram(store, file.nomogram, source.name)}
        if file.structure and file.structure.pushover is not None:
            options["pushover"] = _pushover(store, file.structure.pushover, source.name)
    return options


def _nomogram(store: Store, choice: NomogramChoice, file: str) -> Document:
    """The last one to be run, among those of the campaign and the site that are asked for."""
    known: list[str] = []
    for key, result in _results(store, "nomogram", choice.campaign, f"{file}: nomogram.campaign"):
        names = [site["name"] for site in result["sites"]]
        if choice.site is None and len(names) > 1:
            raise InputError(f"{file}: nomogram.site: is missing; '{result['name']}' has {', '.join(names)}")
        for site in result["sites"]:
            if choice.site is None or _folded(site["name"]) == _folded(choice.site):
                return _at_site(key, result, site)
        known += names
    raise InputError(
        f"{file}: nomogram.site: no stored nomogram has '{choice.site}'. "
        f"{suggestion(str(choice.site), known)}"
    )


def _at_site(key: str, result: Document, site: Document) -> Document:
    return {
        "key": key,
        "name": result["name"],
        "site": site["name"],
        "given_by": site["given_by"],
        "ground": site["ground"],
        "points": [point for point in result["nomogram"] if point["site"] == site["name"]],
        "warnings": site["warnings"],
        "oscillator": result["oscillator"],
        "level2": result["level2"],
    } | ({"spectrum": "conditional"} if "spectrum" in (site["attenuation"] or {}) else {})


def _pushover(store: Store, choice: str | int, file: str) -> Document:
    key, result = next(_results(store, "pushover", choice, f"{file}: structure.pushover"))
    structure = {name: result["structure"][name] for name in _STRUCTURE}
    return {"key": key, "name": result["name"], "structure": structure}


def _results(store: Store, kind: str, choice: str | int | None, where: str) -> Iterator[tuple[str, Document]]:
    """Keys and results, the latest first. An unfinished campaign is never passed over for an older one."""
    for row in _campaigns(store, kind, choice, where):
        [stored] = store.rows(select(StoredCampaign.result).where(StoredCampaign.key == row.key))
        if not stored.result:
            raise InputError(
                f"{where}: the {kind} of campaign {row.id} is not finished; finish it with "
                f"`study resume {row.id}`, or give another's id"
            )
        yield row.key, json.loads(stored.result)


def _campaigns(store: Store, kind: str, choice: str | int | None, where: str) -> Sequence[Row]:
    table = StoredCampaign
    query = select(table.id, table.key, table.name).where(table.kind == kind)
    rows = store.rows(query.order_by(table.started_at.desc()))
    if not rows:
        raise InputError(f"a check reads a stored {kind}, but {store.location} has none; {_make_one(kind)}")
    if choice is None or _folded(choice) == "latest":
        return rows
    by_id = [row for row in rows if str(row.id) == _folded(choice)]
    if found := by_id or [row for row in rows if _folded(row.name) == _folded(choice)]:
        return found
    known = ", ".join(f"{row.id} ({row.name})" for row in rows[:12])
    raise InputError(f"{where}: '{choice}' is no {kind}; there are {known}")


def _make_one(kind: str) -> str:
    return f"make one with `study {kind}`, or give the --db that has it"


def _folded(name: object) -> str:
    return plain_text(str(name)).casefold()
