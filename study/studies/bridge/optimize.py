"""The cheapest design within the limits."""

from dataclasses import dataclass, replace

from study.base.errors import InputError
from study.campaigns.campaign import Campaign, Document, warn
from study.inputs.settings import as_settings
from study.inputs.source import Source
from study.store.optima import store_cells
from study.studies.bridge import continuous, discrete
from study.studies.bridge.appraisal import warn_of_collapse
from study.studies.bridge.assurance import assure, doubts
from study.studies.bridge.catalog_curves import Curves, curves_of, map_back
from study.studies.bridge.checks import enforces_piles
from study.studies.bridge.choosing import menus_of
from study.studies.bridge.demands import require_unseen
from study.studies.bridge.doubts import require_buildable, warn_of_doubts
from study.studies.bridge.paper_loop import follow_paper, foundation_ranks
from study.studies.bridge.problem import BridgeProblem

_MOST_CASES = 12

_UNLIKE_SUPPORTS = (
    "The supports differ, so there are many local optima, and a search can end on one that is some percent "
    "dearer than the best. Run it with two or three other values of --seed, and keep the cheapest."
)


@dataclass(frozen=True)
class Plan:
    """A problem that has been found fit to be searched."""

    problem: BridgeProblem
    curves: Curves | None = None  # where members come from catalogues


def cases_of(source: Source) -> dict[str | None, Source]:
    """The study as it is written, under None, and as each table of [cases] changes it."""
    cases = source.document.get("cases") or {}
    if not (isinstance(cases, dict) and all(isinstance(case, dict) for case in cases.values())):
        raise InputError(f"{source.name}: cases: must be a table for each case, such as [cases.heavy]")
    if len(cases) > _MOST_CASES:
        raise InputError(
            f"{source.name}: cases: {len(cases)} is over the limit of {_MOST_CASES}; use [sweep]"
        )
    return {None: source} | {
        name: replace(source.changed({**as_settings(case), "cases": {}}), name=f"{source.name}: case {name}")
        for name, case in cases.items()
    }


def with_cases(results: dict[str | None, Document], campaign: Campaign) -> tuple[Document, list[Document]]:
    """One result that holds the cases', and each as the cell that it is stored as."""
    cases = {name: result for name, result in results.items() if name is not None}
    cells = [results[None], *(result | {"cell": {"case": name}} for name, result in cases.items())]
    store_cells(campaign.store, campaign.key, cells)
    return results[None] | ({"cases": cases} if cases else {}), cells


def prepare(source: Source, options: Document) -> dict[str | None, Plan]:
    if options["method"] not in ("verified", "paper"):
        raise InputError(f"the method is 'verified' or 'paper', not {options['method']!r}")
    return {name: plan(case, options["method"]) for name, case in cases_of(source).items()}


def plan(source: Source, method: str = "verified") -> Plan:
    problem = BridgeProblem.read(source)
    problem.require_variables()
    if missing := problem.bridge.missing_for_costs:
        raise InputError(f"{source.name}: {missing[0]}: is missing, and costs cannot be found without it")
    warn_of_doubts(problem)
    require_unseen(problem.demands)
    if method == "paper" and problem.whole.stripes:
        raise InputError(
            f"{source.name}: the paper's method knows no hazard; use the default one for a life-cycle cost "
            "or a rate of collapse"
        )
    for name in (
        each.name
        for each in problem.further
        if method == "paper" and ("stopper" in each.kind or "residual" in each.kind)
    ):
        raise InputError(
            f"{source.name}: {name} is often zero, which the paper's one surrogate cannot follow; use the "
            "default method"
        )
    if curves := curves_of(problem):
        return Plan(problem, curves)
    require_buildable(problem)
    if method == "paper" and enforces_piles(problem):
        foundation_ranks(problem)
    return Plan(problem)


def run(plans: dict[str | None, Plan], campaign: Campaign) -> Document:
    method = campaign.options["method"]
    optima = {
        name: assure(
            own.problem,
            find_optimum(own, campaign, method, f"Case {name}" if name else "Searching"),
            campaign,
        )
        for name, own in plans.items()
    }
    warn_of_collapse(
        [
            f"{member} (case {name})" if name else member
            for name, optimum in optima.items()
            for member in optimum["beyond_ultimate"]
        ]
    )
    warn([f"Case {name}: " * bool(name) + text for name, own in optima.items() for text in doubts(own)])
    if method == "verified" and any(
        own.problem.is_smooth and not own.problem.has_like_supports for own in plans.values()
    ):
        warn([_UNLIKE_SUPPORTS])
    failed = any(
        own["feasible"] and not own["verified"]["passed"] for own in optima.values() if "verified" in own
    )
    return with_cases(optima, campaign)[0] | ({"passed": False} if failed else {})


def find_optimum(plan: Plan, campaign: Campaign, method: str, stage: str) -> Document:
    """Search, and store the optimum."""
    problem, seed = plan.problem, campaign.options["seed"]
    if problem.is_smooth:
        return continuous.optimise(problem, campaign, method, stage)
    hashed = discrete.identity(problem, method, seed)
    if stored := discrete.stored_optimum(problem, hashed, campaign):
        return stored
    if plan.curves:
        ideal = continuous.optimise(plan.curves.problem, campaign, method, stage)
        found = map_back(problem, plan.curves, ideal, campaign)
    elif method == "paper" and enforces_piles(problem):
        found = follow_paper(problem, campaign)
    else:
        found = discrete.search(problem, menus_of(problem), campaign, stage, piles=enforces_piles(problem))
    return discrete.keep(problem, hashed, found, campaign)
