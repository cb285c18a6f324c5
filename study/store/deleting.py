"""Removing a campaign, with the files and optima that no other uses. Analyses are left to `reclaiming`."""

from typing import Any

from sqlalchemy import Connection, delete, insert, select, update

from study.base.errors import InputError
from study.store.campaigns import campaign_state, now, remove_campaign_rows
from study.store.database import Store
from study.store.liveness import may_be_alive
from study.store.references import columns_to, named_by
from study.store.tables.campaigns import CampaignFile, File, StoredCampaign
from study.store.tables.optima import Optimum
from study.store.tables.uses import DeletedCampaign
from study.store.uses import lock_uses

_STANDING = select(StoredCampaign.state, StoredCampaign.host, StoredCampaign.pid, StoredCampaign.updated_at)
_KEYS_A_STATEMENT = 500


def require_deletable(connection: Connection, campaign: dict[str, Any]) -> None:
    number, key = campaign["id"], campaign["key"]
    row = connection.execute(_STANDING.where(StoredCampaign.id == number)).first()
    if row is None:
        raise InputError(f"campaign {number} has been deleted already")
    if campaign_state(row) == "running":
        raise InputError(f"campaign {number} is running; stop it first with `study cancel {number}`")
    # What a campaign takes from another is among its options from the start, before it has any rows.
    reading = select(StoredCampaign.id, StoredCampaign.kind).where(StoredCampaign.options.contains(key))
    if readers := connection.execute(reading.order_by(StoredCampaign.id)).all():
        listed = ", ".join(f"{reader.id} ({reader.kind})" for reader in readers)
        who = f"campaign {listed}; delete that" if len(readers) == 1 else f"campaigns {listed}; delete those"
        raise InputError(f"campaign {number} is kept, since it is read by {who} first")


def delete_campaign(store: Store, campaign: dict[str, Any]) -> None:
    """All at once or not at all."""
    key = campaign["key"]
    with store.connect(writing=True) as connection:
        lock_uses(connection, removing=True)
        require_deletable(connection, campaign)
        optima = set(connection.scalars(select(Optimum.key))) & named_by(connection, key)
        remove_campaign_rows(connection, key)
        connection.execute(delete(File).where(File.key.not_in(select(CampaignFile.file_key))))
        left = {"id": campaign["id"], "deleted_at": now(), "optima": " ".join(sorted(optima))}
        connection.execute(insert(DeletedCampaign).values(left))
        remove_left_optima(connection)


def may_be_running(connection: Connection) -> bool:
    """Whether any campaign may be. One that is silent on another machine may only be cut off."""
    rows = connection.execute(_STANDING.where(StoredCampaign.state == "running")).all()
    return any(map(may_be_alive, rows))


def left_optima(connection: Connection) -> list[str]:
    """Those of deleted campaigns that no other names.

    None while a campaign runs: it may have found one in the store, and not yet have tied it to itself.
    """
    left = {key for text in connection.scalars(select(DeletedCampaign.optima)) for key in text.split()}
    if not left or may_be_running(connection):
        return []
    for key in connection.scalars(select(StoredCampaign.key)).all():
        left -= named_by(connection, key)
    return sorted(left)


def remove_left_optima(connection: Connection) -> None:
    """The caller holds `lock_uses`."""
    if may_be_running(connection):
        return
    left = left_optima(connection)
    for start in range(0, len(left), _KEYS_A_STATEMENT):
        some = left[start : start + _KEYS_A_STATEMENT]
        for column in [*columns_to(Optimum.__tablename__), Optimum.__table__.c.key]:
            connection.execute(delete(column.table).where(column.in_(some)))
    connection.execute(update(DeletedCampaign).where(DeletedCampaign.optima != "").values(optima=""))
