"""A real Dask scheduler and two workers on this machine."""

import pickle
import platform
import subprocess
import sys
from contextlib import closing
from dataclasses import replace

import pytest

from study.base.errors import Interruption
from study.campaigns import cluster as cluster_module
from study.campaigns.site import Site
from study.store.database import Store
from study.store.outbox import Outbox
from tests.processes import analyses_in, findings, free_port, query, result_of, start, wait_for

ANALYSES = "SELECT key, peaks FROM analyses ORDER BY key"


@pytest.fixture
def cluster(tmp_path):
    """The scheduler's address and the workers' processes. They run in a folder that holds nothing."""
    from distributed import Client

    folder, port = tmp_path / "elsewhere", free_port()
    folder.mkdir()
    address = f"tcp://127.0.0.1:{port}"

    def dask(*arguments):
        local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
        command = [sys.executable, "-m", "dask", *arguments, *local]
        return subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    processes = [dask("scheduler", "--port", str(port))]
    processes += [dask("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
    try:
        with Client(address, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


def set_python(address, version, workers=None):
    """The workers then say that they run on this version."""
    from distributed import Client

    with Client(address, set_as_default=False) as client:
        chosen = list(client.nthreads())[:workers]
        client.run(
            exec, f"import platform; platform.python_version = lambda: '{version}'", {}, workers=chosen
        )


def refuses_another_python(cli, small_study, address):
    """Code that is pickled by one Python would crash another. The third number of a version may differ."""
    ours = platform.python_version()
    set_python(address, "3.99.0", workers=1)
    ended = cli("sample", small_study, "--designs", 4, "--cluster", address, "--db", "refused.db")
    assert ended.status == 2 and "memory" not in ended.err
    assert "has Python 3.99" in ended.err and ours.rpartition(".")[0] in ended.err

    set_python(address, ours)
    with closing(cluster_module.ClusterWorkers(address)) as workers:
        set_python(address, "3.99.0")  # as if they had joined since
        with pytest.raises(Interruption, match=r"has Python 3\.99"):
            workers.map(abs, [(-1,)], 1.0)
        set_python(address, ours.rpartition(".")[0] + ".99")
        assert workers.map(abs, [(-1,)], 1.0) == [1]


def test_another_python_is_refused_and_a_worker_and_then_the_scheduler_are_killed_midway(
    cli, small_study, cluster, tmp_path
):
    """They share a cluster, since one takes seconds to start."""
    address, (scheduler, worker, _) = cluster
    refuses_another_python(cli, small_study, address)
    run = ("sample", small_study, "--designs", 3000, "--set", "motions.dt=0.0002", "--json")
    alone = cli(*run).json
    process = start(*run, "--cluster", address, "--db", "cluster.db", cwd=tmp_path)
    wait_for(lambda: analyses_in("cluster.db"), process)
    worker.kill()
    assert analyses_in("cluster.db") < 6000
    assert findings(result_of(process)) == findings(alone)
    assert query("cluster.db", ANALYSES) == query("study.db", ANALYSES)

    process = start(*run, "--cluster", address, "--db", "lost.db", cwd=tmp_path)
    wait_for(lambda: analyses_in("lost.db"), process)
    scheduler.kill()
    _, err = process.communicate(timeout=120)
    assert process.returncode == 1 and "study resume 1" in err and "Traceback" not in err, err
    assert findings(cli("resume", 1, "--db", "lost.db", "--json").json) == findings(alone)


def test_a_sweep_is_the_same_on_a_cluster_whose_workers_write_if_they_can(
    cli, small_study, cluster, postgres, monkeypatch
):
    sent_home, include = [], Outbox.include
    monkeypatch.setattr(
        Outbox, "include", lambda own, other: (sent_home.extend(other.rows), include(own, other))
    )
    run = ("sweep", small_study, "--set", "sweep.limits.bearing=[0.2, 0.22, 0.3]", "--json")
    alone = cli(*run).json
    for database in (postgres, "cluster.db"):
        found = cli(*run, "--cluster", cluster[0], "--db", database).json
        assert findings(found) == findings(alone)
        assert found["analyses"]["computed"] == alone["analyses"]["computed"]
        assert query(database, ANALYSES) == query("study.db", ANALYSES)
        assert ("analyses" in sent_home) == (database != postgres)

    # As if the server had another address there.
    of = Site.of
    monkeypatch.setattr(
        Site, "of", lambda *given, **named: replace(of(*given, **named), campaign_key="unknown")
    )
    ended = cli(*run, "--seed", 1, "--cluster", cluster[0], "--db", postgres)
    assert ended.err.count("A worker cannot reach") == 1
    assert findings(ended.json) == findings(cli(*run, "--seed", 1).json)


def test_workers_on_other_machines_are_sent_no_password(cli, small_study, postgres):
    database = postgres.replace("@", ":s3cret@") if postgres.count(":") == 2 else postgres
    assert cli("sample", small_study, "--designs", 4, "--db", database).status == 0
    with Store(database) as store:
        [(key,)] = query(database, "SELECT key FROM campaigns")
        password = store.location.server["password"].encode()
        assert password in pickle.dumps(Site.of(store, key, is_local=True))
        assert password not in pickle.dumps(Site.of(store, key, is_local=False))


def test_an_unreachable_scheduler_gets_a_message_without_the_password(
    cli, small_study, monkeypatch, tmp_path
):
    monkeypatch.setattr(cluster_module, "_CONNECT_WAIT", 0.5)
    port = free_port()
    ended = cli("optimize", small_study, "--cluster", f"tcp://127.0.0.1:{port}")
    assert ended.status == 2 and f"no Dask scheduler answers at tcp://127.0.0.1:{port}" in ended.err
    ended = cli("optimize", small_study, "--cluster", f"tcp://me:s3cret@127.0.0.1:{port}")
    assert ended.status == 2 and "s3cret" not in ended.err
    assert not (tmp_path / "study.db").exists()


def test_a_missing_library_names_the_extra(cli, small_study, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "bridge-study[cluster]" in cli("optimize", small_study, "--cluster", "tcp://127.0.0.1:1").err
