"""Settings for a process that is ours alone: the command, and its workers."""

import atexit
import gc
import importlib
import os
from contextlib import AbstractContextManager


def take_over() -> None:
    # Our matrices are tiny, and results must not depend on the number of threads.
    for library in ("OPENBLAS", "MKL", "OMP"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    # The libraries make millions of lasting objects, and Python would look them over again and again.
    gc.set_threshold(200_000, 5, 10)
    atexit.register(gc.freeze)


def one_thread() -> AbstractContextManager[object]:
    """For any other process. SciPy's own BLAS is loaded on first use, too late to be limited."""
    from threadpoolctl import threadpool_limits

    if os.environ.get("OPENBLAS_NUM_THREADS") != "1":
        importlib.import_module("scipy.linalg")
    return threadpool_limits(1)
