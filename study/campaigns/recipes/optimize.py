"""The cheapest design within the limits."""

from study.base.errors import InputError
from study.campaigns.appraisal import setting_of
from study.campaigns.bridge_problem import BridgeProblem
from study.campaigns.campaign import Campaign, Document
from study.campaigns.optima import paper_quest, require_optimisable, settle, verified_quest
from study.campaigns.searching import run_searches
from study.inputs.source import Source
from study.search.verified import THOROUGH
from study.store.optima import store_cells


def prepare(source: Source, options: Document) -> BridgeProblem:
    if options["method"] not in ("verified", "paper"):
        raise InputError(f"the method is 'verified' or 'paper', not {options['method']!r}")
    problem = BridgeProblem.read(source)
    require_optimisable(problem)
    return problem


def run(problem: BridgeProblem, campaign: Campaign) -> Document:
    optimum = find_optimum(problem, campaign, campaign.options["method"], campaign.options["seed"])
    store_cells(campaign.store, campaign.key, [optimum])
    return optimum


def find_optimum(problem: BridgeProblem, campaign: Campaign, method: str, seed: int) -> Document:
    """Search, and store the optimum."""
    quest = (paper_quest if method == "paper" else verified_quest)(problem, seed)
    most = THOROUGH.most_designs(len(problem.study.variables))
    [ending] = run_searches(
        [quest],
        campaign.evaluator,
        lambda ended, designs: campaign.progress("Searching", ended * most + designs, most),
    )
    return settle(quest, ending, campaign.evaluator, seed) | setting_of(problem)
