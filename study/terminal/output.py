"""Results go to standard output; progress, warnings and errors go to standard error."""

import json
import logging
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import TYPE_CHECKING, Any, Protocol

from study.report.blocks import Block, Heading, Paragraph, Table

if TYPE_CHECKING:  # rich is loaded only to draw, which --json in a script never does
    from rich.console import Console
    from rich.table import Table as RichTable


class Show(Protocol):
    def __call__(self, label: str, done: float, total: float, pace: str = "", /) -> None: ...


LOG_EVERY = 30.0  # s, so a short run says nothing

_TONES = {"plain": "", "good": "bold green", "bad": "bold red", "note": "dim"}
# For consoles that lack these signs; any other missing character is printed as \uXXXX.
_PLAINER = {"·": "*", "²": "2", "³": "3", "μ": "mu", "δ": "d", "φ": "phi", "β": "beta", "α": "alpha"}
_PLAINER |= {"θ": "theta", "≤": "<=", "≥": ">=", "×": "x", "−": "-", "–": "-", "→": "->", "…": "..."}


def survive_any_console() -> None:
    import codecs

    def plainer(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        missing = error.object[error.start : error.end]
        return "".join(_PLAINER.get(letter) or ascii(letter)[1:-1] for letter in missing), error.end

    codecs.register_error("plainer", plainer)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="plainer")


def _console(*, stderr: bool = False) -> "Console":
    from rich.console import Console

    console = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 10_000  # a file or a pipe has no edge to wrap at
    return console


def print_json(document: Any) -> None:
    """ASCII only, so that it reads the same in any code page."""
    print(json.dumps(document, indent=2, allow_nan=False))


def print_blocks(blocks: Iterable[Block]) -> None:
    from rich.text import Text

    console = _console()
    for block in blocks:
        if isinstance(block, Heading):
            console.print(Text(f"\n{block.text}", style="bold underline"))
        elif isinstance(block, Paragraph):
            console.print(Text(block.text, style=_TONES[block.tone]))
        elif isinstance(block, Table):
            if block.title:
                console.print(Text(f"\n{block.title}", style="bold"))
            console.print(_rich_table(block))
            console.print()


def _rich_table(block: Table) -> "RichTable":
    from rich import box
    from rich.table import Table as RichTable
    from rich.text import Text

    table = RichTable(box=box.SIMPLE_HEAD, show_edge=False, collapse_padding=True)
    for index, column in enumerate(block.columns):
        # Folded, never cut: an ellipsis would hide digits.
        table.add_column(Text(column), justify="left" if index in block.left else "right", overflow="fold")
    for row in block.rows:
        table.add_row(*map(Text, row))
    return table


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        prefix = "Warning: " if record.levelno >= logging.WARNING else ""
        print(prefix + record.getMessage(), file=sys.stderr)


def print_notices() -> None:
    logger = logging.getLogger("study")
    logger.handlers[:] = [_Notices()]
    logger.setLevel(logging.INFO)
    logger.propagate = False


@contextmanager
def progress_bar() -> Iterator[Show]:
    """Yields `show(label, done, total)`. A terminal gets a bar, and a file or a pipe a line now and then."""
    if not _has_bar():
        with progress_log() as show:
            yield show
        return
    from rich import progress
    from rich.table import Column

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.fields[pace]}", markup=False, table_column=Column(overflow="fold")),
    )
    with progress.Progress(*columns, console=_console(stderr=True), transient=True) as bar:
        task = bar.add_task("Starting", total=None, pace="")
        yield lambda label, done, total, pace="": bar.update(
            task, description=label, completed=done, total=total or None, pace=pace
        )


_logs: list[Show] = []


@contextmanager
def progress_log() -> Iterator[Show]:
    """Written by the clock, so that a stage which reports nothing for long is still seen to be alive.

    One opened inside another writes to the outer one. On a terminal it is silent.
    """
    if _logs:
        yield _logs[0]
        return
    started, stop, standing = time.monotonic(), threading.Event(), "Working"

    def show(label: str, done: float, total: float, pace: str = "") -> None:
        nonlocal standing
        standing = (f"{label}: {done / total:.0%}" if total else label) + f" ({pace})" * bool(pace)

    def log() -> None:
        with suppress(OSError):  # a reader that has gone must not disturb the run
            while not stop.wait(LOG_EVERY) and not _has_bar():
                elapsed = timedelta(seconds=round(time.monotonic() - started))
                if standing:
                    print(f"[{elapsed}] {standing}\n", end="", file=sys.stderr, flush=True)

    writer = threading.Thread(target=log, daemon=True)
    writer.start()
    _logs.append(show)
    try:
        yield show
    finally:
        _logs.clear()
        stop.set()
        writer.join()


def _has_bar() -> bool:
    """Rich alone would take a file for a terminal where FORCE_COLOR is set, as on many build servers."""
    return bool(sys.stderr) and sys.stderr.isatty() and _console(stderr=True).is_interactive
