"""How a worker finds its campaign's database, if it can."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import datetime

from sqlalchemy import select

from study.base.errors import Interruption, StudyError
from study.store.database import Store
from study.store.location import Location
from study.store.tables.campaigns import StoredCampaign

_TRY_AGAIN_AFTER = 60.0  # s; finding that a server does not answer can take ten
_HEED_EVERY = 5.0  # s
_unreached: dict[tuple[str, datetime], float] = {}


@dataclass(frozen=True)
class Site:
    location: Location
    campaign_key: str
    started_at: datetime

    @classmethod
    def of(cls, store: Store, campaign_key: str, *, is_local: bool) -> "Site | None":
        """Other machines get no file, since SQLite's locks fail on a shared disk, and no password."""
        file, server = store.location.file, store.location.server
        if file and not is_local:
            return None
        if not is_local:
            server = {key: value for key, value in server.items() if not key.endswith(("password", "secret"))}
        [(started_at,)] = store.rows(
            select(StoredCampaign.started_at).where(StoredCampaign.key == campaign_key)
        )
        location = replace(store.location, file=file and file.absolute(), server=server)
        return cls(location, campaign_key, started_at)

    def is_in(self, store: Store) -> bool:
        """On another machine, "localhost" may well be another server with a database of that name."""
        this = (StoredCampaign.key == self.campaign_key) & (StoredCampaign.started_at >= self.started_at)
        with store.connect() as connection:
            return connection.scalar(select(StoredCampaign.id).where(this)) is not None

    def heeding(self, store: Store) -> Callable[[], None]:
        """A check that raises once the run has stopped. No one could kill a worker on another machine."""
        query = select(StoredCampaign.state).where(StoredCampaign.key == self.campaign_key)
        looked_at = time.monotonic()

        def heed() -> None:
            nonlocal looked_at
            if time.monotonic() - looked_at > _HEED_EVERY:
                looked_at = time.monotonic()
                if not any(row.state in ("running", "done") for row in store.rows(query)):
                    raise Interruption("the campaign has stopped")

        return heed


@contextmanager
def joined(site: Site | None) -> Iterator[Store | None]:
    """Open only for one task: an idle worker must hold no file and no connection."""
    with ExitStack() as held:
        store = None
        if site and time.monotonic() >= _unreached.get(run := (site.campaign_key, site.started_at), 0.0):
            started = time.monotonic()
            with suppress(StudyError, ImportError):
                opened = held.enter_context(Store(site.location, joining=True))
                store = opened if site.is_in(opened) else None
            if store is None and time.monotonic() - started > 1:
                _unreached[run] = time.monotonic() + _TRY_AGAIN_AFTER
        yield store
