"""Analyses, and the models and records that they are of.

A model's parameters and an analysis' peaks are each one JSON list, because a row for every number
would cost more to write than the analysis does to compute. Views spread them out.
"""

from study.store.tables.base import Base, Key, Mapped, Position, refers_to


class Shape(Base):
    __tablename__ = "shapes"
    key: Mapped[Key]
    kind: Mapped[str]
    hashed: Mapped[str]


class ShapeParameter(Base):
    __tablename__ = "shape_parameters"
    shape_key: Mapped[str] = refers_to("shapes", primary=True)
    position: Mapped[Position]
    parameter: Mapped[str]


class ShapeResponse(Base):
    __tablename__ = "shape_responses"
    shape_key: Mapped[str] = refers_to("shapes", primary=True)
    position: Mapped[Position]
    response: Mapped[str]


class ShapeForce(Base):
    __tablename__ = "shape_forces"
    shape_key: Mapped[str] = refers_to("shapes", primary=True)
    position: Mapped[Position]
    response: Mapped[str]


class Model(Base):
    __tablename__ = "models"
    key: Mapped[Key]
    shape_key: Mapped[str] = refers_to("shapes")
    parameters: Mapped[str]


class StoredRecord(Base):
    __tablename__ = "records"
    key: Mapped[Key]
    name: Mapped[str]  # as it was first seen
    dt: Mapped[float]
    points: Mapped[int]
    pga: Mapped[float]
    samples: Mapped[bytes]  # little-endian float64, m/s²


class Analysis(Base):
    __tablename__ = "analyses"
    key: Mapped[Key]
    model_key: Mapped[str] = refers_to("models")
    record_key: Mapped[str] = refers_to("records")
    parts: Mapped[int]  # into which each step of the record is cut
    physics_version: Mapped[int]
    status: Mapped[str]  # "ok" or "failed"
    reason: Mapped[str | None]
    peaks: Mapped[str | None]


class Forces(Base):
    """What an analysis gives beside its displacements. Few are asked for it, so it is kept apart."""

    __tablename__ = "forces"
    analysis_key: Mapped[str] = refers_to("analyses", primary=True)
    peaks: Mapped[str | None]  # none if no position of rest was found
