"""A search to be run, and what is kept of it: its state while it runs, and its ending."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import version
from typing import Any

import numpy as np
from sqlalchemy import select

from study.base.arrays import Floats
from study.campaigns.campaign import Document
from study.search import SEARCH_VERSION
from study.search.problem import Found, Search
from study.search.saving import from_bytes, to_bytes
from study.search.surrogate import Surrogate
from study.store import keys
from study.store.database import Additions, Store
from study.store.tables.campaigns import SearchState
from study.store.tables.optima import StoredSearch, StoredSurrogate
from study.studies.bridge.problem import BridgeProblem


@dataclass(frozen=True, eq=False)
class Quest:
    """`how` is all that steers it beside the problem: method, seed, warm start."""

    problem: BridgeProblem
    how: Document
    begin: Callable[[], Search]
    most_designs: int

    @property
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
    failed: int  # analyses

    @classmethod
    def read(cls, result: str, designs: int) -> "Ending":
        notes = json.loads(result)
        return cls(np.array(notes.pop("design")), notes, designs, notes.pop("failed", 0))


def stored_endings(wanted: Sequence[str], store: Store) -> dict[str, Ending]:
    query = select(StoredSearch.key, StoredSearch.result, StoredSearch.designs)
    return {key: Ending.read(*rest) for key, *rest in store.rows(query.where(StoredSearch.key.in_(wanted)))}


@cache
def _stamp() -> bytes:
    return version("bridge-study").encode() + b" "


def packed(state: Any) -> bytes:
    return _stamp() + to_bytes(state)


def unpacked(state: bytes) -> Any:
    return from_bytes(state.removeprefix(_stamp()))


def saved_states(campaign_key: str, wanted: Sequence[str], store: Store) -> dict[str, bytes]:
    """Another release's are passed over. Such a search begins again, and finds its steps in the store."""
    own = (SearchState.campaign_key == campaign_key) & SearchState.search_key.in_(wanted)
    rows = store.rows(select(SearchState.search_key, SearchState.state).where(own))
    return {key: state for key, state in rows if state.startswith(_stamp())}


def visited_by(quests: Sequence[Quest], store: Store) -> tuple[Floats, Floats]:
    """Every design that these finished searches of one family analysed, and its combined peaks."""
    wanted = [quest.key for quest in quests]
    query = select(StoredSearch.key, StoredSearch.visited).where(StoredSearch.key.in_(wanted))
    visited = {row.key: row.visited for row in store.rows(query)}
    variables, responses = len(quests[0].problem.variables), len(quests[0].problem.columns)
    table = np.frombuffer(b"".join(visited[key] for key in wanted), "<f8").reshape(-1, variables + responses)
    return table[:, :variables], table[:, variables:]


def ending_of(quest: Quest, found: Found, visited: Floats, failed: int) -> tuple[Ending, Additions]:
    """With the rows that store it. `visited` has each design's variables, then its peaks."""
    surrogates = [
        _surrogate_row(quest.problem, each) for each in [*found.surrogates, *found.other_surrogates]
    ]
    notes: Document = {"design": found.design, "history": found.history, "surrogate": None, "failed": failed}
    tested = [n for n, each in enumerate(found.surrogates) if len(each.observed)]
    if tested:
        facts = ("key", "form", "training_designs", "test_designs", "rms_error", "worst_error")
        notes["surrogate"] = {fact: surrogates[tested[-1]][fact] for fact in facts}
        notes["checks"] = _checks(found.surrogates)
    if found.predicted is not None:
        notes["predicted_peaks"] = found.predicted
    result = json.dumps(notes, default=np.ndarray.tolist, allow_nan=False)
    row = {
        "key": quest.key,
        "designs": len(visited),
        "result": result,
        "hashed": keys.canonical(quest.hashed),
    }
    rows: Additions = [
        (StoredSurrogate, surrogates),
        (StoredSearch, [row | {"visited": visited.astype("<f8").tobytes()}]),
    ]
    return Ending.read(result, len(visited)), rows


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
