"""Fixtures that every test folder shares."""

import importlib
import os
import signal
import uuid

import pytest
from hypothesis import settings

from benchmarks.common import SHARED, has_shared
from benchmarks.opensees_library import import_opensees
from tests.support import SMALL_STUDY, run_in_process

# As the command does: BLAS threads only wait for each other on small matrices and busy cores.
os.environ |= {f"{library}_NUM_THREADS": "1" for library in ("OPENBLAS", "MKL", "OMP")}

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def unavailable(what):
    """Skip a test that needs something outside the project, except in CI, which has everything."""
    if os.environ.get("CI"):
        pytest.fail(f"CI must not skip tests, but {what}")
    pytest.skip(what)


@pytest.fixture(scope="session")
def shared():
    """The folder of real records and reference values, beside the checkout."""
    if not has_shared():
        unavailable("../shared is absent")
    return SHARED


@pytest.fixture(scope="session")
def opensees():
    try:
        return import_opensees()
    except ImportError:
        unavailable("openseespy cannot be imported")


@pytest.fixture(scope="session")
def oracle(opensees):
    """The bridge and the oscillator in OpenSees."""
    return importlib.import_module("benchmarks.bridge_opensees")


@pytest.fixture
def ctrl_c_raises():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def cli(tmp_path, capsys, monkeypatch):
    """`cli("optimize", file, "--json")` runs in an empty folder, on its own study.db and one core."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("STUDY_DB", raising=False)
    monkeypatch.delenv("STUDY_UNITS", raising=False)
    monkeypatch.delenv("STUDY_LANG", raising=False)
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")
    return lambda *arguments: run_in_process(arguments, capsys, monkeypatch)


@pytest.fixture
def small_study(tmp_path):
    path = tmp_path / "small.toml"
    path.write_text(SMALL_STUDY, encoding="utf-8")
    return path


@pytest.fixture
def postgres():
    """The URL of a new, empty PostgreSQL database, dropped afterwards."""
    server = os.environ.get("STUDY_TEST_POSTGRES", "postgresql://postgres@127.0.0.1:5432")
    try:
        import psycopg

        admin = psycopg.connect(f"{server}/postgres", autocommit=True, connect_timeout=3)
    except Exception as error:
        unavailable(f"there is no PostgreSQL: {error}")
    name = f"study_test_{uuid.uuid4().hex}"
    with admin:
        admin.execute(f"CREATE DATABASE {name}")
        yield f"{server}/{name}"
        admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request, tmp_path):
    """What to give as --db, on each engine in turn."""
    return (
        request.getfixturevalue("postgres") if request.param == "postgresql" else str(tmp_path / "results.db")
    )
