"""The one way to an analysis: look it up, compute it if it is missing, store it."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from study.base.arrays import Floats
from study.campaigns.loadings import Loading
from study.campaigns.tasks import Computed, Outcome, Task, compute, cut_into_tasks, seconds_a_step
from study.campaigns.workers import Sent, Workers
from study.dynamics.kernel import WIDEST
from study.store import keys
from study.store.analyses import find_analyses, find_forces, record_row, shape_rows
from study.store.database import Store
from study.store.tables.analyses import Analysis, Forces, Model, StoredRecord
from study.store.uses import UseLog
from study.structure.kinds import PHYSICS_VERSION, assemble
from study.structure.models import Models

# Of each worker's time. A batch is one transaction, and so the most that a crash can lose.
_SECONDS_A_BATCH = 0.5
_MOST_IN_A_BATCH = 20_000


@dataclass(frozen=True)
class Analyses:
    responses: tuple[str, ...]
    peaks: Floats  # (models, loadings, responses); NaN where the analysis failed
    model_keys: list[str]
    failures: dict[tuple[int, int], str]  # why, by (model, loading)


@dataclass(frozen=True)
class _Shape:
    key: str
    responses: tuple[str, ...]
    forces: tuple[str, ...]
    seconds_a_step: float

    def names(self, forces: bool) -> tuple[str, ...]:
        return self.responses + self.forces * forces


@dataclass(eq=False)
class Batch:
    """Analyses under way. Hand it to `Evaluator.finish`."""

    shape: _Shape
    loadings: Sequence[Loading]
    parameter_lists: list[str]
    model_keys: list[str]
    analysis_keys: list[list[str]]  # by loading, then by model
    outcomes: dict[str, Outcome]
    forces: dict[str, str | None] | None  # if they are wanted
    tasks: list[Task] = field(default_factory=list)
    sent: Sent[list[Computed]] | None = None

    def lacks(self, wanted: Iterable[str]) -> list[str]:
        outcomes, forces = self.outcomes, self.forces
        if forces is None:
            return [key for key in wanted if key not in outcomes]
        return [key for key in wanted if key not in outcomes or not (key in forces or outcomes[key][1])]


class Evaluator:
    def __init__(
        self,
        store: Store,
        workers: Workers,
        uses: UseLog | None = None,
        heed: Callable[[], None] = lambda: None,
    ) -> None:
        """`heed` is called before each batch, and raises if the work is to stop."""
        self.store, self.workers, self._uses, self._heed = store, workers, uses, heed
        self.computed = 0
        self.reused = 0  # counted each time that one is asked for, also if it is run again for its forces
        self._shapes: dict[str, _Shape] = {}
        self._stored_records: set[str] = set()
        self._under_way: list[Batch] = []
        # The keys that batches under way are computing, without their forces and with them.
        self._claimed: tuple[set[str], set[str]] = (set(), set())

    def analyse(
        self,
        models: Models,
        loadings: Sequence[Loading],
        progress: Callable[[int, int], None] | None = None,
        *,
        forces: bool = False,
    ) -> Analyses:
        """Every model under every loading, in batches. `progress` is told how many are done, of how many.

        With `forces`, those follow the other responses.
        """
        shape = self._shape(models)
        peaks = np.empty((len(models), len(loadings), len(shape.names(forces))))
        model_keys = [""] * len(models)
        failures: dict[tuple[int, int], str] = {}
        ahead: deque[tuple[slice, slice, Batch]] = deque()
        pieces = deque(self._pieces(shape, len(models), loadings))
        done = 0
        while pieces or ahead:
            # Workers compute the next batch while this process stores the last.
            while pieces and len(ahead) < 2:
                rows, columns = pieces.popleft()
                ahead.append((rows, columns, self.start(models.take(rows), loadings[columns], forces=forces)))
            rows, columns, batch = ahead.popleft()
            part = self.finish(batch)
            peaks[rows, columns], model_keys[rows] = part.peaks, part.model_keys
            failures |= {(rows.start + m, columns.start + n): why for (m, n), why in part.failures.items()}
            done += part.peaks[:, :, 0].size
            if progress:
                progress(done, len(models) * len(loadings))
        return Analyses(shape.names(forces), peaks, model_keys, failures)

    def _pieces(self, shape: _Shape, models: int, loadings: Sequence[Loading]) -> list[tuple[slice, slice]]:
        each = shape.seconds_a_step * float(np.mean([loading.steps for loading in loadings]))
        size = int(min(_MOST_IN_A_BATCH, _SECONDS_A_BATCH * self.workers.jobs / each))
        rows = max(size // len(loadings) // WIDEST, 8 if size >= 8 * WIDEST else 1) * WIDEST
        columns = max(self.workers.jobs, size // max(1, min(rows, models)))
        return [
            (slice(row, row + rows), slice(column, column + columns))
            for row in range(0, models, rows)
            for column in range(0, len(loadings), columns)
        ]

    def start(self, models: Models, loadings: Sequence[Loading], *, forces: bool = False) -> Batch:
        """Look one batch up, and set workers going on what is missing."""
        self._heed()
        shape = self._shape(models)
        parameter_lists = keys.number_lists(models.values)
        model_keys = keys.model_keys(shape.key, parameter_lists)
        analysis_keys = [keys.analysis_keys(model_keys, loading.hashed) for loading in loadings]
        batch = Batch(shape, loadings, parameter_lists, model_keys, analysis_keys, {}, {} if forces else None)
        if self._uses:
            self._uses.note(model_keys, (loading.record_key for loading in loadings))
        self._look_up(batch, [key for column in analysis_keys for key in column])

        missing = [self._claim(column, batch) for column in analysis_keys]
        self.reused += len(models) * len(loadings) - sum(map(len, missing))
        seconds = [shape.seconds_a_step * loading.steps for loading in loadings]
        # With other batches under way, a small one need not be cut to keep every worker busy.
        others = sum(other.sent is not None for other in self._under_way)
        batch.tasks = list(cut_into_tasks(missing, seconds, -(-self.workers.jobs // max(1, others))))
        if batch.tasks:
            self._store_records(loadings)
            # Compute with what was hashed.
            hashed = replace(models, values=keys.parse_number_lists(parameter_lists, len(models.names)))
            work = [
                (hashed.take(task.models), [loadings[n] for n in task.loadings], forces)
                for task in batch.tasks
            ]
            lanes = [-(-len(rows) // WIDEST) * WIDEST for rows in missing]
            total = sum(count * each for count, each in zip(lanes, seconds, strict=True))
            batch.sent = self.workers.start(compute, work, total, busy=others > 0)
        self._under_way.append(batch)
        return batch

    def _look_up(self, batch: Batch, wanted: list[str]) -> None:
        found = find_analyses(self.store, wanted)
        batch.outcomes |= found
        if batch.forces is not None and found:
            batch.forces |= find_forces(self.store, list(found))

    def _claim(self, column: list[str], batch: Batch) -> tuple[int, ...]:
        """The models whose analysis is neither stored nor under way."""
        claimed, taken, lacking = [], self._claimed[batch.forces is not None], set(batch.lacks(column))
        for model, key in enumerate(column):
            if key in lacking and key not in taken:
                taken.add(key)
                claimed.append(model)
        return tuple(claimed)

    def finish(self, batch: Batch) -> Analyses:
        self._collect(batch)
        wanted, forces = [key for column in batch.analysis_keys for key in column], batch.forces
        if theirs := batch.lacks(wanted):
            while not self._claimed[forces is not None].isdisjoint(theirs):  # an earlier batch has them
                self._collect(self._under_way[0])
            self._look_up(batch, theirs)

        models, shape = len(batch.model_keys), batch.shape
        outcomes = [batch.outcomes[key] for key in wanted]
        peaks = _parsed([text for text, _ in outcomes], len(shape.responses))
        failures = {(n % models, n // models): why for n, (_, why) in enumerate(outcomes) if why}
        if forces is not None:
            peaks = np.hstack([peaks, _parsed([forces.get(key) for key in wanted], len(shape.forces))])
            for n in np.flatnonzero(np.isnan(peaks).any(axis=1)).tolist():
                failures.setdefault((n % models, n // models), "no position of rest was found")
                peaks[n] = np.nan
        by_model = peaks.reshape(len(batch.loadings), models, peaks.shape[1]).transpose(1, 0, 2)
        return Analyses(shape.names(forces is not None), by_model, batch.model_keys, failures)

    def _collect(self, batch: Batch) -> None:
        if batch not in self._under_way:
            return
        self._under_way.remove(batch)
        if batch.sent is None:
            return
        rows, further, before = [], [], len(batch.outcomes)
        for task, by_loading in zip(batch.tasks, batch.sent.results(), strict=True):
            for n, (outcomes, forces) in zip(task.loadings, by_loading, strict=True):
                loading, column = batch.loadings[n], batch.analysis_keys[n]
                further += [(column[model], text) for model, text in zip(task.models, forces, strict=False)]
                for model, (peaks, reason) in zip(task.models, outcomes, strict=True):
                    batch.outcomes[column[model]] = (peaks, reason)
                    rows.append(
                        {
                            "key": column[model],
                            "model_key": batch.model_keys[model],
                            "record_key": loading.record_key,
                            "parts": loading.parts,
                            "physics_version": PHYSICS_VERSION,
                            "status": "failed" if reason else "ok",
                            "reason": reason,
                            "peaks": peaks,
                        }
                    )
        models = [
            {"key": batch.model_keys[n], "shape_key": batch.shape.key, "parameters": batch.parameter_lists[n]}
            for n in {model for task in batch.tasks for model in task.models}
        ]
        forces_rows = [{"analysis_key": key, "peaks": text} for key, text in further]
        self.store.add([(Model, models), (Analysis, rows), (Forces, forces_rows)])
        if batch.forces is not None:
            batch.forces.update(further)
        self._claimed[batch.forces is not None].difference_update(row["key"] for row in rows)
        new = len(batch.outcomes) - before
        self.computed, self.reused = self.computed + new, self.reused + len(rows) - new

    def _shape(self, models: Models) -> _Shape:
        text = keys.shape_text(models)
        if text not in self._shapes:
            system = assemble(models.take(slice(1)))
            shape = _Shape(
                keys.digest(text.encode()),
                tuple(system.responses),
                tuple(system.forces),
                seconds_a_step(system),
            )
            rows = shape_rows(shape.key, models, shape.responses, shape.forces)
            if self._uses:
                self._uses.claim(shape.key, rows)
            else:
                self.store.add(rows)
            self._shapes[text] = shape
        return self._shapes[text]

    def _store_records(self, loadings: Sequence[Loading]) -> None:
        new = {
            each.record_key: each.record for each in loadings if each.record_key not in self._stored_records
        }
        if new:
            self.store.add([(StoredRecord, [record_row(key, record) for key, record in new.items()])])
            self._stored_records.update(new)


def _parsed(texts: list[str | None], columns: int) -> Floats:
    blank = f"[{','.join(['NaN'] * columns)}]"
    return keys.parse_number_lists([text or blank for text in texts], columns)
