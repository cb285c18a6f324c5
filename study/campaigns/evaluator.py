"""The one way to an analysis: look it up, compute it if it is missing, store it."""

import operator
import time
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from study.base.arrays import Floats
from study.campaigns.loadings import Loading
from study.campaigns.site import Site
from study.campaigns.tasks import (
    Computed,
    Task,
    add_rows_of,
    compute,
    cut_into_tasks,
    seconds_a_step,
)
from study.campaigns.workers import Sent, Workers
from study.dynamics.kernel import WIDEST
from study.store import keys
from study.store.analyses import find_analyses, find_forces, record_row, shape_rows, stored_records
from study.store.database import Store
from study.store.outbox import Outbox
from study.store.tables.analyses import StoredRecord
from study.store.tables.uses import CampaignShape
from study.store.uses import UseLog, claim_shape
from study.structure.kinds import assemble
from study.structure.models import Models

# Of each worker's time. Rows are written about as often, so this is the most that a crash can lose.
_SECONDS_A_BATCH = 0.5
_MOST_IN_A_BATCH = 20_000
_WORTH_CONNECTING = 0.15  # s of a task; a worker sends back the rows of a shorter one


@dataclass(frozen=True)
class Analyses:
    responses: tuple[str, ...]
    peaks: Floats  # (models, loadings, responses); NaN where the analysis failed
    model_keys: list[str]
    failures: dict[tuple[int, int], str]  # why, by (model, loading)


@dataclass
class Tally:
    """What a run, or a worker for it, has done. An analysis counts each time that it is asked for."""

    asked: int = 0
    computed: int = 0  # and new to the database; so not one that is run again for its forces
    failed: int = 0
    unwritten: int = 0  # computed, and still in the outbox
    uses: UseLog = field(default_factory=UseLog)
    searches: set[str] = field(default_factory=set)  # the keys of those that the run has made or read
    in_stored_searches: int = 0  # of those that were asked for
    # A fingerprint of each analysis that was found in the store, and of each that was computed.
    found: bytearray = field(default_factory=bytearray)
    made: bytearray = field(default_factory=bytearray)

    @property
    def reused(self) -> int:
        return max(0, self.asked - self.computed - self.unwritten)

    @property
    def earlier(self) -> int:
        """Of those that were reused, how many an earlier run supplied. This run computed the others."""
        found, made = (np.frombuffer(bytes(prints), "u8") for prints in (self.found, self.made))
        return min(self.reused, self.in_stored_searches + int(np.isin(found, made, invert=True).sum()))

    def count_stored(self, asked: int, failed: int = 0) -> None:
        """The analyses of a search that an earlier run finished."""
        self.asked, self.failed = self.asked + asked, self.failed + failed
        self.in_stored_searches += asked

    def include(self, other: "Tally") -> None:
        for name in ("asked", "computed", "failed", "unwritten", "in_stored_searches", "found", "made"):
            setattr(self, name, operator.iadd(getattr(self, name), getattr(other, name)))
        self.uses.include(other.uses)


@dataclass(frozen=True)
class _Shape:
    key: str
    responses: tuple[str, ...]
    forces: tuple[str, ...]
    seconds_a_step: float

    def names(self, forces: bool) -> tuple[str, ...]:
        return self.responses + self.forces * forces


@dataclass(frozen=True)
class _Batch:
    model_keys: list[str]
    wanted: list[str]  # the analyses' keys, by loading and then by model
    found: Computed
    tasks: list[Task]
    sent: Sent[Computed]


class Evaluator:
    """In a worker that cannot reach the database it has no `store`: it finds nothing, and keeps its rows."""

    def __init__(
        self,
        store: Store | None,
        workers: Workers,
        campaign_key: str | None = None,
        site: Site | None = None,
        heed: Callable[[], None] = lambda: None,
    ) -> None:
        """`heed` is called before each batch, and raises if the work is to stop."""
        self._store, self.workers, self.campaign_key, self.heed = store, workers, campaign_key, heed
        # SQLite takes one writer at a time, so workers gain nothing by writing plain analyses themselves.
        self._site = site if site and not site.location.file else None
        self.tally, self.outbox = Tally(), Outbox()
        self._unwritten, self._written_at = Computed({}, {}), time.monotonic()
        self._shapes: dict[str, _Shape] = {}
        self._stored_records: set[str] = set()

    @property
    def has_store(self) -> bool:
        return self._store is not None

    @property
    def store(self) -> Store:
        assert self._store
        return self._store

    def analyse(
        self,
        models: Models,
        loadings: Sequence[Loading],
        progress: Callable[[int, int], None] | None = None,
        *,
        forces: bool = False,
        write: bool = True,
    ) -> Analyses:
        """Every model under every loading, in batches. `progress` is told how many are done, of how many.

        With `forces`, those follow the other responses. Unless it must `write`, the last rows may wait.
        """
        shape = self._shape(models)
        peaks = np.empty((len(models), len(loadings), len(shape.names(forces))))
        model_keys = [""] * len(models)
        failures: dict[tuple[int, int], str] = {}
        ahead: deque[tuple[slice, slice, _Batch]] = deque()
        pieces = deque(self._pieces(shape, len(models), loadings))
        done = 0
        while pieces or ahead:
            # Workers compute the next batch while this process stores the last.
            while pieces and len(ahead) < min(2, self.workers.jobs):
                rows, columns = pieces.popleft()
                ahead.append(
                    (rows, columns, self._start(shape, models.take(rows), loadings[columns], forces))
                )
            rows, columns, batch = ahead.popleft()
            part = self._finish(shape, batch, forces)
            peaks[rows, columns], model_keys[rows] = part.peaks, part.model_keys
            failures |= {(rows.start + m, columns.start + n): why for (m, n), why in part.failures.items()}
            done += part.peaks[:, :, 0].size
            if write or time.monotonic() - self._written_at > _SECONDS_A_BATCH:
                self.write()
            if progress:
                progress(done, len(models) * len(loadings))
        return Analyses(shape.names(forces), peaks, model_keys, failures)

    def write(self) -> None:
        if self._store:
            new = self.outbox.write(self._store, self.campaign_key)
            self.tally.computed, self.tally.unwritten = self.tally.computed + new, 0
            self._unwritten, self._written_at = Computed({}, {}), time.monotonic()

    def _pieces(self, shape: _Shape, models: int, loadings: Sequence[Loading]) -> list[tuple[slice, slice]]:
        each = shape.seconds_a_step * sum(loading.steps for loading in loadings) / len(loadings)
        size = int(min(_MOST_IN_A_BATCH, _SECONDS_A_BATCH * self.workers.jobs / each))
        rows = max(size // len(loadings) // WIDEST, 8 if size >= 8 * WIDEST else 1) * WIDEST
        columns = max(self.workers.jobs, size // max(1, min(rows, models)))
        return [
            (slice(row, row + rows), slice(column, column + columns))
            for row in range(0, models, rows)
            for column in range(0, len(loadings), columns)
        ]

    def _start(self, shape: _Shape, models: Models, loadings: Sequence[Loading], forces: bool) -> _Batch:
        """Look one batch up, and set workers going on what is missing."""
        self.heed()
        parameter_lists = keys.number_lists(models.values)
        model_keys = keys.model_keys(shape.key, parameter_lists)
        by_loading = [keys.analysis_keys(model_keys, loading.hashed) for loading in loadings]
        wanted = [key for column in by_loading for key in column]
        self.tally.uses.note(model_keys, (loading.record_key for loading in loadings))
        found = self._look_up(wanted, forces)
        self.tally.found += _fingerprints(key for key in wanted if key in found.outcomes)
        self.tally.made += _fingerprints(key for key in wanted if key not in found.outcomes)

        known = {key for key, (_, why) in found.outcomes.items() if why or not forces or key in found.forces}
        missing = []
        for column in by_loading:
            lacking = {key: n for n, key in enumerate(column) if key not in known}
            missing.append(tuple(lacking.values()))
            known.update(lacking)
        seconds = [shape.seconds_a_step * loading.steps for loading in loadings]
        tasks = [
            Task(
                models.take(slice(0)),
                shape.key,
                [parameter_lists[m] for m in rows],
                [model_keys[m] for m in rows],
                [loadings[n] for n in columns],
                [[by_loading[n][m] for m in rows] for n in columns],
                forces,
            )
            for rows, columns in cut_into_tasks(missing, seconds, self.workers.jobs)
        ]
        total = sum(len(rows) * each for rows, each in zip(missing, seconds, strict=True))
        self._store_records(loadings if tasks else ())
        elsewhere = self.workers.will_send(total) and total > _WORTH_CONNECTING * len(tasks)
        sent = self.workers.start(
            compute, [(task, self._site if elsewhere else None) for task in tasks], total
        )
        return _Batch(model_keys, wanted, found, tasks, sent)

    def _look_up(self, wanted: list[str], forces: bool) -> Computed:
        found = Computed(find_analyses(self._store, wanted) if self._store else {}, {})
        if forces and self._store:
            found.forces = find_forces(self._store, list(found.outcomes))
        if waiting := self._unwritten.outcomes:
            found.outcomes |= {key: waiting[key] for key in wanted if key in waiting}
            found.forces |= {
                key: self._unwritten.forces[key] for key in self._unwritten.forces.keys() & wanted
            }
        return found

    def _finish(self, shape: _Shape, batch: _Batch, forces: bool) -> Analyses:
        found, tally = batch.found, self.tally
        for task, computed in zip(batch.tasks, batch.sent(), strict=True):
            if computed.written is None:
                add_rows_of(task, computed, self.outbox)
                tally.unwritten += len(computed.outcomes.keys() - found.outcomes.keys())
                self._unwritten.outcomes |= computed.outcomes
                self._unwritten.forces |= computed.forces
            tally.computed += computed.written or 0
            found.outcomes |= computed.outcomes
            found.forces |= computed.forces

        models, outcomes = len(batch.model_keys), [found.outcomes[key] for key in batch.wanted]
        peaks = _parsed([text for text, _ in outcomes], len(shape.responses))
        failures = {(n % models, n // models): why for n, (_, why) in enumerate(outcomes) if why}
        if forces:
            peaks = np.hstack([peaks, _parsed(list(map(found.forces.get, batch.wanted)), len(shape.forces))])
            for n in np.flatnonzero(np.isnan(peaks).any(axis=1)).tolist():
                failures.setdefault((n % models, n // models), "no position of rest was found")
                peaks[n] = np.nan
        tally.asked, tally.failed = tally.asked + len(outcomes), tally.failed + len(failures)
        by_model = peaks.reshape(-1, models, peaks.shape[1]).transpose(1, 0, 2)
        return Analyses(shape.names(forces), by_model, batch.model_keys, failures)

    def _shape(self, models: Models) -> _Shape:
        """It is claimed, so that none of its analyses is reclaimed while the campaign is unfinished."""
        text = keys.shape_text(models)
        if text not in self._shapes:
            system, key = assemble(models.take(slice(1))), keys.digest(text.encode())
            shape = _Shape(key, tuple(system.responses), tuple(system.forces), seconds_a_step(system))
            rows = shape_rows(key, models, shape.responses, shape.forces)
            if self._store and self.campaign_key:
                claim_shape(self._store, self.campaign_key, key, rows)
            else:
                claims = [{"campaign_key": self.campaign_key, "shape_key": key}] if self.campaign_key else []
                self.outbox.add([*rows, (CampaignShape, claims)])
            self._shapes[text] = shape
        return self._shapes[text]

    def _store_records(self, loadings: Sequence[Loading]) -> None:
        """At once, since workers may write analyses that refer to them."""
        new = {
            each.record_key: each.record for each in loadings if each.record_key not in self._stored_records
        }
        if new:
            self._stored_records.update(new)
            for key in stored_records(self._store, list(new)) if self._store else ():
                del new[key]
            (self._store or self.outbox).add([(StoredRecord, [record_row(*each) for each in new.items()])])


def _fingerprints(analysis_keys: Iterable[str]) -> bytes:
    """The second half of a key is a hash of the whole analysis."""
    return bytes.fromhex("".join(key[keys.KEY_LENGTH // 2 :] for key in analysis_keys))


def _parsed(texts: list[str | None], columns: int) -> Floats:
    blank = f"[{','.join(['NaN'] * columns)}]"
    return keys.parse_number_lists([text or blank for text in texts], columns)
