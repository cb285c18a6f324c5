"""Which compiled kernel a batch gets, and how it is called. All of them give the same bits."""

import ctypes
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np

from study.base.arrays import Floats, Ints
from study.dynamics import machine_code
from study.dynamics.plan import Plan

# A batch this large is part of a study, which repays compiling for its shape, unless that is huge.
_ANALYSES_WORTH_TAILORING, _MOST_FREEDOMS_TAILORED = 16, 64
# Few lanes take few iterations. In a tiny model each operation waits for the last, so it has twice as many.
_MOST_FREEDOMS_PAIRED = 2
WIDEST = 16  # lanes; a batch of a multiple of this wastes none, on any processor
_ADDRESS, _WHOLE = ctypes.c_void_p, ctypes.c_int64
_SIGNATURE = ctypes.CFUNCTYPE(_WHOLE, *[_ADDRESS] * 3, *[_WHOLE] * 3, _ADDRESS, _WHOLE, _ADDRESS, _WHOLE)
NO_HISTORY = np.empty((0, 0, 0))


@dataclass(frozen=True)
class _Variant:
    size: int
    registers: int
    shape: bytes  # empty for the kernel of any shape
    plan: Plan = field(compare=False)

    @property
    def name(self) -> bytes:
        return bytes([self.size, self.registers]) + self.shape


class Kernel:
    """`stepping` describes it."""

    def __init__(self, plan: Plan, analyses: int, *, history: bool = False) -> None:
        shape = b"".join(len(table).to_bytes(4) + table.tobytes() for table in plan)
        size, small = machine_code.vector_size(), len(plan.freedoms) <= _MOST_FREEDOMS_TAILORED
        variant = _Variant(size, 2 if len(plan.freedoms) <= _MOST_FREEDOMS_PAIRED else 1, shape, plan)
        if history or not small or not (analyses >= _ANALYSES_WORTH_TAILORING or _is_at_hand(variant)):
            variant = _Variant(size, 1 if analyses <= size else 2, b"", plan)
        self.plan, self.width = plan, size * variant.registers
        self._function = _function(variant)
        self._directory = np.array([(table.ctypes.data, len(table)) for table in plan], dtype=np.int64)

    def advance(
        self,
        table: Floats,
        grounds: Ints,
        span: tuple[int, int],
        iterations: int,
        before: Floats,
        history: Floats = NO_HISTORY,
    ) -> int:
        """`table` and `before` are from `aligned_zeros`. `grounds` are addresses of arrays that are kept."""
        addresses = (self._directory.ctypes.data, table.ctypes.data, grounds.ctypes.data)
        kept = (before.ctypes.data, len(table), history.ctypes.data, history.shape[2])
        return int(self._function(*addresses, *span, iterations, *kept))


_loaded: set[_Variant] = set()


def _is_at_hand(variant: _Variant) -> bool:
    return variant in _loaded or machine_code.is_compiled(variant.name)


@cache
def _function(variant: _Variant) -> Any:
    def write() -> str:
        from study.dynamics.stepping import write_kernel

        return write_kernel(variant.plan, variant.size, variant.registers, tailored=bool(variant.shape))

    function = _SIGNATURE(machine_code.address_of(variant.name, write))
    _loaded.add(variant)
    return function
