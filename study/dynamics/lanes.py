"""Vector lanes for numba: one value for each of `WIDTH` designs, computed at once.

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

WIDTH = 16

# These exist only inside compiled code.
Lanes: TypeAlias = Any  # WIDTH floats, with + - * / abs and comparisons
Mask: TypeAlias = Any  # WIDTH booleans, with & | ^ ~
Rows: TypeAlias = Any  # a table of Lanes: rows[i] is one, and rows + i is the table from there on

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_ALIGNMENT = 64  # bytes: a load that straddles two cache lines costs double


def _declare(name: str, representation: Any) -> Any:
    kind = type(name, (types.Type,), {"__module__": __name__})
    globals()[name] = kind  # the disk cache finds types by name

    @register_model(kind)
    def model(manager: Any, declared: Any) -> Any:
        return models.PrimitiveModel(manager, declared, representation)

    return kind(name)


_lanes = _declare("_LanesType", _VECTOR)
_mask = _declare("_MaskType", ir.VectorType(ir.IntType(1), WIDTH))
_rows = _declare("_RowsType", _VECTOR.as_pointer())


def aligned_zeros(*shape: int) -> Floats:
    """Zeros of shape (*shape, WIDTH), starting on a cache line."""
    size = int(np.prod(shape)) * WIDTH
    raw = np.zeros(size + _ALIGNMENT // 8)
    start = -raw.ctypes.data % _ALIGNMENT // 8
    return raw[start : start + size].reshape(*shape, WIDTH)


def _as_vector(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if kind in (_lanes, _mask):
        return value
    scalar = context.cast(builder, value, kind, types.float64)
    first = builder.insert_element(ir.Constant(_VECTOR, None), scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), None))


def _define(operation: Any, operands: tuple[Any, ...], result: Any, emit: Callable[..., Any]) -> None:
    """Teach numba an operation on vectors; a number among the operands goes to every lane."""

    def accept(*given: Any) -> Any:
        fits = all(
            isinstance(kind, wanted) if wanted is types.Number else kind == wanted
            for kind, wanted in zip(given, operands, strict=True)
        )
        return result if fits else None

    typers = {1: lambda a: accept(a), 2: lambda a, b: accept(a, b)}
    type_callable(operation)(lambda _context: typers[len(operands)])

    @lower_builtin(operation, *operands)
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_as_vector(context, builder, value, kind) for value, kind in pairs))


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


def _absolute(builder: Any, value: Any) -> Any:
    kind = ir.FunctionType(_VECTOR, [_VECTOR])
    return builder.call(
        cgutils.get_or_insert_function(builder.module, kind, f"llvm.fabs.v{WIDTH}f64"), [value]
    )


_Builder = ir.IRBuilder
for _operands in ((_lanes, _lanes), (_lanes, types.Number), (types.Number, _lanes)):
    for _name, _emit in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
        for _prefix in ("", "i"):
            _define(getattr(operator, _prefix + _name), _operands, _lanes, getattr(_Builder, _emit))
    for _name, _symbol in (("lt", "<"), ("le", "<="), ("gt", ">"), ("ge", ">=")):
        _define(getattr(operator, _name), _operands, _mask, _comparison(_symbol))
_define(operator.and_, (_mask, _mask), _mask, _Builder.and_)
_define(operator.or_, (_mask, _mask), _mask, _Builder.or_)
_define(operator.xor, (_mask, _mask), _mask, _Builder.xor)
_define(operator.invert, (_mask,), _mask, lambda builder, a: builder.xor(a, ir.Constant(a.type, [1] * WIDTH)))
_define(operator.neg, (_lanes,), _lanes, _Builder.fneg)
_define(abs, (_lanes,), _lanes, _absolute)


@intrinsic
def filled(_typing: Any, number: Any) -> Any:
    """The same number in every lane."""
    return _lanes(number), lambda context, builder, _, values: _as_vector(context, builder, values[0], number)


@intrinsic
def where(_typing: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    """Lane by lane, `chosen if mask else otherwise`."""

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        first = _as_vector(context, builder, values[1], chosen)
        return builder.select(values[0], first, _as_vector(context, builder, values[2], otherwise))

    return _lanes(_mask, chosen, otherwise), emit


@intrinsic
def any_lane(_typing: Any, mask: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        bits = ir.IntType(WIDTH)
        return builder.icmp_unsigned("!=", builder.bitcast(values[0], bits), bits(0))

    return types.boolean(_mask), emit


@intrinsic
def power_where(_typing: Any, mask: Any, base: Any, exponent: Any) -> Any:
    """`base ** exponent` in the masked lanes and 1 in the others. It is slow: one lane at a time."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        power = builder.module.declare_intrinsic("llvm.pow", [ir.DoubleType()])
        result = cgutils.alloca_once_value(builder, ir.Constant(_VECTOR, [1.0] * WIDTH))
        with cgutils.for_range(builder, ir.IntType(32)(WIDTH)) as loop:
            wanted, *arguments = (builder.extract_element(vector, loop.index) for vector in values)
            with builder.if_then(wanted):
                value = builder.call(power, arguments)
                builder.store(builder.insert_element(builder.load(result), value, loop.index), result)
        return builder.load(result)

    return _lanes(_mask, _lanes, _lanes), emit


@intrinsic
def rows_of(_typing: Any, table: Any) -> Any:
    """A C-ordered (n, WIDTH) array as Rows. Indices are not checked, and the array must outlive it."""

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        data = context.make_array(table)(context, builder, values[0]).data
        return builder.bitcast(data, _VECTOR.as_pointer())

    return (_rows(table), emit) if table == types.float64[:, ::1] else None


@intrinsic
def _skip(_typing: Any, rows: Any, count: Any) -> Any:
    return _rows(_rows, types.intp), lambda _context, builder, _, values: builder.gep(values[0], [values[1]])


@intrinsic
def _load(_typing: Any, rows: Any) -> Any:
    return _lanes(_rows), lambda _context, builder, _, values: builder.load(values[0], align=8)


@intrinsic
def _store(_typing: Any, rows: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        builder.store(_as_vector(context, builder, values[1], value), values[0], align=8)
        return context.get_dummy_value()

    return types.none(_rows, value), emit


@overload(operator.add, strict=False)
def _rows_from(rows: Any, count: Any) -> Any:
    return (lambda rows, count: _skip(rows, count)) if rows == _rows else None


@overload(operator.getitem, strict=False)
def _get_row(rows: Any, index: Any) -> Any:
    return (lambda rows, index: _load(_skip(rows, index))) if rows == _rows else None


@overload(operator.setitem, strict=False)
def _set_row(rows: Any, index: Any, value: Any) -> Any:
    return (lambda rows, index, value: _store(_skip(rows, index), value)) if rows == _rows else None
