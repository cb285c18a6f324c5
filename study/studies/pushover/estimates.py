"""From a curve to peaks: the equivalent oscillator under a record (steps 9 to 11 of the paper)."""

from collections.abc import Sequence
from dataclasses import dataclass

from study.base.arrays import Floats
from study.base.errors import StudyError
from study.campaigns.evaluator import Analyses, Evaluator
from study.campaigns.loadings import Loading
from study.store import keys
from study.structure.bilinear_oscillator import bilinear_oscillators
from study.structure.models import Models
from study.studies.pushover.curves import Curve


@dataclass(frozen=True)
class Estimate:
    curve: Curve
    analysis: str  # the oscillator's
    demand: float  # D*max, m
    control_displacement: float | None  # D_t there. This and `peaks` are None beyond the curve's end.
    peaks: Floats | None  # of every response


def equivalent_oscillator(curve: Curve) -> Models:
    fit = curve.facts["oscillator"]
    return bilinear_oscillators(fit["period"], fit["khy"], fit["damping"], fit["post_yield_ratio"])


def shaken(evaluator: Evaluator, models: Models, loadings: Sequence[Loading], what: str) -> Analyses:
    analyses = evaluator.analyse(models, loadings)
    for (_, loading), reason in analyses.failures.items():
        record = loadings[loading].record.name
        raise StudyError(f"the analysis of {what} under {record} failed ({reason}); try a smaller motions.dt")
    return analyses


def estimate(curve: Curve, loading: Loading, evaluator: Evaluator) -> Estimate:
    analyses = shaken(evaluator, equivalent_oscillator(curve), [loading], "the equivalent oscillator")
    demand = float(analyses.peaks[0, 0, analyses.responses.index("displacement")])
    [analysis] = keys.analysis_keys(analyses.model_keys, loading.hashed)
    return Estimate(curve, analysis, demand, *(curve.peaks(demand) or (None, None)))
