"""A bridge as it is read today, compared with what a stored result says of it.

Results differ by kind and by release, so each comparison is made only where the result has the facts.
"""

from collections.abc import Sequence

import numpy as np

from study.base.units import changed_by
from study.campaigns.campaign import Document
from study.campaigns.loadings import Loading
from study.campaigns.rereading import Kept
from study.design.costs import is_brittle
from study.dynamics.time_history import parts_per_step
from study.inputs.designs import Designs
from study.inputs.settings import flatten
from study.motions.design_spectra import DesignSpectrum, TabulatedFromZero
from study.store import keys
from study.studies.bridge.demands import Demand
from study.studies.bridge.optimize import cases_of
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.stripes import exposed_members

_SHORTEST_PERIOD = 0.02  # s; no spectrum is fitted or drawn below it


def is_read_alike(kept: Kept) -> bool:
    result = kept.result
    if kept.kind == "optimize":
        stored = {None: result, **result.get("cases", {})}
        return all(
            agrees(BridgeProblem.read(source), stored[name], kept)
            for name, source in cases_of(kept.source).items()
            if name in stored
        )
    problem = BridgeProblem.read(kept.source)
    if kept.kind == "sample":
        cheapest = {"records": result["records"]} | (result["cheapest"] or {})
        return were_analysed(problem.loadings, kept) and agrees(problem, cheapest, kept)
    return agrees(problem, result | {"design": {}}, kept)


def agrees(problem: BridgeProblem, result: Document, kept: Kept) -> bool:
    """`result` is that of one design, or any part of one."""
    if kept.is_before_0_3 and _was_misread(problem):
        return False
    unseen = [loading for demand in problem.demands if "verified" in result for loading in demand.unseen]
    return (
        has_same_records(problem.loadings, result)
        and were_analysed(unseen, kept)
        and all(map(_has_same_suite, problem.demands, result.get("suites", ())))
        and _has_same_curve(problem, result)
        and ("design" not in result or _has_same_design(problem, result, kept))
    )


def has_same_records(loadings: Sequence[Loading], result: Document) -> bool:
    """The key of an analysis is a hash of the record's samples and the time step."""
    if "records" in result and len(result["records"]) != len(loadings):
        return False
    stored = [row["analysis"] for row in result.get("by_record", ()) if "analysis" in row]
    return not stored or stored == [
        keys.analysis_keys([result["model"]], loading.hashed)[0] for loading in loadings
    ]


def were_analysed(loadings: Sequence[Loading], kept: Kept) -> bool:
    return not kept.record_keys or all(loading.record_key in kept.record_keys for loading in loadings)


def _has_same_suite(demand: Demand, stored: Document) -> bool:
    suite = demand.bridge.suite
    if not _are_close(suite.factors, [record["factor"] for record in stored["records"]]):
        return False
    # The mean spectrum over the target, at one period.
    return _are_close([suite.cover(stored["yielded_period"]) or 0.0], [stored["cover"] or 0.0])


def _has_same_curve(problem: BridgeProblem, result: Document) -> bool:
    stripes, stored = problem.whole.stripes, result.get("risk", {}).get("curve")
    if not (stripes and stored):
        return True
    curve = stripes.risk.curve
    return _are_close(curve.levels, stored["levels"]) and _are_close(curve.rates, stored["rates"])


def _has_same_design(problem: BridgeProblem, result: Document, kept: Kept) -> bool:
    if any(variable.name not in result["design"] for variable in problem.variables):
        return False
    designs = problem.build_one([result["design"][variable.name] for variable in problem.variables])
    if kept.is_before_0_3 and problem.whole.stripes and _has_brittle_member(designs):
        return False  # its failure was not counted as a collapse
    if "model" not in result:
        return True
    for direction, name in zip(problem.bridge.directions, ("model", "transverse_model"), strict=False):
        models = designs.models(direction)
        shape = keys.digest(keys.shape_text(models).encode())
        if keys.model_keys(shape, keys.number_lists(models.values)) != [result.get(name)]:
            return False
    peaks = np.ones((1, len(problem.columns)))
    peaks[0, : len(problem.responses)] = [result["peaks"][name] for name in problem.responses]
    return all(
        _are_close(np.ravel(member.damage).tolist(), [damage])
        for member in problem.priced_members(designs, peaks)
        if (damage := result["members"].get(member.name, {}).get("damage")) is not None
    )


def _are_close(today: Sequence[float], stored: Sequence[float]) -> bool:
    return len(today) == len(stored) and bool(np.allclose(today, stored, rtol=1e-6, atol=1e-12))


def _has_brittle_member(designs: Designs) -> bool:
    return any(is_brittle(*ends) for member in exposed_members(designs) for _, *ends in member.ways)


def _was_misread(problem: BridgeProblem) -> bool:
    """Whether it has an input that releases before 0.3 misread, and that a result may hold no trace of."""
    factors = flatten(problem.source.document.get("bounds") or {}).values()
    stripes = problem.whole.stripes
    return (
        any(changed_by(factor) is not None for factor in factors)
        or bool(stripes and has_multiplier(stripes.risk.reading))
        or any(starts_with_ramp(demand.bridge.suite.target) for demand in problem.demands)
        or any(map(_has_shortened_step, problem.demands))
    )


def has_multiplier(curve_reading: str | None) -> bool:
    return "are multiplied by" in (curve_reading or "")


def starts_with_ramp(target: DesignSpectrum | None) -> bool:
    if not (target and isinstance(target.shape, TabulatedFromZero)):
        return False
    return target.shape.periods[1] > _SHORTEST_PERIOD and target.shape.values[0] != target.shape.values[1]


def _has_shortened_step(demand: Demand) -> bool:
    motions = demand.bridge.file.motions
    return motions is not None and any(
        loading.parts != parts_per_step(loading.record.dt, motions.dt) for loading in demand.loadings
    )
