"""Generated waves, kept among a campaign's files so that each is made only once."""

import logging
import time

from study.inputs.source import Source
from study.motions.record import Record
from study.motions.suite_waves import VERSION, Recipe

_PATIENCE = 2.0  # s
_log = logging.getLogger(__name__)


def generated_waves(source: Source, recipe: Recipe, count: int) -> list[Record]:
    key = recipe.key
    paths = {number: _path(source, f"generated/{key}-{number}") for number in range(1, count + 1)}
    if lacking := [path for path in paths.values() if path not in source.files]:
        source.files.update(source.stored(lacking))
    numbers = [number for number, path in paths.items() if path not in source.files]
    started, said = time.monotonic(), False
    for done, number in enumerate(numbers, 1):
        source.files[paths[number]] = recipe.samples(number)
        if not said and done > 2 and (time.monotonic() - started) / done * len(numbers) > _PATIENCE:
            said = True
            _log.info("Making %d waves to match %s. They are stored.", len(numbers), recipe.target.name)
    for number, path in paths.items():
        if path not in source.memo:
            source.memo[path] = recipe.record(number, source.files[path])
    return [source.memo[path] for path in paths.values()]


def _path(source: Source, stem: str) -> str:
    """A stored campaign goes on with the waves that it began with, whichever generator made them."""
    paths = [f"{stem}.v{version}" for version in range(VERSION, 0, -1)]
    return next((path for path in paths if path in source.files), paths[0])
