"""From one combination of ranked choices to a neighbour that meets the limits, and on to cheaper ones."""

from collections.abc import Iterator, Sequence
from itertools import product

from study.base.arrays import Floats
from study.search.branch_and_bound import Combination
from study.search.mixed_problem import Trial, Trials
from study.search.move_limits import refine

_FIRST_REACH, _HOPEFUL, _SAFE, _MOST_ROUNDS = 2, 12, 4, 40
# Refining mends a small violation, so a neighbour 1% over a limit is first ranked as only this much dearer.
_PRICE_OF_MENDING = 0.15


def _neighbours(
    here: Combination, sizes: Sequence[int], roles: Sequence[str], reach: int
) -> Iterator[Combination]:
    """By at most `reach` ranks: one variable alone, or all those of each role by a step of their own."""
    steps, kinds = range(-reach, reach + 1), list(dict.fromkeys(roles))
    together = ([own[kinds.index(role)] for role in roles] for own in product(steps, repeat=len(kinds)))
    alone = ([step * (n == moved) for n in range(len(here))] for moved in range(len(here)) for step in steps)
    for move in (*together, *alone):
        yield tuple(
            min(max(rank + step, 0), size - 1) for rank, step, size in zip(here, move, sizes, strict=True)
        )


def _mended_cost(trial: Trial) -> float:
    return float(trial.logs[0]) + _PRICE_OF_MENDING * trial.violation


def _worth_refining(waiting: Sequence[Trial], ceiling: float) -> list[Trial]:
    """Of those that might beat the ceiling: the most hopeful, and the nearest to feasible."""
    hopeful = sorted((trial for trial in waiting if _mended_cost(trial) < ceiling), key=_mended_cost)
    safe = sorted(hopeful, key=lambda trial: trial.merit)
    return list({trial.combination: trial for trial in hopeful[:_HOPEFUL] + safe[:_SAFE]}.values())


def walk(trials: Trials, start: Combination, place: Floats, roles: Sequence[str]) -> int:
    """Returns the moves made. While nothing is feasible, the neighbourhood widens to all the ranks.

    A neighbour that was passed over stays in the running until it is dearer than a feasible design.
    """
    sizes, reach, moves = trials.problem.sizes, _FIRST_REACH, 0
    refine(trials, [(start, place)], give_up=False)
    met, waiting = {start}, list[Trial]()
    for _ in range(_MOST_ROUNDS):
        here, at = trials.best.point if trials.best else (start, place)
        others = [
            other for other in dict.fromkeys(_neighbours(here, sizes, roles, reach)) if other not in met
        ]
        met.update(others)
        waiting += [trial for trial in trials.run([(other, at) for other in others]) if trial]
        chosen = {trial.combination: trial for trial in _worth_refining(waiting, trials.ceiling)}
        waiting = [trial for trial in waiting if trial.combination not in chosen]
        refine(trials, [trial.point for trial in chosen.values()])
        moved = trials.best is not None and trials.best.combination != here
        moves += moved
        if trials.best and trials.best.feasible:
            reach = _FIRST_REACH
            if not (moved or chosen):
                break
        elif not moved:
            if reach >= max(sizes, default=0):
                break
            reach *= 2
    if trials.best:
        refine(trials, [trials.best.point], give_up=False)
    return moves
