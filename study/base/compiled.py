"""numba's compiler, for scalar loops. It is imported when one first runs, since that takes half a second.

A compiled function may call only those of its own file: the cache misses a change in any other.
"""

import inspect
import pickle
import sys
from collections.abc import Callable
from functools import cache, cached_property, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

from study.base.cache import cache_file, read_cached, say_compiling, write_cached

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
        numba, function = _numba(), self._function
        for name in function.__code__.co_names:  # numba must find its own kind of function there
            if isinstance(callee := function.__globals__.get(name), _Compiled):
                function.__globals__[name] = callee._dispatcher
        dispatcher = numba.njit(**_OPTIONS)(function)
        dispatcher._cache = _CheckedCache(function)
        return dispatcher


class _CheckedCache:
    """In place of numba's own, which raises on a file that is cut or cannot be written, and checks none."""

    cache_path = None  # for numba's statistics

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__qualname__}"
        source = Path(inspect.getfile(function))
        # The time stands for a new installation, in which an imported constant may differ.
        versions = (sys.version, _numba().__version__, source.stat().st_mtime_ns)
        self._origin = [source.read_bytes(), Path(__file__).read_bytes(), repr(versions).encode()]

    def _file(self, signature: Any, codegen: Any) -> Path | None:
        # Machines of a cluster may share a home folder, but not a processor.
        variant = (self._name, signature, codegen.magic_tuple())
        return cache_file(self._origin, repr(variant).encode(), ".numba")

    def load_overload(self, signature: Any, context: Any) -> Any:
        from numba.core.compiler import CompileResult

        context.refresh()
        content = read_cached(self._file(signature, context.codegen()))
        return content and CompileResult._rebuild(context, *pickle.loads(content))

    def save_overload(self, signature: Any, result: Any) -> None:
        from numba.core.serialize import dumps

        if not (result.lifted or result.library.has_dynamic_globals):  # these hold addresses of this process
            write_cached(self._file(signature, result.codegen), dumps(result._reduce()))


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
