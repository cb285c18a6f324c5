"""Changing one value of a study file by its dotted key, for `--set` and `[sweep]`."""

import copy
import tomllib
from collections.abc import Iterable, Mapping
from typing import Any

from study.base.errors import InputError, suggestion
from study.base.units import plain_text
from study.inputs.device_tables import DEVICE_KINDS
from study.inputs.typed_toml import TEXT_KEYS, mend_toml

Document = dict[str, Any]


def parse_settings(texts: Iterable[str]) -> dict[str, Any]:
    """KEY=VALUE pairs. A value is read as TOML where it is TOML, and otherwise as text: 20cm, total."""
    settings = {}
    for text in texts:
        key, equals, written = text.replace("＝", "=").partition("=")
        if not equals or not key.strip():
            raise InputError(f"--set takes KEY=VALUE, such as limits.bearing=30cm, not '{text}'")
        name = "name" if key.strip().rpartition(".")[2] in TEXT_KEYS else "value"
        line = f"{name} = {written}"
        try:  # a backslash means what it means in a file
            settings[key.strip()] = tomllib.loads(mend_toml(line) if "\\" in line else line)[name]
        except (ValueError, RecursionError):
            settings[key.strip()] = written.strip()
    return settings


def with_settings(document: Document, settings: Mapping[str, Any]) -> Document:
    """A changed copy. An entry of a list of tables goes by its name: P1.bearing.qd, or supports.P1.…"""
    changed = copy.deepcopy(document)
    for key, value in sorted(settings.items(), key=lambda setting: not setting[0].endswith(".law")):
        *tables, last = path = key.split(".")
        if not all(path):
            raise InputError(f"'{key}' is not a key such as limits.bearing or P1.bearing.qd")
        place: Any = changed
        for depth, name in enumerate(tables):
            place = _enter(place, name, key, top=depth == 0)
        if not isinstance(place, dict):
            raise InputError(f"{key}: name an entry of {'.'.join(tables)} and then its key")
        if (
            last == "law"
            and plain_text(str(place.get(last, value))).lower() != plain_text(str(value)).lower()
        ):
            place.clear()  # another law has other keys, and other prices
        # A device stays false, so that the typical one does not take its place.
        if value is False and last not in DEVICE_KINDS and not isinstance(place.get(last, True), bool):
            del place[last]  # a number or a table is taken away
        else:
            place[last] = copy.deepcopy(value)
    return changed


def _named(entries: object) -> dict[str, Document]:
    """A list's tables by their position, from 1, and by their name."""
    tables = dict(enumerate(entries, 1)) if isinstance(entries, list) else {}
    tables = {position: entry for position, entry in tables.items() if isinstance(entry, dict)}
    by_name = {plain_text(str(entry["name"])): entry for entry in tables.values() if "name" in entry}
    return {str(position): entry for position, entry in tables.items()} | by_name


def _enter(place: Any, name: str, key: str, *, top: bool) -> Any:
    if isinstance(place, list):
        if plain_text(name) not in _named(place):
            raise InputError(f"{key}: there is no entry '{name}'. {suggestion(name, _named(place))}")
        return _named(place)[plain_text(name)]
    if top and name not in place:
        for entries in place.values():
            entry = _named(entries).get(plain_text(name))
            if entry is not None and plain_text(str(entry.get("name"))) == plain_text(name):
                return entry
    if place.get(name) is False:  # a device that was left out
        del place[name]
    if not isinstance(place.setdefault(name, {}), dict | list):
        raise InputError(f"{key}: '{name}' is a single value, not a table")
    return place[name]


def flatten(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested tables as dotted keys."""
    flat: dict[str, Any] = {}
    for key, value in table.items():
        flat |= flatten(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
    return flat


def as_settings(table: Mapping[str, Any]) -> dict[str, Any]:
    """A table of changes as dotted keys. A whole range replaces the file's value, whatever form that has."""
    settings = flatten(table)
    for key in [key.removesuffix(".min") for key in settings if key.endswith(".min")]:
        if f"{key}.max" in settings:
            inside = [name for name in settings if name.startswith(f"{key}.")]
            settings[key] = {name.removeprefix(f"{key}."): settings.pop(name) for name in inside}
    return settings
