"""From one combination of ranked choices to a neighbour that meets the limits, and on to cheaper ones."""

from collections.abc import Iterator, Sequence

from study.base.arrays import Floats
from study.search.branch_and_bound import Combination
from study.search.mixed_problem import Trial, Trials
from study.search.move_limits import refine

_REFINED, _MOST_MOVES = 4, 200
# Refining mends a small violation, so a neighbour 1% over a limit is first ranked as only this much dearer.
_PRICE_OF_MENDING = 0.3


def _neighbours(
    here: Combination, sizes: Sequence[int], roles: Sequence[str], reach: int
) -> Iterator[Combination]:
    """By at most `reach` ranks: one variable, all those of one role, or all of them."""
    everyone = range(len(here))
    groups = [{n} for n in everyone] + [{n for n in everyone if roles[n] == role} for role in roles]
    for group in [*groups, set(everyone)]:
        for step in range(-reach, reach + 1):
            yield tuple(min(max(here[n] + step * (n in group), 0), sizes[n] - 1) for n in everyone)


def _worth_refining(tried: list[Trial]) -> list[Trial]:
    cheap = sorted(tried, key=lambda trial: trial.logs[0] + _PRICE_OF_MENDING * trial.violation)
    safe = sorted(tried, key=lambda trial: trial.merit)
    return list({trial.combination: trial for trial in cheap[:_REFINED] + safe[:_REFINED]}.values())


def walk(trials: Trials, start: Combination, place: Floats, roles: Sequence[str]) -> int:
    """Returns the moves made. While nothing is feasible, the neighbourhood widens to all the ranks."""
    sizes, reach, moves = trials.problem.sizes, 2, 0
    refine(trials, [(start, place)], give_up=False)
    left: set[Combination] = set()
    while moves < _MOST_MOVES:
        here, at = (trials.best.combination, trials.best.place) if trials.best else (start, place)
        left.add(here)
        others = [
            (other, at)
            for other in dict.fromkeys(_neighbours(here, sizes, roles, reach))
            if other not in left
        ]
        chosen = _worth_refining([trial for trial in trials.run(others) if trial])
        left.update(trial.combination for trial in chosen)
        refine(trials, [trial.point for trial in chosen])
        if trials.best and trials.best.combination != here:
            moves += 1
        elif (trials.best and trials.best.feasible) or reach >= max(sizes, default=0):
            break
        else:
            reach *= 2
    if trials.best:
        refine(trials, [trials.best.point], give_up=False)
    return moves
