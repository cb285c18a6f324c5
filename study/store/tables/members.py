"""Pier capacities, catalogues, and the real members and pile checks of optima."""

from study.store.tables.base import Base, Mapped, Name, Position, refers_to


class SectionResult(Base):
    __tablename__ = "section_results"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    pier: Mapped[Name]
    direction: Mapped[Name]
    description: Mapped[str]
    height: Mapped[float]
    axial_load: Mapped[float]
    yield_moment: Mapped[float]
    yield_displacement: Mapped[float]
    ultimate_displacement: Mapped[float]
    allowable_ductility: Mapped[float]
    ultimate_strength: Mapped[float]
    shear_capacity: Mapped[float]
    failure_mode: Mapped[str]
    edition: Mapped[str | None]
    tension_strain: Mapped[float | None]
    peak_moment: Mapped[float | None]
    failure_mode_at_peak: Mapped[str | None]
    warnings: Mapped[str | None]  # the pier's, one a line


class CatalogEntry(Base):
    """A pier leaves a foundation's columns NULL, and a foundation a pier's."""

    __tablename__ = "catalog_entries"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    member: Mapped[Name]
    entry: Mapped[Position]
    description: Mapped[str]
    cheapest: Mapped[bool]
    cost: Mapped[float]
    yield_moment: Mapped[float | None]
    yield_displacement: Mapped[float | None]
    ultimate_displacement: Mapped[float | None]
    rocking: Mapped[float | None]
    sway: Mapped[float | None]
    coupling: Mapped[float | None]
    weight: Mapped[float | None]
    edition: Mapped[str | None]
    tension_strain: Mapped[float | None]


class OptimumMember(Base):
    __tablename__ = "optimum_members"
    optimum_key: Mapped[str] = refers_to("optima", primary=True)
    member: Mapped[Name]
    description: Mapped[str]
    cost: Mapped[float]  # of one
    edition: Mapped[str | None]
    tension_strain: Mapped[float | None]  # in the worse direction
    warnings: Mapped[str | None]


class OptimumPileCheck(Base):
    __tablename__ = "optimum_pile_checks"
    optimum_key: Mapped[str] = refers_to("optima", primary=True)
    support: Mapped[Name]
    direction: Mapped[Name]
    yield_coefficient: Mapped[float]
    pier_coefficient: Mapped[float]
    design_coefficient: Mapped[float]
    ductility: Mapped[float]
    displacement: Mapped[float]
    rotation: Mapped[float]
    utilisation: Mapped[float]
    passed: Mapped[bool]
    verdict: Mapped[str]
