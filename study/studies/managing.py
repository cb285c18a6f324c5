"""Cancelling, deleting and reclaiming, for the commands and for Python.

Each looks first without writing, so that a slip neither makes a database nor upgrades one.
"""

from collections.abc import Callable

from study.base.errors import InputError
from study.campaigns.campaign import Document
from study.store import reclaiming
from study.store.campaigns import list_campaigns
from study.store.cancelling import cancel_campaign, require_running
from study.store.database import Store
from study.store.deleting import delete_campaign, require_deletable
from study.store.lookup import find


def _campaign(store: Store, handle: int | str) -> Document:
    """As `study list` gives it. Unlike a verb that only reads, this never guesses at a short key."""
    noun, row = find(store, str(handle))
    if noun != "campaign":
        raise InputError(f"{handle} is a stored {noun}, not a campaign; `study list` shows those")
    for listed in list_campaigns(store):
        if listed["id"] == row.id:
            return listed
    raise InputError(f"campaign {row.id} has just been deleted")


def _facts(campaign: Document) -> Document:
    return {"campaign": campaign["id"], **{name: campaign[name] for name in ("key", "kind", "name")}}


def cancel(db: str, handle: int | str, wait: float) -> Document:
    with Store(db, create=False) as store:
        campaign = _campaign(store, handle)
    require_running(campaign)
    with Store(db) as store:
        return _facts(campaign) | {"state": cancel_campaign(store, campaign["key"], wait)}


def delete(db: str, handle: int | str, confirm: Callable[[Document], None] = lambda _: None) -> Document:
    """`confirm` is shown the campaign, and raises if it is to be kept."""
    with Store(db, create=False) as store:
        campaign = _campaign(store, handle)
        with store.connect() as connection:
            require_deletable(connection, campaign)
    confirm(campaign)
    with Store(db) as store:
        delete_campaign(store, campaign)
    return _facts(campaign) | {"state": "deleted"}


def reclaim(db: str, deep: bool, dry_run: bool, progress: reclaiming.Progress = lambda *_: None) -> Document:
    with Store(db, create=False) as store:
        if dry_run or store.empty:
            return reclaiming.reclaim(store, deep=deep, dry_run=True, progress=progress) | {
                "dry_run": dry_run
            }
    with Store(db) as store:
        return reclaiming.reclaim(store, deep=deep, dry_run=False, progress=progress)
