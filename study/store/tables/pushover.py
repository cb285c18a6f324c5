"""Capacity curves under their hashes, and what each pushover campaign read from them."""

from study.store.tables.base import Base, Key, Mapped, Name, Position, refers_to


class StoredPushover(Base):
    """One model under one load pattern, with its equivalent oscillator."""

    __tablename__ = "pushovers"
    key: Mapped[Key]
    model_key: Mapped[str] = refers_to("models")
    pattern: Mapped[str]  # "adaptive" or "mass"
    end_event: Mapped[str]  # "ultimate" or "reversal"
    mass: Mapped[float]
    period: Mapped[float]
    khy: Mapped[float]
    ductility: Mapped[float]
    damping: Mapped[float]
    post_yield_ratio: Mapped[float]
    yield_displacement: Mapped[float]
    yield_force: Mapped[float]
    ultimate_displacement: Mapped[float]
    hashed: Mapped[str]
    result: Mapped[str]


class PushoverPoint(Base):
    __tablename__ = "pushover_points"
    pushover_key: Mapped[str] = refers_to("pushovers", primary=True)
    point: Mapped[Position]
    displacement: Mapped[float]
    base_shear: Mapped[float]
    oscillator_displacement: Mapped[float]
    oscillator_force: Mapped[float]


class PushoverModeRow(Base):
    __tablename__ = "pushover_mode_rows"
    pushover_key: Mapped[str] = refers_to("pushovers", primary=True)
    mode: Mapped[Position]
    period: Mapped[float]
    participation: Mapped[float]
    sa: Mapped[float]
    contribution: Mapped[float]
    relative_contribution: Mapped[float]
    mass_share: Mapped[float]
    taken: Mapped[bool]


class CampaignPushover(Base):
    """One pattern's estimate under one record."""

    __tablename__ = "campaign_pushovers"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    position: Mapped[Position]  # of the record, from 1
    pattern: Mapped[Name]
    record: Mapped[str]
    pushover_key: Mapped[str] = refers_to("pushovers")
    oscillator_analysis_key: Mapped[str] = refers_to("analyses")
    dynamic_analysis_key: Mapped[str] = refers_to("analyses")
    demand: Mapped[float]
    within_curve: Mapped[bool]
    control_displacement: Mapped[float | None]


class CampaignPushoverPeak(Base):
    __tablename__ = "campaign_pushover_peaks"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    position: Mapped[Position]
    response: Mapped[Name]
    adaptive: Mapped[float | None]
    mass: Mapped[float | None]
    dynamic: Mapped[float]


class CampaignPushoverPier(Base):
    __tablename__ = "campaign_pushover_piers"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    position: Mapped[Position]
    pier: Mapped[Name]
    method: Mapped[Name]  # "adaptive", "mass" or "dynamic"
    ductility: Mapped[float | None]
    curvature_ductility: Mapped[float | None]
    damage: Mapped[float | None]


class CampaignPushoverEvent(Base):
    """A curve's event, with the names that this campaign gives its members."""

    __tablename__ = "campaign_pushover_events"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    pushover_key: Mapped[str] = refers_to("pushovers", primary=True)
    position: Mapped[Position]
    point: Mapped[int]
    event: Mapped[str]
    members: Mapped[str]
