"""Workers on a Dask cluster. Tasks carry their models and records, so workers need no disk or database."""

import functools
import re
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from importlib.metadata import version
from typing import Any

from study.base.errors import InputError, Interruption
from study.campaigns.workers import Result, Workers
from study.structure.kinds import PHYSICS_VERSION

_CONNECT_WAIT = 8  # s
_WORKER_WAIT = 30  # s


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

    def _is_worth_sending(self, seconds: float) -> bool:
        return True

    def _backend(self) -> Any:
        from joblib import parallel_config

        return parallel_config("dask", n_jobs=self.jobs, client=self._client)

    def start(
        self, function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]], seconds: float
    ) -> Callable[[], list[Result]]:
        from distributed import KilledWorker

        wait = super().start(_checked, [(_edition(), function, *task) for task in tasks], seconds)

        def wait_or_explain() -> list[Result]:
            try:
                return wait()
            except (OSError, CancelledError, KilledWorker) as error:
                raise Interruption(f"the cluster at {self.address} failed: {error}") from error

        return wait_or_explain

    def close(self, *, abruptly: bool) -> None:
        self._client.close()


def _checked(edition: tuple[str, int], function: Callable[..., Result], *arguments: Any) -> Result:
    """A worker that joined later, with other physics, would store wrong numbers under right keys."""
    if edition != _edition():
        raise Interruption(f"a worker has another bridge-study ({_edition()[0]}) than this machine")
    return function(*arguments)
