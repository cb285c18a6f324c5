"""numba's compiler, for scalar loops. It is imported when one first runs, since that takes half a second.

A compiled function may call only those of its own file: numba's cache misses a change in any other.
"""

import inspect
from collections.abc import Callable
from functools import cache, cached_property, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

from study.base.cache import cache_folder, say_compiling

Function = TypeVar("Function", bound=Callable[..., Any])

# Division by zero gives inf or NaN, as in numpy, and callers check. No fast-math: it would hide NaN.
_OPTIONS = {"error_model": "numpy", "nogil": True}


def compiled(function: Function) -> Function:
    return cast(Function, update_wrapper(_Compiled(function), function))


class _Compiled:
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def __call__(self, *arguments: Any) -> Any:
        return self._dispatcher(*arguments)

    @cached_property
    def _dispatcher(self) -> Any:
        from llvmlite.binding import get_host_cpu_name

        numba, function = _numba(), self._function
        for name in function.__code__.co_names:  # numba must find its own kind of function there
            if isinstance(callee := function.__globals__.get(name), _Compiled):
                function.__globals__[name] = callee._dispatcher
        sources = [Path(inspect.getfile(function)), Path(__file__)]
        # Machines of a cluster may share a home folder, but not a processor.
        folder = cache_folder([*(path.read_bytes() for path in sources), get_host_cpu_name().encode()])
        if folder is None:
            return numba.njit(**_OPTIONS)(function)
        # numba reads the folder once, when the function is decorated.
        before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            return numba.njit(cache=True, **_OPTIONS)(function)
        finally:
            numba.config.CACHE_DIR = before


@cache
def _numba() -> Any:
    import numba
    from numba.core import event

    def on_start(_listener: Any, started: Any) -> None:
        if started.data["dispatcher"].py_func.__module__.startswith("study."):
            say_compiling()

    notice = type("Notice", (event.Listener,), {"on_start": on_start, "on_end": lambda *_: None})
    event.register("numba:compile", notice())
    return numba
