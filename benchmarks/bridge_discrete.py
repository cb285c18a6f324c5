"""The discrete search on examples/discrete_design.toml: its cost, its analyses, its time and its memory.

    python -m benchmarks.bridge_discrete [search] [time]

`search` tries all 1,848 combinations, which takes some minutes.
"""

import sys
from collections.abc import Sequence
from itertools import product

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.common import PROJECT, five_span, new_database, run_study
from study.campaigns.evaluator import Evaluator
from study.campaigns.workers import Workers
from study.inputs.source import open_source
from study.search.published.branch_and_bound import Combination
from study.search.published.discrete import search_discrete
from study.search.published.mixed_problem import Trial, Trials
from study.search.published.move_limits import refine
from study.store.database import Store
from study.studies.bridge.choosing import Choosing, menus_of
from study.studies.bridge.problem import BridgeProblem

EXAMPLE = PROJECT / "examples" / "discrete_design.toml"
SEEDS = range(5)
_AT_ONCE, _LOOKED_AT_AGAIN, _GRID = 128, 40, 7


def _best_of_each(trials: Sequence[Trial]) -> list[Trial]:
    """Feasible ones first, cheapest first."""
    best: dict[Combination, Trial] = {}
    for trial in sorted(trials, key=lambda trial: (not trial.feasible, trial.merit)):
        best.setdefault(trial.combination, trial)
    return list(best.values())


def try_every_combination(choosing: Choosing) -> Trials:
    """The heights of each, optimised from the middle of their ranges: the least that would do."""
    trials, middle = Trials(choosing), np.full(choosing.dimensions, 0.5)
    starts = [(combination, middle) for combination in product(*map(range, choosing.sizes))]
    for first in range(0, len(starts), _AT_ONCE):
        refine(trials, starts[first : first + _AT_ONCE], give_up=False)
        print(f"{first:,} of {len(starts):,} combinations", end="\r", file=sys.stderr)
    return trials


def look_again(trials: Trials) -> None:
    """One start may end in a local optimum, so the best combinations get a grid of starts too."""
    ranked = sorted(_best_of_each(trials.answered), key=lambda trial: trial.merit)[:_LOOKED_AT_AGAIN]
    places = np.array(list(product(np.linspace(0.1, 0.9, _GRID), repeat=trials.problem.dimensions)))
    grid = trials.run([(trial.combination, place) for trial in ranked for place in places])
    refine(trials, [trial.point for trial in _best_of_each([t for t in grid if t])], give_up=False)


def _cost(trials: Trials) -> float:
    assert trials.best and trials.best.feasible
    return float(np.exp(trials.best.logs[0]))


def compare_searches() -> None:
    problem = BridgeProblem.read(open_source(EXAMPLE, {}))
    each = len(problem.loadings) * len(problem.bridge.directions)
    with threadpool_limits(1), new_database() as db, Store(db) as store:

        def fresh() -> Choosing:
            return Choosing(problem, menus_of(problem), Evaluator(store, Workers(1)), piles=True)

        every = fresh()
        trials = try_every_combination(every)
        designs, first_cost = len(every.labels), _cost(trials)
        best = _best_of_each(trials.answered)
        print(
            f"every combination: {len(best):,} can be built, {sum(t.feasible for t in best):,} are feasible"
        )
        print(f"  {first_cost:,.0f} yen, with {each * designs:,} analyses")
        look_again(trials)
        print(
            f"  {_cost(trials):,.0f} yen after a grid on the best {_LOOKED_AT_AGAIN} (analyses not counted)"
        )
        for seed in SEEDS:
            choosing = fresh()
            cost = _cost(search_discrete(choosing, seed).trials)
            print(
                f"branch and bound, seed {seed}: {cost:,.0f} yen ({cost / _cost(trials) - 1:+.3%}), "
                f"with {each * len(choosing.labels):,} analyses ({len(choosing.labels) / designs:.1%})"
            )


def compare_times() -> None:
    """Whole processes on one core, each on an empty database; the quicker of two, so none compiles."""
    studies: dict[str, list[object]] = {
        "five-span optimisation": [five_span()],
        "the example, with its cases A, B and C": [EXAMPLE],
        "the example alone": [EXAMPLE, "--set", "cases={}"],
    }
    peer = 0.0
    for name, arguments in studies.items():
        runs = []
        for _ in range(2):
            with new_database() as db:
                runs.append(run_study("optimize", *arguments, "--db", db, "--jobs", 1))
        run = min(runs, key=lambda run: run.seconds)
        peer = peer or run.seconds
        use = max(run.result["peaks"][response] / limit for response, limit in run.result["limits"].items())
        print(
            f"{name}: {run.seconds:.1f} s ({run.seconds / peer:.1f} times), {run.megabytes:.0f} MB; "
            f"feasible: {run.result['feasible']}; the highest use of a limit is {use:.4f}"
        )


if __name__ == "__main__":
    parts = {"time": compare_times, "search": compare_searches}
    for part in sys.argv[1:] or parts:
        parts[part]()
