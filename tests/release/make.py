"""Writes the database that a release is kept to: `python -m tests.release.make`. Run it once a release."""

import contextlib
import lzma
import sqlite3
import tempfile
from importlib.metadata import version
from pathlib import Path

import study

FOLDER = Path(__file__).parent
_RANGE = {"min": 500, "max": 2000}
CAMPAIGNS = [
    (study.analyze, "bridge", {"settings": {"A1.bearing.qd": 2000}}),
    (study.sample, "bridge", {"designs": 16}),
    (study.optimize, "bridge", {}),
    (study.optimize, "bridge", {"method": "paper"}),
    (study.sweep, "bridge", {}),
    (study.calibrate, "bridge", {}),
    (study.section, "section", {}),
    (study.catalog, "catalog", {}),
    (study.optimize, "discrete", {}),
    (study.share, "share", {}),
    (study.hazard, "hazard", {}),
    (study.nomogram, "nomogram", {}),
    (study.check, "check", {}),
    (study.pushover, "pushover", {}),
    (study.risk, "risk", {}),
    (study.optimize, "holding", {}),
    (study.optimize, "risk", {"settings": {"A1.damper.c": _RANGE, "objective.minimize": "life_cycle"}}),
]


def main():
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(FOLDER):
        database = Path(scratch) / "release.db"
        for verb, name, options in CAMPAIGNS:
            verb(f"{name}.toml", db=database, jobs=1, **options)
        study.delete(study.sample("bridge.toml", designs=2, db=database, jobs=1).campaign, db=database)
        with contextlib.closing(sqlite3.connect(database, isolation_level=None)) as connection:
            connection.execute("UPDATE campaigns SET host = 'release', pid = 0")
            connection.execute("VACUUM")
        with Path(f"{version('bridge-study')}.db.xz").open("xb") as kept:
            kept.write(lzma.compress(database.read_bytes()))


if __name__ == "__main__":
    main()
