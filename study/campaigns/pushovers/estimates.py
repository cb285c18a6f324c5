"""From a curve to peaks: the equivalent oscillator under a record (steps 9 to 11 of the paper)."""

from collections.abc import Sequence
from dataclasses import dataclass

from study.base.arrays import Floats
from study.base.errors import StudyError
from study.campaigns.evaluator import Analyses, Evaluator
from study.campaigns.loadings import Loading
from study.campaigns.pushovers.curves import Curve
from study.store import keys
from study.structure.bilinear_oscillator import bilinear_oscillators
from study.structure.models import Models
from study.structure.oscillator import oscillators


@dataclass(frozen=True)
class Estimate:
    curve: Curve
    analysis: str  # the oscillator's
    demand: float  # D*max, m
    control_displacement: float | None  # D_t there. This and `peaks` are None beyond the curve's end.
    peaks: Floats | None  # of every response


def oscillator_law(curve: Curve, hysteresis: str) -> dict[str, str | float | None]:
    """The hysteresis asked for, or for "auto" that of the members that yield most."""
    most = curve.facts["yields_most"]
    law = most["hysteresis"] if hysteresis == "auto" else hysteresis
    if curve.facts["oscillator"]["post_yield_ratio"] == 1:
        law = "elastic"
    return {"hysteresis": law, "unloading_exponent": most["unloading_exponent"] if law == "takeda" else None}


def equivalent_oscillator(curve: Curve, hysteresis: str) -> Models:
    numbers = [curve.facts["oscillator"][key] for key in ("period", "khy", "damping", "post_yield_ratio")]
    period, khy, damping, ratio = numbers
    exponent = oscillator_law(curve, hysteresis)["unloading_exponent"]
    if exponent is None:
        return bilinear_oscillators(period, khy, damping, ratio)
    return oscillators(period, khy, damping, ratio, float(exponent))


def shaken(evaluator: Evaluator, models: Models, loadings: Sequence[Loading], what: str) -> Analyses:
    analyses = evaluator.analyse(models, loadings)
    for (_, loading), reason in analyses.failures.items():
        record = loadings[loading].record.name
        raise StudyError(f"the analysis of {what} under {record} failed ({reason}); try a smaller motions.dt")
    return analyses


def estimate(curve: Curve, hysteresis: str, loading: Loading, evaluator: Evaluator) -> Estimate:
    analyses = shaken(
        evaluator, equivalent_oscillator(curve, hysteresis), [loading], "the equivalent oscillator"
    )
    demand = float(analyses.peaks[0, 0, analyses.responses.index("displacement")])
    [analysis] = keys.analysis_keys(analyses.model_keys, loading.hashed)
    return Estimate(curve, analysis, demand, *(curve.peaks(demand) or (None, None)))
