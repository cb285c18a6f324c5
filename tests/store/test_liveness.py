"""Whether a campaign still runs. One host name can have many sets of process ids, as containers do."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from datetime import timedelta

import pytest
from sqlalchemy import update

import study
from study.base.errors import InputError
from study.store import liveness
from study.store.campaigns import Submission, begin_campaign, list_campaigns, now, update_campaign
from study.store.database import Store
from study.store.deleting import may_be_running
from study.store.tables.campaigns import StoredCampaign
from tests.processes import query

SUBMISSION = Submission("sweep", "live", "live.toml", {}, {}, {})
NO_PROCESS = 2**31 - 2


@pytest.fixture
def store(tmp_path):
    with Store(tmp_path / "a.db") as store:
        yield store


def state_with(store, **columns):
    with store.connect(writing=True) as connection:
        connection.execute(update(StoredCampaign).values(columns))
    return list_campaigns(store)[0]["state"]


def is_possibly_running(store):
    with store.connect() as connection:
        return may_be_running(connection)


def test_from_another_container_a_live_campaign_is_running(store):
    """Where no container can be made, the row is given what a run in one would have written."""
    begin_campaign(store, SUBMISSION, 0)
    container = ["unshare", "--map-root-user", "--pid", "--fork", "--mount-proc"]
    if shutil.which("unshare") and not subprocess.run([*container, "true"], capture_output=True).returncode:
        listing = [sys.executable, "-m", "study", "list", "--json", "--db", store.location.file]
        [listed] = json.loads(subprocess.check_output([*container, *listing]))
    else:
        state_with(store, host=f"{socket.gethostname()} #0123456789ab", pid=NO_PROCESS)
        [listed] = list_campaigns(store)
    assert (listed["state"], listed["host"]) == ("running", socket.gethostname())


def test_a_run_in_another_container_is_judged_by_its_heartbeat_alone(store, monkeypatch):
    with monkeypatch.context() as container:
        container.setattr(liveness, "_process_space", lambda: "0123456789ab")
        begin_campaign(store, SUBMISSION, 0)
    assert state_with(store, pid=NO_PROCESS) == "running"
    with pytest.raises(InputError, match="is running"):
        study.delete(1, db=store.location.file)

    silent_since = now() - timedelta(seconds=61)
    assert state_with(store, pid=1, updated_at=silent_since) == "dead"  # our process 1 is another
    monkeypatch.setattr(liveness.psutil, "boot_time", lambda: 0.0)
    assert is_possibly_running(store)  # it may only be paused
    monkeypatch.setattr(liveness.psutil, "boot_time", time.time)
    assert not is_possibly_running(store)  # it has been silent since before this machine started


def test_a_run_among_our_own_processes_is_judged_by_its_process(store):
    _, key = begin_campaign(store, SUBMISSION, 0)
    assert state_with(store, pid=os.getpid()) == "running" and is_possibly_running(store)
    assert state_with(store, pid=NO_PROCESS) == "dead" and not is_possibly_running(store)
    update_campaign(store, key, {"state": "interrupted"})
    assert query(store.location.file, "SELECT host FROM campaigns") == [(socket.gethostname(),)]


def test_a_run_of_a_release_that_stored_only_the_host_name(store):
    begin_campaign(store, SUBMISSION, 0)
    assert state_with(store, host=socket.gethostname(), pid=NO_PROCESS) == "running"
    assert state_with(store, updated_at=now() - timedelta(seconds=61)) == "dead"
    assert not is_possibly_running(store)
