"""The kernel's memory and loops, as `lanes` is its arithmetic.

A loop over one of the plan's lists is written out in full where the list is known, and is otherwise a loop
of the compiled code. Its body is the same Python, so both kernels give the same bits.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from llvmlite import ir

from study.dynamics.lanes import WHOLE, Code, Lanes, Mask, Value

Index = Any  # a Python int where the plan is known, and otherwise LLVM's


def _whole(index: Index) -> Any:
    return WHOLE(index) if isinstance(index, int) else index


@dataclass(frozen=True)
class Rows:
    """A table of Lanes: rows[i] is one, and rows + i is the table from there on. Nothing is checked."""

    code: Code
    start: Any
    known: Mapping[int, float] = field(default_factory=dict)  # rows that hold one number, in every run

    def __add__(self, rows: Index) -> "Rows":
        builder = self.code.builder
        vectors = (
            rows * self.code.registers
            if isinstance(rows, int)
            else builder.mul(rows, WHOLE(self.code.registers))
        )
        return replace(self, start=builder.gep(self.start, [_whole(vectors)], inbounds=True), known={})

    def _places(self, row: Index) -> list[Any]:
        code = self.code
        start, first = (self.start, row * code.registers) if isinstance(row, int) else ((self + row).start, 0)
        return [code.builder.gep(start, [WHOLE(first + n)], inbounds=True) for n in range(code.registers)]

    def __getitem__(self, row: Index) -> Lanes:
        if isinstance(row, int) and row in self.known:
            return self.code.lanes(self.known[row])
        size = 8 * self.code.size
        return Lanes(self.code, [self.code.builder.load(place, align=size) for place in self._places(row)])

    def __setitem__(self, row: Index, value: Value) -> None:
        parts = self.code.lanes(value).parts
        if isinstance(parts[0], ir.SelectInstr):
            self.code.settle()  # or LLVM may make a masked store of it, which takes AMD's processors long
        for part, place in zip(parts, self._places(row), strict=True):
            self.code.builder.store(part, place, align=8 * self.code.size)


class Variable:
    """What must outlast a loop or a branch of the compiled code. It holds one of LLVM's values."""

    def __init__(self, code: Code, value: Any) -> None:
        self._builder = code.builder
        with self._builder.goto_entry_block():
            self._place = self._builder.alloca(value.type)
        self.set(value)

    def get(self) -> Any:
        return self._builder.load(self._place)

    def set(self, value: Any) -> None:
        self._builder.store(value, self._place)


class Held:
    """A Variable of Lanes, or of a Mask."""

    def __init__(self, first: Lanes | Mask) -> None:
        self._first, self._parts = first, [Variable(first.code, part) for part in first.parts]

    @property
    def value(self) -> Any:
        return replace(self._first, parts=[part.get() for part in self._parts])

    @value.setter
    def value(self, value: Lanes | Mask) -> None:
        for own, part in zip(self._parts, value.parts, strict=True):
            own.set(part)


def count(code: Code, first: Index, end: Index) -> Iterator[Any]:
    """A loop of the compiled code, from `first` up to before `end`. It yields once."""
    builder, counter = code.builder, Variable(code, _whole(first))
    test, body, after = (builder.append_basic_block() for _ in range(3))
    builder.branch(test)
    builder.position_at_end(test)
    builder.cbranch(builder.icmp_signed("<", number := counter.get(), _whole(end)), body, after)
    builder.position_at_end(body)
    yield number
    counter.set(builder.add(number, WHOLE(1)))
    builder.branch(test)
    builder.position_at_end(after)


@dataclass(frozen=True)
class Listed:
    """One of the plan's lists, where it is only known once the kernel runs."""

    code: Code
    start: Any  # of its 32-bit numbers
    length: Any
    columns: int

    def _entry(self, number: Any) -> list[Any]:
        builder = self.code.builder
        first = builder.gep(self.start, [builder.mul(number, WHOLE(self.columns))])
        return [
            builder.zext(builder.load(builder.gep(first, [WHOLE(n)])), WHOLE) for n in range(self.columns)
        ]

    def __iter__(self) -> Iterator[Sequence[Index]]:
        return self[0 : self.length]

    def __getitem__(self, span: slice) -> Iterator[Sequence[Index]]:
        return map(self._entry, count(self.code, span.start, span.stop))

    def __reversed__(self) -> Iterator[Sequence[Index]]:
        builder = self.code.builder
        last = builder.sub(self.length, WHOLE(1))
        return (self._entry(builder.sub(last, n)) for n in count(self.code, 0, self.length))

    @classmethod
    def at(cls, code: Code, directory: Any, number: int, columns: int) -> "Listed":
        """`directory` has each list's address and length."""
        builder = code.builder
        start, length = (builder.load(builder.gep(directory, [WHOLE(2 * number + n)])) for n in range(2))
        return cls(code, builder.inttoptr(start, ir.IntType(32).as_pointer()), length, columns)
