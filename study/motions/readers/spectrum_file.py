"""A user's target spectrum: which of a file's spectra is meant, and what its numbers are."""

import logging
import re
from dataclasses import replace

import numpy as np

from study.base.errors import InputError, suggestion
from study.base.lines import read_lines, refuse_long_numbers
from study.base.units import ACCELERATION, plain_text, unit_factor
from study.motions.design_spectra import DesignSpectrum, tabulated_spectrum
from study.motions.multipliers import (
    refuse_multiplier_in_titles,
    warn_of_factor_in_titles,
    without_multiplier,
)
from study.motions.readers import words
from study.motions.readers.directions import says_vertical
from study.motions.readers.listed_spectrum import ListedSpectrum
from study.motions.readers.spectrum_json import json_spectra
from study.motions.readers.spectrum_table import table_spectra

_log = logging.getLogger(__name__)
_DAMPING_WORD = r"(?:damping(?: ratio)?|(?<![a-z])(?:h|xi|zeta|[ξζ])|減衰(?:定数|比|率)?)"
_DAMPING = re.compile(
    rf"(?P<before>\d+(?:[.,]\d+)?) ?(?:%|percent)[ -]*(?:of critical |viscous )?(?:damp|減衰)"
    rf"|{_DAMPING_WORD} ?(?P<percent>\(%\))?[ =:,;\t]*(?P<after>\d*[.,]?\d+)"
    r" ?(?P<sign>%|(?![\d.,]*\d| ?k?m| ?ft))"
)
_PSEUDO = re.compile(r"pseudo|(?<![a-z])psa(?![a-z])|擬似|疑似")
# Such as "1e-4 AFE", which names a spectrum and does not multiply it.
_ANNUAL_RATE = re.compile(
    r"(?i)(?:1e|10\^?)-\d+ ?(?:/ ?y|per y|m?afe|apoe|annual)"
    r"|(?:afe|poe|rate|exceedance)[ =:of]{0,4}(?:1e|10\^?)-\d+"
)
_RATIO = re.compile(r"/ ?(?:pga|a_?g|a0|amax)(?![a-z])|normali[sz]ed|応答倍率")


def parse_spectrum(
    data: bytes, name: str, unit: str | None = None, column: str | int | None = None
) -> DesignSpectrum:
    """`unit` is that of the accelerations, if the file names none. `column` chooses among several."""
    lines = read_lines(data, name)
    refuse_long_numbers("\n".join(lines), name)
    text = "\n".join(lines).strip()
    if re.match(r"<[?!\w]", text):
        raise InputError(f"{name} is XML or a web page; get the spectrum as CSV or JSON")
    is_json = re.search(r'(?m)^(?:\{\s*["}]|\[\s*[\[{])', text[:1000])
    spectra = json_spectra(text, name) if is_json else table_spectra(lines, name)
    chosen = _choice(spectra, column, name)
    try:
        factor, heading = _without_multiplier(chosen.heading)
        refuse_multiplier_in_titles(_ANNUAL_RATE.sub("", "\n".join(chosen.titles)))
        _require_usual_damping(chosen)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if factor != 1:
        _log.info("%s: the values are multiplied by %g, as '%s' says.", name, factor, chosen.heading)
    warn_of_factor_in_titles("\n".join(chosen.titles), name)
    if says_vertical(chosen.name.lower()) or chosen.name.startswith("vertical"):
        _log.warning(
            "%s: '%s' is vertical, but the analyses shake a structure horizontally", name, chosen.name
        )
    if _RATIO.search(heading.lower()):
        _log.warning("%s: '%s' seems to be a ratio, but is used as an acceleration", name, chosen.heading)
    if np.isnan(chosen.values).any():
        _log.warning(
            "%s: the spectrum has no values after %g s",
            name,
            chosen.periods[~np.isnan(chosen.values)].max(initial=0),
        )
    kept = ~np.isnan(chosen.values)
    if np.isnan(chosen.periods[kept]).any():
        raise InputError(f"{name} ends with an acceleration that has no period")
    with np.errstate(over="ignore"):
        values = chosen.values[kept] * factor * _unit_factor(chosen, heading.lower(), unit, name)
    spectrum = tabulated_spectrum(name, chosen.periods[kept], values)
    source = spectrum.source + (f", under '{chosen.name}'" if len(spectra) > 1 else "")
    return replace(
        spectrum, source=source, is_pseudo=chosen.is_pseudo or bool(_PSEUDO.search(heading.lower()))
    )


def _without_multiplier(heading: str) -> tuple[float, str]:
    plain = _ANNUAL_RATE.sub("", heading)
    factor, rest = without_multiplier(plain)
    if factor != 1 and not re.search(r"(?i)[x×*‰]|\d ?(?:g|gal|[cm]?m/s)", plain):
        raise InputError(
            f"does the number in '{heading[:60]}' multiply the values? Write it as (x10^-3 g), or remove it"
        )
    return factor, rest


def _choice(spectra: list[ListedSpectrum], column: str | int | None, name: str) -> ListedSpectrum:
    """It is never guessed."""
    if column is None and len(spectra) == 1:
        return spectra[0]
    entries = [f"{number}: {spectrum.name}".strip(": ") for number, spectrum in enumerate(spectra[:12], 1)]
    listed = "; ".join(entries) + "; ..." * (len(spectra) > 12)
    if column is None:
        raise InputError(
            f"{name} holds {len(spectra)} spectra ({listed}); choose one by its number or name: give "
            "--target-column 1 on the command line, or column = 1 beside `file` in a study file"
        )
    wanted = plain_text(str(column)).casefold()
    if isinstance(column, str):
        exact = [spectrum for spectrum in spectra if spectrum.name.casefold() == wanted]
        named = exact or [spectrum for spectrum in spectra if wanted in spectrum.spellings]
        if len(named) == 1:
            return named[0]
        if named:
            raise InputError(
                f"{name} has {len(named)} spectra called '{column}'; choose by number ({listed})"
            )
    if not re.fullmatch(r"-?[0-9]{1,9}", wanted):
        known = [spectrum.name for spectrum in spectra[:100] if spectrum.name]
        raise InputError(f"{name} has no spectrum called '{column}'. {suggestion(wanted, known)}")
    if not 1 <= int(wanted) <= len(spectra):
        raise InputError(f"{name} has no spectrum number {column}; it holds ({listed})")
    return spectra[int(wanted) - 1]


def _require_usual_damping(spectrum: ListedSpectrum) -> None:
    """Its own heading speaks first. A title may list the dampings of several spectra."""
    for text in (f"{spectrum.heading} {spectrum.name}", "\n".join(spectrum.titles)):
        percents = []
        for found in _DAMPING.finditer(text.lower()):
            value = words.to_float(found["before"] or found["after"])
            is_percent = found["before"] or found["percent"] or found["sign"]
            if is_percent or value < 1:
                percents.append(value if is_percent else 100 * value)
            elif found[0].startswith(("damp", "減衰")):  # a lone h may be a height
                percents.append(value)
        if percents and not np.isclose(percents, 5).any():
            raise InputError(f"it is a spectrum at {percents[0]:g}% damping; a target is given at 5%")
        if percents:
            return


def _unit_factor(spectrum: ListedSpectrum, heading: str, unit: str | None, name: str) -> float:
    titles = [line[:500].lower() for line in spectrum.titles]
    stated = (
        words.acceleration_units([heading])
        or words.acceleration_units(titles, float(np.nan_to_num(spectrum.values).max(initial=0)))
        or ((spectrum.unit,) if spectrum.unit else ())
    )
    if unit is None and len(stated) != 1:
        raise InputError(
            f"{name} names no single unit; head its column 'Sa (gal)', or give --target-unit gal"
        )
    factor = unit_factor(stated[0] if unit is None else unit, ACCELERATION)
    if stated and factor not in [unit_factor(other, ACCELERATION) for other in stated]:
        raise InputError(f"{name} says that its unit is {' or '.join(stated)}, not {unit}")
    return factor
