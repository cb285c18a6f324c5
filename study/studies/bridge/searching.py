"""Running searches on the evaluator, many at once, and keeping each when it ends."""

import json
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from sqlalchemy import select

from study.base.arrays import Floats
from study.campaigns.campaign import Document
from study.campaigns.evaluator import Batch, Evaluator
from study.campaigns.workers import first_ready
from study.inputs.designs import Designs
from study.search import SEARCH_VERSION
from study.search.problem import Found, Observed, Roughly, Search, StagedSearch
from study.search.surrogate import Surrogate
from study.store import keys
from study.store.database import Store
from study.store.tables.optima import StoredSearch, StoredSurrogate
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.views import View

# Searches advance in teams, whose designs share the kernel's lanes. While workers compute for some teams,
# this process thinks for another. A team holds searches of about this many designs in all, since a resumed
# campaign must replay those under way. None of this has any bearing on results.
_DESIGNS_A_TEAM = 4500
_LARGEST_TEAM = 12
_SPARE_TEAMS = 2  # beside one for each worker


@dataclass(frozen=True, eq=False)
class Quest:
    """A search to be run. `how` is all that steers it beside the problem: method, seed, warm start."""

    problem: BridgeProblem
    how: Document
    begin: Callable[[], Search | StagedSearch]
    most_designs: int

    @cached_property
    def hashed(self) -> Document:
        return {"problem": self.problem.hashed(), **self.how, "search_version": SEARCH_VERSION}

    @cached_property
    def key(self) -> str:
        return keys.key_of({"search": self.hashed})


@dataclass(frozen=True)
class Ending:
    design: Floats
    notes: Document  # history, surrogate, checks, and the predicted peaks if any
    designs: int  # how many distinct ones it analysed


@dataclass
class _Running:
    quest: Quest
    search: Search | StagedSearch
    asked: Floats | Roughly
    visited: dict[bytes, Floats] = field(default_factory=dict)  # those analysed whole

    @property
    def points(self) -> Floats:
        return self.asked.designs if isinstance(self.asked, Roughly) else self.asked


def run_searches(
    quests: Sequence[Quest], evaluator: Evaluator, progress: Callable[[int, int], None]
) -> list[Ending]:
    """`progress` is told the searches that have ended, and the designs that the others have asked for."""
    distinct = {quest.key: quest for quest in quests}
    endings = {key: ending for key, quest in distinct.items() if (ending := _load(quest, evaluator))}
    waiting = deque(quest for key, quest in distinct.items() if key not in endings)
    teams = evaluator.workers.jobs + _SPARE_TEAMS * (evaluator.workers.jobs > 1)
    longest = max((quest.most_designs for quest in waiting), default=1)
    size = min(_LARGEST_TEAM, -(-_DESIGNS_A_TEAM // longest), -(-len(waiting) // max(1, teams - 1)))
    under_way: list[tuple[list[_Running], Designs, View, list[Batch]]] = []

    def set_going(team: list[_Running]) -> None:
        while waiting and len(team) < size and (not team or _can_share(team[0].quest, waiting[0])):
            search = waiting[0].begin()
            team.append(_Running(waiting.popleft(), search, next(search)))
        if team:
            problem, asked = team[0].quest.problem, team[0].asked
            designs = problem.build(np.vstack([member.points for member in team]))
            view = asked.view if isinstance(asked, Roughly) else problem.whole
            batches = [
                evaluator.start(*request, forces=problem.needs_forces)
                for request in problem.requests(designs, view)
            ]
            under_way.append((team, designs, view, batches))

    while waiting or under_way:
        while waiting and len(under_way) < teams:
            set_going([])
        team, designs, view, batches = under_way.pop(first_ready([each[-1][-1].sent for each in under_way]))
        problem = team[0].quest.problem
        shaken = problem.gather(designs, [evaluator.finish(batch) for batch in batches], view)
        observed = Observed(shaken.peaks, shaken.analyses[0].model_keys[: len(designs)], shaken.by_record)
        set_going(list(_advance(team, observed, evaluator, endings)))
        progress(len(endings), sum(len(member.visited) for team, *_ in under_way for member in team))
    return [endings[quest.key] for quest in quests]


def _can_share(first: Quest, second: Quest) -> bool:
    return not first.problem.is_staged and first.problem.family == second.problem.family


def _advance(
    team: list[_Running], observed: Observed, evaluator: Evaluator, endings: dict[str, Ending]
) -> Iterable[_Running]:
    """Tell each search its results. Yields those that ask for more."""
    first = 0
    for member in team:
        own = observed[first : first + len(member.points)]
        own = replace(own, responses=np.maximum(own.responses, member.quest.problem.floors))
        first += len(member.points)
        if not isinstance(member.asked, Roughly):
            member.visited.update({row.tobytes(): row for row in np.hstack([member.asked, own.responses])})
        try:
            member.asked = member.search.send(own)
            yield member
        except StopIteration as end:
            endings[member.quest.key] = _keep(member, end.value, evaluator)


def _ending(result: str, designs: int) -> Ending:
    notes = json.loads(result)
    return Ending(np.array(notes.pop("design")), notes, designs)


def _load(quest: Quest, evaluator: Evaluator) -> Ending | None:
    query = select(StoredSearch.result, StoredSearch.designs).where(StoredSearch.key == quest.key)
    for result, designs in evaluator.store.rows(query):
        evaluator.reused += designs * quest.problem.whole.analyses
        return _ending(result, designs)
    return None


def visited_by(quests: Sequence[Quest], store: Store) -> tuple[Floats, Floats]:
    """Every design that these finished searches of one family analysed, and its combined peaks."""
    wanted = [quest.key for quest in quests]
    query = select(StoredSearch.key, StoredSearch.visited).where(StoredSearch.key.in_(wanted))
    visited = {row.key: row.visited for row in store.rows(query)}
    variables, responses = len(quests[0].problem.variables), len(quests[0].problem.columns)
    table = np.frombuffer(b"".join(visited[key] for key in wanted), "<f8").reshape(-1, variables + responses)
    return table[:, :variables], table[:, variables:]


def _keep(member: _Running, found: Found, evaluator: Evaluator) -> Ending:
    quest = member.quest
    surrogates = [
        _surrogate_row(quest.problem, each) for each in [*found.surrogates, *found.other_surrogates]
    ]
    notes: Document = {"design": found.design, "history": found.history, "surrogate": None}
    tested = [n for n, each in enumerate(found.surrogates) if len(each.observed)]
    if tested:
        facts = ("key", "form", "training_designs", "test_designs", "rms_error", "worst_error")
        notes["surrogate"] = {fact: surrogates[tested[-1]][fact] for fact in facts}
        notes["checks"] = _checks(found.surrogates)
    if found.predicted is not None:
        notes["predicted_peaks"] = found.predicted
    result = json.dumps(notes, default=np.ndarray.tolist, allow_nan=False)
    visited = np.array(list(member.visited.values()), dtype="<f8").tobytes()
    row = {"key": quest.key, "designs": len(member.visited), "result": result, "visited": visited}
    evaluator.store.add(
        [(StoredSurrogate, surrogates), (StoredSearch, [row | {"hashed": keys.canonical(quest.hashed)}])]
    )
    return _ending(result, len(member.visited))


def _checks(surrogates: list[Surrogate], most: int = 32) -> Document:
    """Some predictions beside their analyses, for the report."""
    predicted, analysed = (
        np.vstack([getattr(s, side) for s in surrogates]) for side in ("predicted", "observed")
    )
    sound = np.flatnonzero(np.isfinite(predicted + analysed).all(axis=1))
    rows = sound[:: max(1, -(-len(sound) // most))]
    return {"predicted": predicted[rows].round(5), "analysed": analysed[rows].round(5)}


def _surrogate_row(problem: BridgeProblem, surrogate: Surrogate) -> dict[str, Any]:
    space = problem.space
    hashed = json.dumps(
        {
            "form": surrogate.form,
            "variables": [variable.name for variable in problem.variables],
            "min": space.lower.tolist(),
            "max": space.upper.tolist(),
            "basis": surrogate.basis,
            "responses": problem.columns,
            "combine": problem.demands[0].combine,
            "models": surrogate.training,
            "loadings": [loading.hashed for own in problem.whole.loadings for loading in own],
        },
        default=np.ndarray.tolist,
        separators=(",", ":"),
    )
    rms, worst = surrogate.errors()
    return {
        "key": keys.digest(hashed.encode()),
        "form": surrogate.form,
        "training_designs": len(surrogate.training),
        "test_designs": len(surrogate.observed),
        "rms_error": rms,
        "worst_error": worst,
        "coefficients": f"[{','.join(keys.number_lists(surrogate.coefficients))}]",
        "hashed": hashed,
    }
