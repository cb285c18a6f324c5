"""A design problem as the discrete search sees it: options and places in, cost and ratios out."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from study.base.arrays import Flags, Floats, Ints
from study.campaigns.evaluator import Evaluator
from study.inputs.design_study import BuiltBridge
from study.inputs.values import Choices
from study.search.mixed_problem import Trial
from study.search.problem import Space
from study.structure.sections import Unbuildable
from study.studies.bridge.built_problem import DesignProblem
from study.studies.bridge.checks import utilisations


@dataclass(frozen=True)
class Menu:
    """One discrete variable of the search. Each option sets one or more of the study's variables."""

    columns: list[int]
    options: Floats  # (options, columns)


def menus_of(problem: DesignProblem) -> list[Menu]:
    forms = [variable.form for variable in problem.study.bridge.variables]
    return [
        Menu([n], np.array(form.options)[:, None])
        for n, form in enumerate(forms)
        if isinstance(form, Choices)
    ]


class Choosing:
    """It is a `study.search.mixed_problem.MixedProblem`."""

    def __init__(
        self, problem: DesignProblem, menus: Sequence[Menu], evaluator: Evaluator, *, piles: bool
    ) -> None:
        self.problem, self.menus, self._evaluator, self._piles = problem, menus, evaluator, piles
        whole, taken = problem.plain.space, {column for menu in menus for column in menu.columns}
        self.free = [column for column in range(len(whole.lower)) if column not in taken]
        self.space = Space(whole.lower[self.free], whole.upper[self.free], ())
        self.sizes, self.dimensions = [len(menu.options) for menu in menus], len(self.free)
        self.columns: list[str] = []  # what `evaluate` returns
        self.labels: dict[bytes, str] = {}  # each analysed design's models
        self.left_out: Counter[str] = Counter()
        self.first_refusal: Unbuildable | None = None

    def designs(self, options: Ints, places: Floats) -> Floats:
        designs = np.empty((len(options), len(self.problem.study.bridge.variables)))
        designs[:, self.free] = self.space.designs(places)
        for menu, chosen in zip(self.menus, options.T, strict=True):
            designs[:, menu.columns] = menu.options[chosen]
        return designs

    def design(self, trial: Trial) -> Floats:
        return self.designs(np.array([trial.combination], dtype=np.int64), trial.place[None])[0]

    def _build(self, designs: Floats) -> tuple[Flags, list[BuiltBridge]]:
        outcomes = self.problem.study.build_each(designs)
        for refusal in outcomes:
            if isinstance(refusal, Unbuildable):
                self.left_out[refusal.cause] += 1
                self.first_refusal = self.first_refusal or refusal
        sound = np.array([isinstance(outcome, BuiltBridge) for outcome in outcomes])
        return sound, [outcome for outcome in outcomes if isinstance(outcome, BuiltBridge)]

    def admits(self, options: Ints, places: Floats) -> Flags:
        sound, built = self._build(self.designs(options, places))
        if built:
            uses = utilisations(self.problem, built, piles=self._piles)
            sound[sound] = [max(own.values(), default=0.0) <= 1 for own in uses]
        return sound

    def evaluate(self, options: Ints, places: Floats) -> Floats:
        problem, designs = self.problem, self.designs(options, places)
        sound, built = self._build(designs)
        if not built:
            return np.full((len(designs), 1), np.nan)
        shaken = problem.shake(built, self._evaluator)
        objective = problem.study.bridge.objective.minimize
        limits = np.array([[limit for limit, _ in problem.allowables(bridge)] for bridge in built])
        limited = np.isfinite(limits[0])
        uses = utilisations(problem, built, piles=self._piles)
        self.columns = [f"{objective}_cost", *np.array(problem.responses)[limited].tolist(), *uses[0]]
        for design, *models in zip(
            designs[sound], *(each.model_keys for each in shaken.analyses), strict=True
        ):
            self.labels[design.tobytes()] = " ".join(models)

        failed = np.isnan(shaken.peaks).any(axis=1)
        self.left_out.update({"an analysis failed": int(failed.sum())} if failed.any() else {})
        cost = np.where(failed, np.nan, getattr(problem.costs(built, shaken.peaks), objective))
        rows = np.full((len(designs), len(self.columns)), np.nan)
        rows[sound] = np.c_[cost, (shaken.peaks / limits)[:, limited], [list(own.values()) for own in uses]]
        return rows
