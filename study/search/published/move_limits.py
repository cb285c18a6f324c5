"""The continuous variables of many combinations at once, by linear programmes within move limits.

Every slope comes from real evaluations, so the answer owes nothing to a surrogate.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from study.base.arrays import Floats
from study.search.published.branch_and_bound import Combination, relax_each
from study.search.published.mixed_problem import Trial, Trials

_NUDGE = 2e-3  # for slopes
_FIRST_LIMIT, _LEAST_STEP = 0.15, 2e-4
_INSIDE = 1e-4  # aim this far inside each limit, so that the last point meets it
_STEPS = 15
# A start is given up when a long step, with the limits eased by this much, would still not beat the best.
_LONG_STEP, _EASED = 0.4, 0.01


@dataclass(frozen=True)
class _Linear:
    at: Trial
    slopes: Floats  # (variables, responses)


@dataclass(frozen=True)
class _Walk:
    here: _Linear
    limit: float = _FIRST_LIMIT
    best_merit: float = np.inf
    last_step: Floats | None = None


def _linearise(trials: Trials, points: Sequence[tuple[Combination, Floats]]) -> list[_Linear | None]:
    """Each point with its slopes, all in one batch."""
    nudges = [np.diag(np.where(place + _NUDGE > 1, -_NUDGE, _NUDGE)) for _, place in points]
    stars = [[place, *(place + rows)] for (_, place), rows in zip(points, nudges, strict=True)]
    answers = iter(
        trials.run([(point[0], p) for point, star in zip(points, stars, strict=True) for p in star])
    )
    found: list[_Linear | None] = []
    for star, rows in zip(stars, nudges, strict=True):
        sound = [trial for trial in [next(answers) for _ in star] if trial]
        if len(sound) < len(star) or not len(rows):
            found.append(None)
        else:
            rises = np.array([trial.logs for trial in sound[1:]]) - sound[0].logs
            found.append(_Linear(sound[0], rises / rows.diagonal()[:, None]))
    return found


def _steps(walks: Sequence[_Walk], shift: float) -> list[tuple[float, Floats]]:
    """For each walk, the least merit that its slopes promise within its move limit, and where."""
    boxes = [np.add.outer(walk.here.at.place, [-walk.limit, walk.limit]).clip(0, 1) for walk in walks]
    programmes = []
    for walk, box in zip(walks, boxes, strict=True):
        at, slopes = walk.here.at, walk.here.slopes
        tables = [np.outer(*pair) for pair in zip(box - at.place[:, None], slopes, strict=True)]
        programmes.append((np.r_[at.logs[0], at.logs[1:] + shift], tables))
    pairs = zip(relax_each(programmes), boxes, strict=True)
    return [(solved.merit, box[:, 0] + solved.point * (box[:, 1] - box[:, 0])) for solved, box in pairs]


def refine(trials: Trials, starts: Sequence[tuple[Combination, Floats]], *, give_up: bool = True) -> None:
    """Walk from each start to a local optimum of its combination; `trials` keeps what is found."""
    walks = [_Walk(start) for start in _linearise(trials, starts) if start]
    for _ in range(_STEPS):
        if give_up:
            hopes = _steps([replace(walk, limit=_LONG_STEP) for walk in walks], -_EASED)
            walks = [walk for walk, (merit, _) in zip(walks, hopes, strict=True) if merit <= trials.ceiling]
        moves = [
            (walk, target)
            for walk, (_, target) in zip(walks, _steps(walks, _INSIDE), strict=True)
            if np.abs(target - walk.here.at.place).max() > (_LEAST_STEP if walk.here.at.feasible else 1e-9)
        ]
        if not moves:
            return
        arrivals = _linearise(trials, [(walk.here.at.combination, target) for walk, target in moves])
        walks = [_moved(walk, target, there) for (walk, target), there in zip(moves, arrivals, strict=True)]


def _moved(walk: _Walk, target: Floats, there: _Linear | None) -> _Walk:
    """Go on from the new point even if it is worse, as it often is just outside a curved limit."""
    step = target - walk.here.at.place
    best_merit = min(walk.best_merit, walk.here.at.merit)
    turned_back = walk.last_step is not None and step @ walk.last_step < 0
    worse = there is None or there.at.merit >= best_merit
    limit = 0.5 * float(np.abs(step).max()) if worse or turned_back else walk.limit
    return _Walk(there or walk.here, max(limit, 2 * _LEAST_STEP), best_merit, step)
