"""Running any kind of campaign: check the input, keep it, run the recipe, record how it ended.

A recipe is a module with two functions:

    prepare(source, options) -> study    reads every file and refuses bad input, before anything is stored
    run(study, campaign) -> result       a JSON document; run again, it finds its work in the store
"""

import contextlib
import json
import logging
import multiprocessing
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from study.base.errors import Cancellation, InputError, Interruption, StudyError
from study.base.file_names import readable
from study.campaigns.evaluator import Evaluator
from study.campaigns.workers import Workers
from study.inputs.source import Source
from study.search import SEARCH_VERSION
from study.store.campaigns import (
    CANCELLED,
    DELETED,
    SavedCampaign,
    Submission,
    begin_campaign,
    kept_files,
    update_campaign,
)
from study.store.database import Store
from study.store.uses import UseLog
from study.store.waiting import briefly
from study.structure.kinds import PHYSICS_VERSION

Document = dict[str, Any]
_HEARTBEAT = 1.0  # s


@dataclass(frozen=True)
class Resources:
    """Where a campaign runs. None of it has any bearing on the results."""

    db: str | Path = field(repr=False)  # it may hold a password
    jobs: int | None = None
    cluster: str | None = None
    show_progress: Callable[[str, float, float], None] | None = None


class Campaign:
    """What a recipe works with."""

    def __init__(self, store: Store, workers: Workers, submission: Submission, resources: Resources) -> None:
        self.store, self.workers, self.options = store, workers, submission.options
        self.id, self.key = begin_campaign(store, submission, [PHYSICS_VERSION, SEARCH_VERSION])
        self.uses = UseLog(store, self.key)
        self.evaluator = Evaluator(store, workers, self.uses, self._heed)
        self._reason_to_stop: str | None = None
        self._show = resources.show_progress
        self._stage, self._progress = "Starting", 0.0

    def progress(self, stage: str, done: float, total: float) -> None:
        self._heed()
        self._stage, self._progress = stage, min(1.0, done / total) if total else 0.0
        if self._show:
            self._show(stage, min(done, total), total)

    def record(self, **columns: object) -> None:
        counts = {"computed": self.evaluator.computed, "reused": self.evaluator.reused}
        standing = {"stage": self._stage, "progress": self._progress, **counts}
        reason = update_campaign(self.store, self.key, standing | columns)
        self._reason_to_stop = self._reason_to_stop or reason

    def _heed(self) -> None:
        """The heartbeat only hears a request. The run obeys it here, between two pieces of work."""
        if self._reason_to_stop == CANCELLED:
            raise Cancellation(f"Campaign {self.id} was cancelled")
        if self._reason_to_stop == DELETED:
            raise StudyError(f"campaign {self.id} was deleted while it ran")


def run_campaign(kind: str, recipe: Any, source: Source, options: Document, resources: Resources) -> Document:
    source = replace(source, seed=options.get("seed", 0), stored=partial(kept_files, resources.db))
    study = recipe.prepare(source, options)
    submission = Submission(kind, source.title, source.name, source.document, source.files, options)
    with (
        threadpool_limits(1),
        contextlib.closing(_open_workers(resources)) as workers,
        Store(resources.db) as store,
    ):
        campaign = Campaign(store, workers, submission, resources)
        with _watched(campaign):
            found = recipe.run(study, campaign)
            found |= {"design_from": options["design"]["key"]} if "design" in options else {}
            counts = {"computed": campaign.evaluator.computed, "reused": campaign.evaluator.reused}
            text = json.dumps(
                {"kind": kind, "name": source.title, **found, "analyses": counts}, allow_nan=False
            )
            campaign.uses.write()
            campaign.record(state="done", stage="Done", progress=1.0, result=text, message=None)
        # Through JSON, so that a result is the same fresh as it is when read back.
        return {"campaign": campaign.id, **json.loads(text)}


@contextlib.contextmanager
def _watched(campaign: Campaign) -> Iterator[None]:
    """Keep the campaign's row fresh while it runs, and say there why it stopped."""
    stop = threading.Event()

    def beat() -> None:
        while not stop.wait(_HEARTBEAT):
            with contextlib.suppress(StudyError), briefly():  # the run itself will meet the same fault
                campaign.record()

    heart = threading.Thread(target=beat, daemon=True)
    heart.start()
    try:
        yield
    except BaseException as error:
        interrupted = isinstance(error, KeyboardInterrupt | Cancellation)
        stop.set()
        message = CANCELLED if isinstance(error, Cancellation) else readable(str(error)) or None
        with contextlib.suppress(StudyError), briefly():
            campaign.record(state="interrupted" if interrupted else "failed", message=message)
            campaign.uses.write()
        if isinstance(error, Interruption) or interrupted:
            error.add_note(f"What was finished is stored. Go on with: study resume {campaign.id}")
        raise
    finally:
        stop.set()
        heart.join()


def saved_source(saved: SavedCampaign) -> Source:
    """The study file and its records as the campaign keeps them."""
    submission = saved.submission
    seed = submission.options.get("seed", 0)
    return Source(submission.study_file, submission.study, None, dict(submission.files), seed=seed)


def saved_result(saved: SavedCampaign) -> Document:
    if saved.result is None:
        advice = "wait for it" if saved.state == "running" else f"finish it with `study resume {saved.id}`"
        raise InputError(f"campaign {saved.id} is {saved.state} and has no result yet; {advice}")
    return {"campaign": saved.id, **saved.result}


def warn(texts: Sequence[str]) -> list[str]:
    """Says them now, and returns them for the result to keep."""
    for text in texts:
        logging.getLogger(__name__).warning("%s", text)
    return list(texts)


def _open_workers(resources: Resources) -> Workers:
    if resources.cluster:
        from study.campaigns.cluster import ClusterWorkers

        return ClusterWorkers(resources.cluster)
    if multiprocessing.current_process().daemon:  # as in a caller's own pool; it may not have children
        return Workers(1)
    from joblib import cpu_count

    return Workers(resources.jobs or cpu_count())
