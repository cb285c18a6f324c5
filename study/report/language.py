"""The language that results are shown in. They are stored in English, and translated as they are shown."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from typing import Any

from study.base.errors import InputError
from study.report.blocks import Block, Chart, Heading, Paragraph, Table
from study.report.catalogue import Translator

LANGUAGES = ("en", "ja")
# Where a study or a result holds the user's own text: as values, and as a table's keys.
_KEYS_OF_NAMES = frozenset(
    {"name", "currency", "record", "records", "file", "column", "group", "site", "credit", "values"}
)
_TABLES_OF_NAMES = frozenset({"bounds", "demands", "cases"})

_translator: ContextVar[Translator | None] = ContextVar("translator", default=None)


@contextmanager
def _using(translator: Translator | None) -> Iterator[None]:
    token = _translator.set(translator)
    try:
        yield
    finally:
        _translator.reset(token)


@contextmanager
def spoken_in(lang: str) -> Iterator[None]:
    if lang not in LANGUAGES:
        raise InputError(f"the language is {' or '.join(LANGUAGES)}, not {lang!r}")
    with _using(None if lang == "en" else Translator(lang)):
        yield


def spoken() -> str:
    """Such as "ja", for a page's `lang`."""
    translator = _translator.get()
    return translator.language if translator else "en"


@contextmanager
def keeping_names(*documents: Any) -> Iterator[None]:
    """Inside this, what the user named in these studies or results is never taken for English."""
    now = _translator.get()
    with _using(now and Translator(now.language, now.own | frozenset(_names(documents)))):
        yield


def _names(value: Any, key: object = None) -> Iterator[str]:
    if isinstance(value, Mapping):
        if key in _TABLES_OF_NAMES:
            yield from map(str, value)
        for inner, held in value.items():
            yield from _names(held, inner)
    elif isinstance(value, list | tuple):
        for held in value:
            yield from _names(held, key)
    elif isinstance(value, str) and key in _KEYS_OF_NAMES:
        yield value


def say(text: str) -> str:
    """In the language that is spoken. A sentence that the catalogue lacks stays as it is."""
    translator = _translator.get()
    return translator.text(text) if translator else text


def translated(blocks: Iterable[Block]) -> list[Block]:
    """A chart's figure is changed in place, so call this inside `chart_style`, and once."""
    return [_block(block) for block in blocks] if _translator.get() else list(blocks)


def _each(texts: Sequence[str]) -> list[str]:
    return [say(text) for text in texts]


def _block(block: Block) -> Block:
    if isinstance(block, Heading | Paragraph):
        return replace(block, text=say(block.text))
    if isinstance(block, Table):
        rows = [_each(row) for row in block.rows]
        return replace(block, title=say(block.title), columns=_each(block.columns), rows=rows)
    if isinstance(block, Chart):
        from study.report.figure_text import reword  # matplotlib is slow to load

        reword(block.figure, say)
        return replace(block, caption=say(block.caption))
    return block
