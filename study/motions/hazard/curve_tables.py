"""The curves in a table: wide, with a curve in each row, or in columns, side by side or one below another."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from study.base import ceilings
from study.base.arrays import Floats
from study.base.dialect import line_dialect
from study.base.errors import InputError
from study.base.layout import PADDING
from study.base.tabular import Table, parse_table
from study.base.units import is_unit
from study.motions.hazard import curve_words as words
from study.motions.hazard.curve_words import Listed

_NUMBER = r"\d*[.,]?\d+(?:e[-+]?\d+)?"
_VALUE = re.compile(rf"'?[-+]?{_NUMBER}\.?", re.IGNORECASE)
_COMMENT = re.compile(rf"[{PADDING}]*#(?!N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?)")
_LEVEL_HEADING = re.compile(
    rf"'?(?P<what>[a-z ]*(?:poe|rate)[ _-]+|iml[ _=-]*)?(?P<level>{_NUMBER}) ?(?P<unit>\(?[a-z][a-z/]*2?\)?)?"
)
_LEVEL = re.compile(
    r"(imls?|im|levels?|intensity( measure)?( level)?|ground[ _]motion|gm|x)(_\S+| ?[(\[].*)?"
)
# Columns that say which curve a row belongs to, or what holds for it.
_KEYS = {
    "site": r"((custom_)?site|station|city|location)([ _]?(id|name|code))?|name|sids?|地点名?",
    "place": r"(lon(gitude)?|lng|long|lat(itude)?)( ?\(.*)?|経度|緯度",
    "measure": r"imt|(intensity[ _])?measure([ _]type)?|im[ _]?type|(period|t)( ?[(\[]s.*|_s)?|周期.*",
    "unit": "units?|単位",
    "years": "investigation[ _]time|years",
    "case": "rlz([ _]?id)?|kind|stat(istic)?|branch|quantile|fractile|component|vs30|site[ _]?class",
}
_NOT_CURVES = {
    r"poe\W+(trt|mag|dist|eps|lon\W+lat\W+rlz\d*)(?![a-z])": "a disaggregation",
    r"(pg[av]|sa\([\d.]+\))-0[.,]\d|\d~(pg[av]|sa\()": "a hazard map or uniform hazard spectra",
}


@np.errstate(all="ignore")  # absurd numbers are refused once the curve is whole
def table_curves(lines: list[str], name: str) -> list[Listed]:
    top = "\n".join(lines[:5]).casefold()
    for pattern, what in _NOT_CURVES.items():
        if re.search(r"\b(iml|lon)\b", top) and re.search(pattern, top):
            raise InputError(f"{name} holds {what}, not hazard curves; export the curves (hcurves) instead")
    at = _wide_heading(lines)
    return _long(lines, name) if at is None else _wide(lines, at, name)


def _role(heading: str) -> str | None:
    heading = heading.casefold().lstrip("# ")
    return next((role for role, pattern in _KEYS.items() if re.fullmatch(pattern, heading)), None)


def _level_headings(cells: list[str]) -> dict[int, re.Match[str]]:
    matches = {n: _LEVEL_HEADING.fullmatch(cell.casefold()) for n, cell in enumerate(cells)}
    return {n: m for n, m in matches.items() if m and (not m["unit"] or words.unit_in(m["unit"]))}


def _wide_heading(lines: list[str]) -> int | None:
    """The line whose headings are levels, if there is one above the first rows of numbers."""
    filled = [at for at, line in enumerate(lines[: ceilings.HEADER_LINES]) if line.strip(PADDING)]
    for place, at in enumerate(filled):
        split = line_dialect(lines[at]).cells
        cells = split(lines[at])
        levels = _level_headings(cells)
        if any(m["what"] == "poe-" for m in levels.values()):
            return at
        below = (lines[n] for n in filled[place + 1 :] if not _COMMENT.match(lines[n]))
        row = split(next(below, ""))
        if all(cell in ("", "-") or is_unit(cell.strip("()[]")) for cell in row) and not any(
            map(_VALUE.fullmatch, row)
        ):
            row = split(next(below, ""))
        if len(levels) < 2 or not any(_VALUE.fullmatch(row[n]) for n in levels if n < len(row)):
            continue
        others = [n for n in range(len(cells)) if n not in levels]
        headed = [
            n
            for n in others
            if words.unit_in(cells[n]) or words.measures_in(cells[n]) or _LEVEL.fullmatch(cells[n].casefold())
        ]
        if any(_VALUE.fullmatch(row[n]) and not _role(cells[n]) for n in headed if n < len(row)):
            return None  # the levels have a column
        steps = np.diff([float(m["level"].replace(",", ".")) for m in levels.values()])
        named = any(row[n] != cells[n] and not _VALUE.fullmatch(row[n]) for n in others if n < len(row))
        ordered = len(levels) > 2 and (all(steps > 0) or all(steps < 0))
        return at if (named and ordered) or any(_role(cells[n]) for n in others) else None
    return None


def _wide(lines: list[str], at: int, name: str) -> list[Listed]:
    """Columns go by their headings, so their order and any others do not matter."""
    split = line_dialect(lines[at]).cells
    headings = split(lines[at])
    found = _level_headings(headings)
    levels = np.array([float(m["level"].replace(",", ".")) for m in found.values()])
    rows: list[list[str]] = []
    body, tails = [], []
    for number, line in enumerate(lines[at + 1 :], at + 2):
        cells = split(line) if line.strip(PADDING) and not _COMMENT.match(line) else []
        is_remark = bool(rows) and len(cells) == 1 and not _VALUE.fullmatch(cells[0])
        # A row of units may be skipped only if it says nothing new.
        is_known = all(cell.strip("()[]") in ("", "-", "deg", found[min(found)]["unit"]) for cell in cells)
        if is_remark or is_known:
            body.append("")
            continue
        if not sorted(found)[:2][-1] < len(cells) <= len(headings):
            raise InputError(f"{name} names {len(headings)} columns, but line {number} has {len(cells)}")
        cells += [""] * (len(headings) - len(cells))
        written = [cells[n] for n in found]
        # A writer may leave out the zeros at the highest levels. Any other empty cell is a gap.
        tail = levels > levels[list(map(bool, written))].max(initial=-1)
        body.append("" if tail.all() else ";".join(np.where(tail, "0", written)))
        if body[-1]:
            rows.append(cells)
            tails.append(tail)
    matrix = parse_table([*lines[: at + 1], *body, ""], name, header_lines=at + 1).matrix()
    if matrix.shape != (len(rows), len(found)):
        raise InputError(f"{name} has a site whose probabilities are not all numbers")

    first = next(iter(found.values()))
    if len({(m["what"], m["unit"]) for m in found.values()}) > 1:
        raise InputError(f"{name}, line {at + 1}: its levels are not all headed alike")
    others = [n for n in range(len(headings)) if n not in found]
    if odd := [headings[n] for n in others if re.match(r"(?i)poe-|[-.]?\d", headings[n])]:
        raise InputError(f"{name}, line {at + 1}: '{odd[0][:40]}' is no level, such as 0.1 or poe-0.1")
    keys = {n: role for n in others if (role := _role(headings[n]))}
    # The corner of a table turned on its side heads the levels, and the cells below it head the curves.
    corner = headings[0] if 0 in others and 0 not in keys else ""
    roles = [*keys.values()]
    provider = "OpenQuake" if re.fullmatch("poe.", first["what"] or "") else None
    if roles.count("place") == 2 and not first["what"]:
        provider = "nshmp-haz"
    titles, curves = " ".join(lines[:at]), []
    for row, values, tail in zip(rows, matrix, tails, strict=True):
        values[tail] = np.nan
        own = row[0] if 0 in others and not {"site", "place"} & {*roles} and 0 not in keys else ""
        facts = [(role, row[n]) for n, role in keys.items()]
        curve = _listed(levels, values, f"{corner} {first['unit'] or ''}", own, titles, facts)
        curves.append(replace(curve, heading=f"{curve.heading} {first['what'] or ''}", provider=provider))
    return curves


def _listed(
    levels: Floats, values: Floats, level_heading: str, own: str, titles: str, facts: list[tuple[str, str]]
) -> Listed:
    def fact(role: str) -> str:
        return " ".join(text for each, text in facts if each == role)

    stated = next((text for role, text in facts if role == "measure"), "").replace(",", ".")
    return Listed(
        (fact("site"), fact("place"), fact("case"), fact("other"), fact("years"), own),
        levels,
        values,
        level_heading=level_heading,
        heading=own + f" in {fact('years').replace(',', '.')} years" * bool(fact("years")),
        titles=titles,
        measures=words.named_measure(stated) or words.measures_of(own, level_heading, titles),
        hint=words.hint_in(level_heading),
        unit=fact("unit") or words.unit_in(level_heading) or words.unit_in_titles(titles),
    )


def _long(lines: list[str], name: str) -> list[Listed]:
    lines = _with_tabs(lines)
    table = parse_table(lines, name)
    matrix = table.matrix(may_end_early=True)
    labels = table.headings() or [""] * matrix.shape[1]
    # A column that tells curves apart repeats itself.
    numeric = [
        n for n, label in enumerate(labels) if not _role(label) or len(set(matrix[:, n])) == len(matrix)
    ]
    if len(numeric) < 2:
        numeric = list(range(len(labels)))  # a curve may be headed "Site"
    if len(numeric) < 2:
        raise InputError(
            f"{name} has one column; a hazard curve needs levels, then probabilities of exceedance"
        )
    # Unheaded levels of 1, 2, 3 are followed by a curve, which falls as they rise.
    is_counted = len(numeric) > 2 and numeric[0] == 0 and table.has_row_numbers(labels[0])
    is_counted = is_counted and (any(labels) or bool((np.diff(matrix[:, 1:3], axis=0) > 0).all(axis=0).any()))
    pairs = _pairs({n: labels[n] for n in (numeric[1:] if is_counted else numeric)}, matrix, name)
    keys = [
        (_role(labels[n]) or "", [f"{value:.12g}" for value in matrix[:, n]])
        for n in sorted(set(range(len(labels))) - set(numeric))
    ]
    # Titles speak for every column, but another curve's heading does not.
    headings = {word for each in labels for word in re.findall(r"\w+", each)}
    texts = _text_columns(lines, table)
    headings |= {word for heading, _ in texts for word in re.findall(r"\w+", heading)}
    titles = " ".join(line for line in table.header if set(re.findall(r"\w+", line)) - headings)
    if not words.measures_in(titles):  # a remark below the first row may name the measure
        remarks = set(range(table.line_numbers[0], len(lines))) - set(table.line_numbers - 1)
        titles = " ".join([titles, *(lines[n] for n in sorted(remarks) if words.measures_in(lines[n]))])
    repeats = len(set(matrix[:, pairs[0][0]])) < len(matrix)
    for heading, cells in texts:
        is_measure = all(len(cell) < 30 and words.measures_in(cell) for cell in cells)
        role = _role(heading) or ("measure" if is_measure or heading.casefold() == "im" else "other")
        spelling = {cell.casefold().rstrip("."): cell for cell in reversed(cells)}
        cells = [spelling[cell.casefold().rstrip(".")] for cell in cells]
        # It tells curves apart, and is no remark, on two signs of three.
        signs = repeats + (min(Counter(cells).values()) > 1) + (role != "other")
        if role in ("measure", "unit") or signs > 1:
            keys.append((role, cells))
    groups = defaultdict(list)
    for row in range(len(matrix)):
        groups[tuple((role, cells[row]) for role, cells in keys)].append(row)
    provider = "OpenQuake" if re.search("(?i)open ?quake|investigation_time", titles) else None
    is_by_column = len(groups) == 1 and len({at for at, _ in pairs}) == 1
    return [
        replace(
            _listed(matrix[rows, at], matrix[rows, n], labels[at], labels[n], titles, list(facts)),
            provider=provider,
            number=n + (n < at) if is_by_column else None,
        )
        for facts, rows in groups.items()
        for at, n in pairs
    ]


def _with_tabs(lines: list[str]) -> list[str]:
    """Columns of words among spaces are set apart, as they are in other tables."""
    last = next(line for line in reversed(lines) if line.strip())
    if line_dialect(last).separator or all(map(_VALUE.fullmatch, last.split())):
        return lines
    return ["\t".join(line.split()) if len(line.split()) == len(last.split()) else line for line in lines]


def _text_columns(lines: list[str], table: Table) -> list[tuple[str, list[str]]]:
    """The heading and cells of each column of words, which the table of numbers leaves out."""
    dialect = line_dialect(lines[table.line_numbers[0] - 1])
    rows = [dialect.cells(lines[number - 1]) for number in table.line_numbers]
    width = max(map(len, rows))
    above = dialect.cells(table.header[-1]) if table.header else []
    if any(map(_VALUE.fullmatch, above)) and any(
        a == b and words.measures_in(a) for a, b in zip(above, rows[0], strict=False)
    ):
        raise InputError(f"{table.where(0)} follows a row in which a value is missing or is not a number")
    headings = next(
        (c for line in table.header[:-3:-1] if len(c := dialect.cells(line)) >= width), [""] * width
    )
    columns = [[row[n] if n < len(row) else "" for row in rows] for n in range(width)]
    return [
        (headings[n], cells)
        for n, cells in enumerate(columns)
        if any(cells) and not any(re.fullmatch(r"[-+\d.,eEdD' ]*\d[.']?", cell) for cell in cells)
    ]


def _pairs(labels: dict[int, str], matrix: Floats, name: str) -> list[tuple[int, int]]:
    """Each curve's column of levels, and its column of values."""
    chances = {
        n for n, text in labels.items() if words.CHANCE.search(text.casefold()) and not words.unit_in(text)
    }
    plain = [n for n, text in labels.items() if _LEVEL.fullmatch(text.casefold())]
    headed = [
        n
        for n, text in labels.items()
        if n not in chances and (words.unit_in(text) or words.hint_in(text) or words.measures_in(text))
    ]
    if len(plain) == 1:  # beside "iml", a column headed PGA holds probabilities if it falls as that rises
        order = np.argsort(matrix[:, plain[0]])
        headed = [n for n in headed if matrix[order[-1], n] > matrix[order[0], n]] or plain
    with_units = [n for n in headed if words.unit_in(labels[n])]
    columns = list(labels)
    rest = [n for n in columns if n not in headed]
    if len(headed) > 1 and rest == columns[:1] and rest[0] in chances:
        return [(n, rest[0]) for n in headed]
    if len(headed) > 1 and headed == columns[::2] and len(rest) == len(headed):
        return list(zip(headed, rest, strict=True))
    if len(with_units) > 1:
        raise InputError(
            f"{name} has levels in several columns ('{labels[with_units[0]]}', '{labels[with_units[1]]}'); "
            "keep one column of levels, with a curve in each of the others"
        )
    at = (with_units or (headed if len(headed) == 1 else columns))[0]
    if at in chances and len(columns) == 2 and columns[1] not in chances:
        at = columns[1]
    elif len(columns) == 2 and not headed and not chances:
        at = columns[_unheaded_levels(matrix[:, columns], name)]
    if at in chances:
        raise InputError(
            f"{name} begins with '{labels[at]}'; put the levels in its first column, or head them PGA or PGV"
        )
    return [(at, n) for n in columns if n != at]


def _unheaded_levels(matrix: Floats, name: str) -> int:
    """Which of two columns holds the levels. Where they fall down the page, either might."""
    first, second = matrix.T
    if not (first[0] > first[-1] and second[0] < second[-1]):
        return 0
    if (first.max() > 1) != (second.max() > 1):  # no probability is above 1
        return int(second.max() > 1)
    raise InputError(f"{name}: which column holds the levels? Head the two, as 'PGA (g)' and 'probability'")
