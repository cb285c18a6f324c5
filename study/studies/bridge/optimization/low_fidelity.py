"""Choosing the few analyses that stand for all those of a design, while a population runs."""

import numpy as np

from study.base.arrays import Flags, Floats
from study.campaigns.evaluator import Evaluator
from study.design.losses import annual
from study.inputs.bounds import NOMINAL
from study.inputs.designs import Designs
from study.search.sampling import sobol_alike
from study.studies.bridge.demands import Demand
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.views import View

_MOST_ANALYSES = 12  # of a design in one direction. With no more, a part of them would save too little.
_PILOT = 12  # designs that are analysed in full; enough to show which records follow the suite
_RECORDS, _RISK_RECORDS = 4, 6  # of each earthquake level; and for a risk, whose losses scatter more
_FAR_OFF = 0.7  # of a limit; a variant that stays under this is not worth analysing


def has_low_fidelity(problem: BridgeProblem) -> bool:
    return problem.whole.analyses > _MOST_ANALYSES or bool(problem.whole.stripes)


def usual_low_fidelity(problem: BridgeProblem) -> View:
    """As large as the chosen one usually is, without any analysis. It serves estimates of time."""
    whole = problem.whole
    loadings = [records[:_RECORDS] for records in whole.loadings]
    stripes = whole.stripes and whole.stripes.coarse(range(min(_RISK_RECORDS, len(whole.stripes.loadings))))
    return View(loadings, whole.variants, Demand.combined, stripes)


def analyses_of_design(problem: BridgeProblem) -> int:
    """For each design of a search, in one direction. Its full analyses take as long as the others."""
    return 2 * usual_low_fidelity(problem).analyses if has_low_fidelity(problem) else problem.whole.analyses


def choose_low_fidelity(problem: BridgeProblem, evaluator: Evaluator) -> View | None:
    """The governing variants, under the records that best follow the suite. None if there is no saving."""
    if not has_low_fidelity(problem):
        return None
    roles, whole = problem.space.roles, problem.whole
    points = problem.points_at(sobol_alike(roles, 8 * _PILOT, 0))
    points = points[problem.build(points).sound][:_PILOT]
    if not len(points):
        return usual_low_fidelity(problem)
    designs = problem.build(points)
    analysed = problem.shake(designs, evaluator)
    sound = np.asarray(np.isfinite(analysed.peaks).all(axis=1))
    if not sound.any():
        return usual_low_fidelity(problem)

    size = len(problem.judged)
    ratios = (analysed.peaks / problem.limits_of(designs))[sound, : size * len(problem.conditions)]
    ratios = ratios.reshape(len(ratios), -1, size)
    governing = {problem.conditions[n].variant for n in ratios.argmax(axis=1)[ratios.max(axis=1) > _FAR_OFF]}
    variants = [n for n, name in enumerate(whole.variants) if name in governing | {NOMINAL}]
    loadings = [
        [
            demand.loadings[n]
            for n in _most_telling(demand, peaks[variants][:, sound, :, : len(problem.responses)])
        ]
        for demand, peaks in zip(problem.demands, analysed.by_record, strict=False)
    ]
    stripes = whole.stripes
    stripes = stripes and stripes.coarse(_spread_by_loss(problem, designs, analysed.by_record[-1], sound))
    return View(loadings, [whole.variants[n] for n in variants], Demand.combined, stripes)


def _spread_by_loss(problem: BridgeProblem, designs: Designs, peaks: Floats, sound: Flags) -> list[int]:
    """Records from the mildest to the most harmful, in equal steps of their rank."""
    stripes, initial = problem.whole.stripes, problem.initial_costs(designs)
    assert stripes
    shares = np.zeros(len(stripes.loadings))
    for row in np.flatnonzero(sound).tolist():
        losses = stripes.losses(designs, row, peaks[:, row], initial[row]).total
        shares += losses.sum(axis=1) / (annual(losses) or 1.0)
    ranked, count = np.argsort(shares, kind="stable"), _RISK_RECORDS
    return np.unique(ranked[((np.arange(count) + 0.5) * len(ranked) / count).astype(int)]).tolist()


def _most_telling(demand: Demand, peaks: Floats) -> list[int]:
    """Records are added one by one, so that the ratio of their peaks to the whole suite's varies least."""
    exact, chosen = demand.bound(peaks), list[int]()

    def scatter(records: list[int]) -> float:
        ratios = np.log(np.maximum(demand.combined(peaks[:, :, records]), 1e-12) / exact)
        return float(ratios.var(axis=1).mean())

    while len(chosen) < min(_RECORDS, peaks.shape[2]):
        others = [n for n in range(peaks.shape[2]) if n not in chosen]
        chosen.append(min(others, key=lambda n: scatter([*chosen, n])))
    return sorted(chosen)
