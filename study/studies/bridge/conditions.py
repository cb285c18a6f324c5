"""One design's peaks in every variant and under every demand, with their scatter, beside the limits."""

from collections.abc import Sequence

import numpy as np

from study.base.arrays import Floats
from study.campaigns.campaign import Document
from study.design.checked_values import checked_against, limited_response
from study.inputs.bounds import NOMINAL
from study.inputs.designs import Designs
from study.store import keys
from study.studies.bridge.demands import Demand, mean_of, standard_error
from study.studies.bridge.life_cycle import describe_risk
from study.studies.bridge.problem import BridgeProblem, Shaken
from study.studies.bridge.views import View

GOVERNS = 0.995  # of its limit


def describe_conditions(problem: BridgeProblem, designs: Designs, shaken: Shaken, view: View) -> Document:
    """The nominal bridge under the file's own records comes first, and the rest under their names."""
    main, *others = (
        _under(problem, demand, peaks[:, 0], forces[:, 0], view, [each.record.name for each in loadings])
        for demand, peaks, forces, loadings in zip(
            problem.demands, shaken.by_record, shaken.forces, view.loadings, strict=False
        )
    )
    _add_analysis_keys([main, *others], problem, shaken, view)
    demands = {demand.name: own for demand, own in zip(problem.demands[1:], others, strict=True)}
    checks, limits, size = [], problem.limits_of(designs)[0], len(problem.judged)
    for n, condition in enumerate(problem.conditions):
        own = [main, *others][condition.demand]
        own = own.get("variants", {}).get(condition.variant, own)
        bounds = dict(zip(problem.judged, shaken.peaks[0, n * size :].tolist(), strict=False))
        if problem.checks and condition.is_checked:
            own["check_values"] = {check.name: bounds[check.name] for check in problem.checks}
        peaks = bounds | own["peaks"] | own["forces"]
        errors = own.get("standard_errors", {}) | own.get("force_errors", {})
        checks += [
            {"demand": problem.demands[condition.demand].name, "variant": condition.variant}
            | {"response": name, "peak": peaks[name], "standard_error": errors.get(name)}
            | {"bound": bounds[name], "limit": limit}
            for name, limit in zip(problem.judged, limits[n * size :].tolist(), strict=False)
            if limit < np.inf
        ]
    if view.stripes:
        main |= describe_risk(problem, designs, shaken, view.stripes)
        if cap := problem.bridge.file.limits.collapse_rate:
            rate, error = main["collapse_rate"], main["risk"]["sampling_errors"]["collapse_rate"]
            checks.append(
                {"demand": None, "variant": NOMINAL, "response": "collapse_rate", "peak": rate}
                | {"standard_error": error, "bound": rate, "limit": cap}
            )
    return main | ({"demands": demands} if demands else {}) | verdicts(checks, problem.judged)


def _add_analysis_keys(levels: list[Document], problem: BridgeProblem, shaken: Shaken, view: View) -> None:
    """To each earthquake level and each of its variants: by direction, a key for each record."""
    analyses = iter(shaken.analyses)
    for level, loadings in zip(levels, view.loadings, strict=True):
        variants = [level, *level.get("variants", {}).values()]
        for direction in problem.bridge.directions:
            for variant, model_key in zip(variants, next(analyses).model_keys, strict=True):
                variant.setdefault("analysis_keys", {})[direction] = [
                    keys.analysis_keys([model_key], loading.hashed)[0] for loading in loadings
                ]


def least_limits(problem: BridgeProblem, peaks: Floats) -> dict[str, float]:
    """For each displacement, the least value in the file's [limits] that a design satisfies.

    `peaks` is the design's row of the problem's columns. An earthquake level with a limit of its own on a
    displacement does not count for that one.
    """
    least, size = dict.fromkeys(problem.responses, 0.0), len(problem.judged)
    for n, condition in enumerate(problem.conditions):
        follows_file = dict(zip(least, problem.demands[condition.demand].follows_file, strict=True))
        for name, value in zip(problem.judged, peaks[n * size :].tolist(), strict=False):
            response = limited_response(name)
            if condition.is_checked and follows_file.get(response):
                least[response] = max(least[response], value)
    return least


def verdicts(checks: list[Document], responses: Sequence[str]) -> Document:
    worst, responses = worst_checks(checks), [*responses, "collapse_rate"]
    return {
        "limit_checks": checks,
        "broken_limits": [name for name in responses if name in worst and is_broken(worst[name])],
        "governing_limits": [name for name in responses if name in worst and governs(worst[name])],
        "governed_by": {
            name: {key: own[key] for key in ("demand", "variant")} for name, own in worst.items()
        },
    }


def worst_checks(checks: list[Document]) -> dict[str, Document]:
    """By response: the one that uses most of its limit."""
    worst: dict[str, Document] = {}
    for check in checks:
        worst[check["response"]] = max(
            worst.get(check["response"], check),
            check,
            key=lambda own: (is_broken(own), own["bound"] / own["limit"]),
        )
    return worst


def is_broken(check: Document) -> bool:
    return check["bound"] > check["limit"]


def governs(check: Document) -> bool:
    return GOVERNS * check["limit"] <= check["bound"] <= check["limit"]


def is_decisive(check: Document, checks: list[Document]) -> bool:
    """Whether no other of the `checks` sets a greater value against the same limit."""
    return check["bound"] == checked_against(check["response"], check["limit"], checks)


def _under(
    problem: BridgeProblem, demand: Demand, peaks: Floats, forces: Floats, view: View, records: list[str]
) -> Document:
    """`peaks` and `forces` are (variants, records, responses)."""
    names = [force.name for force in problem.forces]

    def named(labels: list[str], values: Floats) -> Document:
        return dict(zip(labels, values.tolist(), strict=False))

    def facts(variant: int) -> Document:
        combined, own = demand.combined if view is problem.whole else mean_of, peaks[variant]
        found = {
            "peaks": named(problem.responses, combined(own)),
            "forces": named(names, combined(forces[variant])),
        }
        found["shears"] = {
            name.removesuffix(".shear"): force
            for name, force in found["forces"].items()
            if name.endswith(".shear")
        }
        if len(own) > 1:
            found["standard_errors"] = named(problem.responses, standard_error(own))
            found["force_errors"] = named(names, standard_error(forces[variant]))
        return found | {"record_peaks": named(problem.judged, own.T)}

    variants = {
        name: {"factors": dict(factors)} | facts(n)
        for n, (name, factors) in enumerate(problem.bridge.variants.items())
        if n
    }
    # The names of the file's own records are no part of an optimum's key, so they stay out of it.
    setting = {} if demand.name is None and view is problem.whole else {"records": records}
    if view is problem.whole:
        setting |= {"combine": demand.combine, "confidence": demand.confidence}  # type: ignore[dict-item]
    return setting | facts(0) | ({"variants": variants} if variants else {})
