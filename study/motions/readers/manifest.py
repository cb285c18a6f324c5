"""A list of record files, with up to three components on a line, and perhaps their scale factors."""

import re
from dataclasses import dataclass

from study.base.dialect import Dialect, find_dialect
from study.base.errors import InputError
from study.base.text import half_width
from study.base.units import RATIO, TIME, Dimension, is_unit, quantity
from study.motions.readers import manifest_columns
from study.motions.readers.manifest_columns import Columns, bracketed, find_columns, is_file_name
from study.motions.readers.manifest_table import ManifestTable, find_table, manifest_lines
from study.motions.readers.options import ReadOptions

_NO_VALUE = re.compile(r"(?i)\W*|n/?a|none|nan|null")
_SCALE_IN_TITLE = re.compile(
    r"(?i)(?:scal(?:e|ed|ing)|factor|multipl\w+|倍率)(?: factor| by)?[\s:=,;x×]+\.?\d"
)


@dataclass(frozen=True)
class Listed:
    """One record. Those of one line are the components of one ground motion."""

    file: str
    options: ReadOptions  # what its line says of it
    line: int


@dataclass(frozen=True)
class Manifest:
    records: list[Listed]
    warnings: list[str]
    notices: list[str]


def parse_manifest(data: bytes, name: str) -> Manifest:
    table = find_table(manifest_lines(data, name), name)
    width = len(table.headings)
    for number, cells in table.rows.items():
        if len(cells) > width:
            is_split = table.separator == "," and any(_may_be_decimal(cells, n) for n in range(len(cells)))
            remedy = (
                "write decimals with a point"
                if is_split
                else "put quotes round a cell that holds the separator"
            )
            raise InputError(f"{name}, line {number} has {len(cells)} cells under {width} headings; {remedy}")
    rows = {number: cells + [""] * (width - len(cells)) for number, cells in table.rows.items()}
    columns = find_columns(table.headings, list(rows.values()), name)
    scales = sorted({column.scale for column in columns.horizontals if column.scale is not None})
    if table.separator == ",":
        for position in scales:
            _refuse_split_decimals(rows, table.headings, position, name)
    numeric = scales + [n for key, n in columns.options.items() if key in ("dt", "start", "end")]
    marks = find_dialect([f"{half_width(cells[n])};" for cells in rows.values() for n in numeric], name)
    records = []
    for number, cells in rows.items():
        records += _records(cells, number, table.headings, columns, marks, f"{name}, line {number}")
    warnings = columns.warnings + ([] if scales else _title_warnings(table, name))
    notices = [
        f"{name}, line {number} begins with #, so its record is left out." for number in table.left_out
    ]
    if table.prose:
        notices.append(f"{name}: from line {table.prose} on, lines that name no file are ignored.")
    for position in columns.verticals:
        notices.append(f"{name}: the vertical components under '{table.headings[position]}' are left out.")
    return Manifest(records, warnings, notices)


def _may_be_decimal(cells: list[str], position: int) -> bool:
    return bool(re.fullmatch(r"[-+]?\d+,\d+%?", ",".join(cells[position : position + 2])))


def _refuse_split_decimals(rows: dict[int, list[str]], headings: list[str], position: int, name: str) -> None:
    """Between commas, a factor of 1,5 is two cells, and its 5 lands in the next column."""
    later = range(position + 1, len(headings))
    if not later or any("." in cells[position] and cells[later[0]].isdecimal() for cells in rows.values()):
        return
    for number, cells in rows.items():
        is_shifted = any(
            manifest_columns.is_note(headings[n]) and manifest_columns.is_number(cells[n]) for n in later
        )
        if _may_be_decimal(cells, position) and (
            is_shifted or not manifest_columns.holds_numbers(headings[later[0]])
        ):
            whole, rest = cells[position : position + 2]
            raise InputError(
                f"{name}, line {number}: is the scale {whole}.{rest}, or {whole} with {rest} under "
                f"'{headings[later[0]]}'? Write it with a decimal point, as {whole}.{rest} or {whole}.0"
            )


def _records(
    cells: list[str], line: int, headings: list[str], columns: Columns, marks: Dialect, where: str
) -> list[Listed]:
    def number(position: int, dimension: Dimension) -> float:
        heading, text = headings[position], half_width(cells[position]).strip("x×倍' ")
        unit = "%" if re.search("(?i)[%％]|percent|pct", heading) else bracketed(heading)
        if manifest_columns.is_number(text) and "%" not in text and is_unit(unit, dimension):
            text += f" {unit}"
        try:
            return quantity(marks.plain(text).strip(), dimension)
        except InputError as error:
            raise InputError(f"{where}: {heading}: {error}") from None

    given = {key: n for key, n in columns.options.items() if not _NO_VALUE.fullmatch(cells[n])}
    unit, component = (cells[given[key]] if key in given else None for key in ("unit", "component"))
    dt, start, end = (number(given[key], TIME) if key in given else None for key in ("dt", "start", "end"))
    records = []
    for column in columns.horizontals:
        if _NO_VALUE.fullmatch(cells[column.position]):
            continue
        if column.scale is not None and not cells[column.scale]:
            raise InputError(f"{where} has no scale")
        scale = 1.0 if column.scale is None else number(column.scale, RATIO)
        options = ReadOptions(unit, dt, None, scale, start, end, listed_component=component)
        records.append(Listed(cells[column.position], options, line))
    if not records:
        elsewhere = next(filter(is_file_name, cells), None)
        hint = f"; '{elsewhere}' is under another heading" if elsewhere else ""
        raise InputError(f"{where} has no file{hint}")
    return records


def _title_warnings(table: ManifestTable, name: str) -> list[str]:
    return [
        f"{name}: the title '{title.strip()[:60]}' is not applied; "
        "give `scale` in the study file or as a column"
        for title in table.titles
        if _SCALE_IN_TITLE.search(half_width(title[:500]))
    ]
