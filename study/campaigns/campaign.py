"""Running any kind of campaign: check the input, keep it, run the recipe, record how it ended.

A recipe is a module with two functions:

    prepare(source, options) -> study    reads every file and refuses bad input, before anything is stored
    run(study, campaign) -> result       a JSON document; run again, it finds its work in the store

One that can store much has a third: usual_bytes(study, options), about what it adds to an empty database.
"""

import contextlib
import json
import logging
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from study.base.errors import Cancellation, InputError, Interruption, StudyError
from study.base.file_names import readable
from study.base.processes import one_thread
from study.campaigns.disk import tell_of_disk
from study.campaigns.evaluator import Evaluator
from study.campaigns.pace import Pace, pace_in_words
from study.campaigns.site import Site
from study.campaigns.workers import Workers, usable_cores
from study.inputs.notices import kept_notices
from study.inputs.source import Source
from study.search import SEARCH_VERSION
from study.store.campaigns import (
    CANCELLED,
    DELETED,
    SavedCampaign,
    Submission,
    begin_campaign,
    update_campaign,
)
from study.store.database import Store
from study.store.generated_files import forget_generated, keep_generated, stored_files
from study.store.waiting import briefly
from study.structure.kinds import PHYSICS_VERSION

Document = dict[str, Any]
Show = Callable[[str, float, float, str], None]  # the stage, how much of how much is done, and the pace
_HEARTBEAT = 1.0  # s


@dataclass(frozen=True)
class Resources:
    """Where a campaign runs. None of it has any bearing on the results."""

    db: str | Path = field(repr=False)  # it may hold a password
    jobs: int | None = None
    cluster: str | None = None
    show_progress: Show | None = None


class Campaign:
    """What a recipe works with. A worker that is sent part of one has its own, which shows no progress."""

    def __init__(
        self, number: int, options: Document, evaluator: Evaluator, site: Site | None = None
    ) -> None:
        assert evaluator.campaign_key
        self.id, self.key, self.options, self.site = number, evaluator.campaign_key, options, site
        self.evaluator, self.store, self.workers = evaluator, evaluator.store, evaluator.workers
        self.show: Show | None = None
        self._pace, self._said = Pace(), set[str]()
        self._reason_to_stop: str | None = None

    def progress(self, stage: str, done: float, total: float) -> None:
        self.evaluator.heed()
        pace, tally = self._pace, self.evaluator.tally
        pace.note(stage, min(1.0, done / total) if total else 0.0, tally.computed + tally.unwritten)
        if self.show:
            self.show(
                stage, min(done, total), total, pace_in_words(pace.rate, tally.failed, pace.seconds_left)
            )

    def say_once(self, text: str) -> None:
        if text not in self._said:
            self._said.update(warn([text]))

    @property
    def counts(self) -> dict[str, int]:
        tally = self.evaluator.tally
        return {"computed": tally.computed, "reused": tally.reused, "failed": tally.failed}

    def record(self, **columns: object) -> None:
        pace = self._pace
        standing = {"stage": pace.stage, "progress": pace.fraction, **self.counts}
        going = {} if "state" in columns else {"rate": pace.rate, "seconds_left": pace.seconds_left}
        reason = update_campaign(
            self.store, self.key, standing | {"rate": None, "seconds_left": None} | going | columns
        )
        self._reason_to_stop = self._reason_to_stop or reason

    def heed(self) -> None:
        """The heartbeat only hears a request. The run obeys it here, between two pieces of work."""
        if self._reason_to_stop == CANCELLED:
            raise Cancellation(f"Campaign {self.id} was cancelled")
        if self._reason_to_stop == DELETED:
            raise StudyError(f"campaign {self.id} was deleted while it ran")

    def write_uses(self) -> None:
        self.evaluator.tally.uses.write(self.store, self.key)


def run_campaign(
    kind: str,
    recipe: Any,
    source: Source,
    options: Document,
    resources: Resources,
    resumed: str | None = None,
) -> Document:
    """`resumed` is the key of the stored campaign that it goes on with."""
    source = replace(
        source,
        seed=options.get("seed", 0),
        stored=partial(stored_files, resources.db),
        keep=partial(keep_generated, resources.db),
        show_progress=resources.show_progress,
    )
    study = recipe.prepare(source, options)
    submission = Submission(kind, source.title, source.name, source.document, source.files, options)
    with (
        one_thread(),
        contextlib.closing(_open_workers(resources)) as workers,
        Store(resources.db) as store,
        contextlib.closing(workers),  # before the store, whose last connection tidies an SQLite file
    ):
        if hasattr(recipe, "usual_bytes"):
            tell_of_disk(recipe.usual_bytes(study, options), store.location)
        number, key = begin_campaign(store, submission, [PHYSICS_VERSION, SEARCH_VERSION], resumed)
        forget_generated(store, submission.files)
        site = Site.of(store, key, is_local=workers.is_local) if workers.jobs > 1 else None
        campaign = Campaign(number, options, Evaluator(store, workers, key, site), site)
        campaign.show, campaign.evaluator.heed, workers.heed = (
            resources.show_progress,
            campaign.heed,
            campaign.heed,
        )
        with _watched(campaign):
            found = recipe.run(study, campaign) | kept_notices(source)
            if origin := options.get("design"):
                found["design_from"] = origin["key"]
                found |= {"design_number": origin["number"]} if "number" in origin else {}
            campaign.evaluator.write()
            counts = {name: count for name, count in campaign.counts.items() if count or name != "failed"}
            tally = campaign.evaluator.tally
            # A search asks for some analyses twice, so there "reused" does not say what the database saved.
            if (earlier := tally.earlier) != tally.reused or tally.searches:
                counts["earlier"] = earlier
            text = json.dumps(
                {"kind": kind, "name": source.title, **found, "analyses": counts}, allow_nan=False
            )
            campaign.write_uses()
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
            campaign.write_uses()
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
    if resources.jobs == 1 or not (cores := usable_cores()):
        return Workers(1)
    return Workers(resources.jobs or cores)
