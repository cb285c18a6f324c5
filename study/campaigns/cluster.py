"""Workers on a Dask cluster. Tasks carry all that they need, so workers can do without disk and database."""

import asyncio
import functools
import logging
import pickle
import platform
import re
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from importlib.metadata import version
from typing import Any

from study.base.errors import InputError, Interruption
from study.base.processes import one_thread
from study.campaigns.workers import Result, Workers
from study.structure.kinds import PHYSICS_VERSION

_CONNECT_WAIT = 8  # s
_WORKER_WAIT = 30  # s
# They print tracebacks of faults that we report in one line.
_NOISY_LOGGERS = ("distributed", "distributed.client", "tornado.application")


@functools.cache
def _edition() -> tuple[str, int]:
    return version("bridge-study"), PHYSICS_VERSION


def _python_fault(worker: str, theirs: str, ours: str) -> str | None:
    """Tasks hold bytecode, which changes with Python's second number. Another Python can crash on it."""
    has, needs = (".".join(full.split(".")[:2]) for full in (theirs, ours))
    if has == needs:
        return None
    return f"{worker} has Python {has}, and this command runs on Python {needs}; use the same on both"


class ClusterWorkers(Workers):
    is_local = False

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                '--cluster needs the extra bridge-study[cluster]: pip install ".[cluster]"'
            ) from None
        if "@" in address or not re.fullmatch(r"(\w+://)?[\w.\[\]:-]+:\d+/?", address):
            raise InputError("--cluster takes a scheduler's address, as tcp://HOST:PORT, with no password")
        self.address = address
        for name in _NOISY_LOGGERS:
            logging.getLogger(name).setLevel(logging.CRITICAL)
        warnings.filterwarnings("ignore", "Sending large graph", UserWarning)  # a suite's records
        self._sent: set[Any] = set()  # Dask forgets a task whose future nobody holds
        try:
            with warnings.catch_warnings(record=True) as mismatches:
                self._client = Client(address, timeout=_CONNECT_WAIT, set_as_default=False)
        except (OSError, ValueError, RuntimeError, OverflowError):
            raise InputError(
                f"no Dask scheduler answers at {address}; start one with `dask scheduler`"
            ) from None
        try:
            super().__init__(max(2, self._check_workers()))
        except BaseException:
            self._client.close()
            raise
        for mismatch in mismatches:  # Dask's table of versions would have buried a refusal
            warnings.warn(mismatch.message, stacklevel=1)

    def _check_workers(self) -> int:
        """How many tasks the cluster runs at once."""
        try:
            self._client.wait_for_workers(1, timeout=_WORKER_WAIT)
        except TimeoutError:
            raise InputError(
                f"the scheduler has no workers; start some with `dask worker {self.address}`"
            ) from None
        # Built-ins, since a worker without bridge-study could not even unpickle one of our functions.
        for worker, theirs in self._client.run(platform.python_version).items():
            if fault := _python_fault(f"the worker {worker}", theirs, platform.python_version()):
                raise InputError(fault)
        for worker, theirs in self._client.run(version, "bridge-study", on_error="return").items():
            if theirs != version("bridge-study"):
                has = f"version {theirs}" if isinstance(theirs, str) else "none"
                raise InputError(
                    f"the worker {worker} needs bridge-study {version('bridge-study')}, and has {has}"
                )
        return sum(self._client.nthreads().values())

    def will_send(self, seconds: float) -> bool:
        return True

    def _submit(self, call: Callable[[], Result]) -> Future[Result]:
        """As bytes, which Dask need not look into, and within the task: scattered data can be lost."""
        outcome: Future[Result] = Future()
        self._require_scheduler()
        sent = self._client.submit(
            _checked, (*_edition(), platform.python_version()), _as_bytes(call), pure=False
        )
        self._sent.add(sent)

        def fetch(ended: Any) -> None:
            try:
                outcome.set_result(pickle.loads(ended.result()))
            except BaseException as error:
                outcome.set_exception(self._explained(error))
            self._sent.discard(ended)

        sent.add_done_callback(fetch)
        return outcome

    def _explained(self, error: BaseException) -> BaseException:
        from distributed import KilledWorker

        if isinstance(error, KilledWorker):
            return self._failure("its workers keep dying, perhaps for lack of memory; their logs may say why")
        if self._client.status != "running" or isinstance(
            error, OSError | CancelledError | asyncio.CancelledError
        ):
            return self._failure("its scheduler is gone" if self._client.status != "running" else str(error))
        return error

    def _failure(self, cause: str) -> Interruption:
        return Interruption(f"the cluster at {self.address} failed: {cause}")

    def _require_scheduler(self) -> None:
        if self._client.status != "running":
            raise self._failure("its scheduler is gone")

    def _while_waiting(self) -> None:
        self._require_scheduler()
        super()._while_waiting()

    def close(self) -> None:
        self._client.close()


def _as_bytes(value: object) -> bytes:
    import cloudpickle  # a problem holds lambdas

    return bytes(cloudpickle.dumps(value))


def _checked(edition: tuple[str, int, str], call: bytes) -> bytes:
    """A worker that joined later, with other physics, would store wrong numbers under right keys."""
    if edition[:2] != _edition():
        raise Interruption(f"a worker has another bridge-study ({_edition()[0]}) than this machine")
    if fault := _python_fault("a worker", platform.python_version(), edition[2]):
        raise Interruption(fault)
    with one_thread():
        return _as_bytes(pickle.loads(call)())
