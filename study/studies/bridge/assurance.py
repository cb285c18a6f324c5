"""How sure an answer is: its margins beside the records' scatter, and its check on records it never saw."""

from collections.abc import Sequence

from study.base.figures import significant
from study.campaigns.campaign import Campaign, Document, warn
from study.inputs.bounds import NOMINAL
from study.inputs.designs import Designs
from study.structure.kinds import assemble
from study.structure.periods import static_period
from study.studies.bridge.appraisal import require_converged, setting_of
from study.studies.bridge.conditions import describe_conditions, is_broken, verdicts, worst_checks
from study.studies.bridge.demands import mean_of
from study.studies.bridge.life_cycle import site_facts
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.review import review
from study.studies.bridge.search_tables import has_disagreeing_starts, search_warnings
from study.studies.bridge.stripes import Stripes
from study.studies.bridge.views import View

_LEAST_COVER = 0.9  # of the target, as EN 1998-1 asks of a suite's mean
_LONGEST_PERIOD = 10.0  # s; a bearing with no second stiffness has none


def assure(problem: BridgeProblem, result: Document, campaign: Campaign) -> Document:
    """An appraisal with all that is no part of an optimum's key, and never steers a search."""
    designs = problem.build_one([result["design"][variable.name] for variable in problem.variables])
    unsure = [
        check
        for check in result["limit_checks"]
        if check["standard_error"]
        and not is_broken(check)
        and check["limit"] - check["peak"] < check["standard_error"]
    ]
    found: Document = result | setting_of(problem) | {"within_error": list(worst_checks(unsure))}
    found["suites"] = [_suite(problem, designs, n) for n in range(len(problem.demands))]
    found |= review(problem, designs, found)
    if problem.whole.stripes:
        found |= site_facts(problem, found)
    if any(demand.unseen for demand in problem.demands):
        campaign.progress("Verifying on unseen records", 0, 0)
        found["verified"] = verify(problem, designs, campaign)
        found["passed"] = result.get("passed", not result["broken_limits"]) and found["verified"]["passed"]
    return found


def verify(problem: BridgeProblem, designs: Designs, campaign: Campaign) -> Document:
    """Their mean, in every variant, must be within every limit. A demand without any is left out."""
    loadings = [demand.unseen or demand.loadings for demand in problem.demands]
    stripes = problem.whole.stripes and Stripes.of(problem.whole.stripes.risk, loadings[0], problem.source)
    view = View(loadings, problem.whole.variants, lambda _, peaks: mean_of(peaks), stripes=stripes)
    shaken = problem.shake(designs, campaign.evaluator, view, forces=True)
    require_converged(shaken.analyses, view)
    found, names = (
        describe_conditions(problem, designs, shaken, view),
        {d.name for d in problem.demands if d.unseen},
    )
    checks = [check for check in found["limit_checks"] if check["demand"] in names]
    demands = {name: own for name, own in found.pop("demands", {}).items() if name in names}
    found = (found if None in names else {}) | verdicts(checks, problem.judged)
    if None in names and not problem.bridge.missing_for_costs:
        costs = problem.costs(designs, shaken.peaks)
        found |= {"repair_cost": float(costs.repair[0]), "total_cost": float(costs.total[0])}
    unverified = [demand.name for demand in problem.demands if not demand.unseen]
    return found | {"demands": demands, "unverified": unverified, "passed": not found["broken_limits"]}


def _suite(problem: BridgeProblem, designs: Designs, n: int) -> Document:
    demand = problem.demands[n]
    period = float(static_period(assemble(demand.own(designs).models()), bearings_yielded=True)[0])
    period = min(period, _LONGEST_PERIOD)
    suite = demand.bridge.suite
    return {"demand": demand.name, **suite.facts, "yielded_period": period, "cover": suite.cover(period)}


def where(check: Document) -> str:
    """The response, and the demand and the variant if they are not the usual ones."""
    names = [name for name in (check["demand"], check["variant"]) if name not in (None, NOMINAL)]
    return check["response"] + (f" ({', '.join(names)})" if names else "")


def doubts(result: Document) -> list[str]:
    """Whole sentences, from an assured result."""
    texts = [*result.get("cautions", ()), *search_warnings(result)]
    within = result.get("within_error", []) if result.get("feasible", True) else []
    if "collapse_rate" in within:
        texts.append(
            "The rate of collapse is within one standard error of its limit, so other records may well "
            "break it."
        )
    if names := [name for name in within if name != "collapse_rate"]:
        remedy = "Use more records, such as motions.generate = 24"
        remedy += ", with motions.confidence = 0.95" * (result["combine"] == "mean")
        texts.append(
            f"The margin at {', '.join(names)} is smaller than the standard error of the mean, so other "
            "records of the same kind may well break the limit. "
            + ("Raise motions.confidence" if result["confidence"] else remedy)
            + ("." if "verified" in result else ", and check with [verify].")
        )
    for suite in result.get("suites", ()):
        if suite["cover"] is not None and suite["cover"] < _LEAST_COVER:
            whose = f" of {suite['demand']}" if suite["demand"] else ""
            texts.append(
                f"At the yielded bridge's period of {suite['yielded_period']:.1f} s, the records{whose} "
                f"reach only {suite['cover']:.0%} of their target, so peaks may be too low. Scale them, or "
                "generate waves with motions.periods that cover it."
            )
    if (verified := result.get("verified")) and not verified["passed"]:
        broken = [check for check in worst_checks(verified["limit_checks"]).values() if is_broken(check)]
        listed = ", ".join(
            f"{where(own)} by {significant(100 * (own['bound'] / own['limit'] - 1), 2)}%" for own in broken
        )
        texts.append(
            f"NOT PASSED: on records that the search never saw, the mean breaks {listed}. Search on more "
            "records or with a higher motions.confidence, and verify on new ones (another verify.seed)."
        )
    return texts


def doubts_of(results: Sequence[Document], noun: str) -> list[str]:
    """Of many optima, which are counted and not described."""
    feasible = [(n, each) for n, each in enumerate(results, 1) if each["feasible"]]
    kinds = {
        "the independent starts of the search disagree; search longer with --effort": [
            n for n, optimum in feasible if has_disagreeing_starts(optimum)
        ],
        "a margin is smaller than the standard error of the mean; use more records, and motions.confidence": [
            n for n, each in feasible if each.get("within_error")
        ],
        "the records fall short of their target at the yielded bridge's period": [
            n
            for n, each in feasible
            if any((own["cover"] or 1) < _LEAST_COVER for own in each.get("suites", ()))
        ],
        "the design is NOT PASSED on records that the search never saw": [
            n for n, each in feasible if not each.get("verified", {}).get("passed", True)
        ],
    }
    for n, each in feasible:
        for text in each.get("cautions", ()):
            kinds.setdefault(text[0].lower() + text[1:-1] if text[1].islower() else text[:-1], []).append(n)
    listed = {text: ", ".join(map(str, own[:12])) + " …" * (len(own) > 12) for text, own in kinds.items()}
    return [
        f"In {len(own)} of {len(results)} {noun} ({listed[text]}), {text}."
        for text, own in kinds.items()
        if own
    ]


def verdict_of(results: Sequence[Document], noun: str) -> Document:
    """Says their doubts; `passed` is there only if they were verified."""
    warn(doubts_of(results, noun))
    verified = [each["verified"]["passed"] for each in results if each["feasible"] and "verified" in each]
    return {"passed": all(verified)} if verified else {}
