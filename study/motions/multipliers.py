"""Headings that say that the numbers under them are multiples or logarithms, such as "rate (x10^-3)"."""

import logging
import re

from study.base.errors import InputError

_log = logging.getLogger(__name__)
_TEN = (
    r"10 ?(?:\^|\*\*) ?(?:[({][-+]?\d{1,2}[)}]|[-+]?\d{1,2})|10-\d{1,2}"
    r"|(?:1(?:\.0*)?|10)e[-+]?\d{1,2}"
)
_NUMBER = rf"(?:{_TEN}|\d+(?:\.\d+)?)(?![\d.])"
_UNIT = r"(?:g|gal|[cm]?m ?/ ?s)(?![a-z])"
_PER_MILLE = r"‰|per ?mil(?:le)?(?![a-z])|per thousand(?! y)|thousandths"
_MULTIPLIER = re.compile(
    rf"(?:(?<![a-z\d.])(?<!\d )x|(?<![\d.*])(?<!\d )[×*]|units of) ?(?P<times>{_NUMBER})"
    rf"|(?<![a-z\d.=])(?<!= )(?P<power>{_TEN})(?![\d.])(?! ?(?:s|hz|km)\b)"
    rf"|[(\[] ?(?P<of_unit>0\.0*1|10+) ?(?={_UNIT})"
    rf"|(?P<per_mille>{_PER_MILLE})"
)
# Unsure which way they go, or of what they are a share.
_UNCLEAR = re.compile(
    r"(?<![a-z])(?:ln|log(?:10|e)?|lg|ppm|kyr|thousands|millions)(?![a-z-])|対数"
    r"|(?<![a-z\d])(?:g|gal) ?/ ?\d|(?<![\d.])10+ ?[x×*] ?[a-z]|[a-z]x10+(?!\d)"
    r"|(?:per|/) ?(?:10[0,]+|century|millenni|thousand|million)"
    r"|(?<![a-z\d.])e[-+]\d|(?:rate|frequency)\b.{0,40}(?:per |/ ?)(?:[2-9]|\d\d)\d* ?y"
    r"|return period \(10+ ?y"
)
_IN_TITLE = re.compile(
    r"(?:(?<![a-z\d.])(?<!\d )[x×]|units of|(?:multiplied|divided|multiply|divide) by)"
    rf" ?(?:{_TEN}|10+(?![\d.])|0\.0*1)|[(\[](?:{_TEN})|{_PER_MILLE}"
)
_FACTOR = re.compile(
    r"(?:(?:scal(?:e|ing)|conversion|calibration)[ _]?factor|multiplier|scale(?= ?[:=])|倍率|係数)"
    r"[ \t:=,;]{1,20}(\d*[.,]?\d+(?:e[-+]?\d{1,3})?)"
)


def has_multiplier(heading: str) -> bool:
    return bool(_MULTIPLIER.search(heading.lower()) or _UNCLEAR.search(heading.lower()))


def without_multiplier(heading: str) -> tuple[float, str]:
    """What the numbers under a heading are to be multiplied by, and the heading without that.

    "(x10^-3)" and "(0.1 g)" say what one unit of the numbers is. But "x 1000" is written both for numbers
    that have been multiplied and for numbers that must be, so it is refused.
    """
    text = heading.lower()
    found = list(_MULTIPLIER.finditer(text))
    if not found and not _UNCLEAR.search(text):
        return 1.0, heading
    if len(found) == 1 and not _UNCLEAR.search(text):
        match = found[0]
        written = match["times"] or match["power"] or match["of_unit"] or "1e-3"
        # 10E-3 is 0.01 to a program, and 0.001 to many people.
        factor = 0.0 if written.startswith("10e") else _value(written)
        if 0 < factor < 1 and f"{factor:e}".startswith("1.000000"):
            return factor, f"{text[: match.start()]}{'(' * bool(match['of_unit'])} {text[match.end() :]}"
    raise InputError(
        f"the heading '{heading.strip()[:60]}' says that its numbers are multiples or logarithms, and can be "
        "read in more than one way; give the values themselves, under a plain heading"
    )


def multiplier_in_titles(titles: str) -> str | None:
    """The words of a title that give a multiplier. A title does not say which column they are for."""
    found = _IN_TITLE.search(titles.lower())
    return found[0].lstrip("([") if found else None


def factor_in_titles(titles: str) -> str | None:
    """Words such as "scale factor: 1.5", of which nobody can tell whether they have been applied."""
    stated = (found for found in _FACTOR.finditer(titles.lower()) if float(found[1].replace(",", ".")) != 1)
    return next((found[0] for found in stated), None)


def warn_of_factor_in_titles(titles: str, name: str) -> None:
    if words := factor_in_titles(titles):
        _log.warning(
            "%s: its title says '%s', which is not applied; the values are used as they are", name, words
        )


def refuse_multiplier_in_titles(titles: str) -> None:
    if words := multiplier_in_titles(titles):
        raise InputError(
            f"its title says '{words}', but not of which numbers; give the values themselves, "
            "or put a multiplier such as (x10^-3) in their column's heading"
        )


def _value(written: str) -> float:
    power = re.fullmatch(r"10(?: ?(?:\^|\*\*) ?[({]?|(?=-))([-+]?\d+)[)}]?", written)
    return float(f"1e{power[1]}") if power else float(written)
