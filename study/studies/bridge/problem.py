"""A bridge study as numbers: designs in; models, combined peaks and costs out."""

from functools import cached_property
from typing import Any

import numpy as np

from study.base import ceilings
from study.base.arrays import Floats
from study.base.errors import InputError
from study.campaigns.evaluator import Analyses
from study.campaigns.loadings import Loading
from study.design.costs import Costs, PricedMember, bearing_yield_displacement, bridge_costs, cost_lines
from study.inputs.bridge import BridgeStudy, read_bridge
from study.inputs.formulas import Formula
from study.inputs.source import Source
from study.inputs.values import Choices, Range
from study.search.problem import Space
from study.store.keys import key_of


class BridgeProblem:
    """It is also a `study.search.problem.Problem`."""

    def __init__(self, study: BridgeStudy, loadings: list[Loading]) -> None:
        self.study, self.loadings = study, loadings
        self.responses = list(study.members)
        self.limits = np.array([study.limits.get(name, np.inf) for name in self.responses])
        objective = study.objective
        self._repair_weight = objective.repair_weight if objective.minimize == "total" else 0.0

    @classmethod
    def read(cls, source: Source) -> "BridgeProblem":
        study = read_bridge(source)
        if len(study.variables) > ceilings.VARIABLES:
            raise InputError(
                f"{source.name}: {len(study.variables)} variables; the limit is {ceilings.VARIABLES}"
            )
        for record in study.records:
            if (record, study.longest_step) not in source.memo:
                source.memo[record, study.longest_step] = Loading.of(record, study.longest_step)
        return cls(study, [source.memo[record, study.longest_step] for record in study.records])

    def require_variables_and_costs(self) -> None:
        study = self.study
        if not study.variables:
            raise InputError(f"{study.file}: nothing to vary; give a value as {{ min = ..., max = ... }}")
        if missing := study.missing_for_costs():
            raise InputError(f"{study.file}: {missing[0]}: is missing, and costs cannot be found without it")

    @cached_property
    def space(self) -> Space:
        variables = self.study.variables
        return Space(
            np.array([variable.form.lower for variable in variables]),
            np.array([variable.form.upper for variable in variables]),
            tuple(variable.role for variable in variables),
        )

    def combine(self, analyses: Analyses) -> Floats:
        """Peaks over the records, (designs, responses). One failed analysis makes its design's NaN."""
        if self.study.combine == "max":
            return analyses.peaks.max(axis=1)
        # Added in order, so that the last bit never depends on the array's layout.
        return sum(analyses.peaks.transpose(1, 0, 2), np.zeros(1)) / len(self.loadings)

    def priced_members(self, designs: Floats, peaks: Floats) -> list[PricedMember]:
        numbers = self.study.resolve(designs)
        priced = []
        for support in self.study.supports:
            for member in support.members.values():
                values = numbers[member.path]
                if "qd" in values:
                    yielding = bearing_yield_displacement(values["k1"], values["k2"], values["qd"])
                else:
                    yielding = values.get("yield_displacement", 0.0)
                peak = peaks[:, self.responses.index(member.path)]
                cost, ultimate = values.get("cost", np.nan), values.get("ultimate_displacement")
                priced.append(PricedMember(member.path, support.count, cost, peak, yielding, ultimate))
        return priced

    def costs(self, designs: Floats, peaks: Floats) -> Costs:
        return bridge_costs(self.priced_members(designs, peaks), self.study.objective.repair_weight)

    def objective(self, designs: Floats, peaks: Floats) -> Floats:
        return getattr(self.costs(designs, peaks), self.study.objective.minimize)

    def cost_lines(self, designs: Floats, peaks: Floats) -> tuple[Floats, Floats]:
        return cost_lines(self.priced_members(designs, peaks), self._repair_weight)

    def analysed_as(self) -> dict[str, Any]:
        """What decides a design's peaks. Problems that agree in it can share their designs."""
        return {
            "members": self._members(lambda key: key not in _PRICING or key in self._used_by_formulas),
            "supports": [
                [support.name, support.count, support.bearing_law] for support in self.study.supports
            ],
            "variables": [[variable.name, _form(variable.form)] for variable in self.study.variables],
            "loadings": [loading.hashed for loading in self.loadings],
            "combine": self.study.combine,
        }

    def priced_as(self) -> dict[str, Any]:
        """What decides a design's cost, given its peaks."""
        objective = self.study.objective
        return {
            "pricing": self._members(lambda key: key in _PRICING),
            "objective": [objective.minimize, objective.repair_weight],
        }

    @cached_property
    def family(self) -> str:
        return key_of(self.analysed_as())

    def hashed(self) -> dict[str, Any]:
        """The whole problem, without file names or the currency."""
        return self.analysed_as() | self.priced_as() | {"limits": self.study.limits}

    @cached_property
    def _used_by_formulas(self) -> set[str]:
        forms = [value.form for member in self.study.members.values() for value in member.values.values()]
        return {name for form in forms if isinstance(form, Formula) for name in form.names}

    def _members(self, wanted: Any) -> dict[str, Any]:
        return {
            path: {key: _form(value.form) for key, value in member.values.items() if wanted(key)}
            for path, member in self.study.members.items()
        }


_PRICING = ("cost", "ultimate_displacement")


def _form(form: float | Range | Choices | Formula) -> Any:
    if isinstance(form, Formula):
        return form.text
    if isinstance(form, Range):
        return {"min": form.lower, "max": form.upper, "shared": form.shared}
    if isinstance(form, Choices):
        return {"choices": form.options, "shared": form.shared}
    return form
