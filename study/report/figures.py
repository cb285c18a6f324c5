"""The look of every chart, and saving it."""

import io
import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib import rcsetup, ticker
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from study.base.errors import InputError
from study.report import fonts
from study.report.language import spoken

# Okabe and Ito's colours, which the colour-blind can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#777777")
BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY = COLOURS
_WIDTH = 9.0  # inches: the page's width

_log = logging.getLogger(__name__)


@contextmanager
def chart_style() -> Iterator[None]:
    """Charts are made and saved inside this."""
    japanese = fonts.find_japanese() if spoken() == "ja" else fonts.known_japanese()
    style: dict[Any, Any] = {
        "font.family": ["DejaVu Sans", *japanese, "sans-serif"],
        "font.size": 9,
        "axes.titlesize": 10,
        "axes.prop_cycle": rcsetup.cycler(color=COLOURS),
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-5, 10),
        "grid.color": "#e6e6e6",
        "legend.frameon": False,
        "text.parse_math": False,  # a $ in a user's name is a dollar sign
        "svg.fonttype": "none",  # the browser draws the text, in any script
        "svg.hashsalt": "bridge-study",
    }
    with matplotlib.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def new_figure(rows: int = 1, columns: int = 1, height: float = 3.4, **sharing: Any) -> tuple[Figure, Any]:
    """A page-wide figure, `height` inches a row, and its axes as a flat array."""
    figure = Figure(figsize=(_WIDTH, height * rows), layout="constrained")
    return figure, np.ravel(figure.subplots(rows, columns, squeeze=False, **sharing))


def panels(count: int, across: int = 3, height: float = 2.8, **sharing: Any) -> tuple[Figure, Any]:
    """As many axes as asked for, in rows."""
    figure, axes = new_figure(-(-count // across), min(count, across), height, **sharing)
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def plain_numbers(*axes: Axis, sparse: bool = False) -> None:
    """Ticks such as 0.1 and 250,000. A logarithmic axis needs this, as powers are not typeset."""
    for axis in axes:
        if axis.get_scale() == "log":
            low, high = sorted(axis.get_view_interval())
            axis.set_major_locator(
                ticker.LogLocator(subs=(1, 2, 5) if high < (20 if sparse else 500) * low else (1,))
            )
            axis.set_minor_formatter(ticker.NullFormatter())
        axis.set_major_formatter(ticker.StrMethodFormatter("{x:,.10g}"))


def shared_legend(figure: Figure, title: str | None = None) -> None:
    """One legend above all the panels, with each label once."""
    entries: dict[str, Any] = {}
    for panel in figure.axes:
        handles, labels = panel.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    if entries:
        columns = min(len(entries), 8)
        figure.legend(
            entries.values(), entries.keys(), loc="outside upper center", ncols=columns, title=title
        )


def as_svg(figure: Figure) -> str:
    text = io.StringIO()
    figure.savefig(text, format="svg", metadata=dict.fromkeys(["Creator", "Date", "Format", "Type"]))
    return text.getvalue()


def save(figure: Figure, path: Path, file_format: str) -> None:
    if file_format == "svg":
        path.write_text(as_svg(figure), encoding="utf-8")
        return
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        figure.savefig(picture := io.BytesIO(), format="png", dpi=200)
    if any("missing from" in str(warning.message) for warning in caught):
        lack = f"No installed font has all the letters of a chart; {fonts.ADVICE}, or save as SVG."
        if spoken() != "en":
            raise InputError(lack)
        _log.warning(lack)
    path.write_bytes(picture.getvalue())
