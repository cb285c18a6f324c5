"""One design's peaks in every variant and under every demand, with their scatter, beside the limits."""

from collections.abc import Sequence

import numpy as np

from study.base.arrays import Floats
from study.campaigns.campaign import Document
from study.inputs.designs import Designs
from study.studies.bridge.demands import Demand, mean_of, standard_error
from study.studies.bridge.problem import BridgeProblem, Shaken
from study.studies.bridge.views import View

GOVERNS = 0.995  # of its limit


def describe_conditions(problem: BridgeProblem, designs: Designs, shaken: Shaken, view: View) -> Document:
    """The nominal bridge under the file's own records comes first, and the rest under their names."""
    main, *others = (
        _under(problem, demand, peaks[:, 0], view, [each.record.name for each in loadings])
        for demand, peaks, loadings in zip(problem.demands, shaken.by_record, view.loadings, strict=True)
    )
    demands = {demand.name: own for demand, own in zip(problem.demands[1:], others, strict=True)}
    checks, limits, size = [], problem.limits_of(designs)[0], len(problem.responses)
    for n, condition in enumerate(problem.conditions):
        own = [main, *others][condition.demand]
        own = own.get("variants", {}).get(condition.variant, own)
        for column, response in enumerate(problem.responses, n * size):
            bound, limit = float(shaken.peaks[0, column]), float(limits[column])
            if limit < np.inf:
                checks.append(
                    {"demand": problem.demands[condition.demand].name, "variant": condition.variant}
                    | {"response": response, "peak": own["peaks"][response]}
                    | {"standard_error": own.get("standard_errors", {}).get(response)}
                    | {"bound": bound, "limit": limit}
                )
    return main | ({"demands": demands} if demands else {}) | verdicts(checks, problem.responses)


def verdicts(checks: list[Document], responses: Sequence[str]) -> Document:
    worst = worst_checks(checks)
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


def _under(problem: BridgeProblem, demand: Demand, peaks: Floats, view: View, records: list[str]) -> Document:
    """`peaks` are (variants, records, responses)."""

    def named(values: Floats) -> Document:
        return dict(zip(problem.responses, values.tolist(), strict=True))

    def facts(own: Floats) -> Document:
        combined = demand.combined(own) if view is problem.whole else mean_of(own)
        errors = {"standard_errors": named(standard_error(own))} if len(own) > 1 else {}
        return {"peaks": named(combined), **errors, "record_peaks": named(own.T)}

    variants = {
        name: {"factors": dict(factors)} | facts(own)
        for (name, factors), own in list(zip(problem.bridge.variants.items(), peaks, strict=True))[1:]
    }
    # The names of the file's own records are no part of an optimum's key, so they stay out of it.
    setting = {} if demand.name is None and view is problem.whole else {"records": records}
    if view is problem.whole:
        setting |= {"combine": demand.combine, "confidence": demand.confidence}  # type: ignore[dict-item]
    return setting | facts(peaks[0]) | ({"variants": variants} if variants else {})
