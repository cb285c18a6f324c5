"""The analyses that a batch lacks: cutting them into tasks, and computing one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from study.campaigns.loadings import Loading
from study.campaigns.site import Site, joined
from study.dynamics.kernel import WIDEST
from study.dynamics.system import System
from study.dynamics.time_history import time_histories
from study.store import keys
from study.store.outbox import Outbox
from study.store.tables.analyses import Analysis, Forces, Model
from study.structure.kinds import PHYSICS_VERSION, assemble
from study.structure.models import Models

# An analysis' peaks as a JSON list, or else why it failed.
Outcome = tuple[str | None, str | None]

_SECONDS_A_TASK = 0.4
_MOST_LANES = 4096  # at once, which bounds the memory of the kernel's tables


@dataclass(frozen=True)
class Task:
    """Each of these models under each of these loadings."""

    models: Models  # of any number, for their kind and names
    shape_key: str
    parameter_lists: list[str]
    model_keys: list[str]
    loadings: list[Loading]
    analysis_keys: list[list[str]]  # by loading
    forces: bool


@dataclass
class Computed:
    outcomes: dict[str, Outcome]
    forces: dict[str, str | None]  # as JSON lists, if they were asked for
    written: int | None = None  # how many were new, if the worker has stored them


def compute(task: Task, site: Site | None = None) -> Computed:
    """With what was hashed. Given a `site` that it can reach, it also stores them."""
    values = keys.parse_number_lists(task.parameter_lists, len(task.models.names))
    system = assemble(Models(task.models.kind, task.models.shape, task.models.names, values))
    count, computed = len(system.responses), Computed({}, {})
    responses = time_histories(
        system.with_forces() if task.forces else system, [each.motion for each in task.loadings]
    )
    for column, response in zip(task.analysis_keys, responses, strict=True):
        for n, (key, text) in enumerate(
            zip(column, keys.number_lists(response.peaks[:, :count]), strict=True)
        ):
            computed.outcomes[key] = (None, response.failures[n]) if n in response.failures else (text, None)
        texts = keys.number_lists(response.peaks[:, count:]) if task.forces else []
        computed.forces |= {
            key: None if "nan" in text else text for key, text in zip(column, texts, strict=False)
        }
    with joined(site) as store:
        if store:
            add_rows_of(task, computed, outbox := Outbox())
            computed.written = outbox.write(store, None)
    return computed


def add_rows_of(task: Task, computed: Computed, outbox: Outbox) -> None:
    models = [
        {"key": key, "shape_key": task.shape_key, "parameters": parameters}
        for key, parameters in zip(task.model_keys, task.parameter_lists, strict=True)
    ]
    analyses = [
        {
            "key": key,
            "model_key": model_key,
            "record_key": loading.record_key,
            "parts": loading.parts,
            "physics_version": PHYSICS_VERSION,
            "status": "failed" if reason else "ok",
            "reason": reason,
            "peaks": peaks,
        }
        for loading, column in zip(task.loadings, task.analysis_keys, strict=True)
        for key, model_key in zip(column, task.model_keys, strict=True)
        for peaks, reason in [computed.outcomes[key]]
    ]
    forces = [{"analysis_key": key, "peaks": text} for key, text in computed.forces.items()]
    outbox.add([(Model, models), (Analysis, analyses), (Forces, forces)])


def seconds_a_step(system: System) -> float:
    """A rough guess for one model. It sizes tasks and batches, and has no bearing on results."""
    return 2e-9 * (len(system.masses) + len(system.springs))


def cut_into_tasks(
    missing: Sequence[tuple[int, ...]], seconds: Sequence[float], jobs: int
) -> Iterator[tuple[Sequence[int], list[int]]]:
    """For each loading, `missing` lists the models to compute and `seconds` is the time for one.

    Yields models and loadings, in enough tasks to keep `jobs` workers busy. Models are cut first, so that
    each is written once; a few are kept together, and their loadings fill the lanes.
    """
    alike: dict[tuple[int, ...], list[int]] = {}
    for loading, models in enumerate(missing):
        if models:
            alike.setdefault(models, []).append(loading)
    total = sum(len(models) * each for models, each in zip(missing, seconds, strict=True))
    for models, loadings in alike.items():
        own = len(models) * sum(seconds[n] for n in loadings)
        wanted = max(
            round(own / min(_SECONDS_A_TASK, total / jobs)), -(-len(models) * len(loadings) // _MOST_LANES), 1
        )
        groups = -(-len(models) // WIDEST)
        rows = min(groups, wanted)
        columns = min(len(loadings), -(-wanted // rows))
        for row in range(rows):
            some = models[groups * row // rows * WIDEST : groups * (row + 1) // rows * WIDEST]
            for column in range(columns):
                yield (
                    some,
                    loadings[len(loadings) * column // columns : len(loadings) * (column + 1) // columns],
                )
