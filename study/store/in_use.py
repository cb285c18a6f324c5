"""Which analyses and models are in use. Wherever that cannot be known, they count as used.

a finished campaign       the models that it asked for or names, under its records
an unfinished one         also every analysis of the shapes that it has claimed
one that kept no log      every analysis of the shapes and records that it names; naming none, all
any stored optimum        the analyses that it names
"""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import datetime
from typing import Self

from sqlalchemy import Connection, Row, func, select

from study.store.references import columns_to, is_a_campaigns, keys_in, named_by, referred_to
from study.store.tables.analyses import Model, StoredRecord
from study.store.tables.campaigns import StoredCampaign
from study.store.tables.nomogram import StoredWave
from study.store.tables.optima import Optimum
from study.store.tables.uses import CampaignShape, CampaignUse, DeletedCampaign
from study.store.uses import HALF, model_halves

_ANY_RECORD = ""
_KEYS_A_QUERY = 5000
_CAMPAIGNS = select(
    *(StoredCampaign.__table__.c[name] for name in ("id", "key", "state", "started_at", "computed", "reused"))
).order_by(StoredCampaign.id)


@dataclass
class Hold:
    """Whole classes of analyses, which some campaigns may use any of."""

    campaigns: set[int] = field(default_factory=set)
    shapes: set[str] = field(default_factory=set)
    records: set[str] = field(default_factory=set)
    everything: bool = False

    def has(self, shape_key: str, record_key: str | None = None) -> bool:
        return self.everything or shape_key in self.shapes or record_key in self.records


@dataclass
class InUse:
    """As the database stood at one moment. `unfinished` covers all that has begun since."""

    deletions: int
    finished: dict[str, datetime] = field(default_factory=dict)  # when each one's run began
    named: set[str] = field(default_factory=set)
    models: dict[str, list[set[str]]] = field(default_factory=lambda: defaultdict(list))  # halves, by record
    unlogged: Hold = field(default_factory=Hold)

    @classmethod
    def read(cls, connection: Connection, *, deep: bool, ignored_optima: Collection[str] = ()) -> Self:
        """With `deep`, a finished campaign uses only what it names."""
        uses = cls(_deletions(connection))
        optima = {
            row.key: keys_in(row.result)
            for row in connection.execute(select(Optimum.key, Optimum.result))
            if row.key not in ignored_optima
        }
        uses.named.update(*optima.values())
        for column in columns_to(Model.__tablename__):
            if not is_a_campaigns(column.table) and column.table.name not in ("analyses", "optima"):
                uses.named.update(connection.scalars(select(column)))
        for campaign in connection.execute(_CAMPAIGNS).all():
            named = named_by(connection, campaign.key)
            named = named.union(*(optima.get(key, ()) for key in named))
            named |= referred_to(connection, campaign.key, ["analyses", "models", "waves"])
            uses._add(connection, campaign, named, deep)
        return uses

    def _add(self, connection: Connection, campaign: Row, named: set[str], deep: bool) -> None:
        own = select(CampaignUse.records, CampaignUse.models).where(CampaignUse.campaign_key == campaign.key)
        logs, done = connection.execute(own).all(), campaign.state == "done"
        halves = {key[:HALF] for key in named}
        if not (deep and done):
            halves.update(*(model_halves(log.models) for log in logs))
        for record in {key for log in logs for key in log.records.split()} or {_ANY_RECORD}:
            self.models[record].append(halves)
        self.named |= named
        if done:
            self.finished[campaign.key] = campaign.started_at
        if done and not logs and not deep and campaign.computed + campaign.reused:
            shapes, records = _shapes_and_records(connection, sorted(named))
            self.unlogged.campaigns.add(campaign.id)
            self.unlogged.shapes |= shapes
            self.unlogged.records |= records
            self.unlogged.everything |= not (shapes or records)

    def has_analysis(self, key: str, shape_key: str, record_key: str) -> bool:
        if key in self.named or self.unlogged.has(shape_key, record_key):
            return True
        half = key[:HALF]
        return any(half in own for record in (record_key, _ANY_RECORD) for own in self.models.get(record, ()))

    def is_stale(self, connection: Connection) -> bool:
        """A campaign that has come and gone since may have left optima that name analyses."""
        return _deletions(connection) != self.deletions

    def unfinished(self, connection: Connection) -> Hold:
        """What is held, as of now, by the campaigns that had not finished when this was read."""
        hold = Hold()
        for campaign in connection.execute(_CAMPAIGNS).all():
            if campaign.state != "done" or self.finished.get(campaign.key) != campaign.started_at:
                claims = select(CampaignShape.shape_key).where(CampaignShape.campaign_key == campaign.key)
                logs = select(CampaignUse.digest).where(CampaignUse.campaign_key == campaign.key)
                hold.campaigns.add(campaign.id)
                # Logs first: a copy adds them last, so whoever sees one sees the claims too.
                hold.everything |= connection.scalar(logs.limit(1)) is None
                hold.shapes.update(connection.scalars(claims))
        return hold


def _deletions(connection: Connection) -> int:
    return connection.execute(select(func.count()).select_from(DeletedCampaign)).scalar_one()


def _shapes_and_records(connection: Connection, named: list[str]) -> tuple[set[str], set[str]]:
    shapes, records = set[str](), set[str]()
    for start in range(0, len(named), _KEYS_A_QUERY):
        some = named[start : start + _KEYS_A_QUERY]
        shapes.update(connection.scalars(select(Model.shape_key).where(Model.key.in_(some))))
        records.update(connection.scalars(select(StoredRecord.key).where(StoredRecord.key.in_(some))))
        records.update(connection.scalars(select(StoredWave.record_key).where(StoredWave.key.in_(some))))
    return shapes, records
