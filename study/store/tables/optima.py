"""Searches, the surrogates that they fitted, and their optima."""

from study.store.tables.base import Base, Key, Mapped, Name, Position, refers_to


class StoredSurrogate(Base):
    __tablename__ = "surrogates"
    key: Mapped[Key]
    form: Mapped[str]
    training_designs: Mapped[int]
    test_designs: Mapped[int]
    # Relative errors of the peaks, on designs that it was not fitted to.
    rms_error: Mapped[float | None]
    worst_error: Mapped[float | None]
    coefficients: Mapped[str]
    hashed: Mapped[str]


class StoredSearch(Base):
    """A finished population of a search, with every design that it analysed in full."""

    __tablename__ = "searches"
    key: Mapped[Key]
    designs: Mapped[int]
    result: Mapped[str]
    visited: Mapped[
        bytes
    ]  # little-endian float64: each design's variables, then its peaks; see `AnalysedDesigns`
    hashed: Mapped[str]


class Optimum(Base):
    __tablename__ = "optima"
    key: Mapped[Key]
    method: Mapped[str]
    seed: Mapped[int]
    objective: Mapped[str]
    repair_weight: Mapped[float | None]
    feasible: Mapped[bool]
    initial_cost: Mapped[float | None]
    repair_cost: Mapped[float | None]
    total_cost: Mapped[float | None]
    bearing_limit: Mapped[float | None]
    pier_limit: Mapped[float | None]
    foundation_limit: Mapped[float | None]
    deck_limit: Mapped[float | None]
    designs: Mapped[int]
    model_key: Mapped[str | None] = refers_to("models")
    result: Mapped[str]
    hashed: Mapped[str]


class OptimumValue(Base):
    __tablename__ = "optimum_values"
    optimum_key: Mapped[str] = refers_to("optima", primary=True)
    variable: Mapped[Name]
    value: Mapped[float]
    unit: Mapped[str]
    lower_bound: Mapped[float]
    upper_bound: Mapped[float]
    on_bound: Mapped[str | None]  # "min" or "max"


class OptimumPeak(Base):
    __tablename__ = "optimum_peaks"
    optimum_key: Mapped[str] = refers_to("optima", primary=True)
    response: Mapped[Name]
    member: Mapped[str]  # "deck", "bearing", "pier" or "foundation"
    peak: Mapped[float]  # of the nominal bridge, combined over the records
    allowed: Mapped[float | None]
    governs: Mapped[bool]
    damage: Mapped[float | None]
    checked: Mapped[float | None]  # the greatest value that was checked against `allowed`


class OptimumDesign(Base):
    """A design that the search for an optimum analysed in full. They are numbered from the best."""

    __tablename__ = "optimum_designs"
    optimum_key: Mapped[str] = refers_to("optima", primary=True)
    design: Mapped[Position]
    feasible: Mapped[bool]
    utilisation: Mapped[float]  # the greatest, of all limits and checks
    initial_cost: Mapped[float]
    repair_cost: Mapped[float]
    total_cost: Mapped[float]
    minimised_cost: Mapped[float]
    variables: Mapped[str]  # a JSON list


class OptimumVariable(Base):
    """The names of the entries in those lists."""

    __tablename__ = "optimum_variables"
    optimum_key: Mapped[str] = refers_to("optima", primary=True)
    position: Mapped[Position]
    variable: Mapped[str]
