"""Load-sharing optima in detail, and their dynamic checks. Supports go by their position, from 1."""

from study.store.tables.base import Base, Mapped, Name, Position, refers_to


class SharingOptimum(Base):
    __tablename__ = "sharing_optima"
    optimum_key: Mapped[str] = refers_to("optima", primary=True)
    coefficient_weight: Mapped[float]
    share_weight: Mapped[float]
    period: Mapped[float]
    khc: Mapped[float]
    share_error: Mapped[float]
    largest_share_error: Mapped[float]
    objective_value: Mapped[float]
    lower_bound: Mapped[float | None]


class SharingSupport(Base):
    __tablename__ = "sharing_supports"
    optimum_key: Mapped[str] = refers_to("optima", primary=True)
    position: Mapped[Position]
    support: Mapped[str]
    target: Mapped[float]
    share: Mapped[float]
    stiffness: Mapped[float]
    bearing_stiffness: Mapped[float]
    pier_stiffness: Mapped[float | None]
    foundation_stiffness: Mapped[float | None]
    allowable_ductility: Mapped[float]
    khe: Mapped[float]
    force: Mapped[float]


class SharingMargin(Base):
    __tablename__ = "sharing_margins"
    optimum_key: Mapped[str] = refers_to("optima", primary=True)
    position: Mapped[Position]
    constraint_name: Mapped[Name]
    demand: Mapped[float]
    capacity: Mapped[float]
    margin: Mapped[float]
    met: Mapped[bool]
    enforced: Mapped[bool]


class SharingPoint(Base):
    """A design of the trade-off, or the fittest of a generation."""

    __tablename__ = "sharing_points"
    optimum_key: Mapped[str] = refers_to("optima", primary=True)
    point: Mapped[Position]
    period: Mapped[float]
    khc: Mapped[float]
    share_error: Mapped[float]
    largest_share_error: Mapped[float]
    feasible: Mapped[bool]
    best_fitness: Mapped[float | None]
    mean_fitness: Mapped[float | None]
    feasible_individuals: Mapped[int | None]


class SharingPointShare(Base):
    __tablename__ = "sharing_point_shares"
    optimum_key: Mapped[str] = refers_to("optima", primary=True)
    point: Mapped[Position]
    position: Mapped[Position]
    share: Mapped[float]


class SharingForce(Base):
    __tablename__ = "sharing_forces"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    cell: Mapped[Position]
    position: Mapped[Position]
    dynamic_force: Mapped[float]
    dynamic_share: Mapped[float]


class SharingPeak(Base):
    __tablename__ = "sharing_peaks"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    cell: Mapped[Position]
    response: Mapped[Name]
    static_peak: Mapped[float]
    peak: Mapped[float]
    allowed: Mapped[float | None]
    model_key: Mapped[str] = refers_to("models")
