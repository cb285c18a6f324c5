"""Where tasks run: in this process, or in joblib's local processes. `cluster` sends them further."""

import functools
import logging
import multiprocessing.connection
import os
import signal
import threading
import time
from collections.abc import Callable, Collection, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import psutil

from study.base.errors import Interruption
from study.base.interrupts import children_deaf, interrupts_held
from study.base.processes import take_over

Result = TypeVar("Result")
Sent = Callable[[], list[Result]]  # waits for the tasks' results, and gives them in order

_log = logging.getLogger(__name__)
# Starting processes costs about this much work, so a run waits until it has done as much by itself.
_WORTH_STARTING = 1.0  # s
_WORTH_SENDING = 0.03  # s
_ATTEMPTS = 4
_WAIT_FOR_KILLED, _NOTICED_WITHIN, _LOOK_UP_EVERY = 5.0, 1.0, 0.25  # s


@dataclass(eq=False)
class Job(Generic[Result]):
    """A task that has been sent."""

    call: Callable[[], Result]
    future: Future[Result]
    attempts: int = 1


class Workers:
    """Local processes. Where a task runs must never show in its result, and it must be safe to repeat."""

    is_local = True

    def __init__(self, jobs: int) -> None:
        self.jobs = jobs
        self.heed: Callable[[], None] = lambda: None  # called while waiting; it raises if the work is to stop
        self._seconds_seen = 0.0
        self._pool: Any = None
        self._unfinished: set[Future] = set()

    @property
    def are_started(self) -> bool:
        return self._pool is not None or not self.is_local

    def will_send(self, seconds: float) -> bool:
        """`seconds` is a rough guess of one core's time for the work."""
        is_repaid = self.are_started or self._seconds_seen + seconds >= _WORTH_STARTING
        return self.jobs > 1 and seconds >= _WORTH_SENDING and is_repaid

    def start(
        self, function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]], seconds: float
    ) -> Sent[Result]:
        """Set `function(*task)` going for each task, here or in the workers."""
        elsewhere, self._seconds_seen = self.will_send(seconds), self._seconds_seen + seconds
        if not elsewhere:
            return lambda: [function(*task) for task in tasks]
        jobs = [self.send(function, *task) for task in tasks]
        return lambda: [self.first_done([job]).future.result() for job in jobs]

    def map(
        self, function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]], seconds: float
    ) -> list[Result]:
        return self.start(function, tasks, seconds)()

    def send(self, function: Callable[..., Result], *arguments: Any) -> Job[Result]:
        call = functools.partial(function, *arguments)
        return Job(call, self._submit(call))

    def first_done(self, jobs: Collection[Job[Result]]) -> Job[Result]:
        """Wait for one. A task whose worker has died is sent again."""
        while True:
            wait([job.future for job in jobs], _LOOK_UP_EVERY, FIRST_COMPLETED)
            done = [job for job in jobs if job.future.done()]
            lost = [job for job in done if isinstance(job.future.exception(), BrokenExecutor)]
            if any(job.attempts == _ATTEMPTS for job in lost):
                raise Interruption(
                    "worker processes keep dying, perhaps for lack of memory; try fewer --jobs"
                )
            if lost and not self._unfinished.isdisjoint(job.future for job in lost):
                _log.warning("A worker process died; its work is being done again.")
            for job in lost:
                job.future, job.attempts = self._submit(job.call), job.attempts + 1
            if ended := [job for job in done if job not in lost]:
                return ended[0]
            self._while_waiting()

    def _while_waiting(self) -> None:
        self.heed()
        if self._pool and _has_dead_worker(self._pool) and wait(self._unfinished, _NOTICED_WITHIN).not_done:
            _kill_workers(self._pool)

    def _submit(self, call: Callable[[], Result]) -> Future[Result]:
        """Straight to the backend: a `Parallel` for each batch polls for results, and so idles workers."""
        # The pool hangs at exit if it is stopped halfway through a submission.
        with interrupts_held(), children_deaf():
            self._pool = self._pool or _open_pool(self.jobs)
            try:
                future = self._pool.submit(call)
            except BrokenExecutor:
                self._pool = _open_pool(self.jobs)
                future = self._pool.submit(call)
            self._unfinished = {other for other in self._unfinished if not other.done()} | {future}
        return future

    def close(self) -> None:
        """Idle workers stay, for the next campaign of this process. Any still at work are killed."""
        if not all(future.done() for future in self._unfinished):
            # joblib's own abort can die with a traceback while tasks are queued.
            if self._pool:
                _kill_workers(self._pool)
            wait(self._unfinished, _WAIT_FOR_KILLED)
        if self._pool:
            self._pool.terminate()
        self._pool, self._unfinished = None, set()


def usable_cores() -> int:
    if multiprocessing.current_process().daemon:  # as in a caller's own pool; it may not have children
        return 0
    from joblib import cpu_count

    return int(cpu_count())


def _open_pool(jobs: int) -> Any:
    from joblib import Parallel
    from joblib.parallel import LokyBackend

    pool = LokyBackend(nesting_level=0, inner_max_num_threads=1)
    pool.configure(jobs, Parallel(), max_nbytes=None, initializer=_become_worker, initargs=(os.getpid(),))
    return pool


def _processes(pool: Any) -> list[Any]:
    return list((pool._workers._processes or {}).values())


def _has_dead_worker(pool: Any) -> bool:
    with suppress(OSError, ValueError):  # the pool has noticed, and is closing them
        return bool(multiprocessing.connection.wait([each.sentinel for each in _processes(pool)], 0))
    return False


def _kill_workers(pool: Any) -> None:
    """The pool would wait for ever for the rest of a result whose worker died while sending it.

    With every writing end of that pipe closed it reads to the end, and fails its tasks as for any death.
    """
    results = pool._workers._result_queue
    for process in _processes(pool):
        process.terminate()
    if results is not None:
        with suppress(OSError):
            results._writer.close()


def _become_worker(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end when it does, even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    take_over()

    def watch() -> None:
        try:
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        finally:
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
