"""A member's genes, and every member that they can describe."""

import logging
import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

import numpy as np

from study.base.arrays import Floats, Ints
from study.base.errors import InputError
from study.design.members import Built, RcPier
from study.inputs.builders import Builder, require_fit
from study.inputs.built_tables import DYNAMIC_KEYS, rubber_height
from study.inputs.formulas import Formula
from study.inputs.members import Member, Variable
from study.inputs.values import Choices
from study.structure.rubber import RubberRules
from study.structure.sections import Unbuildable, naming
from study.studies.load_sharing.method import Bearings, rubber_bearings

MOST_COMBINATIONS = {"bearing": 1_100_000, "pier": 4096}  # at a support; table 1 has 262,144 and 256
# Genes go in this order, which is that of the paper's chromosome, and then in the file's.
_FIRST = ("pads", "width_along", "width_across", "layer_thickness", "layers")
_NO_GENES = (*DYNAMIC_KEYS, "extra_cost")

_log = logging.getLogger(__name__)


def is_gene(variable: Variable) -> bool:
    form = variable.form
    return (
        variable.kind in MOST_COMBINATIONS
        and isinstance(form, Choices)
        and not form.shared
        and variable.key not in _NO_GENES
    )


def require_genes(variables: Iterable[Variable], file: str) -> None:
    for variable in (variable for variable in variables if not is_gene(variable)):
        if variable.kind not in MOST_COMBINATIONS or variable.key in _NO_GENES:
            cause = "takes one value, for only bearings and sections have genes"
        elif variable.form.shared:
            cause = (
                "each support has genes of its own. Give equal supports a count; "
                'tie two keys of a member by a formula, as in width_across = "width_along"'
            )
        else:
            cause = "a gene takes choices, or min, max and step, not a range"
        raise InputError(
            f"{file}: {variable.name}: {cause}. --design ID fixes it at a stored optimum's value"
        )


@dataclass(frozen=True)
class Genes:
    """Its combinations are numbered with the last gene running fastest."""

    member: Member

    def __post_init__(self) -> None:
        if self.combinations > (most := MOST_COMBINATIONS[self.member.kind]):
            raise InputError(
                f"{self.member.file}: {self.member.path}: its genes have {self.combinations:,} combinations; "
                f"the limit is {most:,}"
            )

    @cached_property
    def variables(self) -> list[Variable]:
        first = _FIRST if self.member.kind == "bearing" else ()
        return sorted(
            self.member.variables, key=lambda v: first.index(v.key) if v.key in first else len(first)
        )

    @cached_property
    def options(self) -> list[Floats]:
        return [np.array(cast(Choices, variable.form).options) for variable in self.variables]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(options) for options in self.options)

    @property
    def combinations(self) -> int:
        return math.prod(self.shape)

    def combination(self, indices: Ints) -> Ints:
        """From (individuals, genes): each gene's place among its choices."""
        return indices @ np.array([math.prod(self.shape[n + 1 :]) for n in range(len(self.shape))], np.int64)

    def values(self, combinations: Ints | int) -> dict[str, Any]:
        """Each gene's, by its name."""
        places = np.unravel_index(combinations, (1, *self.shape))[1:]
        return {v.name: own[at] for v, own, at in zip(self.variables, self.options, places, strict=True)}

    def numbers(self, combination: int) -> dict[str, float]:
        return self.member.numbers(self.values(combination))

    @property
    def forms(self) -> dict[str, Any]:
        """What the design method depends on, as JSON."""
        forms = {key: value.form for key, value in self.member.values.items() if key not in _NO_GENES}
        return {
            key: form.text if isinstance(form, Formula) else getattr(form, "options", form)
            for key, form in forms.items()
        }


def all_bearings(genes: Genes, rules: RubberRules) -> Bearings:
    numbers = genes.member.resolve(genes.values(np.arange(genes.combinations)), check=True)
    numbers["height"] = rubber_height(numbers)
    keys = ("pads", "width_along", "width_across", "layer_thickness", "height", "shear_modulus")
    pads, a, b, thickness, height, modulus = (
        np.broadcast_to(numbers[key], genes.combinations) for key in keys
    )
    return rubber_bearings(pads, a, b, thickness, height, modulus, rules)


def buildable_piers(genes: Genes, builder: Builder, foundation: Built) -> dict[int, RcPier]:
    """By combination, each with its section analysed."""
    where, piers, refusals = f"{genes.member.file}: {genes.member.path}", {}, []
    for combination in range(genes.combinations):
        try:
            pier = builder.variant(genes.member.path, genes.values(combination))
            with naming(where):
                require_fit(pier, foundation)
            piers[combination] = cast(RcPier, pier.real)
        except Unbuildable as refusal:
            refusals.append(refusal)
    if not piers:
        raise refusals[0]
    for cause, count in Counter(refusal.cause for refusal in refusals).items():
        _log.warning("%s: %d of %d sections are left out: %s.", where, count, genes.combinations, cause)
    return piers
