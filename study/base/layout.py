"""Which lines of a file are rows of numbers, and which are titles, comments and notes."""

import logging
import re
from collections.abc import Sequence
from itertools import pairwise, zip_longest

from study.base import ceilings
from study.base.dialect import Dialect
from study.base.errors import InputError

PADDING = " \t,;|\"'\x0b\x0c"
_SEPARATORS = ";\t,"
_NUMERIC = re.compile(r"""[\s,;|"']*+[-+]?\.?[0-9][-+0-9.eEdD\s,;|"']*+""")
_NO_VALUE = re.compile(
    r"[-+]?(nan|inf(inity)?|n/?a|null|none|\*+|#+|#(n/a|div/0!|value!|ref!|num!|name\?))", re.IGNORECASE
)
_STARTS_WITH_NUMBER = re.compile(r"[-+]?[.,]?\d")
_SPOILT_ROW = re.compile(r"[^\w#!%/]*+\d")  # a digit comes before any letter
_STAMPED = re.compile(r'"?[\d/.-]*[ T]?\d+:\d\d')  # begins with a time of day
_COMMENT = ("#", "!", "%", "//")
_LONGEST_FOOTER = 20

_log = logging.getLogger(__name__)


def _words(line: str) -> list[str]:
    return re.findall(r"[^\s,;|\"']+", line)


def _is_row(line: str) -> bool:
    """Whether the line is a row of the table, though perhaps a spoilt one."""
    if _NUMERIC.fullmatch(line):
        return not re.search(r"(?<![\d.])\d{4}-\d\d?-\d\d?(?![\d.])", line[:80])  # a date is a title
    words = _words(line.strip(PADDING)[:1000])
    if set(line.strip()) <= {"*", "#"}:
        return False
    numeric = [bool(_NUMERIC.fullmatch(word)) for word in words]
    return all(is_number or _NO_VALUE.fullmatch(word) for word, is_number in zip(words, numeric, strict=True))


def first_row(lines: Sequence[str], filled: list[int], name: str) -> int:
    """The index of the line where the header ends. `filled` lists the lines that are not blank."""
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
        return filled[at - 1] if at and _is_mistyped_row(texts[at - 1], text) else filled[at]
    within = f" in its first {ceilings.HEADER_LINES:,} lines" if len(filled) > ceilings.HEADER_LINES else ""
    example = f"; line {filled[len(texts) - 1] + 1} is '{texts[-1].strip()[:60]}'" if texts else ""
    raise InputError(f"{name} has no line that holds only numbers{within}{example}")


def _is_mistyped_row(line: str, row: str) -> bool:
    """A first row with a slip in it must not pass for a title."""
    words, width = _words(line), len(_words(row))
    if len(words) == width:
        return bool(re.fullmatch(r"0|[-+]?\d*\.\d+\S*", words[0]))
    separated = any(line.count(mark) == row.count(mark) > 0 for mark in _SEPARATORS)
    is_comment = line.lstrip(PADDING).startswith(_COMMENT)
    return (
        separated and not is_comment and len(words) == width + 1 and all(map(_NUMERIC.fullmatch, words[1:]))
    )


def without_notes(lines: Sequence[str], filled: list[int]) -> Sequence[str]:
    """The lines, with remarks and time stamps in columns of their own emptied."""
    later = filled[len(filled) // 2 :]
    sample = [lines[index] for index in later[:: max(1, len(later) // 50)]]
    separator = next(
        (mark for mark in _SEPARATORS if 2 * sum(mark in line for line in sample) > len(sample)), ""
    )
    if not separator or max(map(len, sample)) > 100_000:
        return lines
    split = Dialect(separator).cells
    numeric = set()
    for position, column in enumerate(zip_longest(*map(split, sample), fillvalue="")):
        if any(map(_NUMERIC.fullmatch, column)):
            numeric.add(position)
        elif any(_STARTS_WITH_NUMBER.match(cell) and ":" not in cell for cell in column):
            return lines  # numbers with something added, which are to be refused and not dropped
    mended = list(lines)
    for index, following in pairwise([*filled, filled[-1]]) if numeric else ():
        if not _NUMERIC.fullmatch(lines[index]) and not lines[index].lstrip(PADDING).startswith(_COMMENT):
            cells = [cell if at in numeric else "" for at, cell in enumerate(split(lines[index]))]
            row = separator.join(f'"{cell}"' if separator in cell else cell for cell in cells)
            is_whole = len(cells) > max(numeric) and all(cells[at] for at in numeric) and _is_row(row)
            # A spoilt first row must not pass for a title.
            if is_whole or (_STAMPED.match(lines[index]) and _STAMPED.match(lines[following]) and any(cells)):
                mended[index] = row
    return mended


def numeric_rows(lines: Sequence[str], candidates: list[int], name: str) -> list[int]:
    """The lines of numbers. Comments may stand among them, and a few notes below them."""
    rows: list[int] = []
    footer: list[int] = []
    for index in candidates:
        line = lines[index]
        if _NUMERIC.fullmatch(line):
            if footer:
                raise _not_numbers(lines, footer[0], name)
            rows.append(index)
        elif _is_row(line) or _SPOILT_ROW.match(line):
            raise _not_numbers(lines, index, name)
        elif not line.lstrip(PADDING).startswith(_COMMENT):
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
