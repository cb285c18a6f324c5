"""One folder for each kind of study. Nothing heavy is imported here, or in a kind's own `__init__`.

A kind's `VERBS` names its verbs. Each is the function of its name in `command.py`, and has six parts, which
are the modules of these names unless the verb gives others:

    run        `prepare` and `run`: the recipe, as `study.campaigns.campaign` describes it
    summary    `summary(result)`: tables and sentences, for the terminal and the report
    charts     `charts(saved, store)`: the report's charts
    frame      `frame(saved, store)`: the report's opening verdict and elevation, and its share of the ending
    export     `sheets(saved, store)`: tables in kN, m, s and t, named as in the JSON; the main one first
    rereading  `is_read_alike(kept)`: whether an earlier release's campaign agrees with today's reading

A kind's `KEYS`, if it has any, are those that it adds to a bridge's file. Other verbs pass over them.

Its `schema.py`, if it has one, is its part of the JSON Schema. `ADDED` has the shape of each of those keys,
and `FILES` each file of its own: the table, and keys that only such a file has.
"""

from importlib import import_module
from types import ModuleType

KINDS = ("bridge", "sweep", "calibration", "risk", "members", "load_sharing", "nomogram", "pushover")

_PACKAGES = [import_module(f"{__name__}.{kind}") for kind in KINDS]
VERBS = {verb: package for package in _PACKAGES for verb in package.VERBS}
ADDED_KEYS = tuple(key for package in _PACKAGES for key in getattr(package, "KEYS", ()))


def part(verb: str, name: str) -> ModuleType:
    package = VERBS[verb]
    return import_module(f"{package.__name__}.{package.VERBS[verb].get(name, name)}")
