"""Reading and writing analyses, models and records."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from sqlalchemy import Connection, Row, select

from study.motions.record import Record
from study.store import keys
from study.store.database import Additions, Store
from study.store.tables import metadata
from study.store.tables.analyses import (
    Analysis,
    Model,
    Shape,
    ShapeForce,
    ShapeParameter,
    ShapeResponse,
    StoredRecord,
)
from study.structure.models import Models

_KEYS_A_QUERY = {"sqlite": 999, "postgresql": 5000}  # SQLite before 3.32 allows 999 variables


def find_analyses(store: Store, wanted: Sequence[str]) -> dict[str, tuple[str | None, str | None]]:
    """The peaks (a JSON list) and the reason for failure, of those keys that are stored."""
    rows = _rows_by_key(store, "SELECT key, peaks, reason FROM analyses WHERE key", wanted)
    return {key: (peaks, reason) for key, peaks, reason in rows}


def find_forces(store: Store, wanted: Sequence[str]) -> dict[str, str | None]:
    rows = _rows_by_key(store, "SELECT analysis_key, peaks FROM forces WHERE analysis_key", wanted)
    return {row[0]: row[1] for row in rows}


def stored_records(store: Store, wanted: Sequence[str]) -> list[str]:
    return [row[0] for row in _rows_by_key(store, "SELECT key FROM records WHERE key", wanted)]


def _rows_by_key(store: Store, query: str, wanted: Sequence[str]) -> list[Row]:
    def read(connection: Connection) -> list[Row]:
        found: list[Row] = []
        size = _KEYS_A_QUERY[connection.dialect.name]
        for start in range(0, len(wanted), size):
            some = wanted[start : start + size]
            # Straight to the driver: this is the busiest query there is.
            if connection.dialect.name == "sqlite":
                rows = connection.exec_driver_sql(f"{query} IN ({','.join('?' * len(some))})", tuple(some))
            else:  # as one text, since the driver spends longer on a list than the server on the query
                rows = connection.exec_driver_sql(
                    f"{query} = ANY(string_to_array(%s, ' '))", (" ".join(some),)
                )
            found += rows.all()
        return found

    return store.transact(read) if wanted else []


def shape_rows(key: str, models: Models, responses: Sequence[str], forces: Sequence[str]) -> Additions:
    def named(column: str, names: Sequence[str]) -> list[dict[str, object]]:
        return [{"shape_key": key, "position": n, column: name} for n, name in enumerate(names)]

    return [
        (Shape, [{"key": key, "kind": models.kind, "hashed": keys.shape_text(models)}]),
        (ShapeParameter, named("parameter", models.names)),
        (ShapeResponse, named("response", responses)),
        (ShapeForce, named("response", forces)),
    ]


def record_row(key: str, record: Record) -> dict[str, object]:
    facts = {"name": record.name, "dt": record.dt, "points": record.points, "pga": record.pga}
    return {"key": key, **facts, "samples": keys.sample_bytes(record)}


def load_record(store: Store, key: str) -> Record:
    query = select(StoredRecord.name, StoredRecord.dt, StoredRecord.samples).where(StoredRecord.key == key)
    name, dt, samples = store.rows(query)[0]
    return Record(name, dt, np.frombuffer(samples, dtype="<f8").astype(float))


def load_model(store: Store, key: str) -> Models:
    hashed, parameters = store.rows(
        select(Shape.hashed, Model.parameters).join(Model).where(Model.key == key)
    )[0]
    shape = json.loads(hashed)
    values = keys.parse_number_lists([parameters], len(shape["parameters"]))
    return Models(shape["kind"], shape["shape"], tuple(shape["parameters"]), values)


@dataclass(frozen=True)
class LoadedAnalysis:
    """All that it takes to run a stored analysis again."""

    key: str
    model: Models
    record: Record
    parts: int
    peaks: list[float] | None
    reason: str | None
    forces: list[float] | None = None


def load_analysis(store: Store, key: str) -> LoadedAnalysis:
    row = store.rows(select(Analysis.__table__).where(Analysis.key == key))[0]
    model, record = load_model(store, row.model_key), load_record(store, row.record_key)
    forces = find_forces(store, [key]).get(key) if store.columns(metadata.tables["forces"]) else None
    peaks, kept = (json.loads(text) if text else None for text in (row.peaks, forces))
    return LoadedAnalysis(key, model, record, row.parts, peaks, row.reason, kept)
