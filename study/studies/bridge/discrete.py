"""The search among choices and built members, and its optimum as it is stored."""

import json
import time
from collections.abc import Callable, Sequence
from math import prod

import numpy as np
from sqlalchemy import select

from study.base.arrays import Floats
from study.base.errors import StudyError
from study.campaigns.campaign import Campaign, Document
from study.search import SEARCH_VERSION
from study.search.discrete import DiscreteResult, Rounds
from study.search.mixed_problem import Trial, Trials
from study.search.sampling import sobol
from study.search.surrogate import Surrogate
from study.store import keys
from study.store.optima import store_optimum
from study.store.rows import rows_of
from study.store.tables.members import OptimumMember, OptimumPileCheck
from study.store.tables.optima import Optimum, StoredSurrogate
from study.structure.sections import Unbuildable
from study.studies.bridge.appraisal import judge
from study.studies.bridge.choosing import Choosing, Menu, menus_of
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.quests import packed, saved_states, unpacked
from study.studies.bridge.views import View

_USUAL_DESIGNS_A_VARIABLE = 300  # only for the progress bar
_PILOT, _CORRECTIONS = 32, 3
_SAVE_EVERY = 1.0  # s


def identity(problem: BridgeProblem, method: str, seed: int) -> Document:
    how = {"method": method, "seed": seed, "search_version": SEARCH_VERSION}
    return {"problem": problem.hashed(), **how} | ({"walked": True} if _is_walked(problem) else {})


def _is_walked(problem: BridgeProblem) -> bool:
    """Steps have more neighbours than surrogates tell apart, and a rough optimum is only near the best."""
    return problem.is_staged or any(getattr(each.form, "stepped", False) for each in problem.variables)


def stored_optimum(problem: BridgeProblem, hashed: Document, campaign: Campaign) -> Document | None:
    query = select(Optimum.result).where(Optimum.key == keys.key_of({"optimum": hashed}))
    for (text,) in campaign.store.rows(query):
        optimum: Document = json.loads(text)
        campaign.evaluator.tally.asked += (
            optimum["designs"] * problem.whole.analyses * len(problem.bridge.directions)
        )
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
    evaluator, seed = campaign.evaluator, campaign.options["seed"]
    whole = Choosing(problem, menus, evaluator, piles=piles)
    pilot = problem.points_at(sobol(len(problem.variables), _PILOT, seed))
    view = _rough_view(problem, pilot, campaign) if problem.is_staged else None
    first = Choosing(problem, menus, evaluator, piles=piles, view=view) if view else whole
    usual, history = _USUAL_DESIGNS_A_VARIABLE * (len(menus) + first.dimensions), list[list[float]]()

    def on_round(trials: Trials) -> None:
        if trials.problem is whole:
            best = best_of(trials, whole)
            history.append([len(whole.labels), float(np.exp(best.logs[0])), float(np.expm1(best.violation))])
        campaign.progress(stage, len(trials), max(usual, 1.1 * len(trials)))

    found = _play_rounds(first, campaign, on_round, history)
    on_round(found.trials)
    point, trials, notes = first.design(best_of(found.trials, first)), found.trials, {}
    for _ in range(_CORRECTIONS if view else 0):
        view = _rough_view(problem, np.vstack([point, pilot]), campaign, anchor=0)
        rough, before = Choosing(problem, menus, evaluator, piles=piles, view=view), point
        rough.walk_from(point, trials := Trials(rough))
        point, trials = rough.design(best_of(trials, rough)), Trials(whole)
        if np.array_equal(point, before):
            break
    if _is_walked(problem):
        whole.walk_from(point, trials)
        notes = _try_alike(whole, trials, campaign, stage, piles=piles)
        on_round(trials)
    return (
        judge(problem, whole.design(best_of(trials, whole)), evaluator)
        | notes
        | {
            "designs": len(whole.labels),
            "combinations": prod(whole.sizes),
            "combinations_tried": len({trial.combination for trial in trials.answered}),
            "nodes": found.nodes,
            "left_out": dict(first.left_out),
            "history": history,
            "surrogate": None if view else _store_surrogate(found, whole, campaign),
        }
    )


def _play_rounds(
    choosing: Choosing, campaign: Campaign, on_round: Callable[[Trials], None], history: list[list[float]]
) -> DiscreteResult:
    """From the last round that this campaign saved, if there is one."""
    seed, evaluator, saved_at = campaign.options["seed"], campaign.evaluator, time.monotonic()
    menus = [[menu.columns, menu.options] for menu in choosing.menus]
    key = keys.key_of({"rounds": [choosing.problem.hashed(), menus, choosing.piles, seed]})
    rounds = Rounds(Trials(choosing), seed)
    for state in saved_states(campaign.key, [key], campaign.store).values():
        of_rounds, of_choosing, history[:] = unpacked(state)
        rounds.restore(of_rounds)
        choosing.restore(of_choosing)

    def save(trials: Trials) -> None:
        nonlocal saved_at
        on_round(trials)
        if time.monotonic() - saved_at > _SAVE_EVERY:
            evaluator.outbox.states[key] = packed([rounds.saved(), choosing.saved(), history])
            evaluator.write()
            saved_at = time.monotonic()

    return rounds.play(save)


def _rough_view(
    problem: BridgeProblem, points: Floats, campaign: Campaign, anchor: int | None = None
) -> View | None:
    if not (designs := problem.build(points)):
        return None
    shaken = problem.shake(designs, campaign.evaluator)
    uses = np.nan_to_num((shaken.peaks / problem.limits_of(designs)).max(axis=1), nan=np.inf)
    return problem.rough_view(
        designs.points, shaken.by_record, int(uses.argmin()) if anchor is None else anchor
    )


def _try_alike(whole: Choosing, trials: Trials, campaign: Campaign, stage: str, *, piles: bool) -> Document:
    """The optimum with all supports alike, from which this search then walks too."""
    problem = whole.problem
    if not problem.bridge.counterparts or whole.sizes != [len(menu.options) for menu in menus_of(problem)]:
        return {}
    alike = problem.alike()
    try:
        found = search(alike, menus_of(alike), campaign, f"{stage}, all supports alike", piles=piles)
    except Unbuildable:
        return {"alike": None}
    design = {v.name: found["design"].get(v.name, found["design"].get(v.role)) for v in problem.variables}
    whole.walk_from(np.array(list(design.values())), trials)
    cost = found[f"{problem.objective.minimize}_cost"]
    return {"alike": {"design": design, "cost": cost} if found["feasible"] else None}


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
        "problem": choosing.problem.key,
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
    tables = {OptimumMember: members, OptimumPileCheck: optimum["pile_yielding"]}
    campaign.store.add(rows_of(table, rows, optimum_key=optimum["key"]) for table, rows in tables.items())
