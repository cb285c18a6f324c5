"""A list of record files: a column `file`, and perhaps a column `scale`. Other columns are notes."""

import logging
import re
from dataclasses import dataclass

from study.base.dialect import Dialect, find_dialect
from study.base.errors import InputError
from study.base.lines import read_text
from study.base.text import half_width
from study.base.units import RATIO, quantity

_FILE = ("file", "filename", "ファイル", "ファイル名")
_SCALE = ("scale", "scalefactor", "scalingfactor", "factor", "sf", "倍率")
_QUOTED = re.compile(r'(?<![^,;\t\n])"(?:[^"]|"")*"(?![^,;\t\n])')
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Listed:
    file: str
    scale: float
    line: int


def parse_manifest(data: bytes, name: str) -> list[Listed]:
    lines = _lines(read_text(data, name, is_row=lambda line: bool(_heading(line))))
    start, heading = next(
        ((n, found) for n, line in enumerate(lines, 1) if (found := _heading(line))), (0, 0)
    )
    if not isinstance(heading, tuple):
        raise InputError(f"{name} has no column headed 'file'; a manifest lists its records in one")
    dialect, labels = heading
    file, scale = _column(labels, _FILE, name), _column(labels, _SCALE, name)
    for label in labels if scale is None else ():
        if re.search("scal|factor", label):
            _log.warning("%s: the column '%s' is not applied; head it 'scale' if it should be", name, label)
    rows = {}
    for number, line in enumerate(lines[start:], start + 1):
        cells = dialect.cells(_separated(line, dialect))
        if not cells or not re.search(r"\w", line):
            continue
        if cells[0].startswith("#"):
            if len(cells) == len(labels) and re.search(r"\.\w+$", cells[file or 0]):
                _log.info("%s, line %d begins with #, so its record is left out.", name, number)
            continue
        if len(cells) > len(labels):
            raise InputError(
                f"{name}, line {number} has {len(cells)} cells under {len(labels)} headings; "
                "put quotes round a cell that holds the separator"
            )
        rows[number] = cells = cells + [""] * len(labels)
        for column in (file, scale):
            if column is not None and not cells[column]:
                raise InputError(f"{name}, line {number} has no {labels[column]}")
    if not rows:
        raise InputError(f"{name} lists no records")
    scales = {number: "1" if scale is None else half_width(cells[scale]) for number, cells in rows.items()}
    marks = find_dialect([f"{text};" for text in scales.values()], name)
    return [
        Listed(cells[file or 0], _scale(marks.plain(scales[number]), f"{name}, line {number}"), number)
        for number, cells in rows.items()
    ]


def _lines(text: str) -> list[str]:
    """A row whose quoted cell runs over lines is joined, and blank lines keep the count."""
    lines = []
    for row in _QUOTED.sub(lambda cell: cell[0].replace("\n", "\v"), text).split("\n"):
        lines += [row.replace("\v", " "), *[""] * row.count("\v")]
    return lines


def _separated(line: str, dialect: Dialect) -> str:
    """A Japanese keyboard's commas part cells too. Other wide characters may be a file's name."""
    return re.sub("[，、]", ",", line) if dialect.separator == "," and "," not in line else line


def _heading(line: str) -> tuple[Dialect, list[str]] | None:
    line = half_width(line).replace("、", ",").lstrip("# ")
    for separator in ("\t", ";", ",", "|", None):
        labels = [
            re.sub(r"\(.*\)|\[.*\]|[\W_]", "", cell).casefold() for cell in Dialect(separator).cells(line)
        ]
        # Among spaces, a title may hold the word too.
        if set(labels) & set(_FILE) and (separator or set(labels) & set(_SCALE)):
            return Dialect(separator), labels
    return None


def _column(labels: list[str], names: tuple[str, ...], name: str) -> int | None:
    found = [n for n, label in enumerate(labels) if label == names[0]]
    found = found or [n for n, label in enumerate(labels) if label in names]
    if len(found) > 1:
        raise InputError(f"{name} has {len(found)} columns that could be '{names[0]}'; keep one")
    return found[0] if found else None


def _scale(text: str, where: str) -> float:
    try:
        return quantity(text.strip(), RATIO)
    except InputError as error:
        raise InputError(f"{where}: scale: {error}") from None
