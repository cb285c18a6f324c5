"""A sweep of 27 cells on two workers, under faults. Name any of kills, sqlite and postgresql."""

import contextlib
import itertools
import json
import random
import sqlite3
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import psutil
import psycopg

from benchmarks.common import ENVIRONMENT, new_database, run_parts, run_study, study_command
from benchmarks.servers import Postgres, filled, small_disk
from benchmarks.sweep import sweep_of
from study.store.database import Store

FAULTS, KILLS = 200, 12
GRID = {"bearing": [0.25, 0.3, 0.375], "pier": [0.05, 0.08, 0.12], "foundation": [0.02, 0.03, 0.045]}
SWEEP = (*sweep_of(GRID), "--jobs", 2)
_FULL_FOR, _LONGEST_STALL = 2.0, 90.0  # s


def rows(database: str, query: str) -> list[Any]:
    """By the engine's own driver, not through the code under test."""
    connection: Any = (
        psycopg.connect(database) if "://" in database else sqlite3.connect(database, timeout=60)
    )
    with contextlib.closing(connection):
        return list(connection.execute(query).fetchall())


def stored(database: str) -> set[tuple]:
    return {
        *rows(database, "SELECT key, peaks FROM analyses"),
        *rows(database, "SELECT key, result FROM searches"),
    }


class Sweeping:
    """The sweep as a process, which is started again whenever it has stopped."""

    def __init__(self, database: str, folder: Path) -> None:
        Store(database).__exit__()
        self.database, self._out, self._err = database, folder / "out", folder / "err"
        self.endings: Counter[int] = Counter()  # by exit status
        self.tracebacks = 0
        self._families: list[psutil.Process] = []
        self._start()

    def _start(self) -> None:
        with self._out.open("w") as out, self._err.open("w") as err:
            command = study_command(*SWEEP, "--db", self.database, "--json")
            self.process = psutil.Popen(command, stdout=out, stderr=err, env=ENVIRONMENT)

    @property
    def count(self) -> int:
        return int(rows(self.database, "SELECT count(*) FROM analyses")[0][0])

    def goes_past(self, count: float) -> bool:
        """Wait until it has stored more analyses than that. False if it has finished."""
        deadline = time.monotonic() + _LONGEST_STALL
        while (status := self.process.poll()) != 0:
            assert time.monotonic() < deadline, self._err.read_text()
            if status is not None:
                self.endings[int(status)] += 1
                self.tracebacks += "Traceback" in self._err.read_text()
                self._start()
            elif count < float("inf") and self.count > count:
                return True
            time.sleep(0.25 if count < float("inf") else 0.05)  # counting takes time from the run
        return False

    def kill(self) -> None:
        with contextlib.suppress(psutil.NoSuchProcess):
            self._families += self.process.children(recursive=True)
            self.process.kill()
        self.process.wait()

    def kill_a_worker(self) -> bool:
        with contextlib.suppress(psutil.NoSuchProcess):
            for worker in (
                each for each in self.process.children() if "LokyProcess" in " ".join(each.cmdline())
            ):
                worker.kill()
                return True
        return False

    @property
    def processes_left(self) -> int:
        return sum(each.is_running() and each.status() != psutil.STATUS_ZOMBIE for each in self._families)

    @property
    def optima(self) -> Any:
        return json.loads(self._out.read_text())["optima"]


def _killed(engine: str, fractions: list[float], analyses: int) -> tuple[float, float, int]:
    """Seconds in all, seconds until the campaign's row is there, and the analyses that it stored."""
    with new_database(engine) as database, tempfile.TemporaryDirectory() as folder:
        run, started = Sweeping(database, Path(folder)), time.perf_counter()
        while not rows(database, "SELECT id FROM campaigns"):
            time.sleep(0.05)
        starting = time.perf_counter() - started
        for fraction in fractions:
            assert run.goes_past(max(run.count, fraction * analyses))
            time.sleep(fraction * 1000 % 0.5)  # anywhere between two writes
            run.kill()
        assert not run.goes_past(float("inf"))
        return time.perf_counter() - started, starting, run.count


def kills() -> None:
    """The time that one adds, beside unbroken runs before and after."""
    chance = random.Random(0)
    for engine in ("sqlite", "postgresql"):
        before, starting, analyses = _killed(engine, [], 0)
        broken = _killed(engine, sorted(chance.uniform(0, 0.6) for _ in range(KILLS)), analyses)[0]
        after = _killed(engine, [], 0)[0]
        added = (broken - (before + after) / 2) / KILLS
        print(f"{engine}: {before:.1f} s and {after:.1f} s unbroken, and {broken:.1f} s with {KILLS} kills")
        print(
            f"  each adds {added:.1f} s: {starting:.1f} s of start-up, and {added - starting:.1f} s",
            flush=True,
        )


def _under_faults(disk: Path, server: Postgres | None) -> None:
    def fill(run: Sweeping) -> None:
        with filled(disk), contextlib.suppress(psutil.TimeoutExpired):
            run.process.wait(_FULL_FOR)
        while server:
            try:
                rows(run.database, "SELECT 1")
                return
            except psycopg.OperationalError:  # a server that cannot write its log stops
                server.restart("immediate")

    faults: dict[str, Callable[[Sweeping], object]] = {"coordinator killed": Sweeping.kill}
    faults |= {"worker killed": Sweeping.kill_a_worker, "disk full": fill}
    if server:
        faults["server restarted"] = lambda _: server.restart("fast")
        faults["server crashed"] = lambda _: server.restart("immediate")

    def database(name: str) -> contextlib.AbstractContextManager[str]:
        return new_database("postgresql", server.url) if server else contextlib.nullcontext(str(disk / name))

    with database("unbroken.db") as db:
        optima, expected = run_study(*SWEEP, "--db", db).result["optima"], stored(db)
    chance, made, endings, tally = random.Random(0), Counter[str](), Counter[int](), Counter[str]()
    for number in itertools.takewhile(lambda _: made.total() < FAULTS, itertools.count()):
        with database(f"{number}.db") as db, tempfile.TemporaryDirectory() as folder:
            run, kept = Sweeping(db, Path(folder)), set[tuple]()
            while run.goes_past(run.count if made.total() < FAULTS else float("inf")):
                time.sleep(chance.uniform(0, 0.4))
                tally["rows lost"] += len(kept - (kept := stored(db)))
                name = chance.choice(list(faults))
                made[name] += run.process.poll() is None and faults[name](run) is not False
            tally["rows lost"] += len(kept - stored(db))
            tally["rows unlike the unbroken run's"] += len(stored(db) ^ expected)
            tally.update({"sweeps": 1, "with the same optima": int(run.optima == optima)})
            tally.update({"processes left": run.processes_left, "tracebacks": run.tracebacks})
            endings += run.endings
        print(f"  {made.total()} faults so far: {dict(tally)}", flush=True)
    print(f"{'postgresql' if server else 'sqlite'}: {dict(made)}")
    print(f"  {dict(tally)}; stops, by exit status: {dict(endings)}", flush=True)


def sqlite() -> None:
    with small_disk() as disk:
        _under_faults(disk, None)


def postgresql() -> None:
    with small_disk() as disk, Postgres(disk) as server:
        _under_faults(disk, server)


if __name__ == "__main__":
    run_parts(kills, sqlite, postgresql)
