"""The search among choices and built members, and its optimum as it is stored."""

import json
from collections.abc import Sequence
from math import prod

import numpy as np
from sqlalchemy import select

from study.base.errors import StudyError
from study.campaigns.campaign import Campaign, Document
from study.search import SEARCH_VERSION
from study.search.discrete import DiscreteResult, search_discrete
from study.search.mixed_problem import Trial, Trials
from study.search.surrogate import Surrogate
from study.store import keys
from study.store.optima import store_optimum
from study.store.rows import replace_rows, rows_of
from study.store.tables.members import OptimumMember, OptimumPileCheck
from study.store.tables.optima import Optimum, StoredSurrogate
from study.studies.bridge.appraisal import appraise, judge
from study.studies.bridge.choosing import Choosing, Menu
from study.studies.bridge.problem import BridgeProblem

_USUAL_DESIGNS_A_VARIABLE = 300  # only for the progress bar


def identity(problem: BridgeProblem, method: str, seed: int) -> Document:
    return {"problem": problem.hashed(), "method": method, "seed": seed, "search_version": SEARCH_VERSION}


def stored_optimum(problem: BridgeProblem, hashed: Document, campaign: Campaign) -> Document | None:
    query = select(Optimum.result).where(Optimum.key == keys.key_of({"optimum": hashed}))
    for (text,) in campaign.store.rows(query):
        optimum: Document = json.loads(text)
        campaign.evaluator.reused += (
            optimum["designs"] * len(problem.loadings) * len(problem.bridge.directions)
        )
        if "warnings" not in optimum:  # stored by a release that had none
            point = [optimum["design"][variable.name] for variable in problem.variables]
            optimum |= appraise(problem, problem.build_one(point), campaign.evaluator)
        _store_members(optimum, campaign)  # in case the first run was cut off just before this
        return optimum
    return None


def best_of(trials: Trials, choosing: Choosing) -> Trial:
    if trials.best is None:
        raise choosing.first_refusal or StudyError("every analysis failed; try a smaller motions.dt")
    return trials.best


def search(
    problem: BridgeProblem, menus: Sequence[Menu], campaign: Campaign, stage: str, *, piles: bool
) -> Document:
    """The best design, judged, with notes on how it was found."""
    choosing = Choosing(problem, menus, campaign.evaluator, piles=piles)
    usual = _USUAL_DESIGNS_A_VARIABLE * (len(menus) + choosing.dimensions)
    history: list[list[float]] = []

    def on_round(trials: Trials) -> None:
        best = best_of(trials, choosing)
        history.append([len(choosing.labels), float(np.exp(best.logs[0])), float(np.expm1(best.violation))])
        campaign.progress(stage, len(trials), max(usual, 1.1 * len(trials)))

    found = search_discrete(choosing, campaign.options["seed"], on_round)
    on_round(found.trials)
    return judge(problem, choosing.design(best_of(found.trials, choosing)), campaign.evaluator) | {
        "designs": len(choosing.labels),
        "combinations": prod(choosing.sizes),
        "combinations_tried": found.combinations_tried,
        "nodes": found.nodes,
        "left_out": dict(choosing.left_out),
        "history": history,
        "surrogate": _store_surrogate(found, choosing, campaign),
    }


def _store_surrogate(found: DiscreteResult, choosing: Choosing, campaign: Campaign) -> Document | None:
    """The last one that was fitted, with its error on the designs that were analysed after it."""
    if found.surrogate is None:
        return None
    later, variables = found.unseen, choosing.problem.variables
    options = np.array([trial.combination for trial in later], dtype=np.int64).reshape(
        len(later), len(choosing.sizes)
    )
    places = np.array([trial.place for trial in later]).reshape(len(later), choosing.dimensions)
    observed = np.array([trial.logs for trial in later]).reshape(len(later), len(choosing.columns))
    hashed = {
        "form": "additive",
        "choices": [
            {variables[c].name: v for c, v in zip(m.columns, m.options.T.tolist(), strict=True)}
            for m in choosing.menus
        ],
        "ranges": {
            variables[c].name: [variables[c].form.lower, variables[c].form.upper] for c in choosing.free
        },
        "responses": choosing.columns,
        "problem": keys.key_of(choosing.problem.hashed()),
        "models": [choosing.labels[choosing.design(trial).tobytes()] for trial in found.fitted],
    }
    coefficients, predicted = found.surrogate.coefficients, np.exp(found.surrogate.predict(options, places))
    rms, worst = Surrogate("additive", {}, coefficients, [], predicted, np.exp(observed)).errors()
    facts = {"key": keys.key_of(hashed), "form": "additive", "rms_error": rms, "worst_error": worst}
    facts |= {"training_designs": len(found.fitted), "test_designs": len(later)}
    texts = {"coefficients": json.dumps(coefficients.tolist()), "hashed": keys.canonical(hashed)}
    campaign.store.add([(StoredSurrogate, [facts | texts])])
    return facts


def keep(problem: BridgeProblem, hashed: Document, found: Document, campaign: Campaign) -> Document:
    optimum = store_optimum(
        campaign.store, found, hashed, problem.objective.minimize, problem.objective.repair_weight
    )
    _store_members(optimum, campaign)
    return optimum


def _store_members(optimum: Document, campaign: Campaign) -> None:
    members = [facts | {"member": path} for path, facts in optimum["real_members"].items()]
    replace_rows(campaign.store, OptimumMember, members, optimum_key=optimum["key"])
    campaign.store.add([rows_of(OptimumPileCheck, optimum["pile_yielding"], optimum_key=optimum["key"])])
