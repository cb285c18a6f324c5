"""What every benchmark needs: the reference data, the OpenSees peer, and `study` timed as a whole process."""

import contextlib
import importlib.util
import itertools
import json
import os
import subprocess
import sys
import tempfile
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

import psutil

PROJECT = Path(__file__).resolve().parents[1]
_MEMORY_SAMPLING = 0.1  # s
# Finding the workers reads every process of the machine, which takes time from a run on all its cores.
_SAMPLES_A_SEARCH = 10


def shared_folder() -> Path:
    folder = PROJECT.parent / "shared"
    if not folder.is_dir():
        sys.exit("The benchmarks read real records and reference values from ../shared, which is absent.")
    return folder


def five_span() -> Path:
    return shared_folder() / "studies" / "five_span.toml"


def oracle() -> ModuleType:
    """The bridge and the oscillator in OpenSees."""
    path = shared_folder() / "reference" / "opensees_oracle.py"
    spec = importlib.util.spec_from_file_location("oracle", path)
    assert spec and spec.loader
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def least_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The quickest of several runs: the one least disturbed by the rest of the machine."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


@dataclass(frozen=True)
class Run:
    result: Any
    seconds: float
    megabytes: float  # the most that the process and its workers held together (resident)


def study_command(*arguments: object) -> list[str]:
    return [sys.executable, "-m", "study", *map(str, arguments)]


def _peak_memory(process: psutil.Process) -> int:
    peak, children = 0, []
    for sample in itertools.count():
        if not process.is_running():
            break
        with contextlib.suppress(psutil.NoSuchProcess):
            if sample % _SAMPLES_A_SEARCH == 0:
                children = process.children(recursive=True)
            peak = max(peak, sum(member.memory_info().rss for member in [process, *children]))
        time.sleep(_MEMORY_SAMPLING)
    return peak


def run_study(*arguments: object) -> Run:
    """`study ARGUMENTS --json` as a process of its own. Exit 3 is a result like any other."""
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        started = time.perf_counter()
        process = subprocess.Popen(study_command(*arguments, "--json"), stdout=out, stderr=err)
        with ThreadPoolExecutor(1) as aside:
            watching = aside.submit(_peak_memory, psutil.Process(process.pid))
            status = process.wait()
            seconds = time.perf_counter() - started
        out.seek(0)
        err.seek(0)
        if status not in (0, 3):
            sys.exit(f"study {arguments[0]} ended with status {status}:\n{err.read().decode()}")
        return Run(json.load(out), seconds, watching.result() / 1e6)


@contextlib.contextmanager
def new_database(engine: str = "sqlite") -> Iterator[str]:
    """What to give as --db for an empty database, which is removed afterwards."""
    if engine == "sqlite":
        with tempfile.TemporaryDirectory() as folder:
            yield str(Path(folder) / "study.db")
        return
    import psycopg

    server = os.environ.get("STUDY_TEST_POSTGRES", "postgresql://postgres@127.0.0.1:5432")
    name = f"study_benchmark_{uuid.uuid4().hex}"
    with psycopg.connect(f"{server}/postgres", autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name}")
        try:
            yield f"{server}/{name}"
        finally:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")
