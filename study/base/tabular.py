"""Tables of numbers as people save and type them: the one place where such files are mended.

table = read_table(data, name)   # text or xlsx
table.header                     # the title, name and unit lines above the numbers
table.matrix()                   # the numbers, a row for each line
table.labels()                   # what the header calls each column of the matrix
"""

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
from study.base.layout import PADDING, first_row, numeric_rows, without_notes
from study.base.lines import read_lines, too_many_rows, too_many_values
from study.base.units import is_unit

_COUNTER = re.compile(r"(?i)\W*(?:no|nr|n|i|id|idx|index|row|point|num(?:ber)?|unnamed: 0|番号)\W*|#|№")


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

    def matrix(self, *, may_end_early: bool = False) -> Floats:
        """The numbers, less any column that is empty throughout. A short row or a gap is an error.

        With `may_end_early`, a column may stop while others go on. It is NaN from there.
        """
        if not self.widths.size:
            raise InputError(f"{self.name} holds no rows of numbers")
        # Among spaces, nothing shows which cell is the empty one.
        if may_end_early and self.dialect.separator and (padded := self._padded()) is not None:
            padded = padded[:, self._filled_columns()]
            empty = np.isnan(padded)
            if not (empty[:-1] & ~empty[1:]).any() and not empty[:2].any():
                return padded
        usual = int(np.bincount(self.widths).argmax())
        odd = np.flatnonzero(self.widths != usual)
        if odd.size:
            row = odd[0]
            short = "the file is cut short" if row == len(self.widths) - 1 else "a value is missing"
            cause = short if self.widths[row] < usual else "a value is misplaced, or missing elsewhere"
            raise InputError(
                f"{self.where(row)} has a width of {self.widths[row]}, not {usual} like the rest: {cause}"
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

    def headings(self) -> list[str]:
        """`labels` from the header's last line, with the one above if it is a row of units.

        Titles hold commas too, and may split into as many cells as the table has.
        """
        last = replace(self, header=self.header[-1:]).labels()
        # T is a period, though t is a tonne.
        is_unit_row = last and is_unit(last[0].strip("()[] ")) and last[0].lower() != "t"
        if is_unit_row or all(re.fullmatch(r"([(\[].*|-)?", cell) for cell in last):
            return [label.removesuffix(" -") for label in replace(self, header=self.header[-2:]).labels()]
        return last

    def has_row_numbers(self, heading: str) -> bool:
        """Whether the first column, which has this heading, only counts the rows."""
        first = self.matrix(may_end_early=True)[:, 0]
        if _COUNTER.fullmatch(heading):
            return bool(np.all(first % 1 == 0) and np.all(np.diff(first) > 0))
        return len(first) > 2 and not heading and first[0] in (0, 1) and bool(np.all(np.diff(first) == 1))

    def where(self, row: int) -> str:
        return f"{self.name}, line {self.line_numbers[row]}"

    def _filled_columns(self) -> Flags:
        padded = self._padded()
        if padded is None:
            return np.ones(self.widths.max(), dtype=bool)
        return np.asarray(~np.isnan(padded).all(axis=0))

    def _padded(self) -> Floats | None:
        """With NaN after the end of each short row. None if one long row would make that too large."""
        shape = len(self.widths), int(self.widths.max())
        if shape[0] * shape[1] == len(self.cells):
            return self.cells.reshape(shape)
        if shape[0] * shape[1] > ceilings.TABLE_VALUES:
            return None
        padded = np.full(shape, np.nan)
        padded[np.arange(shape[1]) < self.widths[:, None]] = self.cells
        return padded

    def _header_cells(self, line: str, filled: Flags) -> list[str] | None:
        line = re.sub(r"^ *(?:[#!%]+|//)", "", line)
        count = int(filled.sum())
        if count == 1:
            is_title = len(line.split()) > 4 or re.search("[:=]", line)
            return None if is_title else [line.strip(PADDING)]
        separators = [mark for mark in (self.dialect.separator, "\t", ";", ",") if mark and mark in line]
        for separator in separators:
            cells = Dialect(separator).cells(line)
            named = [cell for cell in cells if cell]
            is_whole = line.count(separator) + 1 == len(filled)
            if is_whole and all(cell == "-" or is_unit(cell.strip("()[]")) for cell in named):
                cells += [""] * (len(filled) - len(cells))  # a row of units, whose last columns have none
            if len(cells) != len(filled) and len(named) == count:
                return named
            # Names may go on over columns of notes; a title with commas in it has spaces after them.
            if len(cells) == len(filled) or (len(cells) > len(filled) and ", " not in line):
                return [cell for cell, kept in zip(cells, filled, strict=False) if kept]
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
    filled = [index for index, line in enumerate(lines) if line.strip(PADDING)]
    if len(filled) > ceilings.TABLE_ROWS + ceilings.HEADER_LINES:
        raise too_many_rows(name)
    if header_lines is None:
        lines = without_notes(lines, filled)
        header_lines = first_row(lines, filled, name)
    rows = numeric_rows(lines, [index for index in filled if index >= header_lines], name)
    texts = [lines[index] for index in rows]
    dialect = find_dialect(texts, name)
    if rows[-1] == len(lines) - 1:
        _check_last_number(texts, dialect, name)
    cells, widths = _numbers(texts, rows, dialect, name)
    header = tuple(lines[index] for index in filled if index < header_lines)
    return Table(name, header, cells, widths, np.array(rows) + 1, dialect)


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
