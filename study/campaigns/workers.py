"""Where tasks run: in this process, or in joblib's local processes. `cluster` sends them further."""

import functools
import logging
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import psutil

from study.base.errors import Interruption
from study.base.interrupts import children_deaf, interrupts_held

Result = TypeVar("Result")

_log = logging.getLogger(__name__)
# Starting processes costs about this much work, so a run waits until it has done as much by itself.
_WORTH_STARTING = 1.5  # s
_WORTH_SENDING = 0.03  # s
_ATTEMPTS = 3
_WAIT_FOR_KILLED = 5.0  # s


@dataclass(frozen=True)
class Sent(Generic[Result]):
    results: Callable[[], list[Result]]  # waits for them, and gives them in the tasks' order
    futures: Sequence[Future[Result]] = ()  # none where there is no telling whether they have ended


def first_ready(sendings: Sequence[Sent | None]) -> int:
    """Wait until the results of one can be had, and say which."""
    while True:
        running = [[each for each in sent.futures if not each.done()] if sent else [] for sent in sendings]
        if not all(running):
            return running.index([])
        wait([future for futures in running for future in futures], return_when=FIRST_COMPLETED)


class Workers:
    """Local processes. Tasks must be pure, so that where they run never shows in their results."""

    def __init__(self, jobs: int) -> None:
        self.jobs = jobs
        self._seconds_seen = 0.0
        self._pool: Any = None
        self._unfinished: set[Future] = set()

    def start(
        self,
        function: Callable[..., Result],
        tasks: Sequence[tuple[Any, ...]],
        seconds: float,
        busy: bool = False,
    ) -> Sent[Result]:
        """Set `function(*task)` going for each task; `seconds` is a rough guess of one core's time for all.

        `busy` says that this process has other work meanwhile.
        """
        self._seconds_seen += seconds
        if not tasks or not self._is_worth_sending(seconds, busy):
            return Sent(lambda: [function(*task) for task in tasks])
        sent = self._send(function, tasks)

        def results() -> list[Result]:
            attempt = sent
            for _ in range(_ATTEMPTS):
                try:
                    return attempt.results()
                except BrokenExecutor:
                    _log.warning("A worker process died; its work is being done again.")
                    attempt = self._send(function, tasks)
            raise Interruption("worker processes keep dying, perhaps for lack of memory; try fewer --jobs")

        return Sent(results, sent.futures)

    def map(
        self, function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]], seconds: float
    ) -> list[Result]:
        return self.start(function, tasks, seconds).results()

    def _is_worth_sending(self, seconds: float, busy: bool) -> bool:
        return self.jobs > 1 and (busy or seconds >= _WORTH_SENDING) and self._seconds_seen >= _WORTH_STARTING

    def _send(self, function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]]) -> Sent[Result]:
        # The pool hangs at exit if it is stopped halfway through a submission.
        with interrupts_held(), children_deaf():
            futures = [self._submit(functools.partial(function, *task)) for task in tasks]
            self._unfinished = {other for other in self._unfinished if not other.done()}.union(futures)
        return Sent(lambda: [future.result() for future in futures], futures)

    def _submit(self, call: Callable[[], Result]) -> Future[Result]:
        """Straight to the backend: a `Parallel` for each batch polls for results, and so idles workers."""
        self._pool = self._pool or _open_pool(self.jobs)
        try:
            return self._pool.submit(call)
        except BrokenExecutor:
            self._pool = _open_pool(self.jobs)
            return self._pool.submit(call)

    def close(self) -> None:
        """Idle workers stay, for the next campaign of this process. Any still at work are killed."""
        if not all(future.done() for future in self._unfinished):
            # joblib's own abort can die with a traceback while tasks are queued.
            for child in multiprocessing.active_children():
                if child.name.startswith("LokyProcess"):
                    child.terminate()
            wait(self._unfinished, _WAIT_FOR_KILLED)
        if self._pool:
            self._pool.terminate()


def _open_pool(jobs: int) -> Any:
    from joblib import Parallel
    from joblib.parallel import LokyBackend

    pool = LokyBackend(nesting_level=0, inner_max_num_threads=1)
    pool.configure(jobs, Parallel(), max_nbytes=None, initializer=_become_worker, initargs=(os.getpid(),))
    return pool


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
