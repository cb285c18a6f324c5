"""What every page works with: the store, the campaign that was asked for, and drawing."""

import threading
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeVar

from flask import abort, current_app, g, request
from markupsafe import Markup

from study.report import figures
from study.report.blocks import Block
from study.report.language import keeping_names, translated
from study.report.page import blocks_html
from study.store.campaigns import SavedCampaign, load_campaign
from study.store.database import Store
from study.web.hosts import Hosts
from study.web.reading import Reader, Recent, Standing, find_standing

T = TypeVar("T")

# matplotlib's settings and fonts belong to the whole process.
_drawing = threading.RLock()


@dataclass(frozen=True)
class Site:
    reader: Reader
    hosts: Hosts = field(default_factory=Hosts)
    units: str = "si"
    lang: str = "en"
    results: Recent = field(default_factory=lambda: Recent(8))
    drawings: Recent = field(default_factory=lambda: Recent(48))
    tallies: Recent = field(default_factory=lambda: Recent(1000))


def site() -> Site:
    return current_app.extensions["study"]


def store() -> Store:
    if "lease" not in g:
        g.lease = site().reader.lease()
    return g.lease.store


@dataclass(frozen=True)
class Opened:
    standing: Standing
    saved: SavedCampaign

    def drawn(self, what: Hashable, draw: Callable[[], T]) -> T:
        """Kept until the campaign changes."""

        def locked() -> T:
            with drawing():
                return draw()

        return site().drawings.get((_version(self.standing), what, g.units, g.lang), locked)

    def worked_out(self, what: Hashable, make: Callable[[], T]) -> T:
        """The same, for what depends on neither units nor language."""
        return site().results.get((_version(self.standing), what), make)


def _version(standing: Standing) -> Hashable:
    return tuple(standing.values())


def standing_of(handle: str) -> Standing:
    return find_standing(store(), handle) or abort(404, f"There is no campaign {handle}.")


def opened(handle: str) -> Opened:
    standing = standing_of(handle)
    saved = site().results.get(_version(standing), lambda: load_campaign(store(), standing["id"]))
    g.showing.enter_context(keeping_names(saved.submission.study, {"name": saved.submission.name}))
    return Opened(standing, saved)


def whole_number(name: str, default: int = 1) -> int:
    """Of the query, from 1 up."""
    given = request.args.get(name, str(default))
    if not (given.isascii() and given.isdecimal() and len(given) < 10 and int(given)):
        abort(400, f"{name} must be a whole number from 1 up, not '{given}'.")
    return int(given)


@contextmanager
def drawing() -> Iterator[None]:
    with _drawing, figures.chart_style():
        yield


def as_html(blocks: Iterable[Block]) -> Markup:
    with drawing():
        return Markup(blocks_html(translated(blocks)))
