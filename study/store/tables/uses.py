"""What each campaign uses, and what is left of those that were deleted."""

from datetime import datetime

from study.store.tables.base import Base, Key, Mapped, Position, refers_to


class CampaignShape(Base):
    """Written before a campaign first looks for an analysis of this shape."""

    __tablename__ = "campaign_shapes"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    shape_key: Mapped[str] = refers_to("shapes", primary=True)


class CampaignUse(Base):
    """The models and records that one run asked for. An empty row says that the campaign keeps these logs."""

    __tablename__ = "campaign_uses"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    digest: Mapped[Key]  # of the two lists
    records: Mapped[str]  # their keys, with spaces between
    models: Mapped[bytes]  # the first half of each key, which its analyses' keys begin with


class DeletedCampaign(Base):
    """Its id is never given again. Ids are local to one database, so these rows are not copied."""

    __tablename__ = "deleted_campaigns"
    id: Mapped[Position]
    deleted_at: Mapped[datetime]
    optima: Mapped[str]  # the keys of its own, with spaces between, until they can safely be removed
