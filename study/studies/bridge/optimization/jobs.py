"""One population as a job to be run, and what is kept of it: its state while it runs, and its result."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import version
from typing import Any

import numpy as np
from sqlalchemy import select

from study.base.arrays import Floats
from study.campaigns.campaign import Document
from study.search import SEARCH_VERSION
from study.search.encoding import Encoding
from study.search.evolution import Evolution, Start
from study.search.multistart import Outcome
from study.search.saving import from_bytes, to_bytes
from study.store import keys
from study.store.database import Additions, Store
from study.store.tables.campaigns import SearchState
from study.store.tables.optima import StoredSearch, StoredSurrogate
from study.studies.bridge.optimization.analysed_designs import AnalysedDesigns
from study.studies.bridge.optimization.search_problem import SearchProblem
from study.studies.bridge.optimization.surrogates import (
    last_surrogate,
    surrogate_checks,
    surrogate_facts,
    surrogate_row,
)
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.views import View


@dataclass(frozen=True, eq=False)
class SearchJob:
    searched: SearchProblem
    start: Start

    @property
    def problem(self) -> BridgeProblem:
        return self.searched.problem

    @property
    def encoding(self) -> Encoding:
        return (self.start.identical and self.searched.identical_encoding) or self.searched.encoding

    @cached_property
    def hashed(self) -> Document:
        """All that steers it. What else the database holds never does."""
        return {"problem": self.searched.key, "start": vars(self.start), "search_version": SEARCH_VERSION}

    @cached_property
    def key(self) -> str:
        return keys.key_of({"search": self.hashed})


@dataclass(frozen=True)
class JobResult:
    key: str
    outcome: Outcome
    peaks: Floats  # of its best design
    designs: int  # that it analysed in full
    asked: int  # analyses
    failed: int
    notes: Document  # its `surrogate`, the `checks` of its surrogates, and the designs that were `left_out`

    @classmethod
    def read(cls, job: SearchJob, result: str, designs: int) -> "JobResult":
        notes = json.loads(result)
        best = notes.pop("best") or {"design": [], "peaks": [], "cost": np.inf, "excess": np.inf}
        outcome = Outcome(job.start, np.array(best["design"]), best["cost"], best["excess"], notes["penalty"])
        return cls(job.key, outcome, np.array(best["peaks"]), designs, notes["asked"], notes["failed"], notes)


def result_of(
    job: SearchJob, evolution: Evolution, view: View, counts: Document, left_out: Counter[str]
) -> tuple[JobResult, Additions]:
    """With the rows that store it. `counts` has the analyses that were `asked` for, and that `failed`."""
    archive, full = evolution.archive, evolution.fully_analysed
    analysed = AnalysedDesigns.of(job.problem, full.designs, full.responses)
    notes: Document = {"best": None, "penalty": evolution.penalty, "left_out": left_out, **counts}
    if len(analysed):
        best = analysed.best_first()
        notes["best"] = {"design": best.points[0].tolist(), "peaks": best.peaks[0].tolist()}
        notes["best"] |= {"cost": best.costs[0], "excess": best.excesses[0]}
    surrogates = []
    if surrogate := last_surrogate(archive, job.encoding):
        surrogates.append(surrogate_row(job.problem, surrogate, view))
        notes["surrogate"] = surrogate_facts(surrogates[0])
        notes["checks"] = surrogate_checks(archive.predicted, archive.responses)
    result = json.dumps(notes, allow_nan=False)
    row = {"key": job.key, "designs": len(full), "result": result, "visited": analysed.to_bytes()}
    row["hashed"] = keys.canonical(job.hashed)
    return JobResult.read(job, result, len(full)), [(StoredSurrogate, surrogates), (StoredSearch, [row])]


def stored_results(jobs: Sequence[SearchJob], store: Store) -> dict[str, JobResult]:
    by_key = {job.key: job for job in jobs}
    query = select(StoredSearch.key, StoredSearch.result, StoredSearch.designs)
    rows = store.rows(query.where(StoredSearch.key.in_(by_key)))
    return {row.key: JobResult.read(by_key[row.key], row.result, row.designs) for row in rows}


def stored_designs(
    problem: BridgeProblem, results: Sequence[JobResult], store: Store
) -> list[AnalysedDesigns]:
    wanted = [result.key for result in results]
    query = select(StoredSearch.key, StoredSearch.visited).where(StoredSearch.key.in_(wanted))
    visited = {row.key: row.visited for row in store.rows(query)}
    return [AnalysedDesigns.from_bytes(problem, visited[key]) for key in wanted]


@cache
def _stamp() -> bytes:
    return version("bridge-study").encode() + b" "


def packed(state: dict[str, Any]) -> bytes:
    return _stamp() + to_bytes(state)


def unpacked(state: bytes) -> dict[str, Any]:
    return from_bytes(state.removeprefix(_stamp()))


def saved_states(campaign_key: str, wanted: Sequence[str], store: Store) -> dict[str, bytes]:
    """Another release's are ignored. Such a job begins again, and finds its analyses in the store."""
    theirs = (SearchState.campaign_key == campaign_key) & SearchState.search_key.in_(wanted)
    rows = store.rows(select(SearchState.search_key, SearchState.state).where(theirs))
    return {key: state for key, state in rows if state.startswith(_stamp())}
