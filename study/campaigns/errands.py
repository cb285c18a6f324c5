"""Whole pieces of a campaign that run in the workers, such as searches. The campaign only collects them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from study.campaigns.campaign import Campaign, Document
from study.campaigns.evaluator import Evaluator, Tally
from study.campaigns.site import Site, joined
from study.campaigns.workers import Job, Workers
from study.store.outbox import Outbox

Result = TypeVar("Result")


@dataclass(frozen=True)
class _Report(Generic[Result]):
    result: Result
    tally: Tally
    outbox: Outbox  # what the worker could not store
    had_database: bool


class Errands:
    """Each is `function(evaluator, *arguments)`. A worker without the database sends its rows back."""

    def __init__(self, campaign: Campaign) -> None:
        self._campaign = campaign
        self._under_way: dict[Job, Any] = {}

    def __len__(self) -> int:
        return len(self._under_way)

    def send(self, tag: Any, function: Callable[..., Any], *arguments: Any) -> None:
        campaign = self._campaign
        campaign.evaluator.write()  # so that the worker finds it
        self._under_way[campaign.workers.send(_run, campaign.site, campaign.key, function, arguments)] = tag

    def collect(self) -> tuple[Any, Any]:
        """Wait for one. Returns its tag and its result."""
        campaign, job = self._campaign, self._campaign.workers.first_done(self._under_way)
        report: _Report = job.future.result()
        campaign.evaluator.tally.include(report.tally)
        campaign.evaluator.outbox.include(report.outbox)
        campaign.evaluator.write()
        if campaign.site and not (report.had_database or campaign.workers.is_local):
            campaign.say_once(
                f"A worker cannot reach {campaign.store.location}, so this process stores its results, which "
                "is slower. Give --db a host that workers reach, and give them PGPASSWORD or a .pgpass file."
            )
        return self._under_way.pop(job), report.result


def _run(
    site: Site | None, key: str, function: Callable[..., Result], arguments: Sequence[Any]
) -> _Report[Result]:
    with joined(site) as store:
        evaluator = Evaluator(
            store, Workers(1), key, heed=site.heeding(store) if site and store else lambda: None
        )
        result = function(evaluator, *arguments)
        evaluator.write()
    return _Report(result, evaluator.tally, evaluator.outbox, store is not None)


def each_in_workers(
    campaign: Campaign, function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]], seconds: float
) -> Iterator[tuple[int, Result]]:
    """`function(campaign, *task)` for each, numbered, as they end. `seconds` is a rough guess for all.

    They need the database. So they run here if there are too few to share, or workers cannot reach it.
    """
    waiting, errands, here = list(enumerate(tasks))[::-1], Errands(campaign), []
    sending = bool(campaign.site) and len(tasks) > 1 and campaign.workers.will_send(seconds)
    while errands or (waiting and sending):
        while waiting and sending and len(errands) < campaign.workers.jobs:
            errands.send(
                waiting[-1], _with_campaign, campaign.id, campaign.options, function, waiting.pop()[1]
            )
        (number, task), results = errands.collect()
        if results:
            yield number, results[0]
        else:
            sending = False
            here.append((number, task))
    for number, task in here + waiting[::-1]:
        yield number, function(campaign, *task)


def _with_campaign(
    evaluator: Evaluator,
    number: int,
    options: Document,
    function: Callable[..., Result],
    task: tuple[Any, ...],
) -> list[Result]:
    return [function(Campaign(number, options, evaluator), *task)] if evaluator.has_store else []
