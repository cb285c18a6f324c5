"""Hazard curves as users have them, recognised by content: which is meant, and what its numbers are."""

import logging
import re
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from study.base.arrays import Floats
from study.base.errors import InputError, suggestion
from study.base.lines import read_lines, refuse_long_numbers
from study.base.units import ACCELERATION, VELOCITY, is_unit, plain_text, unit_factor
from study.motions.hazard import curve_words as words
from study.motions.hazard.attenuation import Measure
from study.motions.hazard.curve import HazardCurve, shown
from study.motions.hazard.curve_json import json_curves
from study.motions.hazard.curve_tables import table_curves
from study.motions.hazard.curve_words import Listed
from study.motions.multipliers import (
    refuse_multiplier_in_titles,
    warn_of_factor_in_titles,
    without_multiplier,
)

# No curve goes on this far (m/s², m/s), unless its unit was mistaken.
_ABSURD = {"pga": 200.0, "pgv": 30.0}
# Nor does any end this low, by its usual unit (m/s², m/s).
_LOWEST_END = {"g": 0.2, "cm/s": 0.05}
_SMALL_RISE = 0.15  # of the probability, as where two fits are joined
_ROUNDING = 1e-12  # a probability that may follow a zero
# Not the sign in "84% fractile" or "5% damped".
_PERCENT_IN_HEADING = re.compile(r"(?<!\d)(?<!\d )(?:%|percent(?!ile))|(?:poe|in)[ _]?\d+ ?%$")
_PERCENT_IN_TITLE = re.compile(r"(?<!damping )(?<!ratio )\(%\)|(?<!\d)(?<!\d[ -])percent(?!ile)")
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class CurveOptions:
    """They supply what the file leaves out, and may not contradict it."""

    unit: str | None = None  # of the levels
    years: float | None = None
    column: str | int | None = None  # one of several curves: its name, or its number from 1
    measure: str | None = None  # such as "pga" or "SA(1.0)"; it too chooses among curves
    spectral: bool = False  # whether a curve of Sa can be used


@dataclass(frozen=True)
class FileCurve:
    """A curve of PGA, PGV or spectral acceleration, as it was read."""

    measure: str  # "PGA", "PGV", or such as "SA(1.0)"
    levels: tuple[float, ...]  # m/s² or m/s
    probabilities: tuple[float, ...]
    years: float
    unit: str  # of the file's levels
    reading: str  # how the file was understood, for the user to check


def peak_curve(found: FileCurve, name: str) -> HazardCurve:
    """Waves are scaled to a PGA or a PGV, so no other measure will do."""
    try:
        if found.measure not in ("PGA", "PGV"):
            raise _unusable(found.measure)
        measure = cast(Measure, found.measure.lower())
        if (top := max(found.levels, default=0)) > _ABSURD[measure]:
            raise InputError(
                f"its levels reach {shown(top, measure)}, which no ground does; is {found.unit} right?"
            )
        return HazardCurve(measure, found.levels, found.probabilities, found.years)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def read_curve(data: bytes, name: str, options: CurveOptions) -> FileCurve:
    lines = read_lines(data, name)
    refuse_long_numbers("\n".join(lines), name)
    text = "\n".join(lines).strip()
    if re.match(r"<[?\w]", text):
        raise InputError(f"{name} is XML or a web page; get the curve as CSV, or from J-SHIS as JSON")
    is_json = text.startswith(("{", "[")) or re.search(r'(?m)^\{\s*"', text[:1000])
    curves = json_curves(text, name) if is_json else table_curves(lines, name)
    wanted = words.named_measure(options.measure or "")
    by_path = words.measures_in_path(name)
    if by_path == ("SA",) and wanted:  # two letters in a name may mean anything
        by_path = ()
    curves = [replace(each, measures=each.measures or by_path) for each in curves]
    curve, called = _choice(curves, options.column, wanted, name)
    try:
        with np.errstate(all="ignore"):  # absurd numbers are refused once the curve is whole
            found = _understood(curve, called, options, wanted)
    except InputError as error:
        from_name = " (its path names the measure)" if by_path and curve.measures is by_path else ""
        raise InputError(f"{name}{from_name}: {error}") from None
    if np.isnan(curve.values).any():
        last = curve.levels[~np.isnan(curve.values)].max(initial=0)
        _log.warning("%s: the curve has no values after the level %g, and is taken to end there", name, last)
    warn_of_factor_in_titles(curve.titles, name)
    if 0 < max(found.levels, default=0) < _LOWEST_END[_usual_unit(found.measure) or "g"]:
        _log.warning(
            "%s: the curve ends at a very weak motion; is %s the unit of its levels?", name, found.unit
        )
    return _without_small_rises(found, name)


def _without_small_rises(found: FileCurve, name: str) -> FileCurve:
    """A curve joined from two fits may step up, or repeat a level. A larger rise is refused later."""
    levels, chances = np.array(found.levels), np.array(found.probabilities)
    if len(levels) != len(chances) or len(levels) < 2 or np.any(np.diff(levels) < 0):
        return found
    least = np.minimum.accumulate(chances)
    repeated = np.append(np.diff(levels) == 0, False)
    highest = np.where(repeated, np.roll(least, -1), least) * (1 + _SMALL_RISE) + _ROUNDING
    joints = np.flatnonzero((chances > least) | repeated)
    if not joints.size or np.any(chances > highest) or chances.max() > 1:
        return found
    _log.warning(
        "%s: the curve rises a little, or repeats a level, at %.6g %s. A probability of exceedance can only "
        "fall, so the least value up to each level is used.",
        name,
        levels[joints[0]] / _scale(found.unit)[1],
        found.unit,
    )
    kept = tuple(levels[~repeated].tolist()), tuple(least[~repeated].tolist())
    return replace(
        found, levels=kept[0], probabilities=kept[1], reading=f"{found.reading}; small rises are levelled"
    )


def _unusable(measure: str, *, spectral: bool = False) -> InputError:
    usable = "records can be scaled only by PGA, PGV or Sa" if spectral else "only PGA and PGV can be used"
    return InputError(f"it is a curve of {measure}; {usable}")


def _understood(curve: Listed, called: str, options: CurveOptions, wanted: tuple[str, ...]) -> FileCurve:
    named = curve.measures or curve.hint
    if named == ("SA",) and wanted and wanted[0].startswith("SA("):  # the user supplies its period
        named = wanted
    if wanted and named and wanted[0] not in named:
        raise InputError(f"it is a curve of {' or '.join(named)}, not of {wanted[0]}")
    named, unit = wanted or named, curve.unit or options.unit
    if len(named) > 1 and unit:
        named = tuple(each for each in named if _usual_unit(each) == _usual_unit(_scale(unit)[0])) or named
    if len(named) > 1:
        raise InputError(f'it names {" and ".join(named)}; give the site its measure, as measure = "pga"')
    if named and not _usual_unit(named[0]):
        raise _unusable(named[0], spectral=options.spectral)
    if curve.provider and curve.measures:
        unit = curve.unit or _usual_unit(named[0])
    if unit is None:
        if named and named[0].startswith("SA") and not (wanted or options.spectral):
            raise _unusable(named[0])
        raise InputError(
            'the levels have no unit; add it to their heading, or give unit = "cm/s", "gal" or "g"'
        )
    by_unit, factor = _scale(unit)
    if options.unit is not None and _scale(options.unit) != (by_unit, factor):
        raise InputError(f"its levels are in {unit}, not in {options.unit}")
    measure = named[0] if named else by_unit
    if _usual_unit(measure) != _usual_unit(by_unit):
        raise InputError(f"its levels are said to be {measure}, but {unit} is no unit of that")

    refuse_multiplier_in_titles(curve.titles)
    of_levels = without_multiplier(curve.level_heading)[0]
    of_values, heading = without_multiplier(curve.heading)
    if np.isnan(curve.values).any():
        written = ~np.isnan(curve.values)
        curve = replace(curve, levels=curve.levels[written], values=curve.values[written])
    if np.isnan(curve.levels).any():
        raise InputError("it ends with a value that has no level")
    probabilities, years, held = _probabilities(
        replace(curve, values=curve.values * of_values, heading=heading)
    )
    if years is None and options.years is None:
        raise InputError(
            "the time span of its probabilities is missing; give it beside `file`, as years = 50"
        )
    if years is not None and options.years not in (None, years):
        stated = f"it holds {held}" if held else f"its probabilities are for {years:g} years"
        raise InputError(
            f"{stated}, not {'probabilities ' * bool(held)}for {options.years:g}{' years' * bool(held)}; "
            "leave `years` out of the curve, or correct the file's title"
        )
    years = cast(float, options.years) if years is None else years
    levels = curve.levels * of_levels * factor
    if len(levels) == len(probabilities) and np.all(np.diff(levels) < 0):
        levels, probabilities = levels[::-1], probabilities[::-1]
    guessed = "" if named else " (the file names no measure, so this goes by the unit)"
    held = held or ("annual probabilities" if years == 1 else f"probabilities in {years:g} years")
    reading = f"{measure} in {unit}{guessed}, with {held}" + f", from the curve '{called}'" * bool(called)
    reading += f"; its levels are multiplied by {of_levels:g}" * (of_levels != 1)
    reading += f"; its values are multiplied by {of_values:g}" * (of_values != 1)
    rounded = tuple(float(f"{level:.12g}") for level in levels)
    return FileCurve(measure, rounded, tuple(probabilities.tolist()), years, unit, reading)


def _usual_unit(measure: str) -> str | None:
    return "g" if measure == "PGA" or re.fullmatch(r"SA(\(.*\))?", measure) else {"PGV": "cm/s"}.get(measure)


def _scale(unit: str) -> tuple[str, float]:
    for measure, dimension in (("PGA", ACCELERATION), ("PGV", VELOCITY)):
        if is_unit(unit, dimension):
            return measure, unit_factor(unit, dimension)
    raise InputError(f"'{unit}' is a unit of neither PGA (gal, g, m/s2) nor PGV (cm/s, kine, m/s)")


def _probabilities(curve: Listed) -> tuple[Floats, float | None, str]:
    """With their span if it is stated, and what they were made from. The curve's own heading speaks first."""
    values, label, titles = curve.values, curve.heading.casefold(), curve.titles.casefold()
    both = f"{label} {titles}"
    if _PERCENT_IN_HEADING.search(label) or _PERCENT_IN_TITLE.search(titles):
        values = values / 100
    if words.RETURN_PERIOD.search(label) and not words.span_in(label):
        if not np.all(values > 0):
            raise InputError("a return period must be above zero")
        return -np.expm1(-1 / values), 1.0, "return periods"
    as_rates = -np.expm1(-np.maximum(values, -1.0))
    is_rate = words.RATE.search(both) and not words.PROBABILITY.search(label)
    if is_rate and words.RATE.search(label) and not words.span_in(label):
        return as_rates, 1.0, "annual rates"
    for text in (label, both):
        if years := words.span_in(text):
            # "Annual probability; the design level is 10% in 50 years" could be either, so the user must say.
            return values, None if years != 1 and words.ANNUAL.search(text) else years, ""
        if words.ANNUAL.search(text):
            return (as_rates, 1.0, "annual rates") if is_rate else (values, 1.0, "")
    if curve.provider == "nshmp-haz" and not words.PROBABILITY.search(both):
        return as_rates, 1.0, "annual rates, as nshmp-haz writes in this layout"
    return values, None, ""


def _choice(
    curves: list[Listed], column: str | int | None, wanted: tuple[str, ...], file: str
) -> tuple[Listed, str]:
    """The curve that the user means, and its name if there are others. It is never guessed."""
    parts = [(*each.names, " or ".join(each.measures)) for each in curves]
    telling = [n for n in range(len(parts[0])) if len({each[n] for each in parts}) > 1]
    if telling[:2] == [0, 1] and len({each[0] for each in parts}) == len({each[:2] for each in parts}):
        del telling[1]  # a site with a name needs no coordinates
    names = [" ".join(dict.fromkeys(each[n] for n in telling if each[n])) for each in parts]
    numbers = [each.number or n for n, each in enumerate(curves, 1)]

    def listed(places: list[int]) -> str:
        text = "; ".join(f"{numbers[n]}: {names[n]}".strip(": ") for n in places[:12])
        return f"({text}{'; ...' * (len(places) > 12)})"

    everything = places = list(range(len(curves)))
    if isinstance(column, int):
        places = [n for n in places if numbers[n] == column]
        if not places:
            raise InputError(f"{file} has no curve number {column}; it holds {listed(everything)}")
    elif column is not None:
        folded = plain_text(column).casefold()
        known = [[each for each in (names[n], *parts[n]) if each] for n in places]
        spelt = [{s.casefold() for k in each for s in (k, re.sub(r"\s*[(\[].*", "", k))} for each in known]
        places = [n for n in places if folded == names[n].casefold()] or [
            n for n in places if folded in spelt[n]
        ]
        if not places:
            offered = filter(None, names if len(curves) > 1 else known[0])
            raise InputError(f"{file} has no curve called '{column}'. {suggestion(column, offered)}")
    if wanted and len(places) > 1:
        fitting = [n for n in places if wanted[0] in (curves[n].measures or wanted)]
        if not fitting:
            raise InputError(f"{file} has no curve of {wanted[0]}; it holds {listed(places)}")
        places = fitting
    if len(places) > 1:
        things = "sites" if telling and max(telling) < 2 and len(parts[0]) > 3 else "curves"
        raise InputError(
            f"{file} holds {len(places)} {things} {listed(places)}; "
            f"choose one with column = {numbers[places[0]]}, or its name"
        )
    return curves[places[0]], names[places[0]]
