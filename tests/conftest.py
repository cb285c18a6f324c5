"""Fixtures that every test folder shares."""

import importlib.util
import os
from pathlib import Path

import pytest
from hypothesis import settings

SHARED = Path(__file__).resolve().parents[2] / "shared"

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
    if not SHARED.is_dir():
        unavailable("../shared is absent")
    return SHARED


@pytest.fixture(scope="session")
def opensees():
    try:
        import openseespy.opensees as ops
    except (ImportError, RuntimeError):
        unavailable("openseespy cannot be imported")
    return ops


@pytest.fixture(scope="session")
def oracle(shared, opensees):
    """The bridge and the oscillator, built in OpenSees by someone else."""
    spec = importlib.util.spec_from_file_location("oracle", shared / "reference" / "opensees_oracle.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
