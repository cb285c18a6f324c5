"""What each column of a manifest means, from its heading and its cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from study.base.errors import InputError
from study.base.text import half_width
from study.base.units import ACCELERATION, VELOCITY, is_unit

VERTICAL, _HORIZONTAL = "vertical", "horizontal"
# A direction, as in "File Name Dir. 2" or "SF (H)", with the spellings that mean it.
_DIRECTIONS = {
    "1": "(?:h|hor|horizontal|水平)?1|[xa]|first",
    "2": "(?:h|hor|horizontal|水平)?2|[yb]|second",
    "ns": "ns|n|north(?:south)?|南北",
    "ew": "ew|e|east(?:west)?|東西",
    "longitudinal": "l|long(?:itudinal)?|橋軸",
    "transverse": "t|trans?(?:verse)?|橋軸直角|直角",
    "normal": "fn|faultnormal",
    "parallel": "fp|faultparallel",
    _HORIZONTAL: "h|hor|horizontals?|水平",
    VERTICAL: "3|[vz]|ud|up|ver|vert(?:ical)?|上下動?|鉛直",
    "": "",
}
_FILE = r"file(?:name|path)?|path|ファイル名?|文件名?|datei(?:name)?|fichier|archivo"
_RECORD = r"record|groundmotion|gm|motion|wave|acc(?:el(?:eration|erogram)?)?|at2|name|地震波|地震動|波形"
_AXIS = r"direction|dir|component|comp|方向|成分"
_SCALE = (
    r"(?:amplitude)?scal(?:e|ing)(?:factor)?|(?:amplitude|multiplication)?factor|multiplier|sf"
    r"|(?:振幅|調整|振幅調整)?(?:倍率|係数)|スケール(?:ファクター?)?|(?:缩放|调幅)系数"
)
# Words that may mean a factor on the record, or something else.
_LIKE_SCALE = re.compile(
    r"scal|fa[ck]t[oe]u?r|skal|mult|coef|amplif|magnif|gain|normali[sz]|polarity|^sign$|^sf|sf$|倍|係数|系数|배율"
)
_NOT_APPLIED = re.compile(r"weight|target|trim|cut(?!off)|rotat|offset|重み|目標")
# Facts about a record, which change nothing.
_FACT = re.compile(
    r"^(?:no|n|nr|m[wljs]?|r|id|index|row|tp|t[0-9]*|)$|id$|number|rsn|seq|year|date|mag(?!nif)|dist|depth|rrup|rjb"
    r"|repi|vs30|pg[avd]|^p?sa|peak|arias|duration|d5|points|npts|period|freq|error|mse|^lat|^lon|azimuth"
    r"|station|event|quake|class|epsilon|番号|年|距離|最大|継続|マグニチュード"
)
_NOTE = re.compile(r"note|remark|comment|descr|source|origin|copied|url|link|^vel|^disp|備考|注|出典")
_PEER_SEARCH_FACTOR = "initialsearchscalefactor"  # a step of PEER's search, and not its result
_OPTIONS = {
    "unit": r"(?:acc(?:el(?:eration)?)?)?units?|単位",
    "dt": r"dt|[δ∆]t|deltat|timestep|samplinginterval|時間刻み",
    "component": rf"{_AXIS}|channel|orientation",
    "start": "start",
    "end": "end",
}


@dataclass(frozen=True)
class FileColumn:
    position: int
    direction: str
    scale: int | None = None  # the position of its scale factors


@dataclass(frozen=True)
class Columns:
    horizontals: list[FileColumn]
    verticals: list[int]
    options: dict[str, int]  # by the study file's key
    warnings: list[str]


def label(heading: str) -> str:
    """In lower case, without brackets and punctuation."""
    return re.sub(r"\(.*\)|\[.*\]|[\W_]", "", half_width(heading[:200])).casefold()


def bracketed(heading: str) -> str:
    return " ".join(re.findall(r"[(\[]([^()\[\]]*)[)\]]", half_width(heading[:200]))).strip()


def is_file_name(cell: str) -> bool:
    """Whether it has an extension, and is no number, time or web address."""
    if (
        len(cell) > 300
        or re.search(r"://|\d:\d", cell)
        or re.fullmatch(r"[-+\d.,eEdD%x× ]*", half_width(cell))
    ):
        return False
    return bool(re.search(r"\S\.(?:[A-Za-z]\w{0,4}|\d{3})$", cell))


def is_number(cell: str) -> bool:
    return bool(
        re.fullmatch(
            r"'?[-+x×]?(?:\d+[.,]?|[.,]\d)\d{0,30}(?:[eE][-+]?\d+)? ?[%x×倍]?", half_width(cell[:60])
        )
    )


def names_file(heading: str) -> bool:
    return bool(re.search(_FILE, label(heading))) and _direction(heading, f"{_FILE}|{_RECORD}") is not None


def names_scale(heading: str) -> bool:
    words = f"{_SCALE}|percent|pct"
    return bool(re.search(_SCALE, label(heading))) and _direction(heading, words) is not None


def holds_numbers(heading: str) -> bool:
    """Whether a number is expected under it."""
    text = label(heading)
    is_option = any(re.fullmatch(words, text) for words in _OPTIONS.values())
    return bool(text and _FACT.search(text)) or is_option or names_scale(heading)


def is_note(heading: str) -> bool:
    return bool(_NOTE.search(label(heading)))


def _direction(heading: str, words: str) -> str | None:
    """What is left of a heading without `words`: a direction, nothing, or None for anything else."""
    rest = re.sub(f"{words}|{_AXIS}", "", label(heading))
    text = rest or re.sub(_AXIS, "", label(bracketed(heading)))
    found = next((name for name, spelt in _DIRECTIONS.items() if re.fullmatch(spelt, text)), None)
    return found if rest else found or ""


def find_columns(headings: Sequence[str], rows: Sequence[Sequence[str]], name: str) -> Columns:
    """Each row has a cell for every heading."""
    cells = [[row[n] for row in rows if re.search(r"\w", row[n])] for n in range(len(headings))]
    files = _file_columns(headings, cells, name)
    horizontals = [column for column in files if column.direction != VERTICAL]
    verticals = [column.position for column in files if column.direction == VERTICAL]
    if not horizontals:
        raise InputError(f"{name} lists only vertical components, under '{headings[verticals[0]]}'")
    taken = {column.position for column in files}
    scales = {
        n: _direction(heading, f"{_SCALE}|percent|pct")
        for n, heading in enumerate(headings)
        if n not in taken and names_scale(heading)
    }
    horizontals = _with_scales(horizontals, scales, headings, name)
    horizontals.sort(key=lambda column: ["", *_DIRECTIONS].index(column.direction))  # whatever their order
    options = _option_columns(headings, taken, name)
    taken |= {column.scale for column in horizontals if column.scale is not None} | {*options.values()}
    taken |= {n for n, direction in scales.items() if direction == VERTICAL}
    is_scaled = horizontals[0].scale is not None
    doubts = (_doubt(headings[n], cells[n], is_scaled, name) for n in range(len(headings)) if n not in taken)
    return Columns(horizontals, verticals, options, [doubt for doubt in doubts if doubt])


def _holds_files(cells: Sequence[str]) -> bool:
    accelerations = [cell for cell in cells if not cell.lower().endswith((".vt2", ".dt2"))]
    return 2 * sum(map(is_file_name, accelerations)) > len(cells)


def _file_columns(headings: Sequence[str], cells: list[list[str]], name: str) -> list[FileColumn]:
    directions = [_direction(heading, f"{_FILE}|{_RECORD}") for heading in headings]
    headed = [n for n, heading in enumerate(headings) if names_file(heading)]
    filled = [n for n, heading in enumerate(headings) if _holds_files(cells[n]) and not is_note(heading)]
    directed = [n for n in sorted({*headed, *filled}) if directions[n]]
    plain = [n for n in headed if not directions[n]]
    plain = [n for n in plain if label(headings[n]) == "file"] or plain
    if not plain and not directed:
        plain = filled
    if len(plain) > 1:
        shown = " and ".join(f"'{headings[n]}'" for n in plain[:3])
        raise InputError(
            f"{name} has {len(plain)} columns that could be 'file' ({shown}); keep one, or head a record's "
            "horizontal components 'file1' and 'file2'"
        )
    if not plain and not directed:
        raise InputError(f"{name} has no column headed 'file'; a manifest lists its records in one")
    return [FileColumn(n, directions[n] or "") for n in sorted(plain + directed)]


def _with_scales(
    files: list[FileColumn], scales: dict[int, str | None], headings: Sequence[str], name: str
) -> list[FileColumn]:
    usable = [n for n, direction in scales.items() if direction != VERTICAL]
    if not usable:
        return files
    shared = [n for n in usable if scales[n] in ("", _HORIZONTAL)]
    order = sorted([*usable, *(column.position for column in files)])
    matches = [[n for n in usable if scales[n] == column.direction] for column in files]
    plain = [n for n in shared if label(headings[n]) == "scale"]
    if len(usable) == 1 and (shared or len(files) == 1):
        chosen = usable * len(files)
    elif len(usable) == len(files) and all(len(found) == 1 for found in matches):
        chosen = [found[0] for found in matches]
    elif len(usable) == len(files) and usable == shared == order[1::2]:  # each follows its file
        chosen = usable
    elif len(plain) == 1 and usable == shared:
        chosen = plain * len(files)
    else:
        shown = " and ".join(f"'{headings[n]}'" for n in usable[:4])
        raise InputError(
            f"{name}: it is unclear which files are scaled by {shown}; keep one column headed 'scale', or "
            "head them 'scale1' and 'scale2' beside 'file1' and 'file2'"
        )
    for n in chosen:
        unit = bracketed(headings[n])
        if is_unit(unit, ACCELERATION) or is_unit(unit, VELOCITY) or re.search(r"10|‰|(?i:log|db)", unit):
            raise InputError(
                f"{name}: the column '{headings[n]}' is not a plain factor; "
                "give each record's factor under 'scale', or its percentage under 'scale (%)'"
            )
    return [FileColumn(column.position, column.direction, n) for column, n in zip(files, chosen, strict=True)]


def _option_columns(headings: Sequence[str], taken: set[int], name: str) -> dict[str, int]:
    options = {}
    for key, words in _OPTIONS.items():
        found = [n for n, text in enumerate(headings) if n not in taken and re.fullmatch(words, label(text))]
        if len(found) > 1 and key != "component":
            raise InputError(f"{name} has {len(found)} columns that could be '{key}'; keep one")
        if found:
            options[key] = found[0]
    return options


def _doubt(heading: str, cells: list[str], is_scaled: bool, name: str) -> str | None:
    """The warning for a column that is not used, if it may have been meant to change the records."""
    text = label(heading)
    if not cells or text == _PEER_SEARCH_FACTOR or is_note(heading):
        return None
    remedy = "head it 'note' if it is only for information"
    if re.fullmatch("used?|included?|excluded?|select(?:ed)?|skip|active|enabled|使用|採用", text):
        return f"{name}: the column '{heading}' is not applied; begin a line with # to leave its record out"
    if _holds_files(cells):
        if _direction(heading, _RECORD) == "" or _FACT.search(text):  # the record's name, said again
            return None
        return f"{name}: the files under '{heading}' are not read; head it 'file2' to read them, or {remedy}"
    if 2 * sum(map(is_number, cells)) <= len(cells):
        return None
    is_like_scale = _LIKE_SCALE.search(text)
    if is_like_scale and not is_scaled and not _FACT.search(text):
        raise InputError(
            f"{name}: does the column '{heading}' multiply the records? "
            f"Head it 'scale' if it does, or {remedy}"
        )
    if _NOT_APPLIED.search(text) or (is_like_scale and is_scaled and not _FACT.search(text)):
        return f"{name}: the column '{heading}' is not applied; {remedy}"
    is_counter = len(cells) > (2 if text else 0) and cells in (
        [str(n + first) for n in range(len(cells))] for first in (0, 1)
    )
    if not is_scaled and not is_counter and (is_like_scale or not text or not _FACT.search(text)):
        return f"{name}: the column '{heading}' is not applied; head it 'scale' if it should be, or {remedy}"
    return None
