"""The task that workers run, and the cutting of missing analyses into such tasks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from study.campaigns.loadings import Loading
from study.dynamics.kernel import WIDEST
from study.dynamics.system import System
from study.store import keys
from study.structure.kinds import assemble
from study.structure.models import Models

# An analysis' peaks as a JSON list, or else why it failed.
Outcome = tuple[str | None, str | None]
# Under one loading, by model: the outcomes and, if they were asked for, the forces as JSON lists.
Computed = tuple[list[Outcome], list[str | None]]

_SECONDS_A_TASK = 0.15


def compute(models: Models, loadings: Sequence[Loading], forces: bool = False) -> list[Computed]:
    """By loading."""
    system, computed = assemble(models), []
    count = len(system.responses)
    for loading in loadings:
        response = loading.shake(system.with_forces() if forces else system)
        reasons = [response.failures.get(n) for n in range(len(models))]
        peaks, further = keys.number_lists(response.peaks[:, :count]), response.peaks[:, count:]
        outcomes = [(None if why else text, why) for text, why in zip(peaks, reasons, strict=True)]
        texts = keys.number_lists(further) if forces else []
        computed.append((outcomes, [None if "nan" in text else text for text in texts]))
    return computed


def seconds_a_step(system: System) -> float:
    """A rough guess for one model. It sizes tasks and batches, and has no bearing on results."""
    return 2e-9 * (len(system.masses) + len(system.springs))


@dataclass(frozen=True)
class Task:
    models: list[int]
    loadings: list[int]


def cut_into_tasks(missing: Sequence[tuple[int, ...]], seconds: Sequence[float], jobs: int) -> Iterator[Task]:
    """For each loading, `missing` lists the models to compute and `seconds` is the time for one.

    Tasks are whole groups of lanes, and there are enough of them to keep `jobs` workers busy.
    """
    alike: dict[tuple[int, ...], list[int]] = {}
    for loading, models in enumerate(missing):
        if models:
            alike.setdefault(models, []).append(loading)
    total = sum(len(models) * each for models, each in zip(missing, seconds, strict=True))
    budget = min(_SECONDS_A_TASK, total / jobs)
    for models, loadings in alike.items():
        for bundle in _bundles(loadings, seconds, budget / min(len(models), 8 * WIDEST)):
            groups = -(-len(models) // WIDEST)
            wanted = round(len(models) * sum(seconds[loading] for loading in bundle) / budget)
            count = min(groups, max(1, wanted))
            for n in range(count):
                yield Task(
                    list(models[groups * n // count * WIDEST : groups * (n + 1) // count * WIDEST]), bundle
                )


def _bundles(loadings: list[int], seconds: Sequence[float], budget: float) -> Iterator[list[int]]:
    bundle: list[int] = []
    for loading in loadings:
        bundle.append(loading)
        if sum(seconds[n] for n in bundle) >= budget:
            yield bundle
            bundle = []
    if bundle:
        yield bundle
