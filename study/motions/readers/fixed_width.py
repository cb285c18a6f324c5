"""USGS SMC, COSMOS and CSMIP files. Each reader returns None for a file that is not its own."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from study.base import ceilings
from study.base.arrays import Floats
from study.base.errors import InputError
from study.base.lines import too_many_values
from study.motions.readers import directions, words
from study.motions.readers.contents import (
    BOREHOLE,
    Channel,
    Contents,
    check_count,
    not_acceleration,
    peak_doubts,
)
from study.motions.readers.networks import first_lines, tidied
from study.motions.readers.words import NUMBER, to_float

_ROW = re.compile(r"[-+\d\s.,;eEdD\"*]*")
_VALUE = re.compile(rf"[-+]?{NUMBER}", re.IGNORECASE)
_FLAGGED = "its provider has flagged a problem with this record; read the file's comments"
_STRUCTURE = "this component's sensor is in or on a structure; check that it records the ground"
_SMC_TITLE = re.compile(
    r"\d ((?:un)?corrected accelerogram|velocity|displacement|response spectra|fourier|unknown)"
)
_SMC_INTEGERS = re.compile(r"-?\d+(?:[ ,]+-?\d+){7}")
_CSMIP_SERIES = re.compile(
    rf"(\d{{1,9}}) points of (accel|veloc|displ)\w* data equally spaced at ({NUMBER})(.*)"
)
_CSMIP_HEADER = re.compile(r"station (?:no|id)\b|chan ?\d+ ?:|\d+ accelerogram points at")
_ON_STRUCTURE = re.compile(
    r"roof|deck|crest|\d(?:nd|rd|th) (?:floor|level)"
    r"|\b(?:top|bent|pier|column|col|abut(?:ment)?|tower|span|girder|truss|footing|pile|wall|hinge)\b"
)
_COSMOS_TITLE = re.compile(r"(.*)\(format v[\d., ]+with ?\d+ text lines")
_COSMOS_CODES = {400: "UP", 401: "DOWN", 402: "VERT", 500: "RADL", 501: "TRAN", 600: "LONG", 601: "TANG"}
_COSMOS_UNITS = {2: "g", 4: "cm/s2", 7: "in/s2", 10: "gal", 11: "mg"}


@dataclass(frozen=True)
class _File:
    lines: Sequence[str]
    name: str
    format: str

    def texts(self) -> dict[int, str]:
        """The lines that are not rows of numbers, tidied, by their index."""
        return {at: tidied(line) for at, line in enumerate(self.lines) if not _ROW.fullmatch(line)}

    def numbers(self, rows: Sequence[int], width: int) -> Floats:
        """Fields of `width` characters may touch. They are cut from the right, which is never trimmed."""
        values: list[float] = []
        for at in rows:
            line = self.lines[at].rstrip(' \t,;"').lstrip('"')
            commas_separate = "." in line or re.fullmatch(r"[-\d]+(?:,[-\d]+){2,}", line)
            line = line.replace(",", " " if commas_separate else ".")
            fields = re.sub(r'[;"]|(?<=[\d.])(?=-\d*\.)', " ", line).split()
            if not all(map(_VALUE.fullmatch, fields)):
                cut = [line[max(0, end - width) : end].strip() for end in range(len(line), 0, -width)][::-1]
                if not all(map(_VALUE.fullmatch, cut)):
                    wrong = next(field for field in fields if not _VALUE.fullmatch(field))
                    raise InputError(f"{self.name}, line {at + 1}: '{wrong[:40]}' is not a number")
                fields = cut
            values += map(to_float, fields)
            if len(values) > ceilings.TABLE_VALUES:
                raise too_many_values(self.name)
        return np.array(values)

    def series(self, start: int, end: int, count: int, width: int) -> Floats:
        """The `count` values from line `start` up to `end`, or up to a closing remark before it."""
        rows = [at for at in range(start, end) if self.lines[at].strip()]
        while rows and not re.match(r'[\s"]*[-+.,]*\d', self.lines[rows[-1]]):
            rows.pop()
        values = self.numbers(rows, width)
        if count < len(values) < count + 10 and set(values[count:]) <= {0, -999}:  # a last line filled up
            values = values[:count]
        check_count(self.name, count, len(values))
        if len(rows) > 1 and rows[-1] == len(self.lines) - 1:
            before, last = (len(self.lines[at].rstrip()) % width for at in rows[-2:])
            if last and not before:
                raise InputError(f"{self.name} ends in the middle of a number: the file is cut short")
        return values

    def damaged(self, part: str) -> InputError:
        return InputError(f"{self.name} looks like a {self.format} file, but has no readable {part}")

    def refusal(self, title: str) -> InputError:
        """For a file of this family that holds something else, which `title` names."""
        if re.search("uncorrected|raw", title):
            return InputError(
                f"{self.name} is an uncorrected {self.format} record (V0 or V1), which is not read; "
                "download the corrected acceleration (V2)"
            )
        kinds = {"veloc": "velocity", "displ": "displacement", "spectr|fourier": "a spectrum"}
        kind = next((kind for word, kind in kinds.items() if re.search(word, title)), "data of another kind")
        return not_acceleration(f"{self.name}, a {self.format} file,", kind)


def read_smc(lines: Sequence[str], name: str) -> Contents | None:
    """11 lines of text, 48 integers, 50 reals, comments, and one series in cm/s²."""
    file, head = _File(lines, name, "USGS SMC"), first_lines(lines)
    filled = [at for at, line in enumerate(head) if line]
    starts = (n for n, at in enumerate(filled[:30]) if _SMC_INTEGERS.fullmatch(head[at]))
    start = next(starts, 0)
    text = [head[at] for at in filled[:start]]
    title = next(filter(None, map(_SMC_TITLE.match, text)), None)
    if not text or not (title or (text[0] == "*" and head[filled[start]].startswith("-32768"))):
        return None
    if title is None or title[1] != "corrected accelerogram":
        raise file.refusal(title[1] if title else "")
    integers, reals = (
        file.numbers(filled[start : start + 6], 10),
        file.numbers(filled[start + 6 : start + 16], 15),
    )
    if (len(integers), len(reals)) != (48, 50) or not 0 < integers[16] < 1e9:
        raise file.damaged("header of 48 integers and 50 reals")
    if not 0 < reals[1] < 1e6:
        raise file.damaged("sampling rate; unevenly sampled records are not read")
    first = filled[start + 15] + 1
    while first < len(lines) and tidied(lines[first])[:1] in ("|", ""):
        first += 1
    values = file.series(first, len(lines), int(integers[16]), 10)
    found = re.search(r"component ?= ?(\w+)", "\n".join(text))
    from_vertical, azimuth = integers[12:14]
    coded = {0: "UP", 180: "DOWN"}.get(from_vertical, f"{azimuth:g}" if 0 <= azimuth <= 360 else "")
    names = directions.with_aliases(found[1] if found else "", "" if found and found[1].isdigit() else coded)
    place = directions.says_borehole(" ".join(text)) or (_STRUCTURE if integers[18] in (1, 2, 3) else "")
    extremes = np.abs(reals[[29, 31]])
    doubts = peak_doubts(extremes.max() if extremes.max() < 1e30 else None, values)
    doubts += (_FLAGGED,) if integers[17] == 1 else ()
    return Contents(file.format, (Channel(values, names, ("cm/s2",), place, doubts),), 1 / float(reals[1]))


def read_csmip(lines: Sequence[str], name: str) -> Contents | None:
    """For each channel: a header, then acceleration, velocity and displacement, each under a line."""
    file, head = _File(lines, name, "CSMIP"), first_lines(lines)
    titles = r"(?:un)?corrected accelerogram|response and fourier"
    title = next(filter(None, (re.match(titles, line) for line in head)), None)
    has_series = any(map(_CSMIP_SERIES.match, head))
    if title is None or not (has_series or any(map(_CSMIP_HEADER.match, head))):
        return None
    if title[0] != "corrected accelerogram":
        raise file.refusal(title[0])
    if not has_series:
        return None
    texts = file.texts()
    marks = [at for at, text in texts.items() if re.match(rf"{titles}|/&", text) or _CSMIP_SERIES.match(text)]
    channels, header_start, kind, is_corrected = [], 0, "", True
    for at, end in pairwise([*marks, len(lines)]):
        found = _CSMIP_SERIES.match(texts[at])
        if texts[at].startswith("corrected"):
            header_start, is_corrected = at, True
        elif texts[at].startswith("/&"):
            is_corrected = False  # until the next channel's title says so
        elif found and is_corrected:
            values, kind = file.series(at + 1, end, int(found[1]), _width(found[4], 10)), found[2]
            if kind == "accel":
                header = "\n".join(texts.get(line, "") for line in range(header_start, at))
                units = words.acceleration_units([found[4]])
                peak = re.search(rf"peak acceleration ?= ?-?({NUMBER}) cm", header)
                doubts = peak_doubts(to_float(peak[1]) if peak and units == ("cm/s2",) else None, values)
                names = (*directions.with_aliases(_orientation(header)), *_location_names(header))
                channels.append(Channel(values, names, units, _place(header), doubts, to_float(found[3])))
    if not channels:
        raise file.refusal(kind)
    return Contents("CSMIP V2", tuple(channels), None)


def read_cosmos(lines: Sequence[str], name: str) -> Contents | None:
    """For each series: text, integers, reals, comments and values, each under a line that counts them."""
    if not any(map(_COSMOS_TITLE.match, first_lines(lines))):
        return None
    file = _File(lines, name, "COSMOS")
    texts = file.texts()
    starts = [at for at, text in texts.items() if _COSMOS_TITLE.match(text)]
    channels = [
        _cosmos_channel(file, {at: texts[at] for at in range(start, end) if at in texts}, end)
        for start, end in pairwise([*starts, len(lines)])
        if texts[start].startswith("corrected acc")
    ]
    if not channels:
        raise file.refusal(texts[starts[0]].partition("(format")[0])
    return Contents("COSMOS V2", tuple(channels), None)


def _cosmos_channel(file: _File, texts: dict[int, str], end: int) -> Channel:
    def part(pattern: str, what: str) -> tuple[Floats, str]:
        for at, text in texts.items():
            if found := re.match(rf"(\d{{1,9}}) ?{pattern}", text):
                marks = (
                    n for n in texts if n > at and re.match(r"\d+ ?(?:real|comment)|end.of.data", texts[n])
                )
                return file.series(at + 1, next(marks, end), int(found[1]), _width(text, 80)), text
        raise file.damaged(what)

    integers, reals = part("integer.header", "integer header")[0], part("real.header", "real header")[0]
    values, line = part(r"[a-z. ]*(?:pts|points)\b", "line that counts its points")
    if len(integers) < 76 or len(reals) < 64:
        raise file.damaged("header of 100 integers and 100 reals")
    if integers[1] in (2, 3) or re.search("veloc|displ", line):
        raise file.refusal({2: "velocity", 3: "displacement"}.get(integers[1], line))
    if integers[0] in (0, 1) or "counts" in line:
        raise file.refusal("uncorrected")
    # The 62nd real is this series' step, in ms. The 34th is the recorder's, from before any resampling.
    dt = float(reals[61]) / 1000 if reals[61] > 0 else None
    length = re.search(rf"approx\.? ?({NUMBER})", line)
    if dt and length and abs(dt * len(values) - to_float(length[1])) > 1 + 0.1 * to_float(length[1]):
        raise InputError(
            f"{file.name}: {len(values)} points at the header's step of {dt:g} s do not last {length[1]} s"
        )
    header = "\n".join(texts.values())
    azimuth = f"{integers[53]:g}" if 0 < integers[53] <= 360 else _COSMOS_CODES.get(integers[53], "")
    stream = re.search(r"(?:\.|for chan ?)([bhesc][nlgh][zne123])\b", header)
    names = directions.with_aliases(_orientation(header), azimuth, stream[1] if stream else "")
    coded = (_COSMOS_UNITS[integers[2]],) if integers[2] in _COSMOS_UNITS else ()
    place = _place(header) or (_STRUCTURE if 10 <= integers[18] <= 20 else "")
    doubts = peak_doubts(None if reals[63] == -999 else reals[63], values)
    doubts += (_FLAGGED,) if integers[75] == 2 else ()
    return Channel(values, names, words.acceleration_units([line]) or coded, place, doubts, dt)


def _width(line: str, usual: int) -> int:
    """Of a field, from a Fortran format such as (8F10.6)."""
    found = re.search(r"\( ?\d* ?[ifeg]([1-9]\d?)", line)
    return int(found[1]) if found else usual


def _orientation(header: str) -> str:
    found = re.search(r"(?:chan ?[\d?]+ ?: ?|\bcomp )(?!other|from|location)(\d+|[a-z]\w*)", header)
    return found[1] if found else ""


def _location(header: str) -> str:
    """After "Location:", or else all that follows the channel's number on a line of its own."""
    found = re.search(r"location ?:(.*)", header) or re.search(r"(?m)^chan ?\d+ ?:(.*)", header)
    return found[1].removesuffix(" from").strip() if found else ""


def _location_names(header: str) -> tuple[str, ...]:
    """A channel answers to its location, such as "Bent 4: North Column, Top", alone or with its direction."""
    location = _location(header).upper()
    return (location, f"{location} {_orientation(header).upper()}") if location else ()


def _place(header: str) -> str:
    location = _location(header)
    if directions.says_borehole(location) or re.search(r"^(?=.*[1-9]).*(?:depth|deep|below)", location):
        return BOREHOLE
    is_free_field = re.search(r"free.?field", location)
    return _STRUCTURE if _ON_STRUCTURE.search(location) and not is_free_field else ""
