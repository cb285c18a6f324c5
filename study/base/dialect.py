"""How a file separates its cells and writes its numbers."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass

from study.base.errors import InputError

# Each begins with a plain character, which the engine can skip ahead to.
_FORTRAN_D = re.compile(r"[dD](?<=[\d.].)(?=[+-]?\d)")
_FORTRAN_WIDE = re.compile(r"(\.\d+)(?=[+-]\d{3}(?![\d.]))")  # 0.123-100 has no room for its E
_RUN_TOGETHER = re.compile(r"-(?<=[\d.]-)(?=\d*\.)")  # fixed-width fields that a minus sign has filled
_TOKEN = re.compile(r"[-+\d.,]+")
_GROUPED = {
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
# No program writes a whole number as 05 or -0, so these commas are decimal.
_SURELY_DECIMAL = re.compile(r"\d,0\d|-0,\d")


@dataclass(frozen=True)
class Dialect:
    separator: str | None  # None is any run of spaces
    decimal: str = "."
    thousands: str = ""

    def cells(self, line: str) -> list[str]:
        """The line's cells as written, without quotes, padding or trailing empty ones."""
        if self.separator is None:
            return line.replace('"', " ").split()
        cells = _unquoted(line, self.separator) if '"' in line else line.split(self.separator)
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def plain(self, text: str) -> str:
        """Numbers in this dialect, as Python writes them."""
        if self.thousands:
            text = text.replace(self.thousands, "")
        if self.decimal == ",":
            text = text.replace(",", ".")
        text = _FORTRAN_WIDE.sub(r"\1e", _FORTRAN_D.sub("e", text))
        return _RUN_TOGETHER.sub(" -", text).replace("'", " ")  # Excel marks a number kept as text with '


def _unquoted(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return line.split(separator)


def line_dialect(line: str) -> Dialect:
    """The separator of one line, which may hold words."""
    line = re.sub(r'"[^"]*"|&[a-z]{2,6};', "x", line)  # a separator inside a cell is none
    spaced = re.search(r"\d,\d+ +(poe-)?\d+,\d", line)  # those commas are decimal
    return Dialect(next((mark for mark in "\t;|," if mark in line and not (mark == "," and spaced)), None))


def find_dialect(rows: Sequence[str], name: str) -> Dialect:
    """The dialect of lines that hold only numbers; an error where two readings are possible."""
    text = "\n".join(rows)
    for separator in ";|":
        if separator in text:
            return _with_marks(separator, text, name)
    if "," not in text:
        # Tabs that only pad or align leave empty cells, but not the same number of cells on each line.
        aligned = re.search(r"\d +[-+.\d]", text) or len({row.rstrip().count("\t") for row in rows}) > 1
        return Dialect("\t" if "\t" in text and not (aligned and _same_count(rows)) else None)
    if re.search(r'"[-+\d.]+,[-+\d.,eE]+"', text):
        if re.search(r'"[ \t]+"|\d\t|"\t', text):
            return _with_marks("\t" if "\t" in text else None, text, name)
        return _with_marks(",", "\n".join("\t".join(_unquoted(row, ",")) for row in rows), name)
    if not re.search(r"(?<!\d),|,(?!\d)", text):  # every comma stands between two digits
        if re.search(r"\d[ \t]+[-+\d]", text):
            return _with_marks("\t" if "\t" in text else None, text, name)
        if "." not in text and _SURELY_DECIMAL.search(text):
            if any(row.count(",") > 1 for row in rows):
                raise InputError(
                    f"{name} seems to use commas both as decimal marks and between columns; "
                    "save it with decimal points, or with semicolons between columns"
                )
            return _with_marks(None, text, name)
    return Dialect(",")


def _same_count(rows: Sequence[str]) -> bool:
    return len({len(row.split()) for row in rows}) == 1


def _with_marks(separator: str | None, text: str, name: str) -> Dialect:
    """Decide what the commas inside cells are."""
    tokens = _TOKEN.findall(text) if "," in text else []
    commas, points = ([token for token in tokens if mark in token] for mark in ",.")
    if not commas:
        return Dialect(separator)
    commas_group = all(map(_GROUPED[","].fullmatch, commas))
    points_group = all(map(_GROUPED["."].fullmatch, points))
    both = next((token for token in commas if "." in token), "")
    if commas_group and (both or not points_group):
        return Dialect(separator, thousands=",")
    if points_group and not commas_group and (both or not points):
        return Dialect(separator, decimal=",", thousands="." if points else "")
    if points:
        raise InputError(
            f"{name} writes some numbers with a comma ({commas[0][:20]}) and some with a point "
            f"({points[0][:20]}); use decimal points throughout"
        )
    raise InputError(
        f"{name}: the comma in {commas[0][:20]} may mark decimals or thousands; "
        "use decimal points and no thousands separators"
    )
