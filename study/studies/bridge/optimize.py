"""The cheapest design within the limits."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from study.base.errors import InputError
from study.campaigns.campaign import Campaign, Document, warn
from study.inputs.settings import as_settings
from study.inputs.source import Source
from study.search.multistart import given
from study.store.optima import store_cells
from study.studies.bridge.appraisal import warn_of_collapse
from study.studies.bridge.assurance import assure, doubts
from study.studies.bridge.checks import enforces_piles
from study.studies.bridge.demands import require_unseen
from study.studies.bridge.doubts import require_buildable, warn_of_doubts
from study.studies.bridge.optimization.catalog_curves import (
    CatalogMapping,
    Curves,
    catalog_entries,
    curves_of,
)
from study.studies.bridge.optimization.optimum import settle
from study.studies.bridge.optimization.paper_continuous import optimum_by_surrogate
from study.studies.bridge.optimization.paper_discrete import foundation_ranks, optimum_by_branch_and_bound
from study.studies.bridge.optimization.search_problem import SearchProblem
from study.studies.bridge.optimization.searching import Search, run_searches, whole_search
from study.studies.bridge.problem import BridgeProblem

_MOST_CASES = 12
_REAL = "Finding real members"


@dataclass(frozen=True)
class Plan:
    """A problem that has been found fit to be searched."""

    problem: BridgeProblem
    curves: Curves | None = None  # where members come from catalogues

    @cached_property
    def searched(self) -> SearchProblem:
        return SearchProblem(self.problem, catalog_entries(self.problem, self.curves) if self.curves else ())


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
    if options["method"] == "paper" and options.get("effort", 1) != 1:
        raise InputError("the paper's method has a fixed number of analyses, so it takes no effort")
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
    if campaign.options["method"] == "paper":
        found = [_optimum_by_paper(plan, campaign) for plan in plans.values()]
    else:
        searches = search_plans(list(plans.values()), campaign, "Searching")
        found = [settle(search.searched, search.results, campaign, mapping) for search, mapping in searches]
    optima = {
        name: assure(plan.problem, optimum, campaign)
        for (name, plan), optimum in zip(plans.items(), found, strict=True)
    }
    warn_of_collapse(
        [
            f"{member} (case {name})" if name else member
            for name, optimum in optima.items()
            for member in optimum["beyond_ultimate"]
        ]
    )
    warn([f"Case {name}: " * bool(name) + text for name, own in optima.items() for text in doubts(own)])
    failed = any(
        own["feasible"] and not own["verified"]["passed"] for own in optima.values() if "verified" in own
    )
    return with_cases(optima, campaign)[0] | ({"passed": False} if failed else {})


def search_plans(
    plans: Sequence[Plan], campaign: Campaign, stage: str
) -> list[tuple[Search, CatalogMapping | None]]:
    """By the whole default search. Where members come from catalogues, their curves are searched first."""
    curves = {n: SearchProblem(plan.curves.problem) for n, plan in enumerate(plans) if plan.curves}
    on_curves = _search_wholly([(searched, None) for searched in curves.values()], campaign, stage)
    ideals = {
        n: settle(one.searched, one.results, campaign) for n, one in zip(curves, on_curves, strict=True)
    }
    mappings = [
        CatalogMapping(plan.searched, plan.curves, ideals[n]) if plan.curves else None
        for n, plan in enumerate(plans)
    ]
    problems = [(plan.searched, mapping) for plan, mapping in zip(plans, mappings, strict=True)]
    return list(zip(_search_wholly(problems, campaign, _REAL if curves else stage), mappings, strict=True))


def _search_wholly(
    problems: Sequence[tuple[SearchProblem, CatalogMapping | None]], campaign: Campaign, stage: str
) -> list[Search]:
    seed, effort = campaign.options["seed"], campaign.options.get("effort", 1)
    searches = [
        Search(
            searched, whole_search(searched, seed, effort), [given(mapping.design[None])] if mapping else []
        )
        for searched, mapping in problems
    ]
    run_searches(searches, campaign, lambda share: campaign.progress(stage, share, 1))
    return searches


def _optimum_by_paper(plan: Plan, campaign: Campaign) -> Document:
    if plan.curves:
        mapping = CatalogMapping(
            plan.searched, plan.curves, optimum_by_surrogate(plan.curves.problem, campaign)
        )
        [search] = _search_wholly([(plan.searched, mapping)], campaign, _REAL)
        return settle(plan.searched, search.results, campaign, mapping)
    if plan.problem.is_smooth:
        return optimum_by_surrogate(plan.problem, campaign)
    return optimum_by_branch_and_bound(plan.problem, campaign)
