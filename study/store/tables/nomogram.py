"""Hazard, waves with probabilities, nomograms and checks. Views give each with its campaign's id."""

from study.store.tables.base import Base, Key, Mapped, Name, Position, refers_to


class StoredWave(Base):
    """A surface motion under the hash of how it was made, so that it is made once."""

    __tablename__ = "waves"
    key: Mapped[Key]
    record_key: Mapped[str] = refers_to("records")
    # Of the motion that went in, at the bedrock.
    input_pga: Mapped[float]
    input_pgv: Mapped[float]
    misfit: Mapped[float | None]
    surface_pga: Mapped[float]
    surface_pgv: Mapped[float]
    peak_strain: Mapped[float | None]
    converged: Mapped[bool]
    hashed: Mapped[str]


class SiteLevel(Base):
    __tablename__ = "site_levels"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    site: Mapped[Name]
    position: Mapped[Position]
    measure: Mapped[str]
    years: Mapped[float]
    level: Mapped[float]
    exceedance: Mapped[float]
    edge: Mapped[float]
    edge_exceedance: Mapped[float]
    probability: Mapped[float]


class SiteShare(Base):
    __tablename__ = "site_shares"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    site: Mapped[Name]
    position: Mapped[Position]  # of the level
    source: Mapped[Name]
    share: Mapped[float]
    magnitude: Mapped[float]
    distance_km: Mapped[float]
    deep: Mapped[bool]
    waves: Mapped[int]


class SiteWave(Base):
    __tablename__ = "site_waves"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    site: Mapped[Name]
    wave: Mapped[Position]
    level: Mapped[float | None]
    source: Mapped[str]
    probability: Mapped[float]
    wave_key: Mapped[str] = refers_to("waves")


class SiteOptimum(Base):
    """A point of a nomogram."""

    __tablename__ = "site_optima"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    point: Mapped[Position]
    site: Mapped[str]
    period: Mapped[float]
    ductility: Mapped[float]
    khy: Mapped[float]
    total_cost: Mapped[float]
    initial_cost: Mapped[float]
    expected_loss: Mapped[float]
    band_low: Mapped[float]
    band_high: Mapped[float]
    scatter_low: Mapped[float | None]
    scatter_high: Mapped[float | None]
    cost_error: Mapped[float | None]
    edge: Mapped[str | None]
    extrapolated: Mapped[bool]
    level2_khy: Mapped[float | None]
    optimum_key: Mapped[str] = refers_to("optima")


class SiteCost(Base):
    """One yield coefficient among those that a point's optimum was chosen from."""

    __tablename__ = "site_costs"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    point: Mapped[Position]
    position: Mapped[Position]
    khy: Mapped[float]
    initial_cost: Mapped[float]
    expected_loss: Mapped[float]
    cost_error: Mapped[float | None]
    # The probability of each damage level.
    damage1: Mapped[float]
    damage2: Mapped[float]
    damage3: Mapped[float]
    damage4: Mapped[float]


class SiteCheck(Base):
    __tablename__ = "site_checks"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    nomogram_key: Mapped[str] = refers_to("campaigns")
    pushover_key: Mapped[str | None] = refers_to("campaigns")
    site: Mapped[str]
    period: Mapped[float]
    khy: Mapped[float]
    ductility: Mapped[float]
    level2_ductility: Mapped[float]
    allowed_ductility: Mapped[float]
    demanded_ductility: Mapped[float]
    bound: Mapped[str | None]
    passed: Mapped[bool]
