"""About how much one design of a problem stores."""

from study.campaigns.disk import bytes_of_analyses
from study.studies.bridge.problem import BridgeProblem

_PARAMETERS_A_SUPPORT = 18


def bytes_of_design(problem: BridgeProblem) -> float:
    """It builds nothing, since the middle of the ranges may not be buildable."""
    whole, directions = problem.whole, len(problem.bridge.directions)
    models = len(whole.variants) + (len(whole.stripes.levels) if whole.stripes else 0)
    peaks = len(problem.responses) / directions * (3 if problem.needs_forces else 1)
    parameters = _PARAMETERS_A_SUPPORT * len(problem.bridge.supports)
    return bytes_of_analyses(directions * models, parameters, whole.analyses / models, peaks)
