"""Noting what a campaign uses, so that the rest can be reclaimed.

A row for each analysis would slow every campaign. So a run claims each shape of model before it looks for
one, which holds all analyses of that shape, and writes one list of its models and records when it ends.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
from sqlalchemy import Connection

from study.store import keys
from study.store.database import Additions, Store, add_rows
from study.store.tables.uses import CampaignShape, CampaignUse

HALF = keys.KEY_LENGTH // 2
_LOCK = 0x5553_4553  # "USES"


def lock_uses(connection: Connection, *, removing: bool = False) -> None:
    """Until the transaction ends, nothing is removed while a use is being noted. SQLite has one writer."""
    if connection.dialect.name != "sqlite":
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock{'' if removing else '_shared'}({_LOCK})")


def use_row(campaign_key: str, records: Iterable[str] = (), models: bytes = b"") -> dict[str, object]:
    listed = " ".join(sorted(records))
    digest = keys.digest(listed.encode() + models)
    return {"campaign_key": campaign_key, "digest": digest, "records": listed, "models": models}


def model_halves(models: bytes) -> list[str]:
    return models.hex(" ", HALF // 2).split()


def claim_shape(store: Store, campaign_key: str, shape_key: str, shape_rows: Additions) -> None:
    def claim(connection: Connection) -> None:
        lock_uses(connection)
        for table, rows in shape_rows:
            add_rows(connection, table, rows)
        add_rows(connection, CampaignShape, [{"campaign_key": campaign_key, "shape_key": shape_key}])

    store.transact(claim, writing=True)


@dataclass
class UseLog:
    """Of one run, or of a worker's share of it."""

    models: bytearray = field(default_factory=bytearray)
    records: set[str] = field(default_factory=set)

    def note(self, model_keys: Sequence[str], record_keys: Iterable[str]) -> None:
        self.models += np.frombuffer(bytes.fromhex("".join(model_keys)), "u8")[::2].tobytes()
        self.records.update(record_keys)

    def include(self, other: "UseLog") -> None:
        self.models += other.models
        self.records |= other.records

    def write(self, store: Store, campaign_key: str) -> None:
        models = np.unique(np.frombuffer(bytes(self.models), "u8")).tobytes()
        store.add([(CampaignUse, [use_row(campaign_key, self.records, models)])])
