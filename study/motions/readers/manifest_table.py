"""Where the table of a manifest is, among titles, prose and other tables."""

import re
from dataclasses import dataclass

from study.base import ceilings
from study.base.dialect import Dialect
from study.base.errors import InputError
from study.base.lines import read_text
from study.motions.readers.manifest_columns import is_file_name, is_number, label, names_file, names_scale

_SEPARATORS = ("\t", ";", ",", "|", None)
_QUOTED = re.compile(r'(?<![^,;\t\n])"(?:[^"]|"")*+"(?![^,;\t\n])')
_TWO_WORDS = re.compile(r"(?i)(?<=file) (?=name)|(?<=scale) (?=factor)| (?=[(\[])")


@dataclass(frozen=True)
class ManifestTable:
    titles: list[str]
    headings: list[str]
    rows: dict[int, list[str]]  # by line number; without empty cells at their ends
    separator: str | None
    left_out: list[int]  # the lines of records that begin with #
    prose: int | None  # the first line under the headings that is no row


def manifest_lines(data: bytes, name: str) -> list[str]:
    """A row whose quoted cell runs over lines is joined, and blank lines keep the count."""
    text = read_text(data, name, is_row=lambda line: any(map(is_file_name, line.split("\t"))))
    lines = []
    for row in _QUOTED.sub(lambda cell: cell[0].replace("\n", "\v"), text).split("\n"):
        lines += [row.replace("\v", " "), *[""] * row.count("\v")]
    return lines


def lists_files(lines: list[str]) -> bool:
    """Whether these are the lines of a list of files, and not of a record that names one in its header."""
    filled = [line for line in lines[: ceilings.HEADER_LINES] if re.search(r"\w", line)]
    naming = [n for n, line in enumerate(filled) if _has_file_name(line)]
    if 2 * len(naming) >= len(filled) > 0:
        return True
    for n in naming:
        heading = _heading(filled[n - 1]) if n else None
        if heading and len(_cells(filled[n], heading[0])) == len(heading[1]) > 1:
            return True
    return False


def find_table(lines: list[str], name: str) -> ManifestTable:
    start, separator, headings = _find_heading(lines, name)
    rows: dict[int, list[str]] = {}
    left_out, prose = [], None
    for number, line in enumerate(lines[start:], start + 1):
        cells = _cells(line, separator, len(headings))
        if not rows and _is_row_of_units(cells):
            units = [cell.strip("()[]-") for cell in cells] + [""] * len(headings)
            headings = [f"{a} ({b})" if b else a for a, b in zip(headings, units, strict=False)]
        elif not cells or not re.search(r"\w", line):
            continue
        elif cells[0].startswith("#"):
            if len(cells) == len(headings) and any(map(is_file_name, cells)):
                left_out.append(number)
        elif _has_file_name(line) and (any(map(is_file_name, cells)) or not prose):
            rows[number] = cells
        elif len(cells) > 1 and any(map(names_file, cells)):
            if list(map(label, cells)) != list(map(label, headings)):
                raise InputError(f"{name}, line {number} begins a table with other headings; keep one table")
        elif _is_prose(cells, rows):
            prose = prose or number
        elif not prose:
            rows[number] = cells
    if not rows:
        raise InputError(f"{name} lists no records")
    return ManifestTable(lines[: max(start - 1, 0)], headings, rows, separator, left_out, prose)


def _has_file_name(line: str) -> bool:
    return any(map(is_file_name, re.split(r"[\s,;|\"'，、]+", line[:5000])))


def _is_row_of_units(cells: list[str]) -> bool:
    is_unit = (re.fullmatch(r"[-%]?|[(\[].{0,8}[)\]]", cell) for cell in cells)
    return any(cell.strip("-") for cell in cells) and all(is_unit)


def _is_prose(cells: list[str], rows: dict[int, list[str]]) -> bool:
    """A sentence under rows whose files have extensions. A row with a mistyped name is not one."""
    first = next(cell for cell in cells if cell) if any(cells) else ""
    has_names = any(map(is_file_name, next(iter(rows.values()), [])))
    is_sentence = " " in first or not first.isascii() or first.endswith(":") or len(cells) > 3
    return has_names and is_sentence and not any(map(is_number, cells))


def _cells(line: str, separator: str | None, width: int = 0) -> list[str]:
    if separator is None:
        words = [word.strip('"') for word in re.findall(r'"[^"]*"|\S+', line)]
        aligned = re.split(r"\s{2,}", line.strip())
        return aligned if len(words) > width == len(aligned) else words
    if separator == "," and "," not in line:
        # A Japanese keyboard's commas part cells too. Other wide characters may be a file's name.
        line = re.sub("[，、]", ",", line)
    return Dialect(separator).cells(line)


def _heading_cells(line: str, separator: str | None) -> list[str]:
    line = line[:5000].lstrip(" ")
    if separator and re.match(rf"# *{re.escape(separator)}", line):  # it heads the row numbers
        return _cells(line, separator)
    line = line.lstrip("# ")
    if separator:
        return _cells(line, separator)
    aligned = re.split(r"\s{2,}", line.strip())
    return aligned if len(aligned) > 1 and any(map(names_file, aligned)) else _TWO_WORDS.sub("", line).split()


def _heading(line: str) -> tuple[str | None, list[str]] | None:
    """The separator and the cells of a line that heads a column of files."""
    splits = [(separator, _heading_cells(line, separator)) for separator in _SEPARATORS]
    for separator, cells in sorted(splits, key=lambda split: (split[0] is None, -len(split[1]))):
        files = sum(map(names_file, cells))
        # Among spaces, a title may hold the word too.
        if files and (separator or files > 1 or any(map(names_scale, cells))) and not _has_file_name(line):
            return separator, cells
    return None


def _find_heading(lines: list[str], name: str) -> tuple[int, str | None, list[str]]:
    """How many lines stand above the rows, the separator, and the headings."""
    filled = [n for n, line in enumerate(lines[: ceilings.HEADER_LINES]) if re.search(r"\w", line)]
    for place, n in enumerate(filled):
        heading = _heading(lines[n])
        following = [lines[below] for below in filled[place + 1 : place + 2]]
        if heading and not (len(heading[1]) == 1 and any(map(_heading, following))):
            return n + 1, *heading
    # No heading says "file", so the first row is the first line with a file's name in a cell.
    for place, n in enumerate(filled):
        splits = [(separator, _cells(lines[n], separator)) for separator in _SEPARATORS]
        separator, cells = next((split for split in splits if len(split[1]) > 1), splits[0])
        if lines[n].lstrip().startswith("#") or not any(map(is_file_name, cells)):
            continue
        above = _heading_cells(lines[filled[place - 1]], separator) if place else []
        if len(above) >= len(cells) and not any(map(is_number, above)) and not (len(above) > len(cells) == 1):
            return filled[place - 1] + 1, separator, above
        if len(cells) <= 3 and all(map(is_file_name, cells)):
            return n, separator, [f"file{number}" for number in range(1, len(cells) + 1)]
        if any(map(is_number, cells)):
            raise InputError(
                f"{name}, line {n + 1} has a number beside its file, and no heading says what it is; "
                "put a line such as 'file,scale' above it"
            )
    raise InputError(f"{name} has no column headed 'file'; a manifest lists its records in one")
