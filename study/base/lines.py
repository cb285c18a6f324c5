"""A text file or an xlsx workbook as lines of plain text, for the readers of numbers."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable
from typing import Any

from study.base import ceilings
from study.base.errors import InputError
from study.base.text import check_size, decode, half_width

_LONG_NUMBER = re.compile(r"(?<!\d)\d{201}")
_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "is an old or password-protected Excel file; save it as xlsx or CSV",
    b"\x1f\x8b": "is compressed; unpack it first",
    b"%PDF": "is a PDF; give a text file or xlsx",
}


def read_lines(data: bytes, name: str) -> list[str]:
    """The file's lines, with full-width characters as ASCII. A sheet's cells are joined by tabs.

    The last item is empty if the file ends with a line end.
    """
    text = half_width(read_text(data, name, _is_mostly_digits)).replace("、", ",")
    if not text.strip():
        raise InputError(f"{name} is empty")
    # Three lines to a row leaves room for blank ones.
    if text.count("\n") > 3 * ceilings.TABLE_ROWS:
        raise too_many_rows(name)
    return text.split("\n")


def read_text(data: bytes, name: str, is_row: Callable[[str], bool]) -> str:
    """As it was typed. Of a workbook, the sheet that has such rows."""
    check_size(data, name)
    for mark, problem in _UNREADABLE.items():
        if data.startswith(mark):
            raise InputError(f"{name} {problem}")
    return _workbook_text(data, name, is_row) if data.startswith(b"PK\x03\x04") else decode(data, name)


def refuse_long_numbers(text: str, name: str) -> None:
    """For readers that search every heading for numbers, which would take minutes on such a file."""
    if found := _LONG_NUMBER.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(f"{name}, line {line} has a number of over 200 digits; the file is damaged")


def too_many_rows(name: str) -> InputError:
    return InputError(f"{name} has more rows than the limit of {ceilings.RECORD_POINTS:,}")


def too_many_values(name: str) -> InputError:
    return InputError(f"{name} has more values than the limit of {ceilings.TABLE_VALUES:,}")


def _workbook_text(data: bytes, name: str, is_row: Callable[[str], bool]) -> str:
    try:
        sheets = _sheets(data, name)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails anywhere in zipfile, the XML parser or openpyxl
        raise InputError(f"{name} is a damaged workbook; open it in Excel and save it again") from error
    counts = {title: sum(map(is_row, lines)) for title, lines in sheets.items()}
    most = max(counts.values(), default=0)
    # A sheet of notes may hold a few numbers too.
    tables = [title for title, count in counts.items() if count and count >= min(most / 2, 10)]
    if len(tables) > 1:
        raise InputError(
            f"{name} has numbers on several sheets ({', '.join(tables)}); save the right one on its own"
        )
    if not tables and is_row is not _is_mostly_digits:
        return ""  # the caller says what is lacking
    if not tables:
        raise InputError(f"{name} has no sheet with rows of numbers")
    return "\n".join(sheets[tables[0]]) + "\n"


def _is_mostly_digits(line: str) -> bool:
    return 0 < sum(map(str.isdigit, line)) >= sum(map(str.isalpha, line))


def _sheets(data: bytes, name: str) -> dict[str, list[str]]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(f"{name} is a zip archive, not an xlsx workbook; unpack it first")
        if sum(member.file_size for member in archive.infolist()) > ceilings.WORKBOOK_BYTES:
            raise InputError(
                f"{name} unpacks to more than the limit of {ceilings.WORKBOOK_BYTES // 2**20} MB"
            )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which hold no numbers
        workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        visible = [sheet for sheet in workbook.worksheets if sheet.sheet_state == "visible"]
        return {sheet.title: _sheet_lines(sheet, name) for sheet in visible}


def _sheet_lines(sheet: Any, name: str) -> list[str]:
    sheet.reset_dimensions()  # some programs state too few rows, and the rest would be lost
    lines, cells = [], 0
    for row in sheet.iter_rows(values_only=True):
        lines.append("\t".join("" if cell is None else " ".join(str(cell).split()) for cell in row))
        cells += len(row)
        if cells > ceilings.TABLE_VALUES:
            raise too_many_values(name)
        if len(lines) > 3 * ceilings.TABLE_ROWS:
            raise too_many_rows(name)
    return lines
