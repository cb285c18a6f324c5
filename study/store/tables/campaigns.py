"""Campaigns, the files that they keep, and what they found.

Rows refer to a campaign by its key. Its id is only a short handle, local to one database.
"""

from datetime import datetime

from sqlalchemy import BigInteger

from study.store.tables.base import KEY, Base, Key, Mapped, Name, Position, declared, refers_to


class StoredCampaign(Base):
    __tablename__ = "campaigns"
    id: Mapped[int] = declared(primary=True, counts_up=True)
    key: Mapped[str] = declared(KEY, unique=True)
    kind: Mapped[str]
    name: Mapped[str]
    state: Mapped[str]  # "running", "done", "interrupted" or "failed"
    message: Mapped[str | None]
    stage: Mapped[str]
    progress: Mapped[float]  # of the stage, from 0 to 1
    computed: Mapped[int] = declared(BigInteger)  # analyses, in its latest run
    reused: Mapped[int] = declared(BigInteger)
    host: Mapped[str]
    pid: Mapped[int]
    started_at: Mapped[datetime]
    updated_at: Mapped[datetime]
    study_file: Mapped[str]
    study: Mapped[str]  # the study file as JSON, with --set applied
    options: Mapped[str]
    result: Mapped[str | None]
    failed: Mapped[int | None] = declared(BigInteger)  # of those computed and reused
    rate: Mapped[float | None]  # analyses computed in a second, of late
    seconds_left: Mapped[float | None]  # of the stage


class SearchState(Base):
    """Where a search of an unfinished campaign stands. Without it, the search would only take longer."""

    __tablename__ = "search_states"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    search_key: Mapped[Key]
    state: Mapped[bytes]


class File(Base):
    __tablename__ = "files"
    key: Mapped[Key]
    content: Mapped[bytes]  # zlib


class CampaignFile(Base):
    __tablename__ = "campaign_files"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    path: Mapped[Name]
    file_key: Mapped[str] = refers_to("files")


class Cell(Base):
    """An optimum that a campaign found: the only one of `optimize`, or one of a sweep's many."""

    __tablename__ = "cells"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    cell: Mapped[Position]
    optimum_key: Mapped[str] = refers_to("optima")


class CellSetting(Base):
    __tablename__ = "cell_settings"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    cell: Mapped[Position]
    setting: Mapped[Name]
    value: Mapped[float | None]
    text_value: Mapped[str | None]


class LimitCheck(Base):
    """One response of a campaign's bridge beside its limit, in one variant and under one demand."""

    __tablename__ = "limit_checks"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    cell: Mapped[Position]
    unseen: Mapped[bool] = declared(primary=True)  # whether the records are those of [verify]
    demand: Mapped[Name]  # empty for the file's own [motions]
    variant: Mapped[Name]
    response: Mapped[Name]
    peak: Mapped[float]
    standard_error: Mapped[float | None]
    bound: Mapped[float]  # what the limit is set against
    allowed: Mapped[float]


class CellForce(Base):
    """A force, stroke, acceleration or residual of a campaign's bridge, combined over the records."""

    __tablename__ = "cell_forces"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    cell: Mapped[Position]
    demand: Mapped[Name]
    variant: Mapped[Name]
    response: Mapped[Name]
    unit: Mapped[str]
    peak: Mapped[float]
    standard_error: Mapped[float | None]


class CellAnalysis(Base):
    """One analysis of a campaign's bridge. The view `design_peaks` spreads out its peaks."""

    __tablename__ = "cell_analyses"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    cell: Mapped[Position]
    direction: Mapped[Name]
    demand: Mapped[Name]
    variant: Mapped[Name]
    record_number: Mapped[Position]
    record: Mapped[str]
    # A foreign key would make reclaiming scan this table. The result names the analysis, which keeps it.
    analysis_key: Mapped[str] = declared(KEY)
    peaks: Mapped[str]  # a JSON list


class CellResponse(Base):
    """The names of the entries in those lists."""

    __tablename__ = "cell_responses"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    cell: Mapped[Position]
    direction: Mapped[Name]
    position: Mapped[Position]
    response: Mapped[str]


class Sample(Base):
    __tablename__ = "samples"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    design: Mapped[Position]
    model_key: Mapped[str] = refers_to("models")
    feasible: Mapped[bool]
    initial_cost: Mapped[float | None]
    repair_cost: Mapped[float | None]
    total_cost: Mapped[float | None]
    variables: Mapped[str]
    peaks: Mapped[str | None]  # combined over the records


class SampleColumn(Base):
    """The names of the entries in a sample's two lists."""

    __tablename__ = "sample_columns"
    campaign_key: Mapped[str] = refers_to("campaigns", primary=True)
    list_name: Mapped[Name]  # "variables" or "peaks"
    position: Mapped[Position]
    name: Mapped[str]
    allowed: Mapped[float | None]
