"""Noting what a campaign uses, so that the rest can be reclaimed.

A row for each analysis would slow every campaign. So a run claims each shape of model before it looks for
one, which holds all analyses of that shape, and writes one list of its models and records when it ends.
"""

from collections.abc import Iterable, Sequence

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


class UseLog:
    """Of one run."""

    def __init__(self, store: Store, campaign_key: str) -> None:
        self._store, self._campaign_key = store, campaign_key
        self._models = bytearray()
        self._records: set[str] = set()

    def claim(self, shape_key: str, shape_rows: Additions) -> None:
        claim = {"campaign_key": self._campaign_key, "shape_key": shape_key}
        with self._store.connect(writing=True) as connection:
            lock_uses(connection)
            for table, rows in [*shape_rows, (CampaignShape, [claim])]:
                add_rows(connection, table, rows)

    def note(self, model_keys: Sequence[str], record_keys: Iterable[str]) -> None:
        self._models += np.frombuffer(bytes.fromhex("".join(model_keys)), "u8")[::2].tobytes()
        self._records.update(record_keys)

    def write(self) -> None:
        models = np.unique(np.frombuffer(bytes(self._models), "u8")).tobytes()
        self._store.add([(CampaignUse, [use_row(self._campaign_key, self._records, models)])])
