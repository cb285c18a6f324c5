"""A bridge's problem as a search sees it: designs in, and costs and utilisations out."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from study.base.arrays import Flags, Floats
from study.campaigns.evaluator import Evaluator
from study.inputs.designs import Designs
from study.inputs.values import Choices
from study.search.encoding import DiscreteVariable, Encoding
from study.search.problem import Assessed, Observed
from study.store.keys import key_of
from study.studies.bridge.checks import check_utilisations, enforces_piles
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.views import View

FAILED = "an analysis failed"
_LEAST_RESPONSE = 1e-12  # a search takes logarithms


def discrete_variables(problem: BridgeProblem) -> list[DiscreteVariable]:
    return [
        DiscreteVariable([column], np.array(variable.form.options)[:, None])
        for column, variable in enumerate(problem.variables)
        if isinstance(variable.form, Choices)
    ]


@dataclass(frozen=True, eq=False)
class SearchProblem:
    problem: BridgeProblem
    # Where members come from catalogues: the entries to choose among, in place of the file's own choices.
    catalog_entries: Sequence[DiscreteVariable] = ()

    @cached_property
    def encoding(self) -> Encoding:
        return Encoding.of(self.problem.space, self.catalog_entries or discrete_variables(self.problem))

    @cached_property
    def identical_encoding(self) -> Encoding | None:
        """With all supports identical. None if no two have a variable in common."""
        groups = self.problem.bridge.counterparts.values()
        return self.encoding.tied(groups) if groups and not self.catalog_entries else None

    @cached_property
    def key(self) -> str:
        return key_of([self.problem.key, [entry.options for entry in self.catalog_entries]])


def ratios_of(problem: BridgeProblem, designs: Designs, peaks: Floats, *, piles: bool) -> dict[str, Floats]:
    """The utilisation of each limit and each check in every design, by name."""
    limits = problem.limits_of(designs)
    return {
        name: peaks[:, n] / limits[:, n] for n, name in enumerate(problem.columns) if limits[0, n] < np.inf
    } | check_utilisations(problem, designs, piles=piles)


class Assessor:
    """It is a `study.search.problem.Problem`. It counts the designs that cannot be built, by their cause."""

    def __init__(self, problem: BridgeProblem) -> None:
        self.problem, self.left_out = problem, Counter[str]()

    def _build(self, points: Floats) -> Designs:
        designs = self.problem.build(points, check=False)
        self.left_out.update(refusal.cause for refusal in designs.refusals)
        return designs

    def can_build(self, points: Floats) -> Flags:
        return self._build(points).sound

    def assess(self, points: Floats, peaks: Floats) -> Assessed:
        problem, designs = self.problem, self._build(points)
        if not designs:
            return Assessed(np.full(len(points), np.nan), np.empty((len(points), 0)))
        peaks = peaks[designs.sound]
        by_name = ratios_of(problem, designs, peaks, piles=enforces_piles(problem))
        costs, ratios = np.full(len(points), np.nan), np.full((len(points), len(by_name)), np.nan)
        costs[designs.sound] = np.where(np.isnan(peaks[:, 0]), np.nan, problem.minimised(designs, peaks))
        for column, values in enumerate(by_name.values()):
            ratios[designs.sound, column] = values
        return Assessed(costs, ratios)


def analyse(
    problem: BridgeProblem, points: Floats, evaluator: Evaluator, view: View | None = None
) -> tuple[Observed, list[int]]:
    """Of designs that can be built. The list has a design's row once for each of its analyses that failed."""
    analysed = problem.shake(problem.build(points), evaluator, view, write=False)
    failed = [model % len(points) for analyses in analysed.analyses for model, _ in analyses.failures]
    return Observed(analysed.peaks, analysed.analyses[0].model_keys[: len(points)]), failed


def floored(problem: BridgeProblem, observed: Observed) -> Observed:
    """As a search is told of them."""
    responses = np.maximum(observed.responses, np.maximum(problem.floors, _LEAST_RESPONSE))
    return Observed(np.ascontiguousarray(responses), observed.labels)
