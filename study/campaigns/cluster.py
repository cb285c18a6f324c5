"""Workers on a Dask cluster. Tasks carry their models and records, so workers need no disk or database."""

import functools
import logging
import re
import threading
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Future, wait
from importlib.metadata import version
from typing import Any

from study.base.errors import InputError, Interruption
from study.campaigns.workers import Result, Sent, Workers
from study.structure.kinds import PHYSICS_VERSION

_CONNECT_WAIT = 8  # s
_WORKER_WAIT = 30  # s
_CHECK_EVERY = 0.5  # s
# They print tracebacks of faults that we report in one line.
_NOISY_LOGGERS = ("distributed", "distributed.client", "tornado.application")


@functools.cache
def _edition() -> tuple[str, int]:
    return version("bridge-study"), PHYSICS_VERSION


class ClusterWorkers(Workers):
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
        # joblib's advice on the tasks that an interruption leaves unread.
        warnings.filterwarnings("ignore", ".*adjusting the input task iterator", UserWarning)
        try:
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

    def _check_workers(self) -> int:
        """How many tasks the cluster runs at once."""
        try:
            self._client.wait_for_workers(1, timeout=_WORKER_WAIT)
        except TimeoutError:
            raise InputError(
                f"the scheduler has no workers; start some with `dask worker {self.address}`"
            ) from None
        # A built-in, since a worker without bridge-study could not even unpickle one of our functions.
        for worker, theirs in self._client.run(version, "bridge-study", on_error="return").items():
            if theirs != version("bridge-study"):
                has = f"version {theirs}" if isinstance(theirs, str) else "none"
                raise InputError(
                    f"the worker {worker} needs bridge-study {version('bridge-study')}, and has {has}"
                )
        return sum(self._client.nthreads().values())

    def _is_worth_sending(self, seconds: float, busy: bool) -> bool:
        return True

    def _send(self, function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]]) -> Sent[Result]:
        from joblib import Parallel, delayed, parallel_config

        # Bound into one call: joblib would scatter large arguments, and a worker's death would lose them.
        calls = [delayed(_checked)(_edition(), functools.partial(function, *task)) for task in tasks]
        with parallel_config("dask", n_jobs=self.jobs, client=self._client) as config:
            # Otherwise joblib asks the scheduler at each batch, and computes here if one worker is left.
            config["backend"].effective_n_jobs = lambda _asked: self.jobs
            running = Parallel(return_as="generator", pre_dispatch="all", batch_size=1)(calls)
        return Sent(lambda: self._watch(lambda: list(running)))

    def _watch(self, results: Callable[[], list[Result]]) -> list[Result]:
        """joblib waits for ever for a lost scheduler, or a task that Dask gave up on, so it waits aside."""
        outcome: Future[list[Result]] = Future()

        def collect() -> None:
            try:
                outcome.set_result(results())
            except BaseException as error:
                outcome.set_exception(error)

        threading.Thread(target=collect, daemon=True).start()
        while not wait([outcome], _CHECK_EVERY).done and not self._fault():
            pass
        failed = not outcome.done() or outcome.exception()
        if failed and (fault := self._fault()):
            raise Interruption(f"the cluster at {self.address} failed: {fault}")
        try:
            return outcome.result()
        except (OSError, CancelledError) as error:
            raise Interruption(f"the cluster at {self.address} failed: {error}") from error

    def _fault(self) -> str | None:
        if self._client.status != "running":
            return "its scheduler is gone"
        if any(state.status == "error" for state in list(self._client.futures.values())):
            return "its workers keep dying, perhaps for lack of memory"
        return None

    def close(self) -> None:
        self._client.close()


def _checked(edition: tuple[str, int], call: Callable[[], Result]) -> Result:
    """A worker that joined later, with other physics, would store wrong numbers under right keys."""
    if edition != _edition():
        raise Interruption(f"a worker has another bridge-study ({_edition()[0]}) than this machine")
    return call()
