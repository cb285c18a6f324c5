"""Other people's optimisers on our problems. They share the analyses and the costs, and no search code."""

from typing import Any

import numpy as np
from scipy.optimize import differential_evolution, minimize

from study.base.arrays import Floats
from study.campaigns.evaluator import Evaluator
from study.campaigns.workers import Workers
from study.inputs.values import Choices
from study.studies.bridge.optimization.search_problem import Assessor
from study.studies.bridge.problem import BridgeProblem

_WITHOUT_ANSWER = 1e3  # as a log cost, and as an excess


class Scorer:
    """It scores positions in the unit cube, and keeps the least cost within the limits."""

    def __init__(self, problem: BridgeProblem) -> None:
        self.problem, self.size, self.least = problem, len(problem.variables), np.inf
        self.known: dict[bytes, tuple[float, float, float]] = {}  # a design that is met again costs nothing

    def __call__(self, positions: Floats) -> Floats:
        """For each: the log of its cost, its summed excess, and its greatest utilisation."""
        problem = self.problem
        points = problem.points_at(np.clip(positions, 0, 1 - 1e-12))
        new = np.unique(points[[point.tobytes() not in self.known for point in points]], axis=0)
        scores = np.full((len(new), 3), _WITHOUT_ANSWER)
        if len(new) and (designs := problem.build(new)):
            peaks = problem.shake(designs, Evaluator(None, Workers(1))).peaks
            assessed = Assessor(problem).assess(designs.points, peaks)
            found = np.column_stack([assessed.terms, assessed.utilisation])
            scores[designs.sound] = np.nan_to_num(found, nan=_WITHOUT_ANSWER, posinf=_WITHOUT_ANSWER)
            self.least = assessed.costs[assessed.excess == 0].min(initial=self.least)
        self.known |= {point.tobytes(): tuple(row) for point, row in zip(new, scores.tolist(), strict=True)}
        return np.array([self.known[point.tobytes()] for point in points])


def scipy_evolution(problem: BridgeProblem, designs: int, seed: int, **options: Any) -> float:
    """The least cost of SciPy's differential evolution; for ranges alone, with SLSQP after it."""
    score = Scorer(problem)
    box = [(0, 1)] * score.size
    found = differential_evolution(
        lambda columns: score(columns.T)[:, :2] @ [1, 2],
        box,
        maxiter=designs // score.size,
        tol=0,
        polish=False,
        vectorized=True,
        updating="deferred",
        rng=seed,
        callback=lambda intermediate_result: len(score.known) >= designs,
        **options,
    )
    if problem.is_smooth:
        within = {"type": "ineq", "fun": lambda x: 1 - 1e-5 - score(x[None])[0, 2]}
        steps = {"eps": 1e-4}  # designs are rounded to six digits
        minimize(
            lambda x: score(x[None])[0, 0],
            found.x,
            method="SLSQP",
            bounds=box,
            constraints=within,
            options=steps,
        )
    return score.least


def plain_evolution(problem: BridgeProblem, designs: int, seed: int) -> float:
    """Current-to-pbest/1 with 96 members and no surrogate. Given many designs, it is a strong reference."""
    score, random, count = Scorer(problem), np.random.default_rng(seed), 96
    members = random.random((count, score.size))
    terms, penalty = score(members)[:, :2], 0.5
    for _ in range(4 * designs // count):
        merits = terms @ [1, penalty]
        leaders = np.argsort(merits)[random.integers(count // 5, size=count)]
        moves = members[leaders] - members + members[random.permutation(count)] - random.permutation(members)
        crossed = random.random(members.shape) < random.choice([0.3, 0.9], (count, 1))
        trials = np.clip(members + crossed * moves * random.uniform(0.4, 0.9, (count, 1)), 0, 1)
        found = score(trials)[:, :2]
        won = found @ [1, penalty] <= merits
        members[won], terms[won] = trials[won], found[won]
        penalty *= 1.02 if terms[merits.argmin(), 1] > 0 else 1.0
        if len(score.known) >= designs:
            break
    return score.least


def pymoo_mixed(problem: BridgeProblem, designs: int, seed: int) -> float:
    """The least cost of pymoo's genetic algorithm for mixed variables, with its own settings."""
    from pymoo.core.mixed import MixedVariableGA
    from pymoo.core.problem import Problem
    from pymoo.core.variable import Integer, Real

    score, forms = Scorer(problem), [variable.form for variable in problem.variables]
    counts = [len(form.options) if isinstance(form, Choices) else 0 for form in forms]

    class Mixed(Problem):
        def _evaluate(self, rows: Any, out: dict[str, Any], *_: Any, **__: Any) -> None:
            values = np.array([[row[str(n)] for n in range(len(counts))] for row in rows], dtype=float)
            scores = score(np.where(counts, (values + 0.5) / np.maximum(counts, 1), values))
            out["F"], out["G"] = scores[:, 0], scores[:, 1]

    variables = {
        str(n): Integer(bounds=(0, count - 1)) if count else Real(bounds=(0, 1))
        for n, count in enumerate(counts)
    }
    algorithm = MixedVariableGA()
    algorithm.setup(Mixed(vars=variables, n_ieq_constr=1), termination=("n_eval", 10 * designs), seed=seed)
    while algorithm.has_next() and len(score.known) < designs:
        algorithm.next()
    return score.least
