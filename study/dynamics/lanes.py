"""Vector lanes for numba: one value for each of several designs, computed at once.

Left to itself, LLVM vectorises only loops in which it can rule out aliasing, and a small edit loses
that in silence. Here the vector is a type, so compiled code reads like scalar code and is always
vector code. LLVM splits it into whatever registers the processor has. Every operation is plain IEEE
arithmetic within one lane, so no lane depends on its neighbours or on the instruction set.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, overload, register_model, type_callable

from study.base.arrays import Floats

WIDTH, NARROW = 16, 4

# These exist only inside compiled code.
Lanes: TypeAlias = Any  # WIDTH or NARROW floats, with + - * / abs and comparisons
Mask: TypeAlias = Any  # as many booleans, with & | ^ ~
Rows: TypeAlias = Any  # a table of Lanes: rows[i] is one, and rows + i is the table from there on

_ALIGNMENT = 64  # bytes: a load that straddles two cache lines costs double


class _Wide(types.Type):
    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(f"{type(self).__name__}({width})")


def _declare(name: str, representation: Callable[[int], Any]) -> Any:
    kind = type(name, (_Wide,), {"__module__": __name__})  # the disk cache finds it by this name

    @register_model(kind)
    def model(manager: Any, declared: Any) -> Any:
        return models.PrimitiveModel(manager, declared, representation(declared.width))

    return kind


def _vector(width: int) -> Any:
    return ir.VectorType(ir.DoubleType(), width)


_Lanes = _declare("_Lanes", _vector)
_Mask = _declare("_Mask", lambda width: ir.VectorType(ir.IntType(1), width))
_Rows = _declare("_Rows", lambda width: _vector(width).as_pointer())


def aligned_zeros(*shape: int) -> Floats:
    """Zeros that start on a cache line."""
    size = int(np.prod(shape))
    raw = np.zeros(size + _ALIGNMENT // 8)
    start = -raw.ctypes.data % _ALIGNMENT // 8
    return raw[start : start + size].reshape(shape)


def _as_vector(context: Any, builder: Any, value: Any, kind: Any, width: int) -> Any:
    if isinstance(kind, _Wide):
        return value
    scalar = context.cast(builder, value, kind, types.float64)
    first = builder.insert_element(ir.Constant(_vector(width), None), scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(ir.IntType(32), width), None))


def _define(operation: Any, operands: tuple[Any, ...], result: Any, emit: Callable[..., Any]) -> None:
    """Teach numba an operation on vectors; a number among the operands goes to every lane."""

    def accept(*given: Any) -> Any:
        fits = all(isinstance(kind, wanted) for kind, wanted in zip(given, operands, strict=True))
        return result(next(kind.width for kind in given if isinstance(kind, _Wide))) if fits else None

    typers = {1: lambda a: accept(a), 2: lambda a, b: accept(a, b)}
    type_callable(operation)(lambda _context: typers[len(operands)])

    @lower_builtin(operation, *operands)
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs, width = zip(values, signature.args, strict=True), signature.return_type.width
        return emit(builder, *(_as_vector(context, builder, value, kind, width) for value, kind in pairs))


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


def _absolute(builder: Any, value: Any) -> Any:
    kind, name = ir.FunctionType(value.type, [value.type]), f"llvm.fabs.v{value.type.count}f64"
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [value])


_Builder = ir.IRBuilder
for _operands in ((_Lanes, _Lanes), (_Lanes, types.Number), (types.Number, _Lanes)):
    for _name, _emit in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
        for _prefix in ("", "i"):
            _define(getattr(operator, _prefix + _name), _operands, _Lanes, getattr(_Builder, _emit))
    for _name, _symbol in (("lt", "<"), ("le", "<="), ("gt", ">"), ("ge", ">=")):
        _define(getattr(operator, _name), _operands, _Mask, _comparison(_symbol))
_define(operator.and_, (_Mask, _Mask), _Mask, _Builder.and_)
_define(operator.or_, (_Mask, _Mask), _Mask, _Builder.or_)
_define(operator.xor, (_Mask, _Mask), _Mask, _Builder.xor)
_define(operator.invert, (_Mask,), _Mask, _Builder.not_)
_define(operator.neg, (_Lanes,), _Lanes, _Builder.fneg)
_define(abs, (_Lanes,), _Lanes, _absolute)


@intrinsic
def zero_row(_typing: Any, rows: Any) -> Any:
    """Zero in each lane of these rows."""
    return _Lanes(rows.width)(rows), lambda *_: ir.Constant(_vector(rows.width), None)


@intrinsic
def where(_typing: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    """Lane by lane, `chosen if mask else otherwise`."""

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        first = _as_vector(context, builder, values[1], chosen, mask.width)
        second = _as_vector(context, builder, values[2], otherwise, mask.width)
        return builder.select(values[0], first, second)

    return _Lanes(mask.width)(mask, chosen, otherwise), emit


@intrinsic
def any_lane(_typing: Any, mask: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        bits = ir.IntType(mask.width)
        return builder.icmp_unsigned("!=", builder.bitcast(values[0], bits), bits(0))

    return types.boolean(mask), emit


@intrinsic
def power_where(_typing: Any, mask: Any, base: Any, exponent: Any) -> Any:
    """`base ** exponent` in the masked lanes and 1 in the others. It is slow: one lane at a time."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        power = builder.module.declare_intrinsic("llvm.pow", [ir.DoubleType()])
        result = cgutils.alloca_once_value(builder, ir.Constant(_vector(mask.width), [1.0] * mask.width))
        with cgutils.for_range(builder, ir.IntType(32)(mask.width)) as loop:
            wanted, *arguments = (builder.extract_element(vector, loop.index) for vector in values)
            with builder.if_then(wanted):
                value = builder.call(power, arguments)
                builder.store(builder.insert_element(builder.load(result), value, loop.index), result)
        return builder.load(result)

    return base(mask, base, base), emit


def _on_bits(change: Callable[[Any, Any, Callable[[int], Any]], Any]) -> Any:
    """An operation on each lane's 64 bits, as a whole number."""

    @intrinsic
    def operation(_typing: Any, value: Any) -> Any:
        def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
            kind = ir.VectorType(ir.IntType(64), value.width)
            bits = change(builder, builder.bitcast(values[0], kind), lambda n: kind([n] * value.width))
            return builder.bitcast(bits, values[0].type)

        return value(value), emit

    return operation


def _bits_of(number: float) -> int:
    return int(np.float64(number).view(np.int64))


def _exponent(builder: Any, bits: Any, each: Callable[[int], Any]) -> Any:
    """A whole number that is added to the bits of _WHOLE adds as much to its value."""
    biased = builder.lshr(builder.add(bits, each(_ONE - _ROOT_HALF)), each(52))
    vector = _vector(bits.type.count)
    shifted = builder.bitcast(builder.add(biased, each(_bits_of(_WHOLE))), vector)
    return builder.bitcast(builder.fsub(shifted, vector([_WHOLE + 1023] * vector.count)), bits.type)


def _power_of_two(builder: Any, bits: Any, each: Callable[[int], Any]) -> Any:
    vector = _vector(bits.type.count)
    biased = builder.fadd(builder.bitcast(bits, vector), vector([_WHOLE + 1023] * vector.count))
    return builder.shl(builder.bitcast(biased, bits.type), each(52))


_WHOLE, _ONE, _ROOT_HALF = 2.0**52, _bits_of(1.0), _bits_of(0.5**0.5)
# A positive number is its mantissa, from √½ to √2, times two_to_the its binary_exponent.
mantissa = _on_bits(
    lambda builder, bits, each: builder.add(
        builder.and_(builder.sub(bits, each(_ROOT_HALF)), each(2**52 - 1)), each(_ROOT_HALF)
    )
)
binary_exponent, two_to_the = _on_bits(_exponent), _on_bits(_power_of_two)


def _viewer(width: int) -> Any:
    """Shows a C-ordered (n, width) array as Rows. Indices are not checked, and the array must outlive it."""

    @intrinsic
    def view(_typing: Any, table: Any) -> Any:
        def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
            data = context.make_array(table)(context, builder, values[0]).data
            return builder.bitcast(data, _vector(width).as_pointer())

        return (_Rows(width)(table), emit) if table == types.float64[:, ::1] else None

    return view


wide_rows, narrow_rows = _viewer(WIDTH), _viewer(NARROW)


@intrinsic
def _skip(_typing: Any, rows: Any, count: Any) -> Any:
    return rows(rows, types.intp), lambda _context, builder, _, values: builder.gep(values[0], [values[1]])


@intrinsic
def _load(_typing: Any, rows: Any) -> Any:
    return _Lanes(rows.width)(rows), lambda _context, builder, _, values: builder.load(values[0], align=8)


@intrinsic
def _store(_typing: Any, rows: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        builder.store(_as_vector(context, builder, values[1], value, rows.width), values[0], align=8)
        return context.get_dummy_value()

    return types.none(rows, value), emit


@overload(operator.add, strict=False)
def _rows_from(rows: Any, count: Any) -> Any:
    return (lambda rows, count: _skip(rows, count)) if isinstance(rows, _Rows) else None


@overload(operator.getitem, strict=False)
def _get_row(rows: Any, index: Any) -> Any:
    return (lambda rows, index: _load(_skip(rows, index))) if isinstance(rows, _Rows) else None


@overload(operator.setitem, strict=False)
def _set_row(rows: Any, index: Any, value: Any) -> Any:
    return (lambda rows, index, value: _store(_skip(rows, index), value)) if isinstance(rows, _Rows) else None
