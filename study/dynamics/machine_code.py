"""From LLVM's intermediate code to a function of this processor, compiled once for all processes."""

import contextlib
import hashlib
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from study.base.cache import cache_file, read_cached, say_compiling, write_cached

ENTRY = "kernel"  # the name of the one function in a module

_LONGEST_COMPILE = 120  # s; after that, a process stops waiting for another and compiles by itself
_engines: list[Any] = []  # each owns the memory that its function lies in
_one_thread = threading.Lock()


@cache
def _llvm() -> Any:
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    return binding


@cache
def _features() -> str:
    try:
        return str(_llvm().get_host_cpu_features().flatten())
    except RuntimeError:  # LLVM cannot tell on every system
        return ""


def vector_size() -> int:
    """How many float64 one of this processor's registers holds."""
    features = _features().split(",")
    return 8 if "+avx512f" in features else 4 if "+avx" in features else 2


def machine() -> Any:
    llvm = _llvm()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    reloc = (
        "static" if target.name.startswith("x86") else "pic" if target.name.startswith("ppc") else "default"
    )
    return target.create_target_machine(llvm.get_host_cpu_name(), _features(), opt=2, reloc=reloc, jit=True)


@cache
def _origin() -> bytes:
    """Machines of a cluster may share a home folder, but not a processor."""
    llvm, sources = _llvm(), sorted(Path(__file__).parent.glob("*.py"))
    host = (llvm.get_process_triple(), llvm.get_host_cpu_name(), _features(), llvm.llvm_version_info)
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources) + repr(host).encode()).digest()


def _file(variant: bytes) -> Path | None:
    return cache_file([_origin()], variant, ".o")


def is_compiled(variant: bytes) -> bool:
    return read_cached(_file(variant)) is not None


def address_of(variant: bytes, write: Callable[[], str]) -> int:
    """Of the function that `write` gives the code of. That depends only on `variant` and this package."""
    with _one_thread:
        file = _file(variant)
        if (code := read_cached(file)) is None:
            with _turn_at(file):
                if (code := read_cached(file)) is None:
                    write_cached(file, code := _compile(write()))
        llvm = _llvm()
        _engines.append(engine := llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine()))
        engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        engine.finalize_object()
        return int(engine.get_function_address(ENTRY))


def _turn_at(file: Path | None) -> contextlib.ExitStack:
    from filelock import FileLock

    held = contextlib.ExitStack()
    if file:
        with contextlib.suppress(OSError, NotImplementedError):  # a timeout, or a disk without locks
            held.enter_context(FileLock(file.with_suffix(".lock"), _LONGEST_COMPILE))
    return held


def optimised(text: str) -> Any:
    llvm, target = _llvm(), machine()
    module = llvm.parse_assembly(text)
    module.triple, module.data_layout = target.triple, str(target.target_data)
    module.verify()
    tuning = llvm.create_pipeline_tuning_options(speed_level=2)
    tuning.loop_unrolling = tuning.loop_vectorization = tuning.slp_vectorization = False
    passes = llvm.create_pass_builder(target, tuning)
    passes.getModulePassManager().run(module, passes)
    return module


def _compile(text: str) -> bytes:
    say_compiling()
    return bytes(machine().emit_object(optimised(text)))
