"""What titles and column names say of units, steps and quantities, in English and Japanese."""

import re
from collections.abc import Iterable

from study.base.errors import InputError
from study.base.units import ACCELERATION, unit_factor

NUMBER = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[ed][-+]?\d{1,3})?"
_SECOND = r"s(?:ec(?:ond)?)?"
_LENGTH = r"(?:mm|cm|m|in|ft)"
_SQUARED = rf" ?/ ?{_SECOND}(?: ?(?:\^|\*\*) ?2| ?2| ?/ ?{_SECOND})|[ .*·・]?s\^?-2|ps2|_s2|/ss"
_PER_SECOND_SQUARED = rf"(?P<length>{_LENGTH})(?:{_SQUARED})"
_ACCELERATION_UNIT = re.compile(
    rf"(?<![a-z%])(?:{_PER_SECOND_SQUARED}|(?P<gal>gals?|ガル)|(?P<g>mg|% ?g|g))(?![a-z0-9])"
)
# Alone, g is also a ground class, an initial and much else.
_BEFORE_G = re.compile(
    r"(?:[(\[\d]|(?<![a-z])(?:units?(?: of| are)?|in|acc[a-z.]*|単位|加速度)[\s:=,;_/]*)[ \"']*$"
)
_SHORT_NAME = re.compile(r"(?:\S{1,3} |\S+[_/])?")  # "NS g", "ax_g"
_STATED_PEAK = re.compile(rf"(?:max|peak|pga|最大)[^\d\n]{{0,30}}?({NUMBER})[ (\[]*$")
_MULTIPLIER_BEFORE = re.compile(
    rf"(?:(?<![a-z\d.]){NUMBER} ?[x×*]? ?|(?:[x×*] ?10|10\^|10-)[-^\d]*[ )(\[]*)$"
)
_MULTIPLIER_AFTER = re.compile(r"[)\] ]*[(\[]?[x×*/] ?\d")
_VELOCITY = re.compile(r"(?<![a-z])(?:vel(?:ocity|ocities)?|speed)(?![a-z])|(?<!加)速度")
# A unit beside a number belongs to some other figure, such as a depth or Vs30.
_VELOCITY_UNIT = re.compile(rf"(?<![a-z\d])(?<!\d )(?:kine|カイン|{_LENGTH} ?/ ?{_SECOND})(?![a-z])")
_DISPLACEMENT = re.compile(r"(?<![a-z])dis(?:pl?|placements?)?(?![a-z])|変位")
_LENGTH_UNIT = re.compile(rf"(?<!\d)[(\[ _]{_LENGTH}(?:[)\]](?![\s:=]*\d)|$)")
_ACCELERATION = re.compile(r"(?<![a-z])acc(?:el(?:eration)?s?)?(?![a-z])|加速度")
_TIME = re.compile(
    r"(?<![a-z])(?:(?:relative)?time|seconds?)(?![a-z])|^[\W_]*(?:t|sec|s|ms)(?![a-z\d])|時間|時刻|秒"
)
_COUNTER = re.compile(r"[\W_]*(?:no|n|i|index|step|sample|番号|ステップ)[\W_]*")
_PERIOD = re.compile(r"(?<![a-z])(?:period|freq(?:uency)?)(?![a-z])|周期|振動数|周波数")
_SEPARATORS = r"[\s=:,;\"']*"
_STEP = re.compile(
    r"(?:(?<![a-z])(?:dt|δt|∆t|delta[ _]?t|time[ _]?(?:step|interval|increment)"
    r"|sampling[ _](?:interval|period))(?![a-z])|時間刻み幅?|刻み時間|時間間隔|サンプリング間隔)"
    rf" ?(?:[(\[](?P<before>ms|msec|{_SECOND}|秒)[)\]])?{_SEPARATORS}(?P<step>{NUMBER})[ (\[]*(?P<after>ms)?"
)
_RATE = re.compile(
    r"(?:sampl(?:ing|e)[ _]?(?:rate|freq(?:uency)?)|sampled at|サンプリング(?:周波数)?)"
    rf" ?(?P<before>[(\[]hz[)\]])?{_SEPARATORS}#?(?P<rate>{NUMBER}) ?(?(before)|hz)"
)
_COUNT = re.compile(
    rf"(?:(?<![a-z])(?:npts|ndata|number of (?:data )?(?:points|samples))|データ数|データ個数)"
    rf"{_SEPARATORS}(\d{{1,9}})"
)


def to_float(text: str) -> float:
    """A match of NUMBER."""
    return float(text.lower().replace(",", ".").replace("d", "e"))


def acceleration_units(texts: Iterable[str], peak: float | None = None) -> tuple[str, ...]:
    """The different units of acceleration that lower-case `texts` give for values whose largest is `peak`.

    Without `peak`, the texts are columns' labels and not titles. The unit of a stated peak counts only if the
    values have that peak. A unit with a multiplier never does.
    """
    found: dict[float, str] = {}
    for text in texts:
        for match in _ACCELERATION_UNIT.finditer(text):
            before = text[max(0, match.start() - 60) : match.start()]
            ends_label = peak is None and match.end() == len(text) and _SHORT_NAME.fullmatch(before)
            if match["g"] and not (ends_label or _BEFORE_G.search(before)):
                continue
            if stated := _STATED_PEAK.search(before):
                if peak is None or abs(to_float(stated[1]) - peak) > 0.02 * peak:
                    continue
            elif _MULTIPLIER_BEFORE.search(before) or _MULTIPLIER_AFTER.match(text, match.end()):
                continue
            unit = f"{match['length']}/s2" if match["length"] else "gal" if match["gal"] else match["g"]
            unit = "% g" if unit.startswith("%") else unit
            found.setdefault(unit_factor(unit, ACCELERATION), unit)
    return tuple(found.values())


def other_quantity(text: str) -> str | None:
    """What lower-case `text` describes, if that is velocity or displacement and not acceleration."""
    if acceleration_units([text]):
        return None
    if _VELOCITY_UNIT.search(_ACCELERATION_UNIT.sub("", text)):
        return "velocity"
    if _ACCELERATION.search(text):
        return None
    if _VELOCITY.search(text):
        return "velocity"
    return "displacement" if _DISPLACEMENT.search(text) or _LENGTH_UNIT.search(text) else None


def names_acceleration(text: str) -> bool:
    return bool(_ACCELERATION.search(text) or acceleration_units([text]))


def names_time(label: str) -> bool:
    return bool(_TIME.search(label)) and not names_acceleration(label) and not other_quantity(label)


def names_counter(label: str) -> bool:
    return bool(_COUNTER.fullmatch(label))


def names_period(label: str) -> bool:
    return bool(_PERIOD.search(label))


def names_milliseconds(label: str) -> bool:
    return bool(re.search(r"(?<![a-z])(ms|msec|millisec[a-z]*)(?![a-z])|ミリ秒", label))


def stated_step(text: str, name: str) -> float | None:
    """The time step (s) that lower-case `text` states, as a step or as a sampling rate."""
    steps = [
        to_float(found["step"]) / (1000 if (found["before"] or found["after"] or "").startswith("ms") else 1)
        for found in _STEP.finditer(text)
    ]
    steps += [1 / rate for found in _RATE.finditer(text) if (rate := to_float(found["rate"]))]
    if steps and max(steps) > 1.01 * min(steps):
        raise InputError(f"{name}: the header gives two time steps, {min(steps):g} and {max(steps):g} s")
    return steps[-1] if steps else None


def stated_count(text: str) -> int | None:
    found = _COUNT.search(text)
    return int(found[1]) if found else None
