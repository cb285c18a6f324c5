"""Arithmetic on a member's keys, such as "3 * qd + 0.15 * k2". It is parsed, and never run as Python."""

import ast
import functools
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from study.base import ceilings
from study.base.arrays import PerDesign
from study.base.errors import InputError, suggestion
from study.base.units import plain_text

_Evaluate = Callable[[Mapping[str, PerDesign]], Any]

_BINARY: dict[type, Any] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
}
_UNARY: dict[type, Any] = {ast.UAdd: np.positive, ast.USub: np.negative}
_OF_ONE: dict[str, Any] = {"sqrt": np.sqrt, "abs": np.abs, "exp": np.exp, "log": np.log}
_OF_MANY: dict[str, Any] = {"min": np.minimum, "max": np.maximum}
_ALLOWED = "numbers, keys, + - * / **, and min, max, sqrt, abs, exp, log"
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"


@dataclass(frozen=True)
class Formula:
    text: str  # spaced in one standard way
    names: frozenset[str] = field(compare=False)
    _evaluate: _Evaluate = field(compare=False, repr=False)

    def __call__(self, values: Mapping[str, PerDesign]) -> PerDesign:
        """Overflow and the like give inf or NaN, which the caller reports."""
        with np.errstate(all="ignore"):
            return self._evaluate(values)

    def __reduce__(self) -> tuple[Any, ...]:
        return parse_formula, (self.text,)


@functools.lru_cache(maxsize=256)
def parse_formula(text: str) -> Formula:
    if len(text) > ceilings.FORMULA_LENGTH:
        raise InputError(f"the formula is longer than the limit of {ceilings.FORMULA_LENGTH:,} characters")
    # Folded to ASCII, 10³ would read as 103; and Python would drop whatever follows a #.
    if "^" in text or any(letter in text for letter in _SUPERSCRIPTS):
        raise InputError("write a power in a formula as **, for example rocking ** 2")
    plain = " ".join(plain_text(text).replace("×", "*").split())
    try:
        if "#" in plain:
            raise SyntaxError
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = ast.parse(plain, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(f"'{plain[:60]}' is not arithmetic; a formula may hold {_ALLOWED}") from None
    names: set[str] = set()
    evaluate = _translate(tree, names, 0)
    return Formula(plain, frozenset(names), evaluate)


def _translate(node: ast.expr, names: set[str], depth: int) -> _Evaluate:
    if depth > ceilings.FORMULA_DEPTH:
        raise InputError(f"the formula is nested deeper than the limit of {ceilings.FORMULA_DEPTH}")
    match node:
        case ast.Constant(value=int() | float() as written) if not isinstance(written, bool):
            number = np.float64(str(written))  # a huge integer becomes inf, not an OverflowError
            return lambda _values: number
        case ast.Name(id=name):
            names.add(name)
            return lambda values: values[name]
        case ast.UnaryOp(op=sign, operand=inner) if type(sign) in _UNARY:
            operand = _translate(inner, names, depth + 1)
            return lambda values: _UNARY[type(sign)](operand(values))
        case ast.BinOp(op=operator) if type(operator) in _BINARY:
            return _translate_chain(node, names, depth + 1)
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
            return _translate_call(name, [_translate(argument, names, depth + 1) for argument in arguments])
    what = type(node).__name__.lower()
    raise InputError(f"the formula is not arithmetic (it has a Python {what}); it may hold {_ALLOWED}")


def _translate_chain(node: ast.expr, names: set[str], depth: int) -> _Evaluate:
    """a + b + c + … is a deep tree to the parser, but it is flat to the user."""
    steps = []
    while isinstance(node, ast.BinOp) and type(node.op) in _BINARY:
        steps.append((_BINARY[type(node.op)], _translate(node.right, names, depth)))
        node = node.left
    first = _translate(node, names, depth)

    def evaluate(values: Mapping[str, PerDesign]) -> Any:
        result = first(values)
        for operation, operand in reversed(steps):
            result = operation(result, operand(values))
        return result

    return evaluate


def _translate_call(name: str, arguments: list[_Evaluate]) -> _Evaluate:
    if name in _OF_ONE and len(arguments) == 1:
        return lambda values: _OF_ONE[name](arguments[0](values))
    if name in _OF_MANY and len(arguments) >= 2:
        return lambda values: functools.reduce(_OF_MANY[name], (argument(values) for argument in arguments))
    if name in _OF_ONE or name in _OF_MANY:
        raise InputError(f"{name} takes {'one value' if name in _OF_ONE else 'two or more values'}")
    raise InputError(f"'{name}' is not an arithmetic function. {suggestion(name, [*_OF_MANY, *_OF_ONE])}")
