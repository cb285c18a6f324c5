"""A load-sharing optimum by either method, found once and kept under its hash."""

import json
import logging
from collections.abc import Callable
from dataclasses import asdict

import numpy as np

from study.base.arrays import Floats, Ints
from study.campaigns.campaign import Campaign, Document
from study.search import SEARCH_VERSION
from study.search.published.genetic import Breeding, evolve
from study.store import keys
from study.structure.kinds import PHYSICS_VERSION
from study.studies.load_sharing.candidates import ShareStudy
from study.studies.load_sharing.descriptions import describe_design, describe_trade_off, outline
from study.studies.load_sharing.method import Assessment, assess, penalty_fitness
from study.studies.load_sharing.rows import load_optimum, store_sharing_optimum
from study.studies.load_sharing.solving import Solver

METHODS = ("branch-and-bound", "paper")

_log = logging.getLogger(__name__)


def find_optimum(study: ShareStudy, campaign: Campaign, solvers: dict[str, Solver], stage: str) -> Document:
    """`solvers` lets cases that differ only in their weights share the work."""
    method, seed = campaign.options["method"], campaign.options["seed"]
    hashed = {
        "load_sharing": study.identity,
        "weights": asdict(study.weights),
        "method": method,
        "seed": seed,
    }
    hashed |= {"physics_version": PHYSICS_VERSION, "search_version": SEARCH_VERSION}
    if method == "paper":
        hashed["genetic"] = dict(study.file.genetic)
    else:
        hashed["allowed_share_error"] = study.file.objective.allowed_share_error
    key = keys.key_of({"optimum": hashed})
    if stored := load_optimum(campaign.store, key):
        _log.info("Reused the stored optimum %s.", key)
        return stored

    campaign.progress(stage, 0, 0)
    if method == "paper":
        design, notes = by_paper(study, seed, lambda done, total: campaign.progress(stage, done, total))
    else:
        solver = solvers.setdefault(keys.key_of(study.identity), Solver(study.static))
        design, notes = by_bounds(study, solver)
    optimum = {"key": key, "method": method, "seed": seed, **describe_design(study, design), **notes}
    optimum["seismic"] = asdict(study.static.seismicity)
    optimum["sections"] = len(
        {(pier.section, pier.axial_load) for own in study.supports if own.pier for pier in own.pier.piers}
    )
    store_sharing_optimum(campaign.store, optimum, hashed)
    return json.loads(json.dumps(optimum))


def by_bounds(study: ShareStudy, solver: Solver) -> tuple[Ints, Document]:
    allowed = study.file.objective.allowed_share_error
    solution = solver.within(allowed) if allowed else solver.optimum(study.weights)
    notes: Document = {"designs": solution.designs, "complete": solution.complete, "thinned": solver.thinned}
    notes |= {"lower_bound": solution.lower_bound, "trade_off": describe_trade_off(study, solver.trade_off)}
    if allowed:
        error = outline(study, assess(study.static, solution.design[None]), 0)["share_error"]
        notes |= {"allowed_share_error": allowed, "passed": error <= allowed}
    return solution.design, notes


def by_paper(study: ShareStudy, seed: int, progress: Callable[[int, int], None]) -> tuple[Ints, Document]:
    """The fittest feasible individual of the last generation that has one; else the last one's fittest."""
    settings = dict(study.file.genetic)
    penalty = settings.pop("penalty")
    breeding = Breeding(**settings)
    designs: Ints
    assessed: Assessment

    def fitness(individuals: Ints) -> Floats:
        nonlocal designs, assessed
        designs = study.decode(individuals)
        assessed = assess(study.static, designs)
        return penalty_fitness(assessed, study.weights, penalty)

    generations, chosen = [], None
    for number, scores in enumerate(evolve(study.gene_sizes, fitness, breeding, seed), 1):
        fittest, feasible = int(scores.argmin()), assessed.feasible
        if feasible.any():
            chosen = designs[np.where(feasible, scores, np.inf).argmin()]
        standing = {"generation": number, "best_fitness": float(scores[fittest])}
        standing |= {"mean_fitness": float(scores.mean()), "feasible_individuals": int(feasible.sum())}
        generations.append(
            standing | {"feasible": bool(feasible[fittest])} | outline(study, assessed, fittest)
        )
        progress(number, breeding.generations)
    notes = {"designs": breeding.population * breeding.generations, "genetic": dict(study.file.genetic)}
    return designs[fittest] if chosen is None else chosen, notes | {"generations": generations}
