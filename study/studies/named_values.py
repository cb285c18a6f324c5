"""A campaign's inputs and results as values by name, so that two campaigns can be laid side by side."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from study.base.errors import InputError
from study.base.units import DENSITY, quantity, without_unit
from study.inputs.source import parse_toml
from study.store import keys
from study.store.campaigns import Submission
from study.structure.responses import shown_unit

COSTS = ("initial_cost", "repair_cost", "total_cost", "annual_loss", "expected_loss", "life_cycle_cost")
# These hold words, even where they read as quantities: a pier may be called "10 m".
_WORDS = {"name", "file", "manifest", "folder", "pattern", "component", "column", "unit", "shared", "records"}
_BY_RESPONSE = ("peaks", "dynamic_peaks", "forces", "check_values", "checked")
_UNITS = dict.fromkeys(("feasible", "passed", "governing_limits", "broken_limits", "khy", "khc", *COSTS), "")
_UNITS |= {"period": "s", "collapse_rate": "", "shares": ""}
# How a result was reached and where it is stored, and inputs that it repeats.
_NO_RESULTS = {"analyses", "analysis", "key", "model", "transverse_model", "campaign", "design_from", "kind"}
_NO_RESULTS |= {"name", "history", "surrogate", "checks", "variables", "by_record", "seed", "method", "cell"}
_NO_RESULTS |= {"analysis_keys"}
# What tells the entries of a list apart, where they have it.
_IDENTITIES = (
    ("bridge", "site", "cell"),
    ("cell",),
    ("site", "period", "ductility"),
    ("demand", "variant", "response"),
    ("name",),
)


@dataclass(frozen=True)
class Named:
    value: Any  # in kN, m, s and t
    written: Any = None  # an input as the file gives it
    unit: str | None = None  # the metric unit that a main result is shown in


def named_inputs(submission: Submission) -> dict[str, Named]:
    """By the keys that --set takes. A study file that this one names follows its path."""
    # What was taken from another campaign is known by its key.
    options = {
        f"options.{name}": value.get("key", value) if isinstance(value, dict) else value
        for name, value in submission.options.items()
    }
    named = {key: Named(value, value) for key, value in {"kind": submission.kind, **options}.items()}
    named |= _inputs(submission.study, "")
    for path, content in submission.files.items():
        if (nested := _study_file(path, content)) is not None:
            named |= {f"{path}: {key}": value for key, value in _inputs(nested, "")}
    return named


def file_digests(submission: Submission) -> dict[str, str]:
    """Of every other file, by its path. Generated waves count as one."""
    digests = {
        path: keys.digest(content)
        for path, content in submission.files.items()
        if _study_file(path, content) is None
    }
    waves = [digests.pop(path) for path in sorted(digests) if path.startswith("generated/") and ".v" in path]
    return digests | ({"generated": keys.key_of(waves)} if waves else {})


def _study_file(path: str, content: bytes) -> dict[str, Any] | None:
    with suppress(InputError):
        return parse_toml(content, path) if path.lower().endswith(".toml") else None
    return None


def _inputs(given: Any, key: str) -> Iterator[tuple[str, Named]]:
    entries = given if isinstance(given, list) and all(isinstance(each, dict) for each in given) else None
    if isinstance(given, dict) and given:
        for name, entry in given.items():
            yield from _inputs(entry, f"{key}.{name}" if key else name)
    elif entries and (names := _labels(entries, ("name",))):
        yield key, Named(names, names)  # their order counts
        for name, entry in zip(names, entries, strict=True):
            own = {field: value for field, value in entry.items() if field != "name"}
            yield from _inputs(own, name if key == "supports" else f"{key}.{name}") if own else ()
    elif entries:
        for position, entry in enumerate(entries, 1):
            yield from _inputs(entry, f"{key}.{position}")
    elif key:
        yield key, Named(_converted(given, key.rpartition(".")[2]), given)


def _converted(given: Any, name: str) -> Any:
    if isinstance(given, dict):
        return {field: _converted(entry, field) for field, entry in given.items()}
    if isinstance(given, list):
        return [_converted(entry, name) for entry in given]
    if isinstance(given, str) and name not in _WORDS:
        with suppress(InputError):  # a verb does not check the tables of others
            number = quantity(given, DENSITY) if name == "density" else without_unit(given)
            return given if number is None else number
    return given


def named_results(result: dict[str, Any], prefix: str = "", main: bool = True) -> dict[str, Named]:
    """By their keys in the JSON. An entry of a list goes by its cell or name, or else by its position."""
    named: dict[str, Named] = {}
    for name, value in result.items():
        key = prefix + name
        if name in _NO_RESULTS or value is None:
            continue
        if isinstance(value, dict) and main and name in ("design", *_BY_RESPONSE):
            units = {variable: facts["unit"] for variable, facts in result.get("variables", {}).items()}
            unit = units.get if name == "design" else _response_unit
            named |= {f"{key}.{own}": Named(number, unit=unit(own)) for own, number in value.items()}
        elif isinstance(value, dict):
            named |= named_results(value, f"{key}.", name in ("verified", "structure"))
        elif isinstance(value, list) and value and all(isinstance(entry, dict) for entry in value):
            labels = next(filter(None, (_labels(value, fields) for fields in _IDENTITIES)), None)
            for label, entry in zip(labels or range(1, len(value) + 1), value, strict=True):
                named |= named_results(entry, f"{key}[{label}].", name in ("optima", "nomogram"))
        else:
            named[key] = Named(value, unit=_UNITS.get(name) if main else None)
    return named


def _response_unit(response: str) -> str:
    return _UNITS.get(response, shown_unit(response))


def _labels(entries: list[dict[str, Any]], fields: tuple[str, ...]) -> list[str] | None:
    """None unless these fields tell every entry from the others."""

    def text(value: Any) -> str:
        if isinstance(value, dict):
            return ", ".join(f"{key}={text(entry)}" for key, entry in sorted(value.items()))
        return value if isinstance(value, str) else keys.canonical(value)

    if not all(field in entry for entry in entries for field in fields):
        return None
    labels = [", ".join(text(e[field]) for field in fields if e[field] is not None) for e in entries]
    return labels if len(set(labels)) == len(labels) else None
