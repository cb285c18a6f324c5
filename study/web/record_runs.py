"""The stored analyses behind one result or design: one for each record and direction."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flask import url_for
from sqlalchemy import select

from study.campaigns.campaign import Document
from study.report.analysis_charts import named_peaks
from study.report.blocks import short_length
from study.store.database import Store
from study.store.tables.analyses import Analysis, Model, Shape, ShapeResponse, StoredRecord


@dataclass(frozen=True)
class Run:
    key: str
    record: str | None  # as this campaign calls it; the store has the name that it first saw


def _shaken(document: Document) -> Document:
    """Load sharing keeps its time history apart."""
    return document.get("dynamic") or document


def runs_of(document: Document) -> list[Run]:
    own = _shaken(document)
    by_record = own.get("by_record", ())
    names = own.get("records") or [None] * len(by_record)
    return [
        Run(key, name)
        for kind in ("analysis", "transverse_analysis")
        for name, each in zip(names, by_record, strict=False)
        if (key := _shaken(each).get(kind))
    ]


def supports_of(document: Document) -> list[str]:
    """In the model's order. Every support has a bearing, and further conditions repeat them later."""
    peaks = _shaken(document).get("peaks", {})
    return [name.removesuffix(".bearing") for name in peaks if name.endswith(".bearing")]


def run_table(store: Store, document: Document, runs: Sequence[Run], **where: Any) -> list[Document]:
    """`where` says which campaign and design they are of."""
    query = select(Analysis.key, Analysis.peaks, Analysis.reason, StoredRecord.name, Shape.kind)
    query = query.add_columns(Model.shape_key).select_from(Analysis).join(Model).join(Shape)
    query = query.join(StoredRecord, StoredRecord.key == Analysis.record_key)
    stored = {row.key: row for row in store.rows(query.where(Analysis.key.in_([run.key for run in runs])))}
    named = select(ShapeResponse.response).order_by(ShapeResponse.position)
    responses = {
        shape: [name for (name,) in store.rows(named.where(ShapeResponse.shape_key == shape))]
        for shape in {row.shape_key for row in stored.values()}
    }
    rows = []
    for run in runs:
        if row := stored.get(run.key):
            peaks = named_peaks(
                responses[row.shape_key], json.loads(row.peaks or "[]"), supports_of(document)
            )
            rows.append(
                {
                    "url": url_for("analyses.analysis", key=run.key, **where),
                    "record": run.record or row.name,
                    "direction": "along the axis" if row.kind == "bridge" else "across the axis",
                    "reason": row.reason,
                    "peaks": {name: short_length(peak) for name, peak in peaks.items()},
                }
            )
    return rows
