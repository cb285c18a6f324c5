"""numba compilation with a disk cache that is safe to trust.

numba's own cache misses a change in a callee's file, and fails where it finds nowhere to write.
This one lives in the user's cache folder, under a hash of every source file that went into the code.
"""

import hashlib
import inspect
import logging
import os
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from llvmlite.binding import get_host_cpu_name
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

_log = logging.getLogger(__name__)
# Division by zero gives inf or NaN, as in numpy, and callers check. No fast-math: it would hide NaN.
_OPTIONS = {"error_model": "numpy", "nogil": True}


def inlined(function: Function) -> Function:
    """A function for compiled code to call; it is compiled into its callers."""
    return cast(Function, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def compiled(*callee_modules: Any, variant: bytes = b"") -> Callable[[Function], Function]:
    """Compile on first call and cache. Name every other module whose compiled functions it calls.

    A closure gives its constants as `variant`: two processes that cache different variants in one
    folder at the same moment could leave each under the other's name.
    """

    def decorate(function: Function) -> Function:
        sources = [Path(inspect.getfile(source)) for source in (function, *callee_modules)] + [Path(__file__)]
        folder = _cache_folder([*(path.read_bytes() for path in sources), variant])
        if folder is None:
            return cast(Function, numba.njit(**_OPTIONS)(function))
        # numba reads the folder once, when the function is decorated.
        before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
        finally:
            numba.config.CACHE_DIR = before

    return decorate


def _cache_folder(ingredients: Iterable[bytes]) -> Path | None:
    # Machines of a cluster may share a home folder, but not a processor.
    digest = hashlib.sha256(b"".join(ingredients) + get_host_cpu_name().encode())
    root = os.environ.get("STUDY_CACHE") or platformdirs.user_cache_dir("bridge-study", appauthor=False)
    folder = Path(root) / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


class _CompileNotice(event.Listener):
    """Says once why the first run is slow."""

    said = False

    def on_start(self, started: Any) -> None:
        if not self.said and started.data["dispatcher"].py_func.__module__.startswith("study."):
            self.said = True
            _log.info("Compiling. It takes a few seconds, the first time that a kind of structure is met.")

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
