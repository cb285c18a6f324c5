"""A search's best design as an optimum: appraised, with its evidence, and stored with every other design."""

import json
from collections import Counter
from collections.abc import Sequence
from math import prod
from typing import Any

import numpy as np
from sqlalchemy import select

from study.base.arrays import Floats
from study.base.errors import StudyError
from study.campaigns.campaign import Campaign, Document
from study.search import SEARCH_VERSION
from study.search.archive import distinct_rows
from study.search.multistart import AGREEMENT, agreeing, independent
from study.store import keys
from study.store.optima import store_optimum
from study.store.rows import rows_of
from study.store.tables.members import OptimumMember, OptimumPileCheck
from study.store.tables.optima import Optimum
from study.studies.bridge.appraisal import judge
from study.studies.bridge.optimization.alternatives import (
    alternatives,
    cheapest_identical,
    insensitive_variables,
)
from study.studies.bridge.optimization.analysed_designs import AnalysedDesigns
from study.studies.bridge.optimization.catalog_curves import CatalogMapping
from study.studies.bridge.optimization.jobs import JobResult, stored_designs
from study.studies.bridge.optimization.search_problem import SearchProblem
from study.studies.bridge.problem import BridgeProblem

ALL_FAILED = "every analysis failed; try a smaller motions.dt"


def identity(problem: BridgeProblem, method: str, seed: int) -> Document:
    """What an optimum is hashed by, at the least."""
    return {"problem": problem.hashed(), "method": method, "seed": seed, "search_version": SEARCH_VERSION}


def _stored_optimum(hashed: Document, campaign: Campaign) -> Document | None:
    query = select(Optimum.result).where(Optimum.key == keys.key_of({"optimum": hashed}))
    return next((json.loads(text) for (text,) in campaign.store.rows(query)), None)


def reused_optimum(problem: BridgeProblem, hashed: Document, campaign: Campaign) -> Document | None:
    """One that an earlier run stored, whose analyses then count as reused."""
    if stored := _stored_optimum(hashed, campaign):
        analyses = problem.whole.analyses * len(problem.bridge.directions)
        campaign.evaluator.tally.count_stored(stored["designs"] * analyses)
    return stored


def keep(
    problem: BridgeProblem, hashed: Document, found: Document, designs: AnalysedDesigns, campaign: Campaign
) -> Document:
    """Store an appraised design as the optimum, with its members and all the `designs` that were analysed."""
    key, objective = keys.key_of({"optimum": hashed}), problem.objective
    members = [facts | {"member": path} for path, facts in found.get("real_members", {}).items()]
    tables = {OptimumMember: members, OptimumPileCheck: found.get("pile_yielding", ())}
    further: list[Any] = [rows_of(table, rows, optimum_key=key) for table, rows in tables.items()]
    further += [] if _stored_optimum(hashed, campaign) else designs.rows(problem, key)
    campaign.evaluator.write()  # its model comes first
    return store_optimum(campaign.store, found, hashed, objective.minimize, objective.repair_weight, further)


def settle(
    searched: SearchProblem,
    results: Sequence[JobResult],
    campaign: Campaign,
    mapping: CatalogMapping | None = None,
    adopted: Sequence[tuple[Floats, Floats]] = (),
) -> Document:
    """Store the best design of these jobs as an optimum.

    `adopted` are further designs with their peaks, from the searches of other problems.
    """
    problem = searched.problem
    hashed = identity(problem, mapping.ideal["method"] if mapping else "verified", campaign.options["seed"])
    hashed["searches"] = [result.key for result in results]
    parts = stored_designs(problem, results, campaign.store)
    if adopted:
        hashed["adopted"] = [design.tolist() for design, _ in adopted]
        parts.append(AnalysedDesigns.of(problem, *map(np.array, zip(*adopted, strict=True))))
    in_order = AnalysedDesigns.joined(parts)
    if not len(in_order):
        raise _why_there_is_none(searched)
    designs = in_order.best_first()
    found = judge(problem, designs.points[0], campaign.evaluator)
    found |= {"designs": len(designs), "history": in_order.history(), "surrogate": None}
    found["utilisation"] = designs.figures(0)["utilisation"]
    for result in sorted(results, key=lambda result: result.outcome.rank):
        if "surrogate" in result.notes:
            found |= {"surrogate": result.notes["surrogate"], "checks": result.notes["checks"]}
            break
    found["evidence"] = _evidence(results, float(designs.costs[0]))
    found["alternatives"] = alternatives(problem, searched.encoding, designs)
    found["insensitive_variables"] = insensitive_variables(problem, designs)
    if searched.identical_encoding and (found["feasible"] or not problem.is_smooth):
        found["alike"] = cheapest_identical(problem, designs)
    if not problem.is_smooth:
        found |= _combinations(searched, designs)
        found["left_out"] = dict(sum((Counter(result.notes["left_out"]) for result in results), Counter()))
    found |= mapping.describe(designs) if mapping else {}
    return keep(problem, hashed, found, designs, campaign)


def _why_there_is_none(searched: SearchProblem) -> Exception:
    middle = searched.encoding.designs(np.full((1, searched.encoding.size), 0.5))
    return next(iter(searched.problem.build(middle).refusals), StudyError(ALL_FAILED))


def _evidence(results: Sequence[JobResult], cost: float) -> Document:
    outcomes = [result.outcome for result in results]
    starts = sorted(independent(outcomes), key=lambda outcome: outcome.rank)
    return {
        "starts": len(starts),
        "agreeing_starts": agreeing(outcomes, cost),
        "tolerance": AGREEMENT,
        "start_costs": [outcome.cost if outcome.excess == 0 else None for outcome in starts],
        "populations": len(results),
    }


def _combinations(searched: SearchProblem, designs: AnalysedDesigns) -> Document:
    discrete = searched.encoding.discrete
    columns = [column for variable in discrete for column in variable.columns]
    return {
        "combinations": prod(len(variable.options) for variable in discrete),
        "combinations_tried": len(distinct_rows(designs.points[:, columns])) if columns else 1,
        "nodes": 0,  # of branch and bound, which only the paper's method uses
    }
