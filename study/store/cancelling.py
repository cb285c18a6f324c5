"""Asking a campaign to stop. The request is left in its row, where its heartbeat finds it."""

import time
from typing import Any

from sqlalchemy import select, update

from study.base.errors import InputError
from study.store.campaigns import CANCELLED, campaign_state
from study.store.database import Store
from study.store.tables.campaigns import StoredCampaign

_PAUSE = 0.1  # s


def require_running(campaign: dict[str, Any]) -> None:
    if campaign["state"] != "running":
        raise InputError(f"campaign {campaign['id']} is not running: it is {campaign['state']}")


def cancel_campaign(store: Store, key: str, wait: float) -> str:
    """Returns its state once it has stopped, or after `wait` seconds."""
    table, this = StoredCampaign, StoredCampaign.key == key
    with store.connect(writing=True) as connection:
        connection.execute(update(table).where(this, table.state == "running").values(message=CANCELLED))
    deadline = time.monotonic() + wait
    while True:
        rows = store.rows(select(table.state, table.host, table.pid, table.updated_at).where(this))
        state = campaign_state(rows[0]) if rows else "deleted"
        if state != "running" or time.monotonic() >= deadline:
            return state
        time.sleep(_PAUSE)
