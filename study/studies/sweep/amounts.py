"""How many designs the searches of a grid usually analyse, and what they then store."""

from collections.abc import Collection

from study.studies.bridge.amounts import bytes_of_design
from study.studies.bridge.optimization.low_fidelity import analyses_of_design
from study.studies.bridge.optimization.searching import whole_search
from study.studies.bridge.optimize import Plan
from study.studies.sweep.exchange import brief_search
from study.studies.sweep.grid_search import searched_wholly

Work = list[tuple[Plan, float]]  # each problem, and the designs that it analyses in an empty database

# From `benchmarks.search_speed dry_run`: the rounds of following up that a cell makes, on average.
_ROUNDS_AFTER_BRIEF, _ROUNDS_AFTER_WHOLE = 1.0, 0.05
_SHARE_OF_WHOLE = 0.7  # of the designs that a whole search may analyse; its populations often end early
_BYTES_OF_SEARCHING = 700  # for each design: its rows among the searches' and the optima's designs


def work_of_cells(plans: Collection[Plan], thorough: bool, effort: int) -> Work:
    distinct, work = list({plan.problem.key: plan for plan in plans}.values()), []
    for plan, wholly in zip(distinct, searched_wholly(distinct, thorough), strict=True):
        search = whole_search(plan.searched, 0, effort) if wholly else brief_search(plan, 0, effort)
        designs = sum(map(search.usual_designs, range(search.stages if wholly else 1)))
        designs *= _SHARE_OF_WHOLE if wholly else 1.0
        designs += (_ROUNDS_AFTER_WHOLE if wholly else _ROUNDS_AFTER_BRIEF) * designs_of_round(plan)
        work.append((plan, designs * (2 if plan.curves else 1)))
    return work


def designs_of_round(plan: Plan) -> float:
    return whole_search(plan.searched, 0, 1).usual_designs(stage=1)


def bytes_of(work: Work) -> float:
    total = 0.0
    for plan, designs in work:
        share = analyses_of_design(plan.problem) / plan.problem.whole.analyses
        total += designs * (share * bytes_of_design(plan.problem) + _BYTES_OF_SEARCHING)
    return total
