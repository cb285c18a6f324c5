"""How many designs a sweep usually analyses, and what it then stores."""

from collections.abc import Collection

from study.studies.bridge.amounts import bytes_of_design
from study.studies.bridge.optimize import Plan
from study.studies.bridge.problem import BridgeProblem
from study.studies.sweep.grid_search import is_thorough

# From the benchmarks: new designs a cell, for each variable. Those of the brief searches are partly shared.
_OWN_DESIGNS, _SHARED_DESIGNS, _MOST_BRIEF_DESIGNS = 55, 500, 150
_SCOUTED_DESIGNS, _THOROUGH_DESIGNS, _DISCRETE_DESIGNS = 33, 200, 600
_STAGED_SHARE, _RISK_SHARE = 0.3, 0.1  # what the rough designs and the whole ones come to
_BYTES_OF_SEARCHING = 800  # for each design: the searches' endings and surrogates


def usual_designs(plans: Collection[Plan], thorough: bool) -> list[tuple[BridgeProblem, int]]:
    """Each cell's problem, and its new designs in an empty database."""
    smooth = min(_MOST_BRIEF_DESIGNS, _OWN_DESIGNS + _SHARED_DESIGNS / max(1, len(plans)))
    smooth += _THOROUGH_DESIGNS * is_thorough(plans, thorough)

    def designs(problem: BridgeProblem) -> int:
        share = 1.0 if not problem.is_staged else _RISK_SHARE if problem.whole.stripes else _STAGED_SHARE
        if not problem.is_smooth:
            return round(share * len(problem.variables) * _DISCRETE_DESIGNS)
        return round(
            share * len(problem.variables) * (smooth + _SCOUTED_DESIGNS * (not problem.has_like_supports))
        )

    return [(each.problem, designs(each.problem)) for each in plans]


def bytes_of_cells(plans: Collection[Plan], thorough: bool) -> float:
    return sum(
        designs * (bytes_of_design(problem) + _BYTES_OF_SEARCHING)
        for problem, designs in usual_designs(plans, thorough)
    )
