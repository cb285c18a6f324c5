"""The cheapest design within the limits."""

from dataclasses import dataclass, field, replace

from study.base.errors import InputError
from study.campaigns.campaign import Campaign, Document
from study.inputs.source import Source
from study.inputs.values import Range
from study.store.optima import store_cells
from study.studies.bridge.appraisal import setting_of, warn_of_collapse
from study.studies.bridge.built_problem import DesignProblem
from study.studies.bridge.catalog_curves import Curves, catalog_members, curves_of, map_back
from study.studies.bridge.choosing import menus_of
from study.studies.bridge.continuous import paper_quest, settle, verified_quest
from study.studies.bridge.discrete import enforces_piles, identity, judge, keep, search, stored_optimum
from study.studies.bridge.doubts import warn_of_doubts
from study.studies.bridge.paper_loop import follow_paper, foundation_ranks
from study.studies.bridge.planning import case_sources, is_plain, require_buildable
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.searching import run_searches


@dataclass(frozen=True)
class Plan:
    """Anything more than one plain bridge with ranges."""

    problem: BridgeProblem | DesignProblem
    curves: Curves | None = None
    cases: dict[str, "BridgeProblem | Plan"] = field(default_factory=dict)
    stage: str = "Searching"


def prepare(source: Source, options: Document) -> BridgeProblem | Plan:
    if options["method"] not in ("verified", "paper"):
        raise InputError(f"the method is 'verified' or 'paper', not {options['method']!r}")
    plan = _plan(source, options["method"])
    cases: dict[str, BridgeProblem | Plan] = {}
    for name, changed in case_sources(source).items():
        case = _plan(replace(changed, name=f"{source.name}: case {name}"), options["method"])
        cases[name] = replace(case, stage=f"Case {name}")
    if isinstance(plan.problem, BridgeProblem) and not cases:
        return plan.problem
    return replace(plan, cases=cases)


def _plan(source: Source, method: str) -> Plan:
    if is_plain(source):
        plain = BridgeProblem.read(source)
        plain.require_variables_and_costs()
        if all(isinstance(variable.form, Range) for variable in plain.study.variables):
            return Plan(plain)
    problem = DesignProblem.read(source)
    if not problem.study.bridge.variables:
        raise InputError(f"{source.name}: nothing to vary; give a value as {{ choices = [...] }} or a range")
    problem.require_costs()
    warn_of_doubts(problem.study, source)
    if catalog_members(problem):
        return Plan(problem, curves_of(problem))
    require_buildable(problem)
    if method == "paper" and enforces_piles(problem):
        foundation_ranks(problem)
    return Plan(problem)


def run(study: BridgeProblem | Plan, campaign: Campaign) -> Document:
    method, seed = campaign.options["method"], campaign.options["seed"]
    optimum = find_optimum(study, campaign, method, seed)
    planned = study.cases if isinstance(study, Plan) else {}
    cases = {name: find_optimum(case, campaign, method, seed) for name, case in planned.items()}
    cells = [case | {"cell": {"case": name}} for name, case in cases.items()]
    store_cells(campaign.store, campaign.key, [optimum, *cells])
    in_cases = [
        f"{member} (case {name})" for name, case in cases.items() for member in case["beyond_ultimate"]
    ]
    warn_of_collapse(optimum["beyond_ultimate"] + in_cases)
    return optimum | ({"cases": cases} if cases else {})


def find_optimum(study: BridgeProblem | Plan, campaign: Campaign, method: str, seed: int) -> Document:
    """Search, and store the optimum. A study's [cases] are left to `run`."""
    plan = study if isinstance(study, Plan) else Plan(study)
    problem = plan.problem
    if isinstance(problem, BridgeProblem):
        return _continuous(problem, campaign, method, seed, plan.stage)
    hashed = identity(problem, method, seed)
    if stored := stored_optimum(problem, hashed, campaign):
        return stored | setting_of(problem.plain)
    if plan.curves:
        ideal = _continuous(plan.curves.problem, campaign, method, seed, plan.stage)
        found = map_back(problem, plan.curves, ideal, campaign, seed)
    elif method == "paper" and enforces_piles(problem):
        found = follow_paper(problem, campaign, seed)
    else:
        design, notes = search(
            problem, menus_of(problem), campaign, seed, plan.stage, piles=enforces_piles(problem)
        )
        found = judge(problem, design, campaign) | notes
    return keep(problem, hashed, found, campaign) | setting_of(problem.plain)


def _continuous(problem: BridgeProblem, campaign: Campaign, method: str, seed: int, stage: str) -> Document:
    quest = (paper_quest if method == "paper" else verified_quest)(problem, seed)
    most = quest.most_designs
    [ending] = run_searches(
        [quest],
        campaign.evaluator,
        lambda ended, designs: campaign.progress(stage, ended * most + designs, most),
    )
    return settle(quest, ending, campaign.evaluator, seed) | setting_of(problem)
