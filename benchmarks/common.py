"""What every benchmark needs: the reference data, the OpenSees peer, and `study` timed as a whole process."""

import contextlib
import importlib
import itertools
import json
import os
import re
import subprocess
import sys
import tempfile
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

import psutil
from llvmlite import binding as llvm

from study.dynamics.machine_code import vector_size
from study.motions.bundled_waves import bundled_wave, bundled_wave_names
from study.motions.readers import ReadOptions, parse_record
from study.motions.record import Record

PROJECT = Path(__file__).resolve().parents[1]
SHARED = PROJECT.parent / "shared"  # real records and reference values, which a clone does not have
RELEASES = {"0.1.0": "3817d63", "0.2.0": "d67b06c"}  # their commits
# An installed package has its bytecode kept, and so starts half a second sooner.
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
_MEMORY_SAMPLING = 0.1  # s
# Finding the workers reads every process of the machine, which takes time from a run on all its cores.
_SAMPLES_A_SEARCH = 10


def has_shared() -> bool:
    """A user may have some other folder of that name."""
    return (SHARED / "records" / "MANIFEST.csv").is_file()


def shared_folder() -> Path:
    if not has_shared():
        sys.exit("This benchmark reads real records or reference values from ../shared, which is absent.")
    return SHARED


def five_span() -> Path:
    """The benchmark bridge: under three real records, or else under three bundled ground motions."""
    return (SHARED / "studies" if has_shared() else PROJECT / "examples") / "five_span.toml"


def many_records(count: int) -> list[dict[str, Any]]:
    """Up to 44 entries of `motions.records`, of unequal lengths: real ones, or else the bundled ones cut."""
    if has_shared():
        files = sorted((SHARED / "records" / "far_field").glob("*.AT2"))
        return [{"file": str(path)} for path in files[:count]]
    names = bundled_wave_names()
    return [{"file": names[n % len(names)], "end": 30 - n / 4} for n in range(count)]


def bundled_record(name: str) -> Record:
    path = bundled_wave(name)
    assert path, name
    return parse_record(path.read_bytes(), path.name, ReadOptions())


def oracle() -> ModuleType:
    """The bridge and the oscillator in OpenSees."""
    try:
        return importlib.import_module("benchmarks.bridge_opensees")
    except ImportError as error:
        sys.exit(f'This benchmark needs OpenSees, from pip install ".[test]" on Linux x86-64: {error}')


def has_release(version: str = "0.1.0") -> bool:
    """A shallow clone or an archive lacks the releases' commits."""
    command = ["git", "cat-file", "-e", RELEASES[version]]
    try:
        return subprocess.run(command, cwd=PROJECT, capture_output=True).returncode == 0
    except FileNotFoundError:
        return False


@contextlib.contextmanager
def release(version: str = "0.1.0") -> Iterator[Path]:
    """A folder with the release's source. Python that is started there imports it in place of ours."""
    with tempfile.TemporaryDirectory() as folder:
        command = ["git", "archive", RELEASES[version]]
        archive = subprocess.run(command, cwd=PROJECT, check=True, capture_output=True)
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        yield Path(folder)


def processor() -> str:
    name = f"{llvm.get_host_cpu_name()}, {vector_size()} numbers a register"
    with contextlib.suppress(OSError):
        for model in re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[:1]:
            name = f"{model} ({name})"
    return f"{psutil.cpu_count()} cores of {name}"


def listed(values: Iterable[float], form: str = ".2f") -> str:
    return ", ".join(format(value, form) for value in values)


def run_parts(*parts: Callable[[], None]) -> None:
    """Those that the command line names, or else all."""
    by_name = {part.__name__: part for part in parts}
    if unknown := set(sys.argv[1:]) - by_name.keys():
        sys.exit(f"There is no part {unknown.pop()}; give any of {', '.join(by_name)}.")
    print(processor())
    if not has_shared():
        print("../shared is absent, so the bundled ground motions stand in for real records.")
    for name in sys.argv[1:] or by_name:
        by_name[name]()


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


def run_study(*arguments: object, source: Path = PROJECT) -> Run:
    """`study ARGUMENTS --json` as a process of its own. Exit 3 is a result like any other."""
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        started = time.perf_counter()
        process = subprocess.Popen(
            study_command(*arguments, "--json"), stdout=out, stderr=err, cwd=source, env=ENVIRONMENT
        )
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
def new_database(engine: str = "sqlite", server: str | None = None) -> Iterator[str]:
    """What to give as --db for an empty database, which is removed afterwards."""
    if engine == "sqlite":
        with tempfile.TemporaryDirectory() as folder:
            yield str(Path(folder) / "study.db")
        return
    import psycopg

    server = server or os.environ.get("STUDY_TEST_POSTGRES", "postgresql://postgres@127.0.0.1:5432")
    name = f"study_benchmark_{uuid.uuid4().hex}"

    def administer(statement: str) -> None:
        """On a new connection, since the server may have been restarted."""
        with psycopg.connect(f"{server}/postgres", autocommit=True) as admin:
            admin.execute(statement)

    administer(f"CREATE DATABASE {name}")
    try:
        yield f"{server}/{name}"
    finally:
        administer(f"DROP DATABASE {name} WITH (FORCE)")
