"""Generated waves, kept among a campaign's files so that each is made only once."""

import logging
import time

from study.inputs.source import Source
from study.motions.record import Record
from study.motions.suite_waves import VERSION, Recipe

_PATIENCE = 2.0  # s; work that is shorter is neither announced nor stored apart from its campaign
_STORE_EVERY = 5.0  # s; at most this much work is lost if the process is killed
_STAGE = "Making artificial ground motions"
_log = logging.getLogger(__name__)


def generated_waves(source: Source, recipe: Recipe, count: int) -> list[Record]:
    key = recipe.key
    paths = {number: _path(source, f"generated/{key}-{number}") for number in range(1, count + 1)}
    if lacking := [path for path in paths.values() if path not in source.files]:
        source.files.update(source.stored(lacking))
    _make(source, recipe, {number: path for number, path in paths.items() if path not in source.files}, count)
    for number, path in paths.items():
        if path not in source.memo:
            source.memo[path] = recipe.record(number, source.files[path])
    return [source.memo[path] for path in paths.values()]


def _make(source: Source, recipe: Recipe, lacking: dict[int, str], count: int) -> None:
    """Those that are finished are stored as the work goes on, and when it is interrupted."""
    started = stored_at = time.monotonic()
    unstored: dict[str, bytes] = {}
    is_long = False
    try:
        for done, (number, path) in enumerate(lacking.items(), 1):
            unstored[path] = source.files[path] = recipe.samples(number)
            now, finished = time.monotonic(), count - len(lacking) + done
            if source.show_progress:
                source.show_progress(_STAGE, finished, count, f"{finished:,} of {count:,}")
            if not is_long and done > 2 and (now - started) / done * len(lacking) > _PATIENCE:
                is_long = True
                _log.info(
                    "Making %d artificial ground motions to match %s.", len(lacking), recipe.target.name
                )
            if now - stored_at > _STORE_EVERY:
                source.keep(unstored)
                unstored, stored_at = {}, time.monotonic()
        if is_long and unstored:
            source.keep(unstored)
    except KeyboardInterrupt as interrupt:
        if unstored:
            source.keep(unstored)
        if finished := count - sum(path not in source.files for path in lacking.values()):
            interrupt.add_note(
                f"{finished:,} of {count:,} artificial ground motions are stored. "
                "Run the command again to go on."
            )
        raise


def _path(source: Source, stem: str) -> str:
    """A stored campaign goes on with the waves that it began with, whichever generator made them."""
    paths = [f"{stem}.v{version}" for version in range(VERSION, 0, -1)]
    return next((path for path in paths if path in source.files), paths[0])
