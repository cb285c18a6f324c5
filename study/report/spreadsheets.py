"""Tables as CSV and xlsx that Excel opens rightly, and in which text never becomes a formula."""

import csv
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TextIO

from study.base.errors import InputError
from study.report.files import replacing
from study.store.database import Store

_EXCEL_ROWS = 1_048_576
_FORMULA_START = ("=", "+", "-", "@", "\t", "\r", "＝", "＋", "－", "＠")


@dataclass(frozen=True)
class Sheet:
    name: str
    columns: Sequence[str]
    rows: Iterable[Sequence[Any]]

    @classmethod
    def of(cls, name: str, records: Sequence[dict[str, Any]]) -> "Sheet":
        """From one dictionary a row; a missing entry is blank."""
        columns = list(dict.fromkeys(key for record in records for key in record))
        return cls(name, columns, [[record.get(key) for key in columns] for record in records])

    @classmethod
    def several(cls, **records: Sequence[dict[str, Any]]) -> list["Sheet"]:
        """By name, leaving out those that have no rows."""
        return [cls.of(name, own) for name, own in records.items() if own]


def write_csv(stream: TextIO, sheet: Sheet, line_end: str = "\r\n") -> None:
    writer = csv.writer(stream, lineterminator=line_end)
    writer.writerow(map(_defused, sheet.columns))
    writer.writerows(map(_defused, row) for row in sheet.rows)


def _defused(value: Any) -> Any:
    return f"'{value}" if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_START) else value


def write_sheets(path: Path, sheets: Sequence[Sheet], store: Store) -> None:
    """A workbook holds every sheet; a CSV file holds the first."""
    suffix = path.suffix.lower()
    if suffix not in (".csv", ".xlsx"):
        raise InputError(f"{path}: a table is written as .csv or .xlsx")
    with replacing(path, store) as draft:
        if suffix == ".xlsx":
            _write_workbook(draft, sheets)
        else:
            # Without the byte-order mark, Excel reads UTF-8 in the local code page.
            with draft.open("w", encoding="utf-8-sig", newline="") as stream:
                write_csv(stream, sheets[0])


def _write_workbook(path: Path, sheets: Sequence[Sheet]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.utils import get_column_letter

    workbook = Workbook(write_only=True)
    for sheet in sheets:
        page = workbook.create_sheet(re.sub(r"[\[\]:*?/\\]", "_", sheet.name)[:31])
        page.freeze_panes = "A2"
        for n, column in enumerate(sheet.columns, 1):
            page.column_dimensions[get_column_letter(n)].width = max(13, len(column) + 2)

        def cell(value: Any, page: Any = page) -> Any:
            if not isinstance(value, str):
                return value
            text = WriteOnlyCell(page, ILLEGAL_CHARACTERS_RE.sub("", value))
            text.data_type = "s"
            return text

        page.append([cell(column) for column in sheet.columns])
        for number, row in enumerate(sheet.rows, 2):
            if number > _EXCEL_ROWS:
                raise InputError(f"'{sheet.name}' has more rows than Excel's {_EXCEL_ROWS:,}; write CSV")
            page.append([cell(value) for value in row])
    workbook.save(path)
