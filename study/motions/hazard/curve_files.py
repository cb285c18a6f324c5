"""Hazard curves as users have them: plain columns, J-SHIS JSON and OpenQuake CSV, recognised by content."""

import json
import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from study.base.arrays import Floats
from study.base.dialect import Dialect
from study.base.errors import InputError, suggestion
from study.base.layout import PADDING
from study.base.lines import read_lines
from study.base.tabular import Table, parse_table
from study.base.units import ACCELERATION, RATIO, VELOCITY, is_unit, plain_text, quantity, unit_factor
from study.motions.hazard.attenuation import Measure
from study.motions.hazard.curve import HazardCurve, shown

_POE = re.compile(r"poe-(\d*[.,]?\d+(?:e[-+]?\d+)?)", re.IGNORECASE)
_MEASURE_WORDS = {"pga": r"pga|acceleration|加速度", "pgv": r"pgv|velocity|(?<!加)速度"}
_SPECTRAL = re.compile(r"(?<![a-z])p?s[avd](?![a-z])|spectral|応答")
_SPAN = re.compile(
    r"(?:(?<![a-z])(?:with)?in[ _]|\()(\d+(?:\.\d+)?)[ _-]?(?:years?|yrs?)(?![a-z])"
    r"|(\d+)[ -](?:year|yr) (?:exceedance|probability)|(\d+) ?年(?:間|以内|超過|確率)"
)
_ANNUAL = re.compile(r"annual|per year|/ ?y(ea)?r|(?<![\d ]) ?年(間)?(平均)?超過")
_RATE = re.compile(r"(?<![a-z])(rate|frequency)|頻度")
_RETURN_PERIOD = re.compile(r"return[ _]period|再現期間")
_CHANCE = re.compile(f"probab|poe|確率|{_RATE.pattern}|{_RETURN_PERIOD.pattern}")
# No curve goes on this far (m/s², m/s), unless its unit was mistaken.
_ABSURD = {"pga": 200.0, "pgv": 30.0}


@dataclass(frozen=True)
class CurveOptions:
    """They supply what the file leaves out, and may not contradict it."""

    unit: str | None = None  # of the levels; it also tells PGA from PGV
    years: float | None = None
    column: str | int | None = None  # one of several curves: its name, or its number from 1


def parse_curve(data: bytes, name: str, options: CurveOptions) -> HazardCurve:
    lines = read_lines(data, name)
    text = "\n".join(lines).strip()
    if text.startswith(("{", "[")):
        found = _jshis(text, name, options)
    elif _POE.search(text[:100_000]):
        found = _openquake(lines, name, options)
    else:
        found = _columns(parse_table(lines, name), options)
    try:
        return _curve(found, options)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


@dataclass(frozen=True)
class _Found:
    """What a file states."""

    levels: Floats
    probabilities: Floats
    unit: str | None
    years: float | None
    measure: str | None = None


def _curve(found: _Found, options: CurveOptions) -> HazardCurve:
    unit = found.unit or options.unit
    if unit is None:
        raise InputError(
            'the levels have no unit; add it to their heading, or give unit = "cm/s", "gal" or "g"'
        )
    measure, factor = _scale(unit)
    if options.unit is not None and _scale(options.unit) != (measure, factor):
        raise InputError(f"its levels are in {unit}, not in {options.unit}")
    if found.measure not in (None, measure):
        raise InputError(
            f"its levels are said to be {str(found.measure).upper()}, but {unit} is no unit of that"
        )
    years = found.years if found.years is not None else options.years
    if years is None:
        raise InputError(
            "the time span of its probabilities is missing; give it beside `file`, as years = 50"
        )
    if options.years not in (None, years):
        raise InputError(f"its probabilities are for {years:g} years, not for {options.years:g}")
    levels, probabilities = found.levels * factor, found.probabilities
    if len(levels) == len(probabilities) and np.all(np.diff(levels) < 0):
        levels, probabilities = levels[::-1], probabilities[::-1]
    if len(levels) and levels.max() > _ABSURD[measure]:
        raise InputError(
            f"its levels reach {shown(levels.max(), measure)}, which no ground does; is {unit} right?"
        )
    rounded = tuple(float(f"{level:.12g}") for level in levels)
    return HazardCurve(measure, rounded, tuple(probabilities.tolist()), years)


def _scale(unit: str) -> tuple[Measure, float]:
    if is_unit(unit, ACCELERATION):
        return "pga", unit_factor(unit, ACCELERATION)
    if is_unit(unit, VELOCITY):
        return "pgv", unit_factor(unit, VELOCITY)
    raise InputError(f"'{unit}' is a unit of neither PGA (gal, g, m/s2) nor PGV (cm/s, kine, m/s)")


def _jshis(text: str, name: str, options: CurveOptions) -> _Found:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not valid JSON: {error}") from None

    def numbers(key: str) -> Floats:
        values = _member(_member(document, key), "value")
        if not isinstance(values, list):
            raise InputError(f"{name} is not a J-SHIS hazard curve: it has no list at {key}.value")
        try:
            return np.array([quantity(value, RATIO) for value in values])
        except InputError as error:
            raise InputError(f"{name}, {key}.value: {error}") from None

    levels, probabilities = numbers("sim"), numbers("prob")
    if options.column not in (None, 1):
        raise InputError(f"{name} holds one curve; leave `column` out")
    kind, unit = (_member(_member(document, "sim"), key) for key in ("type", "unit"))
    if kind is not None and str(kind).strip().casefold() != "bv":
        raise InputError(
            f"{name} is a curve of '{kind}'; only 'bv', the PGV on engineering bedrock, can be used"
        )
    if str(_member(_member(document, "prob"), "unit")).strip() == "%":
        probabilities = probabilities / 100
    # The request's span, "T30" or "T50", comes back among the metadata.
    spans = {float(span) for span in re.findall(r'"\s*T(30|50)\s*"', text, re.IGNORECASE)}
    years = spans.pop() if len(spans) == 1 else None
    return _Found(levels, probabilities, str(unit) if unit else None, years, "pgv" if kind else None)


def _member(document: Any, key: str) -> Any:
    members = document.items() if isinstance(document, dict) else ()
    return next((value for each, value in members if each.strip().casefold() == key), None)


def _openquake(lines: list[str], name: str, options: CurveOptions) -> _Found:
    """A row for each site. Columns go by their headings, so their order and any others do not matter."""
    at = next(index for index, line in enumerate(lines) if _POE.search(line))
    top = " ".join(lines[:at]).casefold()
    before_level = re.search(r"([\t;,])[ \"]*poe-", lines[at], re.IGNORECASE)
    split = Dialect(before_level[1] if before_level else None).cells
    headings = [cell.casefold() for cell in split(lines[at])]
    levels = {n: float(m[1].replace(",", ".")) for n, cell in enumerate(headings) if (m := _POE.match(cell))}
    if not levels:
        raise InputError(f"{name}, line {at + 1}: each level needs a column of its own, such as poe-0.1")
    # Newer releases may name each site.
    naming = [n for n, cell in enumerate(headings) if "site_id" in cell] or [
        n for word in ("lon", "lat") for n, cell in enumerate(headings) if cell.startswith(word)
    ]
    sites, body = [], []
    for number, line in enumerate(lines[at + 1 :], at + 2):
        cells = [] if line.lstrip(PADDING).startswith("#") else split(line)
        if cells and not max(levels) < len(cells) <= len(headings):
            raise InputError(f"{name} names {len(headings)} columns, but line {number} has {len(cells)}")
        body.append(";".join(cells[n] for n in levels) if cells else "")
        if body[-1].strip(PADDING):
            sites.append(" ".join(cells[n] for n in naming if n < len(cells)))
    matrix = parse_table([*lines[: at + 1], *body], name, header_lines=at + 1).matrix()
    if len(matrix) != len(sites):
        raise InputError(f"{name} has a site whose probabilities are not numbers")
    probabilities = matrix[_choice(sites, options.column, name, "site")]
    kind = re.search(r"imt\s*=\s*['\"]*([^'\",;\s]+)", top)
    if kind and kind[1] not in ("pga", "pgv"):
        raise InputError(f"{name} is a curve of {kind[1].upper()}; only PGA and PGV can be used")
    span = re.search(r"investigation_time\s*=\s*['\"]*(\d+(?:\.\d+)?)", top)
    unit = {"pga": "g", "pgv": "cm/s"}[kind[1]] if kind else None  # OpenQuake's fixed units
    return _Found(np.array([*levels.values()]), probabilities, unit, float(span[1]) if span else None)


def _columns(table: Table, options: CurveOptions) -> _Found:
    """One column of levels, and a curve in each of the others."""
    matrix, name = table.matrix(), table.name
    if matrix.shape[1] < 2:
        raise InputError(
            f"{name} has one column; a hazard curve needs levels, then probabilities of exceedance"
        )
    labels = _labels(table) or [""] * matrix.shape[1]
    at = _level_column(labels, name)
    curves = [n for n in range(len(labels)) if n != at]
    column = curves[_choice([labels[n] for n in curves], options.column, name, "curve")]
    heading = labels[at].casefold()
    measures = [measure for measure, pattern in _MEASURE_WORDS.items() if re.search(pattern, heading)]
    if _SPECTRAL.search(heading):
        raise InputError(f"{name} is a curve of '{labels[at]}'; only PGA and PGV can be used")
    # Titles speak for every column, but another curve's heading does not.
    headings = {word for each in labels for word in re.findall(r"\w+", each)}
    titles = [line for line in table.header if set(re.findall(r"\w+", line)) - headings]
    probabilities, years = _probabilities(matrix[:, column], labels[column], " ".join(titles), name)
    return _Found(matrix[:, at], probabilities, _unit_in(heading), years, next(iter(measures), None))


def _unit_in(label: str) -> str | None:
    words = re.findall(r"[^\s()\[\]_,:]+", label.casefold())
    return next((w for w in reversed(words) if is_unit(w, ACCELERATION) or is_unit(w, VELOCITY)), None)


def _level_column(labels: list[str], name: str) -> int:
    """The only column headed by a measure or its unit, or else the first."""
    measure = re.compile("|".join(_MEASURE_WORDS.values()))
    chances = [bool(_CHANCE.search(label.casefold())) and not _unit_in(label) for label in labels]
    headed = [
        n
        for n, label in enumerate(labels)
        if not chances[n] and (_unit_in(label) or measure.search(label.casefold()))
    ]
    if len(headed) > 1 and all(_unit_in(labels[n]) for n in headed):
        raise InputError(
            f"{name} has levels in several columns ('{labels[headed[0]]}', '{labels[headed[1]]}'); "
            "keep one column of levels, with a curve in each of the others"
        )
    if len(headed) == 1:
        return headed[0]
    if chances[0]:
        raise InputError(
            f"{name} begins with '{labels[0]}'; put the levels in its first column, or head them PGA or PGV"
        )
    return 0


def _labels(table: Table) -> list[str]:
    """The last line of the header, with the one above if it is a row of units: titles hold commas too."""
    last = replace(table, header=table.header[-1:]).labels()
    if not last or is_unit(last[0].strip("()[] ")):
        return replace(table, header=table.header[-2:]).labels()
    return last


def _probabilities(values: Floats, label: str, titles: str, name: str) -> tuple[Floats, float | None]:
    """A column as probabilities, and their span in years if it is stated. Its own heading speaks first."""
    label, titles = label.casefold(), titles.casefold()
    if "%" in label or re.search(r"\(%\)|percent", f"{label} {titles}"):
        values = values / 100
    if _RETURN_PERIOD.search(label) and not _span(label):
        if not np.all(values > 0):
            raise InputError(f"{name}: a return period must be above zero")
        return -np.expm1(-1 / values), 1.0
    for text in (label, f"{label} {titles}"):
        if years := _span(text):
            # "Annual probability; the design level is 10% in 50 years" could be either, so the user must say.
            return values, None if years != 1 and _ANNUAL.search(text) else years
        if _ANNUAL.search(text):
            if _RATE.search(f"{label} {titles}") and not re.search("probab|確率", label):
                values = -np.expm1(-np.maximum(values, -1.0))
            return values, 1.0
    return values, None


def _span(text: str) -> float | None:
    """The years in "in 30 years" or "30年超過確率", if the text names exactly one span."""
    spans = {float("".join(groups)) for groups in _SPAN.findall(text)}
    return spans.pop() if len(spans) == 1 else None


def _choice(names: list[str], wanted: str | int | None, file: str, thing: str) -> int:
    """The position of the curve that the user means. It is never guessed."""
    listed = "; ".join(f"{number}: {name}" for number, name in enumerate(names[:12], 1) if name)
    if wanted is None:
        if len(names) > 1:
            shown_names = f" ({listed})" if listed else ""
            raise InputError(
                f"{file} holds {len(names)} {thing}s{shown_names}; choose one with column = 1, or its name"
            )
        return 0
    if isinstance(wanted, int):
        if not 1 <= wanted <= len(names):
            raise InputError(f"{file} has no {thing} number {wanted}; they run from 1 to {len(names)}")
        return wanted - 1
    folded = plain_text(wanted).casefold()
    bare = [re.sub(r"\s*[(\[].*", "", name).casefold() for name in names]
    matches = [at for at, name in enumerate(names) if folded in (name.casefold(), bare[at])]
    if len(matches) > 1:
        raise InputError(f"{file} has several {thing}s called '{wanted}'; choose one by its number")
    if not matches:
        raise InputError(
            f"{file} has no {thing} called '{wanted}'. {suggestion(wanted, filter(None, names))}"
        )
    return matches[0]
