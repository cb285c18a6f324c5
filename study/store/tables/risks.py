"""Each bridge of a campaign over its site's hazard. Rates and losses are for a year."""

from study.store.tables.base import Base, Mapped, Name, Position, refers_to


class CellRisk(Base):
    __tablename__ = "cell_risks"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    cell: Mapped[Position]
    measure: Mapped[str]
    years: Mapped[float]
    discount_rate: Mapped[float]
    initial_cost: Mapped[float]
    annual_loss: Mapped[float]
    standard_error: Mapped[float | None]
    integration_error: Mapped[float]
    life_cycle_cost: Mapped[float]
    collapse_rate: Mapped[float]
    equivalent_repair_weight: Mapped[float | None]


class CellRate(Base):
    """Of collapse, or of passing a limit; with its fragility, where one was fitted."""

    __tablename__ = "cell_rates"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    cell: Mapped[Position]
    response: Mapped[Name]
    annual_rate: Mapped[float]
    standard_error: Mapped[float | None]
    chance: Mapped[float]
    median: Mapped[float | None]
    dispersion: Mapped[float | None]
    median_low: Mapped[float | None]
    median_high: Mapped[float | None]


class CellLoss(Base):
    __tablename__ = "cell_losses"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    cell: Mapped[Position]
    member: Mapped[Name]
    annual_loss: Mapped[float]


class CellLevel(Base):
    __tablename__ = "cell_levels"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    cell: Mapped[Position]
    position: Mapped[Position]
    level: Mapped[float]
    annual_rate: Mapped[float]
    annual_loss: Mapped[float]
    collapse_rate: Mapped[float]
