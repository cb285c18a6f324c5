"""Whether the process of a campaign that is marked as running is still alive.

A process id means something only where it was given out. Containers share a host name but not their process
ids, and two machines can have one name. So while a campaign runs, its `host` is "NAME #SPACE", where SPACE
identifies the set of process ids. Within our own set we look for the process; elsewhere, for a heartbeat.
"""

import hashlib
import socket
import sys
import uuid
from datetime import UTC, datetime, timedelta
from pathlib import Path

import psutil
from sqlalchemy import Row

# A run whose process we cannot see counts as dead once it has been silent for this long.
SILENCE = timedelta(seconds=60)
_SEPARATOR = " #"


def now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


def running_host() -> str:
    """What this process stores as the `host` of a campaign that it runs."""
    return f"{socket.gethostname()}{_SEPARATOR}{_process_space()}"


def host_name(stored: str) -> str:
    return stored.partition(_SEPARATOR)[0]


def _process_space() -> str:
    try:
        boot = Path("/proc/sys/kernel/random/boot_id").read_text(encoding="ascii")
        # The user counts too, since /proc may be set to hide other users' processes.
        facts = [boot, Path("/proc/self/ns/pid").stat().st_ino, Path("/proc/self").stat().st_uid]
    except OSError:  # not Linux
        facts = [sys.platform, uuid.getnode()]
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:12]


def is_alive(row: Row) -> bool:
    """`row` has the campaign's `host`, `pid` and `updated_at`."""
    if row.host == running_host():
        return _has_process(row)
    if now() - row.updated_at < SILENCE:
        return True
    return row.host == socket.gethostname() and _has_process(row)  # releases up to 0.2.0 stored no space


def may_be_alive(row: Row) -> bool:
    """A silent run whose process we cannot see may only be paused, or cut off."""
    if is_alive(row):
        return True
    if row.host in (running_host(), socket.gethostname()):
        return False
    ended_by_restart = host_name(row.host) == socket.gethostname() and row.updated_at < _utc(
        psutil.boot_time()
    )
    return not ended_by_restart


def _has_process(row: Row) -> bool:
    try:
        process = psutil.Process(row.pid)
        # A process born since then merely has the same number.
        is_the_same = _utc(process.create_time()) < row.updated_at + timedelta(seconds=2)
        return bool(is_the_same and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return False
    except psutil.AccessDenied:
        return True


def _utc(timestamp: float) -> datetime:
    return datetime.fromtimestamp(timestamp, UTC).replace(tzinfo=None)
