"""A problem as the discrete search sees it: options and places in, cost and ratios out."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from study.base.arrays import Flags, Floats, Ints
from study.campaigns.evaluator import Evaluator
from study.inputs.designs import Designs
from study.inputs.values import Choices
from study.search.mixed_problem import Trial, Trials
from study.search.neighbours import walk
from study.search.problem import Space
from study.structure.sections import Unbuildable
from study.studies.bridge.checks import utilisations
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.views import View


@dataclass(frozen=True)
class Menu:
    """One discrete variable of the search. Each option sets one or more of the study's variables."""

    columns: list[int]
    options: Floats  # (options, columns)


def menus_of(problem: BridgeProblem) -> list[Menu]:
    forms = [variable.form for variable in problem.variables]
    return [
        Menu([n], np.array(form.options)[:, None])
        for n, form in enumerate(forms)
        if isinstance(form, Choices)
    ]


class Choosing:
    """It is a `study.search.mixed_problem.MixedProblem`."""

    def __init__(
        self,
        problem: BridgeProblem,
        menus: Sequence[Menu],
        evaluator: Evaluator,
        *,
        piles: bool,
        view: View | None = None,
    ) -> None:
        self.view = view
        self.problem, self.menus, self._evaluator, self.piles = problem, menus, evaluator, piles
        whole, taken = problem.space, {column for menu in menus for column in menu.columns}
        self.free = [column for column in range(len(whole.lower)) if column not in taken]
        self.space = Space(whole.lower[self.free], whole.upper[self.free], ())
        self.sizes, self.dimensions = [len(menu.options) for menu in menus], len(self.free)
        self.columns: list[str] = []  # what `evaluate` returns
        self.labels: dict[bytes, str] = {}  # each analysed design's models
        self.left_out: Counter[str] = Counter()
        self.first_refusal: Unbuildable | None = None

    def saved(self) -> list[Any]:
        points = np.array([np.frombuffer(point) for point in self.labels])
        return [self.columns, dict(self.left_out), points, list(self.labels.values())]

    def restore(self, saved: list[Any]) -> None:
        self.columns, left_out, points, labels = saved
        self.left_out = Counter(left_out)
        self.labels = {point.tobytes(): label for point, label in zip(points, labels, strict=True)}

    def designs(self, options: Ints, places: Floats) -> Floats:
        designs = np.empty((len(options), len(self.problem.variables)))
        designs[:, self.free] = self.space.designs(places)
        for menu, chosen in zip(self.menus, options.T, strict=True):
            designs[:, menu.columns] = menu.options[chosen]
        return designs

    def design(self, trial: Trial) -> Floats:
        return self.designs(np.array([trial.combination], dtype=np.int64), trial.place[None])[0]

    def walk_from(self, point: Floats, trials: Trials) -> None:
        """To cheaper neighbours. Counterparts move together, or whole members where that is too many ways."""
        moved = [self.problem.variables[menu.columns[0]] for menu in self.menus]
        by_role = len({each.role for each in moved}) <= (2 if self.problem.is_staged and not self.view else 4)
        options = tuple(
            int(np.abs(menu.options - point[menu.columns]).sum(axis=1).argmin()) for menu in self.menus
        )
        roles = [each.role if by_role else each.kind for each in moved]
        walk(trials, options, self.space.positions(point[self.free]), roles)

    def _build(self, options: Ints, places: Floats) -> Designs:
        designs = self.problem.build(self.designs(options, places))
        self.left_out.update(refusal.cause for refusal in designs.refusals)
        self.first_refusal = self.first_refusal or next(iter(designs.refusals), None)
        return designs

    def admits(self, options: Ints, places: Floats) -> Flags:
        designs = self._build(options, places)
        admitted = designs.sound.copy()
        if designs:
            uses = utilisations(self.problem, designs, piles=self.piles)
            admitted[designs.sound] = [max(own.values(), default=0.0) <= 1 for own in uses]
        return admitted

    def evaluate(self, options: Ints, places: Floats) -> Floats:
        problem, designs = self.problem, self._build(options, places)
        if not designs:
            return np.full((len(options), 1), np.nan)
        shaken = problem.shake(designs, self._evaluator, self.view)
        ratios = ratios_of(problem, designs, shaken.peaks, piles=self.piles)
        self.columns = [f"{problem.objective.minimize}_cost", *ratios]
        for point, *models in zip(
            designs.points, *(each.model_keys for each in shaken.analyses), strict=False
        ):
            self.labels[point.tobytes()] = " ".join(models)
        failed = np.isnan(shaken.peaks).any(axis=1)
        self.left_out.update({"an analysis failed": int(failed.sum())} if failed.any() else {})
        cost = np.where(failed, np.nan, problem.minimised(designs, shaken.peaks))
        rows = np.full((len(options), len(self.columns)), np.nan)
        rows[designs.sound] = np.column_stack([cost, *ratios.values()])
        return rows


def ratios_of(problem: BridgeProblem, designs: Designs, peaks: Floats, *, piles: bool) -> dict[str, Floats]:
    """Each limit's and each check's use in every design, by name. None may pass 1."""
    limits, uses = problem.limits_of(designs), utilisations(problem, designs, piles=piles)
    peaks = np.maximum(peaks, problem.floors)
    return {
        name: peaks[:, n] / limits[:, n] for n, name in enumerate(problem.columns) if limits[0, n] < np.inf
    } | {name: np.array([own[name] for own in uses]) for name in uses[0]}
