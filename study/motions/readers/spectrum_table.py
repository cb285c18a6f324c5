"""The spectra in a table: in columns beside their periods, or in rows under headings such as SA(0.2)."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from study.base import ceilings
from study.base.arrays import Floats
from study.base.dialect import line_dialect
from study.base.errors import InputError
from study.base.layout import PADDING
from study.base.tabular import Table, parse_table
from study.motions.readers import words
from study.motions.readers.listed_spectrum import ListedSpectrum

_NUMBER = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d{1,3})?"
_VALUE = re.compile(rf"'?[-+]?{_NUMBER}", re.IGNORECASE)
_COMMENT = re.compile(rf"[{PADDING}]*#")
_PERIOD = re.compile(
    r"\W*(?:(?:natural|spectral|structural|vibration)[ _])?"
    r"(?:p[eé]r[ií]od[eos]?|t_?[n1]?|(?:固有)?周期|周期t|주기)(?:[ _,]*t)?"
    r"(?:[ _,/]*(?:in )?[(\[]?(?:m?s|m?secs?|seconds?|秒)[)\]]?)?\W*"
)
_FREQUENCY = re.compile("hz|freq|振動数|周波数")
_TIME = re.compile("time|時間|時刻")
_CHANCE = re.compile(r"annual|exceedance|(?<![a-z])(?:rate|poe|probability)(?![a-z])|超過確率")
_SPECTRAL = re.compile(r"(?<![a-z])(?:p?s_?[ae]|spectr)|スペクトル")
_NOT_ACCELERATION = re.compile(r"\W*(?:p?s_?v|s_?de|pgv|pgd)\W*")
# Columns that say which spectrum a row belongs to.
_KEY = re.compile(
    r"\W*(?:lon(?:gitude)?|lng|lat(?:itude)?|vs30|site(?:[ _]?(?:id|class))?|return[ _]period"
    r"|damping(?: ratio)?|poe|rlz(?:[ _]?id)?|再現期間|減衰定数)(?: ?[(\[].*)?"
)
# As in "PGA", "SA(0.2)", "SA0P2" or "T=0.2s"; OpenQuake puts a probability before it, or after it.
_ORDINATE = re.compile(
    rf"(?:(?P<before>{_NUMBER})~)?"
    rf"(?:(?P<pga>pga)|(?P<other>pg[vd])"
    rf"|(?:p?sa[ _]?[(\[]?(?:t ?= ?)?|t ?= ?)?(?P<period>\d+p\d+|{_NUMBER}) ?(?:s|sec)?[)\]]?)"
    rf"(?:-(?P<after>0[.,]\d+))? ?(?P<unit>[(\[][^()\[\]]*[)\]])?"
)


@np.errstate(all="ignore")  # absurd numbers are refused once the spectrum is whole
def table_spectra(lines: list[str], name: str) -> list[ListedSpectrum]:
    if (at := _wide_heading(lines)) is not None:
        return _in_rows(lines, at, name)
    blocks = _blocks(lines)
    spectra = []
    for start, end in blocks:
        above = [line for line in lines[: blocks[0][0]] if line.strip(PADDING)]
        found = _in_columns([*[""] * start, *lines[start:end]], tuple(above), name)
        title = (
            lines[start].strip(PADDING + "-#")[:60]
            if len(blocks) > 1 and not _heads_periods(lines[start])
            else ""
        )
        spectra += [replace(spectrum, names=(*spectrum.names, title)) for spectrum in found]
    return spectra


def _cells(line: str) -> list[str]:
    return line_dialect(line).cells(line)


def _heads_periods(line: str) -> bool:
    cells = _cells(line[:5000].lower())
    return (
        len(cells) > 1
        and any(_PERIOD.fullmatch(cell) for cell in cells)
        and not any(map(_VALUE.fullmatch, cells))
    )


def _blocks(lines: list[str]) -> list[tuple[int, int]]:
    """The lines of each table, in a report that holds several one below another, as PEER's does."""
    filled = [n for n, line in enumerate(lines[: ceilings.SPECTRUM_PERIODS]) if line.strip(PADDING)]
    is_row = {
        n: bool(re.match(r"""[\s"',;|]*\.?\d[-+\d.eE]*[\s"']*(?:[,;|\t]|\s[-+.\d])""", lines[n]))
        for n in filled
    }
    starts = []
    for place, n in enumerate(filled):
        if (
            not is_row[n]
            and any(is_row[below] for below in filled[place + 1 : place + 3])
            and _heads_periods(lines[n])
        ):
            has_title = place > 0 and filled[place - 1] == n - 1 and not is_row[n - 1]
            starts.append(n - has_title)
    if not starts or (len(starts) == 1 and not any(is_row[n] for n in filled if n < starts[0])):
        return [(0, len(lines))]
    return list(zip(starts, [*starts[1:], len(lines)], strict=True))


def _wide_heading(lines: list[str]) -> int | None:
    """The line whose headings are periods, if there is one above the first row of numbers."""
    for at, line in enumerate(lines[: ceilings.HEADER_LINES]):
        cells = [cell.lower() for cell in _cells(line[:100_000])]
        ordinates = [cell for cell in cells if _ORDINATE.fullmatch(cell)]
        others = [cell for cell in cells if cell and not _ORDINATE.fullmatch(cell)]
        named = [cell for cell in ordinates if not _VALUE.fullmatch(cell)]
        if len(named) > 1 and len(named) == len(ordinates) and not any(map(_PERIOD.fullmatch, others)):
            return at
        if (
            len(ordinates) > 2
            and others
            and all(_PERIOD.fullmatch(cell) or _KEY.fullmatch(cell) for cell in others)
        ):
            return at
        if cells and _VALUE.fullmatch(cells[0]) and len(cells) > 1:
            break
    return None


def _in_rows(lines: list[str], at: int, name: str) -> list[ListedSpectrum]:
    split = line_dialect(lines[at]).cells
    headings = split(lines[at])
    found = {n: match for n, cell in enumerate(headings) if (match := _ORDINATE.fullmatch(cell.lower()))}
    others = [n for n in range(len(headings)) if n not in found]
    ordinates = {n: match for n, match in found.items() if not match["other"]}
    for n in others:
        if re.search(r"(?i)~|^p?sa ?\(|^\d|scal|factor|multipl|倍率|係数", headings[n]):
            raise InputError(
                f"{name}, line {at + 1}: '{headings[n][:40]}' is no period, such as SA(0.2); remove it"
            )
    if len(ordinates) < 2 or len({match["unit"] for match in ordinates.values()}) > 1:
        raise InputError(f"{name}, line {at + 1}: a spectrum needs two or more accelerations, in one unit")
    rows: list[list[str]] = []
    body = []
    for number, line in enumerate(lines[at + 1 :], at + 2):
        cells = split(line) if line.strip(PADDING) and not _COMMENT.match(line) else []
        is_remark = bool(rows) and len(cells) == 1 and not _VALUE.fullmatch(cells[0])
        if cells and not is_remark and not max(ordinates) < len(cells) <= len(headings):
            raise InputError(f"{name} names {len(headings)} columns, but line {number} has {len(cells)}")
        body.append(";".join(cells[n] for n in ordinates) if cells and not is_remark else "")
        if body[-1].strip(PADDING):
            rows.append(cells + [""] * (len(headings) - len(cells)))
    matrix = parse_table([*lines[: at + 1], *body, ""], name, header_lines=at + 1).matrix()
    if matrix.shape != (len(rows), len(ordinates)):
        raise InputError(f"{name} has a row whose accelerations are not all numbers")

    matches = list(ordinates.values())
    periods = np.array([words.to_float((match["period"] or "0").replace("p", ".")) for match in matches])
    corner = next((headings[n].lower() for n in others if _PERIOD.fullmatch(headings[n].lower())), "")
    periods /= 1000 if words.names_milliseconds(corner) else 1
    by_probability = defaultdict(list)
    for place, match in enumerate(matches):
        probability = match["before"] or match["after"]
        by_probability[f"poe {words.to_float(probability):g}" if probability else ""].append(place)
    is_openquake = "" not in by_probability
    telling = [n for n in others if len({row[n] for row in rows}) > 1 or "damping" in headings[n].lower()]
    titles = tuple(line for line in lines[:at] if line.strip(PADDING))
    spectra = []
    for row, values in zip(rows, matrix, strict=True):
        names = [_fact(headings[n], row[n]) for n in telling]
        heading = matches[0]["unit"] or (row[0] if corner else "")
        for probability, places in by_probability.items():
            spectrum = ListedSpectrum((*names, probability), periods[places], values[places], heading, titles)
            spectra.append(replace(spectrum, unit="g", is_pseudo=True) if is_openquake else spectrum)
    return spectra


def _fact(heading: str, cell: str) -> str:
    """A number says little without its heading."""
    return f"{heading.lstrip('# ')} {cell}".strip() if _VALUE.fullmatch(cell) else cell


def _in_columns(lines: list[str], above: tuple[str, ...], name: str) -> list[ListedSpectrum]:
    table = parse_table(_with_plain_periods(lines), name)
    matrix = table.matrix(may_end_early=True)
    if len(matrix) == 2 and matrix.shape[1] > 3 and not table.headings() and _runs_one_way(matrix[0]):
        return [ListedSpectrum((), matrix[0], matrix[1], "", (*above, *table.header))]  # typed on its side
    headings = table.headings() or [""] * matrix.shape[1]
    labels = [heading[:500].lower() for heading in headings]
    columns = list(range(len(labels)))
    if len(columns) > 2 and not _PERIOD.fullmatch(labels[0]) and table.has_row_numbers(labels[0]):
        del columns[0]
    keys = [n for n in columns if _KEY.fullmatch(labels[n]) and len(set(matrix[:, n])) < len(matrix)]
    columns = [n for n in columns if n not in keys] if len(columns) - len(keys) > 1 else columns
    if len(columns) < 2:
        raise InputError(f"{name} has one column of numbers; a spectrum needs periods and accelerations")
    period_columns = _period_columns(columns, labels, matrix, name)
    accelerations = [n for n in columns if n not in period_columns and _may_be_acceleration(labels[n])]
    if not accelerations:
        held = " and ".join(f"'{headings[n]}'" for n in columns if n not in period_columns)
        raise InputError(
            f"{name} must hold a column of periods and one of accelerations, not {held or 'periods alone'}"
        )

    # Titles speak for every column, but another spectrum's heading does not.
    heading_words = {word for heading in headings for word in re.findall(r"\w+", heading)}
    titles = (*above, *(line for line in table.header if set(re.findall(r"\w+", line)) - heading_words))
    groups: dict[tuple[str, ...], list[int]] = defaultdict(list)
    texts = _text_keys(lines, table, matrix[:, period_columns[0]])
    for row in range(len(matrix)):
        facts = [_fact(headings[n], f"{matrix[row, n]:.12g}") for n in keys if n not in columns]
        groups[*facts, *texts[row]].append(row)
    spectra = []
    for facts_of_rows, rows in groups.items():
        for n in accelerations:
            at = max((before for before in period_columns if before < n), default=period_columns[0])
            periods = matrix[rows, at] / (1000 if words.names_milliseconds(labels[at]) else 1)
            spectra.append(
                ListedSpectrum((*facts_of_rows, headings[n]), periods, matrix[rows, n], headings[n], titles)
            )
    return spectra


def _with_plain_periods(lines: list[str]) -> list[str]:
    """A column of periods may hold "PGA", "SA(0.2)" or "0.2 s"."""
    mended = list(lines)
    filled = [n for n, line in enumerate(lines[: ceilings.SPECTRUM_PERIODS]) if line.strip(PADDING)]
    rows: dict[int, tuple[str, list[str]]] = {}
    for n in filled:
        dialect = line_dialect(lines[n])
        cells = dialect.cells(lines[n])
        if len(cells) > 1 and _ORDINATE.fullmatch(cells[0].lower()) and all(map(_VALUE.fullmatch, cells[1:])):
            rows[n] = dialect.separator or " ", cells
    for place, n in enumerate(filled):
        neighbours = filled[max(place - 1, 0) : place] + filled[place + 1 : place + 2]
        if n not in rows or not any(other in rows for other in neighbours):
            continue
        separator, cells = rows[n]
        match = _ORDINATE.fullmatch(cells[0].lower())
        if match and not _VALUE.fullmatch(cells[0]) and not (match["before"] or match["after"]):
            period = (match["period"] or "0").replace("p", ".")
            quoted = [f'"{cell}"' if separator in cell else cell for cell in (period, *cells[1:])]
            mended[n] = "" if match["other"] else separator.join(quoted)
    return mended


def _text_keys(lines: list[str], table: Table, periods: Floats) -> list[tuple[str, ...]]:
    """For each row, the words that tell its spectrum from another with the same periods."""
    if 2 * len(set(periods)) > len(periods) + 1:
        return [()] * len(periods)
    rows = (_cells(lines[number - 1]) for number in table.line_numbers)
    return [
        tuple(
            cell
            for cell in cells
            if cell and not _ORDINATE.fullmatch(cell.lower()) and not _VALUE.fullmatch(cell)
        )
        for cells in rows
    ]


def _may_be_acceleration(label: str) -> bool:
    if words.names_acceleration(label):
        return True
    return not (words.other_quantity(label) or _FREQUENCY.search(label) or _NOT_ACCELERATION.fullmatch(label))


def _period_columns(columns: list[int], labels: list[str], matrix: Floats, name: str) -> list[int]:
    if headed := [n for n in columns if _PERIOD.fullmatch(labels[n])]:
        return headed
    plain = [
        n for n in columns if not words.names_acceleration(labels[n]) and not _SPECTRAL.search(labels[n])
    ]
    if headed := [
        n
        for n in plain
        if re.search(r"(?<!return )period|(?<!再)周期", labels[n]) and not _FREQUENCY.search(labels[n])
    ]:
        return headed[:1]
    if any(_FREQUENCY.search(labels[n]) for n in plain or columns[:1]):
        raise InputError(f"{name} lists frequencies; a target spectrum lists periods, in seconds")
    if any(_TIME.search(labels[n]) for n in plain):
        raise InputError(f"{name} lists times, like a record; a target spectrum lists periods")
    if any(_CHANCE.search(labels[n]) or "return" in labels[n] for n in plain if len(columns) == 2):
        raise InputError(f"{name} holds a hazard curve; a target spectrum lists periods and accelerations")
    if len(plain) == 1 or len(columns) > 2:
        return (plain or columns)[:1]
    # No heading tells. Periods run one way and may start at zero; a spectrum rises and falls.
    first, second = (matrix[:, n] for n in columns)
    if _runs_one_way(second) and 0 not in first and second.max() <= 20 and not np.all(np.diff(first) >= 0):
        is_sure = first.max() > 20 or (
            second[0] < second[-1] and (second[0] == 0 or not _runs_one_way(first))
        )
        if not is_sure:
            raise InputError(f"{name}: which column holds the periods? Head the two, as 'T (s)' and 'Sa (g)'")
        return columns[1:]
    return columns[:1]


def _runs_one_way(column: Floats) -> bool:
    return bool(np.all(np.diff(column) > 0) or np.all(np.diff(column) < 0))
