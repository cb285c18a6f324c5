"""Tables of numbers as people save and type them: the one place where such files are mended.

table = read_table(data, name)   # text or xlsx
table.header                     # the title, name and unit lines above the numbers
table.matrix()                   # the numbers, a row for each line
table.labels()                   # what the header calls each column of the matrix
"""

import logging
import math
import re
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from study.base import ceilings
from study.base.arrays import Flags, Floats, Ints
from study.base.dialect import Dialect, find_dialect
from study.base.errors import InputError
from study.base.lines import read_lines, too_many_rows, too_many_values

_PADDING = " \t,;|\"'\x0b\x0c"
_NUMERIC = re.compile(r"""[\s,;|"']*+[-+]?\.?[0-9][-+0-9.eEdD\s,;|"']*+""")
_NO_VALUE = re.compile(
    r"[-+]?(nan|inf(inity)?|n/?a|null|none|\*+|#+|#(n/a|div/0!|value!|ref!|num!|name\?))", re.I
)
_STARTS_WITH_NUMBER = re.compile(r"[-+]?[.,]?\d")
_COMMENT = ("#", "!", "%", "//")
_LONGEST_FOOTER = 20

_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    header: tuple[str, ...]  # without blank lines
    cells: Floats  # row after row; an empty cell is NaN
    widths: Ints  # of each row, in cells
    line_numbers: Ints  # of each row in the file, from 1
    dialect: Dialect

    def without_first_row(self) -> "Table":
        cells = self.cells[self.widths[0] :]
        return replace(self, cells=cells, widths=self.widths[1:], line_numbers=self.line_numbers[1:])

    def without_last_row(self) -> "Table":
        cells = self.cells[: -self.widths[-1]]
        return replace(self, cells=cells, widths=self.widths[:-1], line_numbers=self.line_numbers[:-1])

    def matrix(self) -> Floats:
        """The numbers, less any column that is empty throughout. A short row or a gap is an error."""
        if not self.widths.size:
            raise InputError(f"{self.name} holds no rows of numbers")
        usual = int(np.bincount(self.widths).argmax())
        odd = np.flatnonzero(self.widths != usual)
        if odd.size:
            row = odd[0]
            short = "the file is cut short" if row == len(self.widths) - 1 else "a value is missing"
            cause = short if self.widths[row] < usual else "a value is misplaced, or missing elsewhere"
            raise InputError(
                f"{self.where(row)} ends after column {self.widths[row]}, but most lines have {usual}: {cause}"
            )
        matrix = self.cells.reshape(-1, usual)[:, self._filled_columns()]
        gaps = np.isnan(matrix).any(axis=1)
        if gaps.any():
            raise InputError(f"{self.where(int(gaps.argmax()))} has an empty cell: a value is missing")
        return matrix

    def values(self) -> Floats:
        """The numbers in reading order, for files that wrap them: only the last row may be short."""
        if len(self.widths) < 2 or self.widths[-1] >= self.widths[-2]:
            return self.matrix().ravel()
        full = self.without_last_row()
        values, last = full.matrix().ravel(), self.cells[-self.widths[-1] :]
        last = last[full._filled_columns()[: len(last)]]
        if np.isnan(last).any():
            raise InputError(f"{self.where(-1)} has an empty cell: a value is missing")
        return np.concatenate((values, last))

    def labels(self) -> list[str]:
        """For each column of `matrix`, its name and unit from the last lines of the header; or none."""
        filled = self._filled_columns()
        labels: list[str] = []
        for line in reversed(self.header[-3:]):
            cells = self._header_cells(line, filled)
            if cells is not None:
                labels = [f"{a} {b}".strip() for a, b in zip(cells, labels or [""] * len(cells), strict=True)]
            elif labels or re.search(r"\w", line):  # a ruled line may stand under the names
                break
        return labels

    def where(self, row: int) -> str:
        return f"{self.name}, line {self.line_numbers[row]}"

    def _filled_columns(self) -> Flags:
        return np.asarray(~np.isnan(self.cells.reshape(len(self.widths), -1)).all(axis=0))

    def _header_cells(self, line: str, filled: Flags) -> list[str] | None:
        line = re.sub(r"^ *(?:[#!%]+|//)", "", line)
        count = int(filled.sum())
        if count == 1:
            return [line.strip(_PADDING)]
        separators = [mark for mark in (self.dialect.separator, "\t", ";", ",") if mark and mark in line]
        for separator in separators:
            cells = Dialect(separator).cells(line)
            if len(cells) == len(filled):
                return [cell for cell, kept in zip(cells, filled, strict=True) if kept]
            if len(named := [cell for cell in cells if cell]) == count:
                return named
        if separators or self.dialect.separator not in (None, "\t"):
            return None
        # Among spaces, a bracketed unit stays with its name.
        for cells in (re.split(r"\s{2,}", line.strip()), re.findall(r"\S+(?: [(\[]\S+)?", line)):
            if len(cells) == count:
                return cells
        return None


def read_table(data: bytes, name: str) -> Table:
    """The table in a text file or an xlsx workbook. `name` is for messages."""
    return parse_table(read_lines(data, name), name)


def parse_table(lines: Sequence[str], name: str, header_lines: int | None = None) -> Table:
    """The table in `read_lines`' result. A format that knows how long its header is says so."""
    filled = [index for index, line in enumerate(lines) if line.strip(_PADDING)]
    if len(filled) > ceilings.TABLE_ROWS + ceilings.HEADER_LINES:
        raise too_many_rows(name)
    if header_lines is None:
        header_lines = _first_row(lines, filled, name)
    rows = _numeric_rows(lines, [index for index in filled if index >= header_lines], name)
    texts = [lines[index] for index in rows]
    dialect = find_dialect(texts, name)
    cells, widths = _numbers(texts, rows, dialect, name)
    if rows[-1] == len(lines) - 1:
        _check_last_number(texts, dialect, name)
    header = tuple(lines[index] for index in filled if index < header_lines)
    return Table(name, header, cells, widths, np.array(rows) + 1, dialect)


def _words(line: str) -> list[str]:
    return re.findall(r"[^\s,;|\"']+", line)


def _is_row(line: str) -> bool:
    """Whether the line is a row of the table, though perhaps a spoilt one."""
    if _NUMERIC.fullmatch(line):
        return not re.search(r"(?<![\d.])\d{4}-\d\d?-\d\d?(?![\d.])", line[:80])  # a date is a title
    words = _words(line[:1000])
    if set(line.strip()) <= {"*", "#"}:
        return False
    numeric = [bool(_NUMERIC.fullmatch(word)) for word in words]
    return all(is_number or _NO_VALUE.fullmatch(word) for word, is_number in zip(words, numeric, strict=True))


def _first_row(lines: Sequence[str], filled: list[int], name: str) -> int:
    texts = [lines[index] for index in filled[: ceilings.HEADER_LINES + 4]]
    is_row = [_is_row(text) for text in texts]
    for at, text in enumerate(texts[: ceilings.HEADER_LINES + 1]):
        if not is_row[at]:
            continue
        # A year, or a count and a step, may stand among the titles; a row is as wide as later rows.
        after = next((later for later in range(at + 1, min(at + 3, len(texts))) if not is_row[later]), None)
        resumed = after and next((later for later in range(after, len(texts)) if is_row[later]), None)
        if resumed:
            words = _words(text)
            if len(words) != len(_words(texts[resumed])) or re.fullmatch(r"[1-9]\d{2,}", words[0]):
                continue
        # A first row with a typing slip must not pass for a title.
        before = _words(texts[at - 1]) if at else []
        if len(before) == len(_words(text)) and re.fullmatch(r"0|[-+]?\d*\.\d+\S*", before[0]):
            return filled[at - 1]
        return filled[at]
    within = f" in its first {ceilings.HEADER_LINES:,} lines" if len(filled) > ceilings.HEADER_LINES else ""
    example = f" (its last line is '{texts[-1].strip()[:60]}')" if texts and not within else ""
    raise InputError(f"{name} has no line that holds only numbers{within}{example}")


def _numeric_rows(lines: Sequence[str], candidates: list[int], name: str) -> list[int]:
    """The lines of numbers. Comments may stand among them, and a few notes below them."""
    rows: list[int] = []
    footer: list[int] = []
    for index in candidates:
        line = lines[index]
        if _NUMERIC.fullmatch(line):
            if footer:
                raise _not_numbers(lines, footer[0], name)
            rows.append(index)
        elif _is_row(line) or _STARTS_WITH_NUMBER.match(line.lstrip(_PADDING)):
            raise _not_numbers(lines, index, name)
        elif not line.lstrip(_PADDING).startswith(_COMMENT):
            footer.append(index)
            if len(footer) > _LONGEST_FOOTER:
                raise _not_numbers(lines, footer[0], name)
    if not rows:
        raise InputError(f"{name} has a header but no numbers")
    if footer:
        _log.warning(
            "%s: the numbers end before line %d ('%s'); the rest is left out",
            name,
            footer[0] + 1,
            lines[footer[0]].strip()[:40],
        )
    return rows


def _not_numbers(lines: Sequence[str], index: int, name: str) -> InputError:
    word = next((word for word in _words(lines[index]) if not _NUMERIC.fullmatch(word)), lines[index])
    cause = "marks a missing value: the table has a gap" if _NO_VALUE.fullmatch(word) else "is not a number"
    return InputError(f"{name}, line {index + 1}: '{word[:40]}' {cause}")


def _numbers(texts: list[str], rows: list[int], dialect: Dialect, name: str) -> tuple[Floats, Ints]:
    if dialect.separator == "," and dialect != Dialect(","):  # its commas are inside quotes
        texts, dialect = ["\t".join(dialect.cells(text)) for text in texts], replace(dialect, separator="\t")
    values, widths = array("d"), array("q")
    for index, text in zip(rows, dialect.plain("\n".join(texts)).split("\n"), strict=True):
        cells = dialect.cells(text)
        if len(values) + len(cells) > ceilings.TABLE_VALUES:
            raise too_many_values(name)
        try:
            numbers = [float(cell) if cell else math.nan for cell in cells]
        except ValueError:
            numbers = [
                number for cell in cells for number in _spaced_numbers(cell, f"{name}, line {index + 1}")
            ]
        values.extend(numbers)
        widths.append(len(numbers))
    result = np.array(values)
    if np.isinf(result).any():
        row = np.searchsorted(np.cumsum(widths), np.isinf(result).argmax(), side="right")
        raise InputError(f"{name}, line {rows[row] + 1}: a number is too large")
    return result, np.array(widths, dtype=np.int64)


def _spaced_numbers(cell: str, where: str) -> list[float]:
    """A cell that holds several numbers, as when a text file is pasted into one column of a sheet."""
    try:
        return [float(word) for word in cell.split()] or [math.nan]
    except ValueError:
        raise InputError(f"{where}: '{cell[:40]}' is not a number") from None


def _check_last_number(texts: list[str], dialect: Dialect, name: str) -> None:
    """A file without a last line end may have been cut inside a number, and 0.25E-04 become 0.25."""
    ends = [dialect.plain((dialect.cells(text) or [""])[-1]) for text in texts[-30:]]
    *before, last = (len(end.rpartition(".")[2]) if "." in end else 0 for end in ends)
    if len(before) >= 20 and len(set(before)) == 1 and last < before[0] and ends[-1] != "0":
        raise InputError(f"{name} ends in the middle of a number ('{ends[-1][:40]}'): the file is cut short")
