"""The second paper's method for discrete variables: an orthogonal array, then branch and bound.

An orthogonal array gives a first surrogate. In each round, branch and bound rules out the combinations that
could not beat the best point even if the surrogate erred in their favour. Kriging ranks the rest. The most
promising are evaluated and have their continuous variables refined, and the surrogate is refitted.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
import scipy

from study.base.arrays import Flags, Floats
from study.search.published.additive_surrogate import AdditiveSurrogate, fit_additive
from study.search.published.branch_and_bound import Combination, branch_and_bound
from study.search.published.kriging import Kriging
from study.search.published.mixed_problem import MixedProblem, Trial, Trials
from study.search.published.move_limits import refine
from study.search.published.orthogonal_arrays import three_level_array
from study.search.sampling import sobol

_BATCH, _SHORTLIST, _PLACES = 32, 2000, 192  # in one round: evaluated, ranked, and places tried for each
_DOUBT = 3.0  # how many standard errors the surrogate may be out by
_PATIENCE, _MOST_ROUNDS = 5, 60  # rounds without a gain; rounds in all
_GAIN = 1e-4
_STARTED_TWICE = 12
_CELL, _BASIN = 0.02, 0.04  # places this close are one trial to a surrogate, and one start to a refinement
_MOST_FITTED, _MOST_SCREENINGS = 800, 16


@dataclass(frozen=True)
class DiscreteResult:
    best: Trial | None  # None if no point had an answer
    trials: Trials
    surrogate: AdditiveSurrogate | None
    fitted: list[Trial]  # what the surrogate was fitted to
    unseen: list[Trial]  # what was evaluated afterwards
    nodes: int

    @property
    def combinations_tried(self) -> int:
        return len({trial.combination for trial in self.trials.answered})


def _points(problem: MixedProblem, rows: Floats) -> list[tuple[Combination, Floats]]:
    sizes = np.array(problem.sizes, dtype=np.int64)
    options = np.minimum((rows[:, : len(sizes)] * sizes).astype(int), sizes - 1).tolist()
    return [(tuple(chosen), row[len(sizes) :]) for chosen, row in zip(options, rows, strict=True)]


def _sample(trials: Trials, seed: int) -> None:
    """The array at each variable's ends and middle, then Sobol points until there are enough to fit."""
    problem = trials.problem
    variables = len(problem.sizes) + problem.dimensions
    trials.run(_points(problem, three_level_array(variables) / 2))
    for rows in np.split(sobol(variables, _BATCH * (8 + variables), seed), 8 + variables):
        trials.run(_points(problem, rows))
        if len(trials.answered) >= 8 * variables:
            return


def _admitted(problem: MixedProblem, points: Sequence[tuple[Combination, Floats]]) -> Flags:
    """Whether each is admitted at its likely optimum, or at either end of the continuous ranges."""
    options = np.array([combination for combination, _ in points], dtype=np.int64)
    admitted = problem.admits(options, places := np.array([place for _, place in points]))
    for end in (0.0, 1.0) if problem.dimensions else ():
        if not admitted.all():
            admitted[~admitted] = problem.admits(options[~admitted], np.full_like(places[~admitted], end))
    return admitted


def _next_batch(
    problem: MixedProblem, candidates: Iterator[tuple[Combination, Floats]], refused: set[Combination]
) -> list[tuple[Combination, Floats]]:
    """The first candidates that are admitted. The others that it meets are added to `refused`."""
    batch: list[tuple[Combination, Floats]] = []
    for _ in range(_MOST_SCREENINGS):
        points = list(islice(candidates, max(_BATCH - len(batch), _BATCH // 2)))
        if not points or len(batch) >= _BATCH:
            break
        for point, admitted in zip(points, _admitted(problem, points), strict=True):
            if admitted:
                batch.append(point)
            else:
                refused.add(point[0])
    return batch[:_BATCH]


def _thinned(trials: Sequence[Trial]) -> list[Trial]:
    """Without the near repeats that a refinement leaves, and no more than kriging can take."""
    cells = {(trial.combination, *np.round(trial.place / _CELL).tolist()): trial for trial in trials}
    return sorted(cells.values(), key=lambda trial: trial.merit)[:_MOST_FITTED]


def _expected_gain(logs: Floats, errors: Floats, ceiling: float) -> Floats:
    """The log of: the saving in log cost, times the chance that the most doubtful limit is met."""
    margin = np.min(-logs[1:] / errors[1:], axis=0, initial=np.inf)
    saving = ceiling - logs[0]
    return scipy.special.log_ndtr(margin) + np.log(errors[0] * np.logaddexp(0, saving / errors[0]) + 1e-300)


def _candidates(
    trials: Trials, kriging: Kriging, combinations: list[Combination], rng: np.random.Generator
) -> list[tuple[Combination, Floats]]:
    """Each combination at its most promising place, best first."""
    assert trials.best
    shape = (_PLACES // 2, trials.problem.dimensions)
    near = trials.best.place + rng.normal(size=shape) * rng.uniform(0, 0.15, (shape[0], 1))
    places = np.vstack([rng.uniform(-0.03, 1.03, shape), near]).clip(0, 1)[: _PLACES if shape[1] else 1]
    options = np.array(combinations, dtype=np.int64)
    logs = kriging.everywhere(options, places)
    ceiling = min(trials.ceiling, logs[0].max() + 1)
    chosen = _expected_gain(logs, kriging.errors[:, None, None], ceiling).argmax(axis=1)
    errors = kriging.standard_errors(options, places[chosen])
    gains = _expected_gain(logs[:, np.arange(len(options)), chosen], errors, ceiling)
    return [(combinations[i], places[chosen[i]]) for i in np.argsort(-gains, kind="stable")]


def _starts(
    ranked: Sequence[tuple[Combination, Floats]], best: Trial, visited: Mapping[Combination, list[Floats]]
) -> Iterator[tuple[Combination, Floats]]:
    """Those of the ranked points that are new.

    Peaks rise and fall with a period, so slopes can mislead. Good combinations tend to have their optima at
    much the same place, so the first few also start where the best one ended.
    """
    seconds = 0
    for combination, place in ranked:
        seen = list(visited.get(combination, ()))
        for start in (place, best.place)[: 1 + (seconds < _STARTED_TWICE)]:
            if all(np.abs(start - other).max(initial=0.0) > _BASIN for other in seen):
                seconds += start is not place
                seen.append(start)
                yield combination, start


class Rounds:
    """The search, a round at a time."""

    def __init__(self, trials: Trials, seed: int) -> None:
        self.trials, self._seed, self._rng = trials, seed, np.random.default_rng(seed)
        self._refused: set[Combination] = set()
        self._played = self._idle = self._nodes = 0
        self._known = 0  # trials that were answered when the last round began

    def play(self, on_round: Callable[[Trials], None]) -> DiscreteResult:
        trials = self.trials
        _sample(trials, self._seed)
        while trials.best and self._idle < _PATIENCE and self._played < _MOST_ROUNDS:
            self._play_one(trials.best)
            on_round(trials)
        if trials.best:
            refine(trials, [trials.best.point], give_up=False)
        surrogate, fitted = self._fit() if self._played else (None, [])
        return DiscreteResult(
            trials.best, trials, surrogate, fitted, trials.answered[self._known :], self._nodes
        )

    def _fit(self) -> tuple[AdditiveSurrogate, list[Trial]]:
        known = self.trials.answered[: self._known]
        fitted, best = _thinned(known), min(known, key=lambda trial: (trial.violation, trial.merit))
        return fit_additive(self.trials.problem.sizes, fitted, best), fitted

    def _play_one(self, before: Trial) -> None:
        trials, problem, self._known = self.trials, self.trials.problem, len(self.trials.answered)
        surrogate, fitted = self._fit()
        shortlist = branch_and_bound(
            surrogate.shifted(-_DOUBT * surrogate.errors), trials.ceiling, _SHORTLIST
        )
        open_ones = [before.combination, *(c for c in shortlist.combinations if c not in self._refused)]
        kriging = Kriging(surrogate, problem.sizes, fitted)
        ranked = _candidates(trials, kriging, list(dict.fromkeys(open_ones)), self._rng)
        refine(trials, _next_batch(problem, _starts(ranked, before, trials.visited), self._refused))
        self._idle = 0 if _gained(before, trials.best) else self._idle + 1
        self._played, self._nodes = self._played + 1, self._nodes + shortlist.nodes


def search_discrete(
    problem: MixedProblem, seed: int = 0, on_round: Callable[[Trials], None] = lambda trials: None
) -> DiscreteResult:
    return Rounds(Trials(problem), seed).play(on_round)


def _gained(before: Trial, after: Trial | None) -> bool:
    assert after
    return after.violation < before.violation - _GAIN or after.merit < before.merit - _GAIN
