"""Changing the words of a figure that is already made."""

import textwrap
from collections.abc import Callable

from matplotlib import category, ticker
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Text

from study.report.catalogue import english_words


def reword(figure: Figure, say: Callable[[str], str]) -> None:
    # An axis writes its ticks' labels afresh at each drawing, so it is their formatter that must change.
    for axis in (axis for panel in figure.axes for axis in (panel.xaxis, panel.yaxis)):
        if isinstance(axis.get_major_locator(), ticker.FixedLocator | category.StrCategoryLocator):
            _reword_ticks(axis, say)
    for text in figure.findobj(Text):
        text.set_text(_lines(text.get_text(), say))


def _reword_ticks(axis: Axis, say: Callable[[str], str]) -> None:
    labels = axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs()))
    if (said := [_lines(label, say) for label in labels]) != labels:
        axis.set_major_locator(ticker.FixedLocator(list(axis.get_majorticklocs())))
        axis.set_major_formatter(ticker.FixedFormatter(said))


def _lines(text: str, say: Callable[[str], str]) -> str:
    """Its lines may each be a phrase, or be one phrase that was wrapped."""
    lines = text.split("\n")
    apart = "\n".join(map(say, lines))
    if len(lines) == 1 or not english_words(apart):
        return apart
    whole = say(joined := " ".join(lines))
    if whole == joined or len(english_words(whole)) >= len(english_words(apart)):
        return apart
    return textwrap.fill(whole, max(map(len, lines)), break_long_words=False, break_on_hyphens=False)
