"""Real processes that are interrupted, killed, starved of disk or cut off, and then go on."""

import contextlib
import os
import resource
import shutil
import signal
import time

import psutil
import pytest

from study.base.bundled import bundled_folder
from study.campaigns import workers
from study.campaigns.campaign import Resources
from study.inputs.source import open_source
from study.studies import dispatch
from study.studies.sweep import grid_search
from tests.processes import analyses_in, findings, finish, query, result_of, start, wait_for
from tests.support import SMALL_STUDY

ANALYSES = "SELECT key, peaks FROM analyses ORDER BY key"
DESIGNS = 6000


def write_study(folder):
    folder.mkdir()
    shutil.copy(bundled_folder("ground_motions") / "type2-ground2-1.csv", folder / "site.csv")
    records = next(line for line in SMALL_STUDY.splitlines() if line.startswith("records"))
    # A fine step makes it last long enough to start workers, and to be stopped midway.
    (folder / "long.toml").write_text(SMALL_STUDY.replace(records, 'records = ["site.csv"]\ndt = 0.0005'))
    return folder / "long.toml"


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    file = write_study(tmp_path_factory.mktemp("unbroken") / "files")
    database = file.with_suffix(".db")
    result = dispatch.start(
        "sample", open_source(file), {"designs": DESIGNS, "seed": 0}, Resources(database, 1)
    )
    return findings(result), query(database, ANALYSES)


@pytest.fixture
def sample(tmp_path):
    """Starts the campaign, in a process group of its own as a terminal would."""
    file, started = write_study(tmp_path / "files"), []

    def begin(database, jobs=2, **options):
        arguments = ("sample", file, "--designs", DESIGNS, "--db", database, "--jobs", jobs, "--json")
        started.append(start(*arguments, start_new_session=True, **options))
        return started[-1]

    yield begin
    for process in started:
        process.kill()


def workers_of(process):
    children = psutil.Process(process.pid).children()
    return [child for child in children if "LokyProcess" in " ".join(child.cmdline())]


def have_ended(processes):
    return not any(each.is_running() and each.status() != psutil.STATUS_ZOMBIE for each in processes)


def assert_it_resumes(cli, database, unbroken):
    kept = analyses_in(database)
    assert 0 < kept < DESIGNS
    resumed = cli("resume", 1, "--db", database, "--json").json
    assert resumed["analyses"] == {"computed": DESIGNS - kept, "reused": kept}
    assert (findings(resumed), query(database, ANALYSES)) == unbroken
    assert [each["state"] for each in cli("list", "--db", database, "--json").json] == ["done"]


def test_kill_9_leaves_no_process_and_resumes_after_the_files_are_gone(
    cli, sample, database, unbroken, tmp_path
):
    process = sample(database)
    wait_for(lambda: analyses_in(database) and workers_of(process), process)
    family = psutil.Process(process.pid).children(recursive=True)
    assert cli("list", "--db", database, "--json").json[0]["state"] == "running"
    process.kill()
    process.wait()
    wait_for(lambda: have_ended(family))
    assert "dead" in cli("list", "--db", database).out
    assert "has no result yet" in cli("report", "--db", database).err
    shutil.rmtree(tmp_path / "files")
    assert_it_resumes(cli, database, unbroken)


def test_ctrl_c_exits_130_and_says_how_to_go_on(cli, sample, unbroken, tmp_path):
    database = tmp_path / "study.db"
    process = sample(database)
    wait_for(lambda: analyses_in(database) and workers_of(process), process)
    family = psutil.Process(process.pid).children(recursive=True)
    os.killpg(process.pid, signal.SIGINT)
    [message] = finish(process, 130)[1].splitlines()
    assert message.startswith("Interrupted.") and message.endswith("study resume 1")
    wait_for(lambda: have_ended(family))
    assert cli("list", "--json").json[0]["state"] == "interrupted"
    assert_it_resumes(cli, database, unbroken)


def test_a_killed_worker_s_tasks_are_done_again(sample, unbroken, tmp_path):
    process = sample(tmp_path / "study.db")
    wait_for(lambda: workers_of(process), process)[0].kill()
    assert (findings(result_of(process)), query(tmp_path / "study.db", ANALYSES)) == unbroken


def test_a_full_disk(cli, sample, unbroken, tmp_path):
    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2_000_000, 2_000_000))

    _, err = finish(sample(tmp_path / "study.db", jobs=1, preexec_fn=small_disk), 1)
    assert "study.db failed" in err and "study resume 1" in err
    assert_it_resumes(cli, tmp_path / "study.db", unbroken)


@contextlib.contextmanager
def out_of_reach(postgres):
    import psycopg

    server, name = postgres.rsplit("/", 1)
    with psycopg.connect(f"{server}/postgres", autocommit=True) as admin:
        admin.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
        admin.execute("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = %s", [name])
        yield
        admin.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")


def test_a_run_waits_for_a_server_that_comes_back(sample, postgres, unbroken):
    process = sample(postgres)
    wait_for(lambda: analyses_in(postgres), process)
    with out_of_reach(postgres):
        time.sleep(2)
        assert process.poll() is None
    assert (findings(result_of(process)), query(postgres, ANALYSES)) == unbroken


def test_a_server_that_stays_away(cli, sample, postgres, unbroken):
    process = sample(postgres, jobs=1)
    wait_for(lambda: analyses_in(postgres), process)
    with out_of_reach(postgres):
        err = finish(process, 1)[1]
    assert "does not answer" in err and "study resume 1" in err
    assert_it_resumes(cli, postgres, unbroken)


def test_two_campaigns_make_and_fill_one_database_at_once(small_study, database):
    run = ("sample", small_study, "--jobs", 1, "--db", database, "--json", "--designs")
    first, second = [result_of(process) for process in [start(*run, 8000), start(*run, 8192)]]
    assert {first["campaign"], second["campaign"]} == {1, 2}
    assert analyses_in(database) == 2 * 8192
    assert query(database, "SELECT count(*) FROM sample_designs") == [(8000 + 8192,)]


def test_a_sweep_is_the_same_whatever_the_workers_engine_or_stops(
    small_study, postgres, tmp_path, monkeypatch
):
    monkeypatch.setattr(grid_search, "FEW_CELLS", 0)
    source = open_source(small_study, {"sweep.limits.bearing": [0.2, 0.22, 0.3]})

    def sweep(*resources):
        return findings(
            dispatch.start("sweep", source, {"seed": 1, "thorough": False}, Resources(*resources))
        )

    expected = sweep(tmp_path / "one.db", 1)
    monkeypatch.setattr(workers, "_WORTH_STARTING", 0)
    monkeypatch.setattr(workers, "_WORTH_SENDING", 0)
    for stop_in in ("Searching", "Trading"):

        def interrupt(stage, done, _total, _pace, stop_in=stop_in):
            if stage.startswith(stop_in) and (done or stop_in == "Trading"):
                raise KeyboardInterrupt

        with pytest.raises(KeyboardInterrupt):
            sweep(postgres, 1, None, interrupt)
    assert sweep(postgres, 2) == expected
    assert query(postgres, ANALYSES) == query(tmp_path / "one.db", ANALYSES)
