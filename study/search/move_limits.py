"""The continuous variables of many combinations at once, by linear programmes within move limits.

Every slope comes from real evaluations, so the answer owes nothing to a surrogate.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from study.base.arrays import Floats
from study.search.branch_and_bound import relax
from study.search.mixed_problem import Trial, Trials

_NUDGE = 2e-3  # for slopes
_FIRST_LIMIT, _LEAST_STEP = 0.15, 2e-4
_INSIDE = 1e-4  # aim this far inside each limit, so that the last point meets it
_STEPS = 14
# A start is given up when a long step, with the limits eased by this much, would still not beat the best.
_LONG_STEP, _EASED = 0.4, 0.01


@dataclass
class _Walk:
    here: Trial
    limit: float = _FIRST_LIMIT
    best_merit: float = np.inf
    last_step: Floats | None = None


def _linear_step(here: Trial, slopes: Floats, limit: float, shift: float) -> tuple[float, Floats]:
    """The least merit that the slopes promise within `limit`, and where."""
    low, high = np.maximum(here.place - limit, 0), np.minimum(here.place + limit, 1)
    ends = np.column_stack([low, high]) - here.place[:, None]
    shifted = np.r_[here.logs[0], here.logs[1:] + shift]
    solved = relax(shifted, [np.outer(*pair) for pair in zip(ends, slopes, strict=True)])
    return solved.merit, low + solved.point * (high - low)


def _slopes(trials: Trials, centres: Sequence[Trial]) -> list[Floats | None]:
    nudges = [np.diag(np.where(centre.place + _NUDGE > 1, -_NUDGE, _NUDGE)) for centre in centres]
    pairs = list(zip(centres, nudges, strict=True))
    answers = iter(trials.run([(c.combination, c.place + row) for c, rows in pairs for row in rows]))
    slopes: list[Floats | None] = []
    for centre, rows in pairs:
        beside = [trial.logs for trial in [next(answers) for _ in rows] if trial]
        whole = len(beside) == len(rows)
        slopes.append((np.array(beside) - centre.logs) / rows.diagonal()[:, None] if whole else None)
    return slopes


def refine(trials: Trials, starts: Sequence[Trial], *, give_up: bool = True) -> None:
    """Walk from each start to a local optimum of its combination; `trials` keeps what is found."""
    walks = [_Walk(start) for start in starts if len(start.place)]
    for _ in range(_STEPS):
        moves = []
        for walk, slopes in zip(walks, _slopes(trials, [walk.here for walk in walks]), strict=True):
            if slopes is None:
                continue
            if give_up and _linear_step(walk.here, slopes, _LONG_STEP, -_EASED)[0] > trials.ceiling:
                continue
            _, target = _linear_step(walk.here, slopes, walk.limit, _INSIDE)
            size = np.abs(target - walk.here.place).max()
            if size > _LEAST_STEP or (size > 1e-9 and not walk.here.feasible):
                moves.append((walk, target))
        arrivals = trials.run([(walk.here.combination, target) for walk, target in moves])
        walks = [_moved(walk, target, there) for (walk, target), there in zip(moves, arrivals, strict=True)]
        if not walks:
            return


def _moved(walk: _Walk, target: Floats, there: Trial | None) -> _Walk:
    """Go on from the new point even if it is worse, as it often is just outside a curved limit."""
    step = target - walk.here.place
    best_merit = min(walk.best_merit, walk.here.merit)
    turned_back = walk.last_step is not None and step @ walk.last_step < 0
    worse = there is None or there.merit >= best_merit
    limit = 0.5 * float(np.abs(step).max()) if worse or turned_back else walk.limit
    return _Walk(there or walk.here, max(limit, 2 * _LEAST_STEP), best_merit, step)
