"""What the words of a hazard-curve file say: the measure, its unit, the span, and rates or probabilities."""

import re
from dataclasses import dataclass
from functools import lru_cache

from study.base.arrays import Floats
from study.base.units import ACCELERATION, VELOCITY, is_unit

_NUMBER = r"(\d+(?:[.p]\d+)?|\.\d+)"
_SECONDS = r" ?(?:s|secs?|seconds?|秒)(?![a-z])"
_SA = re.compile(
    rf"(?<![a-z])p?s_?a[ _(\[-]*(?:at )?(?:t ?= ?)?{_NUMBER}(?![\d.]* ?(?:y|%))"
    rf"|(?<![a-z])(?:t|period|周期) ?[=:]? ?{_NUMBER}{_SECONDS}"
    rf"|{_NUMBER}{_SECONDS} (?:spectral|p?sa(?![a-z]))|^(?:t ?= ?)?{_NUMBER}{_SECONDS}$|^t ?= ?(\d\.\d+)$"
)
_MEASURES = {
    name: re.compile(rf"(?<![a-z])(?:{words})(?![a-z])" + (f"|{japanese}" if japanese else ""))
    for name, words, japanese in (
        ("PGA", "pga|peak (?:ground |horizontal )*acceleration", "最大加速度(?!応答)"),
        ("PGV", "pgv|peak (?:ground |horizontal )*velocity", "最大速度(?!応答)"),
        ("PGD", "pgd|(?:ground|spectral)[ _]displacement", "最大変位|変位応答"),
        (
            "SA",
            r"p?s_?a|spectral(?![ _](?:vel|disp))|5 ?%[ -]damp\w+",
            "加速度応答|応答加速度|(?<!速度|変位)応答スペクトル",
        ),
        ("AvgSA", "avg_?sa|sa_?avg", ""),
        ("SV", "p?sv|spectral[ _]velocity", "(?<!加)速度応答|応答速度"),
        ("MMI", "mmi|mercalli", ""),
        ("JMA intensity", r"i_?jma|jma(?=\W*$|[ _](?:seismic )?intensity)", "計測震度"),
        ("Arias intensity", "arias", ""),
        ("CAV", "cav", ""),
    )
}
# These say less: "acceleration" may head a curve that the title calls SA(1.0).
_HINTS = {"PGA": "acceleration|加速度", "PGV": "velocity|(?<!加)速度"}
_SPAN = re.compile(
    r"(?:(?<![a-z])(?:with)?in[ _]|\(|poe[ _])(\d+(?:\.\d+)?)[ _-]?(?:years?|yrs?)(?![a-z])"
    r"|(\d+)[ -](?:year|yr) (?:exceedance|probability|poe)|(\d+) ?年(?:間|以内|超過|確率)"
    r"|investigation[ _]?time[\s=:'\",;]+(\d+(?:\.\d+)?)"
)
_STATED_UNIT = re.compile(
    r"(?:units?|単位)[\s:=,;'\"]+([^\s,;'\"()]+)"
    r"|(?:pg[av]|levels?|imls?|acceleration|(?<!wave )velocity|motions?)\s*(?:in |[(\[])([^\s,;()\[\]]+)"
)
ANNUAL = re.compile(r"annual|per year|/ ?y(ea)?r|(?<![\d ]) ?年(間)?(平均)?超過|(?<![a-z])apoe")
RATE = re.compile(r"(?<![a-z])(rate|frequency|lambda|m?afe(?![a-z])|maf(?![a-z]))|頻度|λ")
PROBABILITY = re.compile("probab|poe|確率")
RETURN_PERIOD = re.compile(r"return[ _]period|再現期間")
CHANCE = re.compile(f"{PROBABILITY.pattern}|{RATE.pattern}|{RETURN_PERIOD.pattern}")


@dataclass(frozen=True)
class Listed:
    """One of a file's curves, with what the file says of it."""

    names: tuple[str, ...]  # what tells it from the others
    levels: Floats
    values: Floats  # NaN after its end, where others go on
    heading: str = ""  # of the values
    titles: str = ""
    measures: tuple[str, ...] = ()  # more than one where a title names several
    hint: tuple[str, ...] = ()
    unit: str | None = None
    provider: str | None = None  # one whose levels are always in g or cm/s
    number: int | None = None  # by which it is chosen, if not its place in the list
    level_heading: str = ""


@lru_cache(maxsize=256)
def measures_in(text: str) -> tuple[str, ...]:
    """Such as "PGA", "PGV", "SA(1.0)" or "MMI"; "SA" where no period is given."""
    text = text.casefold().strip()
    periods = [float("".join(groups).replace("p", ".")) for groups in _SA.findall(text)]
    found = [spectral(period) for period in periods if period <= 20]  # not a year
    found += [
        name for name, words in _MEASURES.items() if words.search(text) and not (name == "SA" and found)
    ]
    return tuple(dict.fromkeys(found))


def spectral(period: float) -> str:
    return f"SA({period})" if period > 0 else "PGV" if period == -1 else "PGA"


def named_measure(text: str) -> tuple[str, ...]:
    """The measure in a place that holds nothing else, so that one unknown here is kept."""
    try:
        return (spectral(float(text)),)
    except ValueError:
        return measures_in(text) or ((text.upper(),) if text else ())


def measures_of(own: str, level_heading: str, titles: str) -> tuple[str, ...]:
    """The nearest words speak first, but a curve called "SA" may be a place."""
    nearest, shared = measures_in(own), measures_in(level_heading)
    if not shared and re.match(
        r"(?i)\W*(sd|ia|si)(?![a-z])|震度|.*応答", level_heading
    ):  # too short to seek elsewhere
        shared = named_measure(level_heading)
    if nearest and not (nearest == ("SA",) and shared):
        return nearest
    stated = re.search(r"(?i)(?<![a-z])imt\s*[=:]\s*['\"]*([^'\",;\s]+)", titles)
    above = named_measure(stated[1]) if stated else measures_in(titles)
    periods = tuple(each for each in above if each.startswith("SA("))
    return (shared == ("SA",) and periods) or shared or above


def measures_in_path(path: str) -> tuple[str, ...]:
    """OpenQuake names the file after the measure, and nshmp-haz a folder above it."""
    *folders, file = re.split(r"[\\/¥]", path)
    named = [each for each in folders if re.fullmatch(r"(?i)pg[avd]|mmi|sa[\d.p()_]+", each)]
    return measures_in(file.rpartition(".")[0] or file) or measures_in("".join(named[-1:]))


def hint_in(heading: str) -> tuple[str, ...]:
    return tuple(name for name, words in _HINTS.items() if re.search(words, heading.casefold()))[:1]


def unit_in(heading: str) -> str | None:
    words = re.findall(r"[^\s()\[\]_,:]+", re.sub(r"% ?g\b", "%*g", heading.casefold()))
    return next((w for w in reversed(words) if is_unit(w, ACCELERATION) or is_unit(w, VELOCITY)), None)


def unit_in_titles(titles: str) -> str | None:
    """Only "unit: g" or "PGA in gal": a title may also give Vs30 in m/s."""
    units = {unit_in("".join(groups).rstrip(".")) for groups in _STATED_UNIT.findall(titles.casefold())} - {
        None
    }
    return units.pop() if len(units) == 1 else None


def span_in(text: str) -> float | None:
    """The years in "in 30 years" or "30年超過確率", if the text names exactly one span."""
    spans = {float("".join(groups)) for groups in _SPAN.findall(text)}
    return spans.pop() if len(spans) == 1 else None
