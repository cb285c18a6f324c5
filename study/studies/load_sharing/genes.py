"""A member's genes, and every member that they can describe."""

import logging
import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

import numpy as np

from study.base.arrays import Floats, Ints
from study.base.errors import InputError
from study.design.members import Built, RcPier
from study.inputs.builders import require_fit
from study.inputs.formulas import Formula
from study.inputs.members import Member, Variable
from study.inputs.section_tables import build_section
from study.inputs.values import Choices, Range
from study.structure.rubber import RubberRules
from study.structure.sections import PierRules, Unbuildable, naming
from study.studies.load_sharing.method import Bearings, rubber_bearings

MOST_BEARINGS = 1_100_000  # at a support; table 1 has 262,144
MOST_SECTIONS = 4096  # table 1 has 256
DYNAMIC_KEYS = ("post_yield_ratio", "unloading_exponent", "damping")

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Genes:
    """Its combinations are numbered with the last gene running fastest."""

    member: Member

    @classmethod
    def of(cls, member: Member, most: int) -> "Genes":
        for key, value in member.values.items():
            where = f"{member.file}: {member.path}.{key}"
            if isinstance(value.form, Range | Choices) and value.form.shared:
                raise InputError(
                    f"{where}: each support has genes of its own. Give equal supports a count; "
                    'tie two keys of a member by a formula, as in width_across = "width_along"'
                )
            if isinstance(value.form, Range):
                raise InputError(f"{where}: a gene takes {{ choices = [...] }}, not a range")
            if isinstance(value.form, Choices) and key in DYNAMIC_KEYS:
                raise InputError(f"{where}: takes one value, for the design method does not depend on it")
        genes = cls(member)
        if genes.combinations > most:
            raise InputError(
                f"{member.file}: {member.path}: its genes have {genes.combinations:,} combinations; "
                f"the limit is {most:,}"
            )
        return genes

    @cached_property
    def variables(self) -> list[Variable]:
        return self.member.variables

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

    def combination_of(self, design: Mapping[str, float]) -> int:
        """From the genes' values, by their names."""
        pairs = zip(self.variables, self.options, strict=True)
        places = [np.abs(options - design[variable.name]).argmin() for variable, options in pairs]
        return int(self.combination(np.array([places], np.int64))[0])

    def columns(self, combinations: Ints) -> dict[str, Floats]:
        places = np.unravel_index(combinations, (1, *self.shape))[1:]
        design = {v.name: own[at] for v, own, at in zip(self.variables, self.options, places, strict=True)}
        numbers = self.member.resolve(design, check=True)
        return {key: np.broadcast_to(value, len(combinations)) for key, value in numbers.items()}

    def numbers(self, combination: int) -> dict[str, float]:
        return {key: float(column[0]) for key, column in self.columns(np.array([combination])).items()}

    @property
    def forms(self) -> dict[str, Any]:
        """What the design method depends on, as JSON."""
        forms = {key: value.form for key, value in self.member.values.items() if key not in DYNAMIC_KEYS}
        return {
            key: form.text if isinstance(form, Formula) else getattr(form, "options", form)
            for key, form in forms.items()
        }


def all_bearings(genes: Genes, rules: RubberRules) -> Bearings:
    columns = genes.columns(np.arange(genes.combinations))
    keys = ("pads", "width_along", "width_across", "layer_thickness", "layers", "shear_modulus")
    pads, along, across, thickness, layers, modulus = (columns[key] for key in keys)
    return rubber_bearings(pads, along, across, thickness, layers, modulus, rules)


def buildable_piers(genes: Genes, deck_load: float, foundation: Built, rules: PierRules) -> dict[int, RcPier]:
    """By combination, each with its section analysed."""
    where = f"{genes.member.file}: {genes.member.path}"
    columns = genes.columns(np.arange(genes.combinations))
    piers, refusals = {}, []
    for combination in range(genes.combinations):
        numbers = {key: float(column[combination]) for key, column in columns.items()}
        try:
            with naming(where):
                cap = numbers.get("cap_weight", 0.0)
                section = build_section(numbers, as_built=not genes.variables)
                pier = RcPier(section, numbers["height"], deck_load, cap, rules)
                pier.capacity("longitudinal")
                require_fit(Built({}, pier), foundation)
            piers[combination] = pier
        except Unbuildable as refusal:
            refusals.append(refusal)
    if not piers:
        raise refusals[0]
    for cause, count in Counter(refusal.cause for refusal in refusals).items():
        _log.warning("%s: %d of %d sections are left out: %s.", where, count, genes.combinations, cause)
    return piers
