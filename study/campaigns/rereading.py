"""Whether this release reads a finished campaign's inputs as the release that ran it did.

The inputs are read again, with no analysis, and compared with what the campaign stored of them. If they are
refused or differ, the stored result is still shown, with a warning, and nothing is worked out from them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from types import ModuleType

from sqlalchemy import select

from study.base.errors import InputError
from study.campaigns.campaign import Document, saved_source
from study.inputs.notices import silently
from study.inputs.source import Source
from study.search import SEARCH_VERSION
from study.store.campaigns import SavedCampaign, campaign_key
from study.store.database import Store
from study.store.tables import metadata
from study.store.tables.uses import CampaignUse
from study.structure.kinds import PHYSICS_VERSION

READ_DIFFERENTLY = (
    "This release reads the inputs of this campaign differently from the release that computed it, so the "
    "stored results may be wrong. Run the study again."
)
_SEARCH_VERSION_OF_0_2 = 3
_verdicts: dict[str, bool] = {}  # by a campaign's key, which is a hash of its inputs and versions


@dataclass(frozen=True)
class Kept:
    """A finished campaign's inputs, and what it stored of how they were read."""

    kind: str
    source: Source
    options: Document
    result: Document
    record_keys: frozenset[str]  # of the records that it analysed; empty if it kept no such list
    is_before_0_3: bool  # some of those releases' misreadings left no trace in a result
    store: Store


def computed_with(saved: SavedCampaign) -> tuple[int, int] | None:
    """The versions of the physics and the search. They are stored only as part of the campaign's key."""
    pairs = product(range(PHYSICS_VERSION, 0, -1), range(SEARCH_VERSION, 0, -1))
    return next((pair for pair in pairs if campaign_key(saved.submission, pair) == saved.key), None)


def rereading_warnings(
    saved: SavedCampaign, store: Store, part: Callable[[str, str], ModuleType]
) -> list[str]:
    """Empty if its inputs are read as before. `part` finds its kind's module that makes the comparison."""
    versions = computed_with(saved)
    if saved.result is None or versions == (PHYSICS_VERSION, SEARCH_VERSION):
        return []
    if saved.key not in _verdicts:
        kept = Kept(
            saved.submission.kind,
            replace(saved_source(saved), stored=_refuse_to_generate),
            dict(saved.submission.options),
            saved.result,
            _record_keys(saved, store),
            versions is None or versions[1] <= _SEARCH_VERSION_OF_0_2,
            store,
        )
        try:
            with silently():
                _verdicts[saved.key] = not part(kept.kind, "rereading").is_read_alike(kept)
        except InputError:
            _verdicts[saved.key] = True
    return [READ_DIFFERENTLY] if _verdicts[saved.key] else []


def without_inputs(saved: SavedCampaign) -> SavedCampaign:
    """Reading a study from it raises InputError."""
    return replace(saved, submission=replace(saved.submission, study={}, files={}))


def has_inputs(saved: SavedCampaign) -> bool:
    return bool(saved.submission.study)


def _refuse_to_generate(paths: Sequence[str]) -> dict[str, bytes]:
    """A campaign keeps every motion that it generated, so another one means another target."""
    raise InputError(f"{paths[0]} is not among the files that this campaign keeps")


def _record_keys(saved: SavedCampaign, store: Store) -> frozenset[str]:
    if not store.columns(metadata.tables[CampaignUse.__tablename__]):  # an older PostgreSQL database
        return frozenset()
    rows = store.rows(select(CampaignUse.records).where(CampaignUse.campaign_key == saved.key))
    return frozenset(key for (listed,) in rows for key in listed.split())
