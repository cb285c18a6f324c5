"""A member's values, resolved to numbers for a batch of designs and checked over their whole ranges."""

import graphlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from study.base.arrays import Floats, PerDesign
from study.base.errors import InputError, suggestion
from study.base.units import AREA
from study.inputs.bar_sizes import with_areas
from study.inputs.formulas import Formula
from study.inputs.schema import Table, checked_quantity
from study.inputs.values import Choices, Range, Value
from study.structure.sections import naming

Numbers = dict[str, PerDesign]
_POINTS_CHECKED = 4096


@dataclass(frozen=True)
class Variable:
    name: str  # "P1.bearing.qd", or the name it is shared under
    kind: str  # "bearing"
    key: str  # "qd"
    form: Range | Choices
    unit: str

    @property
    def role(self) -> str:
        """The same for its counterparts at other supports."""
        return f"{self.kind}.{self.key}"


@dataclass(frozen=True)
class Condition:
    """What must hold among a member's keys. It is skipped if one of them is not given."""

    keys: tuple[str, ...]
    holds: Callable[..., ArrayLike]
    wording: str


@dataclass(frozen=True)
class Member:
    file: str
    path: str  # "P1.bearing"
    table: Table
    values: Mapping[str, Value]  # each formula after the keys it uses
    conditions: tuple[Condition, ...]

    @classmethod
    def of(cls, file: str, path: str, table: Table, conditions: Iterable[Condition] = ()) -> "Member":
        """The member made of a table's `Value` fields, refused if it is unsound anywhere in its ranges."""
        member = cls.unchecked(file, path, table, conditions)
        member.throughout()
        return member

    @classmethod
    def unchecked(cls, file: str, path: str, table: Table, conditions: Iterable[Condition] = ()) -> "Member":
        """For a table that `of` has already accepted."""
        values = {key: value for key, value in table if isinstance(value, Value)}
        return cls(file, path, table, _in_order(values, f"{file}: {path}"), tuple(conditions))

    @property
    def kind(self) -> str:
        return self.path.rpartition(".")[2]

    @cached_property
    def variables(self) -> list[Variable]:
        return [
            Variable(self._name(key, value.form), self.kind, key, value.form, value.dimension.unit)
            for key, value in self.values.items()
            if isinstance(value.form, Range | Choices)
        ]

    def at(self, design: Mapping[str, object]) -> "Member":
        """With the variables that `design` names fixed at its numbers or quantities."""
        values = dict(self.values)
        for variable in (variable for variable in self.variables if variable.name in design):
            value, given = values[variable.key], design[variable.name]
            with naming(f"{self.file}: design.{variable.name}"):
                given = with_areas(given) if value.dimension is AREA else given
                number = checked_quantity(given, value.dimension, value.rule)
                if not variable.form.holds(number):
                    span = f"{variable.form.lower:g} to {variable.form.upper:g}"
                    raise InputError(
                        f"{number:g} is not among the variable's values, from {span}. "
                        f"For any other, set {self.path}.{variable.key} itself"
                    )
            values[variable.key] = replace(value, form=number)
        return replace(self, values=values)

    def throughout(self) -> Numbers:
        """Its numbers at points all through its ranges."""
        return self.resolve(_grid(self.variables), check=True)

    def numbers(self, design: Mapping[str, float]) -> dict[str, float]:
        """Of one design."""
        numbers = self.resolve({name: np.array(value) for name, value in design.items()}, check=True)
        return {key: float(value) for key, value in numbers.items()}

    def fixed(self, keys: Iterable[str] | None = None) -> dict[str, float]:
        """The numbers of these keys or of all, refused if one of them is a variable."""
        wanted = list(self.values if keys is None else keys)
        for key in wanted:
            form = self.values[key].form
            wanted += sorted(form.names - set(wanted)) if isinstance(form, Formula) else []
        own = replace(self, values={key: value for key, value in self.values.items() if key in wanted})
        require_fixed(self.file, own.variables)
        return own.numbers({})

    def _name(self, key: str, form: Range | Choices) -> str:
        return form.shared or f"{self.path}.{key}"

    def resolve(self, design: Mapping[str, Floats], *, check: bool = False) -> Numbers:
        """Every key's number, given each variable's values by name."""
        numbers: Numbers = {}
        for key, value in self.values.items():
            if isinstance(value.form, Formula):
                numbers[key] = value.form(numbers)
            elif isinstance(value.form, Range | Choices):
                numbers[key] = design[self._name(key, value.form)]
            else:
                numbers[key] = value.form
        if check:
            self._check(numbers)
        return numbers

    def _check(self, numbers: Numbers) -> None:
        for key, value in self.values.items():
            if isinstance(value.form, Formula):
                finite = np.isfinite(numbers[key])
                self._require(finite, numbers, (key,), "the formula does not give a finite number")
                self._require(
                    value.rule.holds(numbers[key]), numbers, (key,), f"must be {value.rule.wording}"
                )
        for condition in self.conditions:
            if all(key in numbers for key in condition.keys):
                holds = condition.holds(*(numbers[key] for key in condition.keys))
                self._require(holds, numbers, condition.keys, condition.wording)

    def _require(self, holds: ArrayLike, numbers: Numbers, keys: tuple[str, ...], wording: str) -> None:
        broken = np.flatnonzero(~np.atleast_1d(np.asarray(holds, dtype=bool)))
        if not len(broken):
            return
        shown = list(keys)
        for key in shown:
            form = self.values[key].form
            shown += sorted(form.names - set(shown)) if isinstance(form, Formula) else []
        found = ", ".join(f"{key} = {np.take(numbers[key], broken[0], mode='clip'):.6g}" for key in shown)
        anywhere = " anywhere in the ranges" if np.ndim(holds) else ""
        raise InputError(f"{self.file}: {self.path}.{keys[0]}: {wording}{anywhere}, but {found}")


def _in_order(values: Mapping[str, Value], where: str) -> dict[str, Value]:
    uses = {key: sorted(value.form.names) for key, value in values.items() if isinstance(value.form, Formula)}
    for key, names in uses.items():
        for name in names:
            if name not in values:
                others = [other for other in values if other != key]
                raise InputError(
                    f"{where}.{key}: '{name}' is not a key of this member. {suggestion(name, others)}"
                )
    try:
        formulas = [key for key in graphlib.TopologicalSorter(uses).static_order() if key in uses]
    except graphlib.CycleError as cycle:
        raise InputError(f"{where}: formulas depend on each other: {' → '.join(cycle.args[1])}") from None
    return {key: values[key] for key in [*(key for key in values if key not in uses), *formulas]}


def _grid(variables: list[Variable]) -> dict[str, Floats]:
    """Points through the ranges, with every corner and choice. Designs are checked again when analysed."""
    forms = {variable.name: variable.form for variable in variables}
    count = max(2, int(_POINTS_CHECKED ** (1 / max(1, len(forms)))))
    axes = [
        np.array(form.options) if isinstance(form, Choices) else np.linspace(form.lower, form.upper, count)
        for form in forms.values()
    ]
    if np.prod([float(len(axis)) for axis in axes]) > 16 * _POINTS_CHECKED:
        random = np.random.default_rng(0)
        return {name: random.choice(axis, _POINTS_CHECKED) for name, axis in zip(forms, axes, strict=True)}
    return {name: mesh.ravel() for name, mesh in zip(forms, np.meshgrid(*axes), strict=True)}


def distinct_variables(members: Iterable[Member]) -> list[Variable]:
    """The members' variables, a shared one once."""
    found: dict[str, Variable] = {}
    for member in members:
        for variable in member.variables:
            first = found.setdefault(variable.name, variable)
            if (first.form, first.unit) != (variable.form, variable.unit):
                raise InputError(
                    f"{member.file}: {member.path}: the shared variable '{variable.name}' "
                    "has other values or another unit elsewhere"
                )
    return list(found.values())


def require_fixed(file: str, variables: list[Variable]) -> None:
    if variables:
        others = f" (and so are {len(variables) - 1} more)" if len(variables) > 1 else ""
        raise InputError(
            f"{file}: {variables[0].name}: is still a variable{others}; give it one value, in the file or "
            "with --set, or take it from a stored optimum with --design ID"
        )
