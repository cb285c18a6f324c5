"""What names and titles say of a component's direction, and of where its sensor is."""

import re
from collections.abc import Iterable, Sequence

from study.base.units import plain_text
from study.motions.readers.contents import BOREHOLE

KIKNET = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}
KIKNET_BOREHOLE = "this component is from the bottom of the borehole; the surface's are NS2 and EW2 (4 and 5)"

_SEED = "[bhesc][nlgh]"  # a band and an instrument, as in HNZ
_UP = rf"u[-/]?d[12]?|up[- ]?down|dwn|vert(?:i[ck]al[ei]?)?|{_SEED}z"
_UP_IN_ASIA_OR_RUSSIA = "上下|鉛直|垂直|竖向|竖直|수직|상하|연직|вертикал"
_UP_OR_A_WORD = "up|down|dn|ver|vrt|[uvz]"
_LEVEL = rf"n[-/]?s[12]?|e[-/]?w[12]?|north(?:-south)?|east(?:-west)?|{_SEED}[ne12]|[ns]\d\d[ew]|h[12]"
_LEVEL_OR_A_WORD = "horizontal|long(?:itudinal)?|trans?(?:verse)?|radial|[nexylt]"
_LEVEL_IN_ASIA = "南北|東西|东西|水平|남북|동서"
_VERTICAL = re.compile(rf"(?:a|acc[a-z]*\.?)?(?:{_UP}|{_UP_OR_A_WORD})|.*(?:{_UP_IN_ASIA_OR_RUSSIA}).*")
_PLAINLY_UP = re.compile(rf"(?<![a-z\d])(?:{_UP})(?![a-z\d])|{_UP_IN_ASIA_OR_RUSSIA}")
_PLAINLY_LEVEL = re.compile(rf"(?<![a-z\d])(?:{_LEVEL}|horizontal)(?![a-z\d])|{_LEVEL_IN_ASIA}")
_DIRECTION = re.compile(
    rf"(?<![a-z\d])(?:{_UP}|{_LEVEL}|{_UP_OR_A_WORD}|{_LEVEL_OR_A_WORD})(?![a-z\d])"
    rf"|{_UP_IN_ASIA_OR_RUSSIA}|{_LEVEL_IN_ASIA}"
)
_LISTS_COMPONENTS = re.compile(
    r"sequence|order|orienta|direction|成分|方向|列|分量"
    r"|(?<![a-z])(?:col(?:umn)?|comp(?:onent)?|ch(?:an(?:nel)?)?|dir|ax[ie]|field)s?(?![a-z])"
)
_NUMBERED = re.compile(r"(?<![a-z])(?:col(?:umn)?|comp(?:onent)?|ch(?:an(?:nel)?)?)[ ._#]*(\d+)")
_VERTICAL_ENDING = re.compile(
    r"(?:(?i:(?<!scaled)[-_.\d](?:up|down)|dwn|[-_. ](?:[uvz]|ver|vrt))|(?<![A-Z])UD[12]?)(?:\.\w+)?$"
)
_BRACKETS = re.compile(r"[(\[].*?[)\]]")
_BELOW = re.compile(r"(?:bore|down)[ -]?hole|地中|井下|(?<![a-z])gl ?- ?[1-9]")
# KiK-net's channels at the surface are the ones meant by NS, EW and UD.
_ALIASES = (("NS", "N", "0", "360", "NS2"), ("EW", "E", "90", "EW2"), ("UD", "U", "UP", "Z", "UD2"))


def folded(component: str) -> str:
    """So that "n-s" is "NS", and "090" is "90"."""
    return re.sub(r"[\s_-]|^0+(?=\d)", "", plain_text(component).casefold())


def is_vertical(names: Iterable[str]) -> bool:
    return any(_VERTICAL.fullmatch(folded(name)) for name in names)


def with_aliases(*names: str) -> tuple[str, ...]:
    """A component called N, 360 or HNN answers to NS too."""
    own = [name.upper() for name in names if name]
    keys = {re.sub(rf"^{_SEED}(?=[nez]$)", "", folded(name)).upper() for name in own}
    return tuple(dict.fromkeys(own + [group[0] for group in _ALIASES if keys & set(group)]))


def in_label(label: str) -> list[str]:
    """The directions in a column's heading, whose brackets may hold one as well as a unit."""
    plain = _PLAINLY_UP.findall(label.lower()) + _PLAINLY_LEVEL.findall(label.lower())
    plain += re.findall(r"[(\[]([xyz]|up|down)[)\]]", label.lower())
    return [word.upper() for word in plain] or in_text(label.lower())


def in_text(text: str) -> list[str]:
    return [word.upper() for word in _DIRECTION.findall(_BRACKETS.sub(" ", text))]


def in_header(titles: Sequence[str], count: int) -> list[str]:
    """The directions of `count` columns, where lower-case titles list them in one way only; or none."""
    lists: set[tuple[str, ...]] = set()
    numbered: dict[int, str] = {}
    for title in titles:
        parts = _NUMBERED.split(title)  # "CH1 = UD, CH2 = NS", on one line or several
        for number, text in zip(parts[1::2], parts[2::2], strict=True):
            if (found := in_label(text)) and "time" not in text:
                numbered[int(number)] = found[0]
        key = _LISTS_COMPONENTS.search(title)
        rest = re.sub(r"time|sec|gal|[\W_]", "", _DIRECTION.sub("", _BRACKETS.sub("", title)))
        if len(parts) == 1 and (key or not rest):
            found = in_text(title[key.end() :] if key else title)
            lists.add(tuple(found[1:] if found[:1] == ["T"] and len(found) > count else found))  # t is time
    lists.add(tuple(numbered[number] for number in sorted(numbered)))
    fitting = sorted(each for each in lists if len(set(each)) == len(each) == count)
    meanings = {tuple(with_aliases(word)[-1] for word in each) for each in fitting}
    return list(fitting[0]) if len(meanings) == 1 else []


def says_vertical(text: str) -> bool:
    return bool(_PLAINLY_UP.search(text) and not _PLAINLY_LEVEL.search(text))


def says_borehole(text: str) -> str:
    return BOREHOLE if _BELOW.search(text) and not re.search("surface|地表", text) else ""


def is_named_vertical(file_name: str) -> bool:
    return says_vertical(file_name.lower()) or bool(_VERTICAL_ENDING.search(file_name))


def doubts_from_file_name(name: str) -> list[str]:
    """For a file that does not say what its one component is."""
    doubts = []
    if is_named_vertical(name):
        doubts.append(
            "by its name this component is vertical, but the analyses shake a structure horizontally"
        )
    if re.search(r"\.(?:ns|ew|ud)1(?:\.|$)", name.lower()) or says_borehole(name.lower()):
        doubts.append(f"by its name {BOREHOLE}")
    return doubts
