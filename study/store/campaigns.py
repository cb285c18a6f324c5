"""A campaign's row: its start, its heartbeat, its end, and reading it back."""

import json
import os
import socket
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Row, delete, func, select, update

from study.base.errors import InputError, StudyError
from study.base.file_names import readable
from study.store import keys
from study.store.database import Store, add_rows
from study.store.liveness import host_name, is_alive, now, running_host
from study.store.references import columns_to
from study.store.tables import metadata
from study.store.tables.campaigns import CampaignFile, File, SearchState, StoredCampaign
from study.store.tables.uses import CampaignUse, DeletedCampaign
from study.store.uses import lock_uses, use_row

# As the message of a running campaign, this asks it to stop.
CANCELLED = "It was cancelled"
DELETED = "It was deleted"
_LISTED = ("id", "key", "kind", "name", "state", "message", "stage", "progress", "computed", "reused")
_PACE = ("failed", "rate", "seconds_left")  # an older database has none


@dataclass(frozen=True)
class Submission:
    """All that a campaign is made of. The same submission is the same campaign."""

    kind: str
    name: str
    study_file: str
    study: dict[str, Any]
    files: Mapping[str, bytes]
    options: dict[str, Any]


@dataclass(frozen=True)
class SavedCampaign:
    id: int
    key: str
    state: str
    submission: Submission
    result: dict[str, Any] | None


def campaign_key(submission: Submission, version: object) -> str:
    # The order of the study's keys counts, for a sweep's cells are numbered by it.
    study, files = json.dumps(submission.study), _file_keys(submission)
    return keys.key_of([submission.kind, submission.name, study, files, submission.options, version])


def _file_keys(submission: Submission) -> dict[str, str]:
    return {path: keys.digest(content) for path, content in submission.files.items()}


def begin_campaign(
    store: Store, submission: Submission, version: object, resumed: str | None = None
) -> tuple[int, str]:
    """Add the campaign, or take up its row again. Returns its id and key.

    One that is `resumed` has another key if an earlier release began it. If unfinished, it keeps its id.
    """
    key = campaign_key(submission, version)
    running: dict[str, object] = {"state": "running", "message": None, "stage": "Starting", "progress": 0.0}
    running |= {"computed": 0, "reused": 0, "host": running_host(), "pid": os.getpid()}
    running |= {"failed": 0, "rate": None, "seconds_left": None}
    running |= {"started_at": now(), "updated_at": now()}
    fixed = {
        "key": key,
        "kind": submission.kind,
        "name": submission.name,
        "study_file": submission.study_file,
    }
    fixed |= {"study": json.dumps(submission.study), "options": json.dumps(submission.options)}
    this = StoredCampaign.key == key
    with store.connect(writing=True) as connection:
        lock_uses(connection)
        if not connection.execute(update(StoredCampaign).where(this).values(running)).rowcount:
            file_keys = _file_keys(submission)
            contents = {file_keys[path]: content for path, content in submission.files.items()}
            number = (resumed and _make_way(connection, resumed)) or new_campaign_id(connection)
            add_rows(connection, StoredCampaign, [{"id": number} | fixed | running])
            for kept in connection.scalars(select(File.key).where(File.key.in_(contents))).all():
                del contents[kept]
            add_rows(connection, File, [{"key": k, "content": zlib.compress(c)} for k, c in contents.items()])
            links = [{"campaign_key": key, "path": path, "file_key": k} for path, k in file_keys.items()]
            add_rows(connection, CampaignFile, links)
        add_rows(connection, CampaignUse, [use_row(key)])
        return connection.execute(select(StoredCampaign.id).where(this)).scalar_one(), key


def _make_way(connection: Connection, key: str) -> int | None:
    """Remove an unfinished campaign's own rows, and return its id. Its analyses and searches stay."""
    row = connection.execute(select(StoredCampaign.__table__).where(StoredCampaign.key == key)).first()
    if row is None or row.result is not None or campaign_state(row) == "running":
        return None
    remove_campaign_rows(connection, key)
    return int(row.id)


def remove_campaign_rows(connection: Connection, key: str) -> None:
    for column in columns_to(StoredCampaign.__tablename__):
        if column.name == "campaign_key":
            connection.execute(delete(column.table).where(column == key))
    connection.execute(delete(StoredCampaign).where(StoredCampaign.key == key))


def new_campaign_id(connection: Connection, at_least: int = 1) -> int:
    """One that this database has never given. SQLite by itself would give a deleted campaign's again."""
    if connection.dialect.name == "sqlite":
        last = (connection.scalar(select(func.max(table.id))) for table in (StoredCampaign, DeletedCampaign))
        return max(at_least, *((number or 0) + 1 for number in last))
    following = select(func.nextval(func.pg_get_serial_sequence(StoredCampaign.__tablename__, "id")))
    while (number := connection.execute(following).scalar_one()) < at_least:
        pass  # setting the sequence would race with other campaigns
    return int(number)


def update_campaign(store: Store, key: str, columns: Mapping[str, object]) -> str | None:
    """Returns why its run should stop, if it should."""
    changes = update(StoredCampaign).where(StoredCampaign.key == key).values(updated_at=now(), **columns)
    if "state" not in columns:  # a late heartbeat must not touch a campaign that has ended
        changes = changes.where(StoredCampaign.state == "running")
    else:
        changes = changes.values(host=socket.gethostname())

    def write(connection: Connection) -> Row | None:
        connection.execute(changes)
        if columns.get("state") == "done":
            connection.execute(delete(SearchState).where(SearchState.campaign_key == key))
        return connection.execute(select(StoredCampaign.message).where(StoredCampaign.key == key)).first()

    row = store.transact(write, writing=True)
    if row is None:
        return DELETED
    return CANCELLED if row.message == CANCELLED else None


def campaign_state(row: Row) -> str:
    """A run that was killed never got to say so, and its row still reads "running"."""
    if row.state != "running":
        return row.state
    return "running" if is_alive(row) else "dead"


def list_campaigns(store: Store) -> list[dict[str, Any]]:
    table = metadata.tables[StoredCampaign.__tablename__]
    names = [*_LISTED, "host", "pid", "started_at", "updated_at", "study_file"]
    names += [column.name for column in store.columns(table) if column.name in _PACE]
    return [
        dict.fromkeys([*names, *_PACE])
        | {**row._asdict(), "state": (state := campaign_state(row)), "host": host_name(row.host)}
        | ({} if state == "running" else {"rate": None, "seconds_left": None})
        | {name: f"{getattr(row, name):%Y-%m-%dT%H:%M:%S}Z" for name in ("started_at", "updated_at")}
        for row in store.rows(select(*(table.c[name] for name in names)).order_by(table.c.id))
    ]


def load_campaign(store: Store, handle: int | str | None, kind: str | None = None) -> SavedCampaign:
    """By its id or the start of its key; with no handle, the one (of this kind) that ran last."""
    columns = [each for each in StoredCampaign.__table__.c if each.name not in _PACE]
    query = select(*columns).order_by(StoredCampaign.started_at.desc()).limit(1)
    if kind:
        query = query.where(StoredCampaign.kind == kind)
    if handle is not None and is_campaign_id(str(handle)):
        query = query.where(StoredCampaign.id == int(handle))
    elif handle is not None:
        query = query.where(StoredCampaign.key.startswith(readable(str(handle)).lower(), autoescape=True))
    rows = store.rows(query)
    if not rows:
        _refuse_deleted(store, handle)
        what = " ".join(str(word) for word in (kind, "campaign", handle) if word is not None)
        raise InputError(f"{store.location} has no {what}; `study list` shows what it has")
    row = rows[0]
    kept = select(CampaignFile.path, File.content).join(File).where(CampaignFile.campaign_key == row.key)
    files = {path: zlib.decompress(content) for path, content in store.rows(kept)}
    study, options = json.loads(row.study), json.loads(row.options)
    submission = Submission(row.kind, row.name, row.study_file, study, files, options)
    return SavedCampaign(
        row.id, row.key, campaign_state(row), submission, row.result and json.loads(row.result)
    )


def _refuse_deleted(store: Store, handle: int | str | None) -> None:
    if is_campaign_id(str(handle)) and store.columns(metadata.tables[DeletedCampaign.__tablename__]):
        this = DeletedCampaign.id == int(str(handle))
        for (when,) in store.rows(select(DeletedCampaign.deleted_at).where(this)):
            raise InputError(f"{store.location} has no campaign {handle}: it was deleted on {when:%Y-%m-%d}")


def kept_files(database: str | Path, paths: Sequence[str]) -> dict[str, bytes]:
    """Those that any campaign keeps, of files whose path says what they hold. It only reads."""
    keys_by_path = (
        select(CampaignFile.path, func.min(CampaignFile.file_key).label("file_key"))
        .where(CampaignFile.path.in_(paths))
        .group_by(CampaignFile.path)
        .subquery()
    )
    kept = select(keys_by_path.c.path, File.content).join(File, File.key == keys_by_path.c.file_key)
    try:
        with Store(database, create=False) as store:
            return {path: zlib.decompress(content) for path, content in store.rows(kept)}
    except StudyError:  # there is none yet; any other fault is met when it is opened to be written
        return {}


def is_campaign_id(handle: str) -> bool:
    """Keys are given by eight digits or more."""
    return handle.isdecimal() and len(handle) < 8
