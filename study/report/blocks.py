"""What a result is shown as, in the terminal and on a page alike. Every string is plain text."""

import math
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from study.base.figures import significant
from study.report.units import shown, unit

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Result: TypeAlias = dict[str, Any]  # what --json prints


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    tone: Literal["plain", "good", "bad", "note"] = "plain"


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[str]  # with their units
    rows: Sequence[Sequence[str]]
    left: Sequence[int] = (0,)  # the columns of words; those of numbers are aligned right

    @classmethod
    def of(cls, title: str, rows: Sequence[Mapping[str, str]], words: Container[str] = ()) -> "Table":
        """From one dictionary a row, by column. The first column is of words, and so are those named."""
        left = [n for n, column in enumerate(rows[0]) if n == 0 or column in words]
        return cls(title, list(rows[0]), [list(row.values()) for row in rows], left)


@dataclass(frozen=True)
class Chart:
    name: str  # a file name, when charts are saved
    caption: str
    figure: "Figure"


@dataclass(frozen=True)
class Listing:
    text: str  # a file or a command, to be copied as it is; only a page shows it


Block: TypeAlias = Heading | Paragraph | Table | Chart | Listing


def short_length(metres: float | None, digits: int = 2) -> str:
    """In cm, or what is shown in their place."""
    return "-" if metres is None else f"{shown(metres, 'cm'):,.{digits}f}"


def money(amount: float | None, beside: float | None = None) -> str:
    """`beside` is the total that it stands beside. That sets the last digit: a whole unit for a total in the
    thousands, and else the total's sixth figure, so that a study priced in millions keeps its digits."""
    if amount is None:
        return "-"
    size = abs(beside or amount)
    if size < 1000 and not beside:
        return significant(amount, 4)
    decimals = 0 if size >= 1000 else 5 - math.floor(math.log10(size))
    return f"{round(amount, decimals) + 0.0:,.{decimals}f}"


def percent(fraction: float | None, digits: int = 1) -> str:
    return "-" if fraction is None else f"{round(100 * fraction, digits) + 0.0:.{digits}f}%"


def measure(value: float, metric: str, digits: int = 6) -> str:
    """Such as "25.4 cm", or "10 in"."""
    return f"{significant(shown(value, metric), digits)} {unit(metric)}".strip()


def with_unit(label: str, unit: str | None) -> str:
    return f"{label} ({unit})" if unit else label


def under(heading: str, blocks: Sequence[Block]) -> list[Block]:
    """Nothing, if there are none."""
    return [Heading(heading), *blocks] if blocks else []


def warning_blocks(result: Result) -> list[Block]:
    return [Paragraph(text, "bad") for text in result.get("warnings", ())]
