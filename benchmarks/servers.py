"""What a benchmark starts for itself, on this machine: PostgreSQL, a Dask cluster, and a disk to fill."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import psutil

from benchmarks.common import ENVIRONMENT


def _free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def processor_seconds(process: psutil.Process) -> float:
    """With that of its children, living or ended."""
    seconds = 0.0
    for member in [process, *process.children(recursive=True)]:
        with contextlib.suppress(psutil.NoSuchProcess):
            seconds += sum(member.cpu_times()[:4])
    return seconds


class Postgres:
    """A new server in `folder`, with the default settings."""

    def __init__(self, folder: Path) -> None:
        found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
        if not found:
            sys.exit("This benchmark starts a PostgreSQL server, and finds no initdb.")
        self._programs, self._data, self._port = Path(found).resolve().parent, folder / "data", _free_port()
        self._user = "nobody" if os.geteuid() == 0 else None  # it refuses to run as root
        self.url = f"postgresql://postgres@127.0.0.1:{self._port}"
        folder.chmod(0o777)
        self._run("initdb", "--username=postgres", "--auth=trust", "--encoding=UTF8").check_returncode()

    def __enter__(self) -> "Postgres":
        self.restart("fast")
        return self

    def __exit__(self, *_: object) -> None:
        self._run("pg_ctl", "stop", "--mode=immediate")

    @property
    def process(self) -> psutil.Process:
        return psutil.Process(int((self._data / "postmaster.pid").read_text().split()[0]))

    def restart(self, mode: str) -> None:
        """An "immediate" stop is a crash: the server then recovers from its log."""
        self._run("pg_ctl", "stop", f"--mode={mode}")
        options = f"--options=-p {self._port} -h 127.0.0.1 -k ''"
        self._run("pg_ctl", "start", options, f"--log={os.devnull}").check_returncode()

    def _run(self, program: str, *arguments: str) -> subprocess.CompletedProcess:
        command = [str(self._programs / program), "-D", str(self._data), *arguments]
        return subprocess.run(command, user=self._user, cwd=self._data.parent, capture_output=True)


@contextlib.contextmanager
def dask_cluster(workers: int) -> Iterator[tuple[str, list[psutil.Process]]]:
    """Its address, and its processes: the scheduler, then the workers."""
    from distributed import Client

    port = _free_port()
    address = f"tcp://127.0.0.1:{port}"
    local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    roles = [
        ("scheduler", "--port", str(port)),
        *[("worker", address, "--nthreads=1", "--no-nanny")] * workers,
    ]
    with tempfile.TemporaryDirectory() as folder:
        processes = [
            psutil.Popen(
                [sys.executable, "-m", "dask", *role, *local],
                cwd=folder,
                env=ENVIRONMENT,
                stderr=subprocess.DEVNULL,
            )
            for role in roles
        ]
        try:
            with Client(address, timeout=120, set_as_default=False) as client:
                client.wait_for_workers(workers, timeout=120)
            yield address, list(processes)
        finally:
            for process in processes:
                process.kill()
                process.wait()


@contextlib.contextmanager
def small_disk() -> Iterator[Path]:
    """A file system of its own, in memory, so that filling it harms nothing else."""
    with tempfile.TemporaryDirectory() as folder:
        if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=1500m", "tmpfs", folder]).returncode:
            sys.exit("This benchmark mounts a small disk to fill, which needs root.")
        try:
            yield Path(folder)
        finally:
            subprocess.run(["umount", "--lazy", folder], check=True)


@contextlib.contextmanager
def filled(disk: Path) -> Iterator[None]:
    with tempfile.TemporaryFile(dir=disk, buffering=0) as ballast:
        size = 1 << 28
        while size >= 4096:
            try:
                os.posix_fallocate(ballast.fileno(), os.fstat(ballast.fileno()).st_size, size)
            except OSError:
                size //= 2
        yield
