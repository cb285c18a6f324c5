"""Lanes: one value for each of several analyses, computed at once.

The kernel's functions are run once, on these objects, and what they do is written down as LLVM's code. So
they read like scalar code, and are always vector code. Every operation is plain IEEE arithmetic within one
lane, so no lane depends on its neighbours or on the instruction set. `flow` has the loops and branches.
"""

import operator
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import reduce
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir

DOUBLE, WHOLE = ir.DoubleType(), ir.IntType(64)


@dataclass(frozen=True)
class Code:
    """A function that is being written. Its lanes lie in `registers` vectors of `size` each."""

    builder: Any
    size: int
    registers: int

    @property
    def width(self) -> int:
        return self.size * self.registers

    @property
    def vector(self) -> Any:
        return ir.VectorType(DOUBLE, self.size)

    def lanes(self, value: "Value") -> "Lanes":
        """A number goes to every lane."""
        if isinstance(value, Lanes):
            return value
        return Lanes(self, [self.vector([float(value)] * self.size)] * self.registers)

    def gathered(self, scalars: Sequence[Any]) -> "Lanes":
        parts = [self.vector(None)] * self.registers
        for lane, scalar in enumerate(scalars):
            part, place = divmod(lane, self.size)
            parts[part] = self.builder.insert_element(parts[part], scalar, WHOLE(place))
        return Lanes(self, parts)

    def settle(self) -> None:
        """What follows reads the table anew. LLVM would carry its rows in registers, and spill most."""
        self.builder.fence("seq_cst", "singlethread")

    def call(self, name: str, *arguments: Any) -> Any:
        """One of LLVM's own functions, whose result is of its arguments' type."""
        module, kind = self.builder.module, arguments[0].type
        known = module.globals.get(name)
        return self.builder.call(
            known or ir.Function(module, ir.FunctionType(kind, [kind] * len(arguments)), name), arguments
        )


def _arithmetic(instruction: str, *, swapped: bool = False) -> Callable[["Lanes", "Value"], "Lanes"]:
    def operation(own: "Lanes", other: "Value") -> "Lanes":
        first, second = (own, own.code.lanes(other))[:: -1 if swapped else 1]
        return Lanes(own.code, list(map(getattr(own.code.builder, instruction), first.parts, second.parts)))

    return operation


def _comparison(symbol: str) -> Callable[["Lanes", "Value"], "Mask"]:
    def operation(own: "Lanes", other: "Value") -> "Mask":
        pairs = zip(own.parts, own.code.lanes(other).parts, strict=True)
        return Mask(own.code, [own.code.builder.fcmp_ordered(symbol, *pair) for pair in pairs])

    return operation


def _logic(instruction: str) -> Callable[["Mask", "Mask"], "Mask"]:
    return lambda own, other: Mask(
        own.code, list(map(getattr(own.code.builder, instruction), own.parts, other.parts))
    )


@dataclass(frozen=True, eq=False)
class _Vectors:
    code: Code
    parts: list[Any]

    def __bool__(self) -> bool:
        raise TypeError("lanes have no value until the kernel runs; use `where` or `if_any`")


class Lanes(_Vectors):
    __add__, __radd__ = _arithmetic("fadd"), _arithmetic("fadd", swapped=True)
    __sub__, __rsub__ = _arithmetic("fsub"), _arithmetic("fsub", swapped=True)
    __mul__, __rmul__ = _arithmetic("fmul"), _arithmetic("fmul", swapped=True)
    __truediv__, __rtruediv__ = _arithmetic("fdiv"), _arithmetic("fdiv", swapped=True)
    __lt__, __le__, __gt__, __ge__ = _comparison("<"), _comparison("<="), _comparison(">"), _comparison(">=")

    def __neg__(self) -> "Lanes":
        return Lanes(self.code, [self.code.builder.fneg(part) for part in self.parts])

    def __abs__(self) -> "Lanes":
        return Lanes(self.code, [self.code.call(f"llvm.fabs.v{self.code.size}f64", p) for p in self.parts])


class Mask(_Vectors):
    __and__, __or__, __xor__ = _logic("and_"), _logic("or_"), _logic("xor")

    def __invert__(self) -> "Mask":
        return Mask(self.code, [self.code.builder.not_(part) for part in self.parts])


Value: TypeAlias = Lanes | float


def where(mask: Mask, chosen: Value, otherwise: Value) -> Lanes:
    """Lane by lane, `chosen if mask else otherwise`."""
    code = mask.code
    sides = (code.lanes(side).parts for side in (chosen, otherwise))
    return Lanes(code, list(map(code.builder.select, mask.parts, *sides)))


def any_lane(mask: Mask) -> Any:
    builder, bits = mask.code.builder, ir.IntType(mask.code.size)
    return builder.icmp_unsigned("!=", builder.bitcast(reduce(builder.or_, mask.parts), bits), bits(0))


def if_any(mask: Mask, *, rare: bool = False) -> AbstractContextManager[None]:
    """What it encloses is passed over unless some lane needs it. It must change no other lane."""
    return mask.code.builder.if_then(any_lane(mask), likely=False if rare else None)


def power_where(mask: Mask, base: Lanes, exponent: Lanes) -> Lanes:
    """`base ** exponent` in the masked lanes and 1 in the others. It is slow: one lane at a time."""
    code, builder, powers = mask.code, mask.code.builder, []
    for vectors in zip(mask.parts, base.parts, exponent.parts, strict=True):
        for place in range(code.size):
            wanted, *arguments = (builder.extract_element(vector, WHOLE(place)) for vector in vectors)
            passed_over = builder.block
            with builder.if_then(wanted):
                value, raised = code.call("llvm.pow.f64", *arguments), builder.block
            powers.append(builder.phi(DOUBLE))
            powers[-1].add_incoming(DOUBLE(1.0), passed_over)
            powers[-1].add_incoming(value, raised)
    return code.gathered(powers)


def _on_bits(value: Lanes, *steps: tuple[str, int]) -> Lanes:
    """Instructions on each lane's 64 bits, as a whole number."""
    builder, kind = value.code.builder, ir.VectorType(WHOLE, value.code.size)
    parts = [builder.bitcast(part, kind) for part in value.parts]
    for instruction, number in steps:
        parts = [getattr(builder, instruction)(part, kind([number] * kind.count)) for part in parts]
    return Lanes(value.code, [builder.bitcast(part, value.code.vector) for part in parts])


def _bits_of(number: float) -> int:
    return operator.index(np.float64(number).view(np.int64))


# A whole number that is added to the bits of _SHIFTER adds as much to its value.
_SHIFTER, _ONE, _ROOT_HALF = 2.0**52, _bits_of(1.0), _bits_of(0.5**0.5)


def mantissa(value: Lanes) -> Lanes:
    """A positive number is its mantissa, from √½ to √2, times two_to_the its binary_exponent."""
    return _on_bits(value, ("sub", _ROOT_HALF), ("and_", 2**52 - 1), ("add", _ROOT_HALF))


def binary_exponent(value: Lanes) -> Lanes:
    biased = _on_bits(value, ("add", _ONE - _ROOT_HALF), ("lshr", 52), ("add", _bits_of(_SHIFTER)))
    return biased - (_SHIFTER + 1023)


def two_to_the(whole: Lanes) -> Lanes:
    return _on_bits(whole + (_SHIFTER + 1023), ("shl", 52))
