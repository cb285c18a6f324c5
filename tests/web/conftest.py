"""One database for all pages: every kind of campaign, and some whose every name is markup or a formula."""

import contextlib
import json
import lzma
import shutil
import sqlite3
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import study
from study.web.app import create_app
from study.web.reading import Reader
from study.web.site import Site
from tests.conftest import unavailable
from tests.web.support import FORMULA, MARKUP, PROJECT, RELEASE

NAMED = f"""
name = {json.dumps(MARKUP)}
motions.records = [{{ file = "{FORMULA}.csv", unit = "m/s2" }}]
deck.weight = 6000
limits.bearing = "25 cm"
objective.currency = {json.dumps(MARKUP)}
sweep.limits.bearing = ["0.01 cm", "12 cm", "25 cm"]
cases = {{ "{FORMULA}" = {{}}, {json.dumps(MARKUP)} = {{ deck.weight = 5000 }} }}
risk = {{ curve = {{ file = "hazard_pgv.csv", column = "tokyo" }}, years = 50, collapse_loss = 3 }}

[[supports]]
name = "<script>"
bearing = {{ law = "bilinear", k1 = 54000, k2 = 6000, qd = {{ min = 500, max = 4500 }}, \
ultimate_displacement = 0.75, cost = "3 * qd + 5000" }}

[[supports]]
name = "{FORMULA}"
bearing = {{ law = "linear", k = 1000, ultimate_displacement = 0.75, cost = 100 }}
"""


@pytest.fixture(scope="session")
def kinds(tmp_path_factory):
    """Those of release 0.1.0 are 1 to 14. Then come a sweep, a sample and a risk of NAMED."""
    folder = tmp_path_factory.mktemp("kinds")
    db, file = folder / "study.db", folder / "named.toml"
    db.write_bytes(lzma.decompress(RELEASE.read_bytes()))
    file.write_text(NAMED, encoding="utf-8")
    shutil.copy(PROJECT / "examples" / "hazard_pgv.csv", folder)
    times = np.arange(200) * 0.01
    np.savetxt(folder / f"{FORMULA}.csv", np.c_[times, 4 * np.sin(2 * np.pi * times)], delimiter=",")
    study.sweep(file, db=db, jobs=1)
    study.sample(file, designs=1100, db=db, jobs=1)
    study.risk(file, settings={"<script>.bearing.qd": 2000}, db=db, jobs=1)
    return db


@pytest.fixture
def own_copy(kinds, tmp_path):
    """A copy to change, and a function that runs a statement on it."""
    db = Path(shutil.copy(kinds, tmp_path / "copy.db"))

    def change(statement, *values):
        with contextlib.closing(sqlite3.connect(db)) as connection, connection:
            return connection.execute(statement, values).fetchall()

    return db, change


@pytest.fixture
def client_of():
    with contextlib.ExitStack() as held:
        yield lambda db, **options: create_app(
            Site(held.enter_context(contextlib.closing(Reader(db))), **options)
        ).test_client()


@pytest.fixture
def client(client_of, kinds):
    return client_of(kinds)


@contextlib.contextmanager
def serving(db):
    """`study serve` as a process of its own, on a free port."""
    command = [sys.executable, "-m", "study", "serve", "--port", "0", "--db", str(db)]
    with subprocess.Popen(command, cwd=PROJECT, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().split()[1]
        finally:
            server.terminate()
    assert server.returncode == 130


@pytest.fixture(scope="session")
def served(kinds, tmp_path_factory):
    """The address of a server, and its own copy of the database."""
    db = shutil.copy(kinds, tmp_path_factory.mktemp("served"))
    with serving(db) as url:
        yield url, db


@pytest.fixture(scope="module")
def chromium():
    from playwright.sync_api import sync_playwright

    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not path:
        unavailable("there is no Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def page(chromium, served):
    """A test that uses it fails on a console error, a dialog, or a request to another host."""
    url, faults = served[0], []
    page = chromium.new_page(base_url=url, viewport={"width": 1280, "height": 900})
    page.set_default_timeout(120_000)  # a first report may have to compile, on a busy machine
    page.on("console", lambda message: message.type in ("error", "warning") and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: request.url.startswith((url, "data:")) or faults.append(request.url))
    yield page
    page.close()
    assert faults == []
