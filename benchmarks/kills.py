"""A sweep that is killed at 20 random moments, beside an unbroken one, on each engine."""

import contextlib
import random
import subprocess
import time

import psutil
from sqlalchemy import text

from benchmarks.common import five_span, new_database, run_study, study_command
from study.store.database import Store

KILLS = 20
SWEEP = (
    *("sweep", five_span(), "--jobs", 2),
    *("--set=sweep.limits.bearing=[0.25,0.3,0.375]", "--set=sweep.limits.pier=[0.05,0.08,0.12]"),
    "--set=sweep.limits.foundation=[0.02,0.03,0.045]",
)


def rows(store: Store, query: str) -> list[tuple]:
    return [tuple(row) for row in store.rows(text(query))]


def analyses(store: Store) -> list[tuple]:
    return rows(store, "SELECT key, peaks FROM analyses ORDER BY key")


def run_until(store: Store, database: str, count: float, chance: random.Random) -> tuple[float, float, int]:
    """Seconds run, seconds until it had stored something new, and the processes that outlived it."""
    before = stored = rows(store, "SELECT count(*) FROM analyses")[0][0]
    started, caught_up = time.perf_counter(), 0.0
    process = psutil.Popen(
        study_command(*SWEEP, "--db", database), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    while stored <= max(count, before):
        assert process.poll() is None
        time.sleep(0.2)
        caught_up = time.perf_counter() - started if stored == before else caught_up
        stored = rows(store, "SELECT count(*) FROM analyses")[0][0]
    time.sleep(chance.uniform(0, 0.2))
    family = process.children(recursive=True)
    process.kill()
    process.wait()
    seconds = time.perf_counter() - started
    time.sleep(1)
    left = 0
    for member in family:
        with contextlib.suppress(psutil.NoSuchProcess):
            left += member.status() != psutil.STATUS_ZOMBIE
    return seconds, caught_up, left


def main() -> None:
    chance = random.Random(0)
    for engine in ("sqlite", "postgresql"):
        with new_database(engine) as database, Store(database) as store:
            unbroken, expected = run_study(*SWEEP, "--db", database), analyses(store)
        with new_database(engine) as database, Store(database) as store:
            runs, kept, lost = [], set(), 0
            for fraction in sorted(chance.uniform(0, 0.9) for _ in range(KILLS)):
                runs.append(run_until(store, database, fraction * len(expected), chance))
                now = set(analyses(store))
                lost, kept = lost + len(kept - now), now
            last = run_study("resume", 1, "--jobs", 2, "--db", database)
            same = analyses(store) == expected and last.result["optima"] == unbroken.result["optima"]
        seconds, caught_up, left = zip(*runs, strict=True)
        again = last.result["analyses"]["computed"] - (len(expected) - len(kept))
        print(f"{engine}: the same analyses and optima: {same}; {lost} rows lost, {again} computed again")
        print(f"  {sum(left)} processes left; new results again within {max(caught_up):.1f} s of a restart")
        print(
            f"  each kill added {(sum(seconds) + last.seconds - unbroken.seconds) / KILLS:.1f} s", flush=True
        )


if __name__ == "__main__":
    main()
