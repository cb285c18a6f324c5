"""Where tasks run: in this process, in local processes, or on a Dask cluster, always through joblib."""

import logging
import multiprocessing.resource_tracker
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

import psutil

from study.base.errors import Interruption

Result = TypeVar("Result")

_log = logging.getLogger(__name__)
# Starting processes costs about this much work, so a run waits until it has done as much by itself.
_WORTH_STARTING = 1.5  # s
_WORTH_SENDING = 0.03  # s
_ATTEMPTS = 3


class Workers:
    """Local processes. Tasks must be pure, so that where they run never shows in their results."""

    def __init__(self, jobs: int) -> None:
        self.jobs = jobs
        self._seconds_seen = 0.0
        self._started = False

    def start(
        self,
        function: Callable[..., Result],
        tasks: Sequence[tuple[Any, ...]],
        seconds: float,
        busy: bool = False,
    ) -> Callable[[], list[Result]]:
        """Set `function(*task)` going for each task; `seconds` is a rough guess of one core's time for all.

        `busy` says that this process has other work meanwhile. Returns a function that waits for the results, in order.
        """
        self._seconds_seen += seconds
        if not tasks or not self._is_worth_sending(seconds, busy):
            return lambda: [function(*task) for task in tasks]
        self._started = True
        running = self._send(function, tasks)

        def wait() -> list[Result]:
            nonlocal running
            for _ in range(_ATTEMPTS):
                try:
                    return list(running)
                except BrokenExecutor:
                    _log.warning("A worker process died; its work is being done again.")
                    running = self._send(function, tasks)
            raise Interruption("worker processes keep dying, perhaps for lack of memory; try fewer --jobs")

        return wait

    def map(
        self, function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]], seconds: float
    ) -> list[Result]:
        return self.start(function, tasks, seconds)()

    def _is_worth_sending(self, seconds: float, busy: bool) -> bool:
        return self.jobs > 1 and (busy or seconds >= _WORTH_SENDING) and self._seconds_seen >= _WORTH_STARTING

    def _send(self, function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]]) -> Iterator[Result]:
        from joblib import Parallel, delayed

        with self._backend(), _deaf_to_ctrl_c():
            parallel = Parallel(return_as="generator", pre_dispatch="all", batch_size=1)
            try:
                return parallel(delayed(function)(*task) for task in tasks)
            except BrokenExecutor as error:
                return _raising(error)

    def _backend(self) -> Any:
        from joblib import parallel_config

        return parallel_config(
            "loky",
            n_jobs=self.jobs,
            inner_max_num_threads=1,
            max_nbytes=None,
            initializer=_become_worker,
            initargs=(os.getpid(),),
        )

    def close(self, *, abruptly: bool) -> None:
        if self._started and abruptly:
            from joblib.externals.loky import get_reusable_executor

            get_reusable_executor(reuse=True).shutdown(wait=False, kill_workers=True)


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """Processes started in here inherit this, so a Ctrl-C while they load does not print their tracebacks."""
    if sys.platform == "win32":
        yield
        return
    multiprocessing.resource_tracker.ensure_running()  # starting it later would lift the block
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _raising(error: BaseException) -> Iterator[Any]:
    yield from ()
    raise error


def _become_worker(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end when it does, even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        try:
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        finally:
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def open_workers(jobs: int | None, cluster: str | None) -> Iterator[Workers]:
    if cluster:
        from study.campaigns.cluster import ClusterWorkers

        workers: Workers = ClusterWorkers(cluster)
    else:
        from joblib import cpu_count

        workers = Workers(jobs or cpu_count())
    try:
        yield workers
    except BaseException:
        workers.close(abruptly=True)
        raise
    workers.close(abruptly=False)
