"""A result in a notebook: its summary as HTML, and its report's figures."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from matplotlib.figure import Figure

from study.report import figures, page
from study.report.blocks import Chart
from study.report.language import keeping_names, spoken_in, translated
from study.report.units import shown_in
from study.store.campaigns import load_campaign
from study.store.database import Store
from study.studies import dispatch

# Every rule is scoped, since a notebook is one page. The colours suit light and dark themes.
_STYLE = """<style>
.bridge-study h1 { font-size: 1.3em; } .bridge-study h2 { font-size: 1.15em; }
.bridge-study h3 { font-size: 1em; } .bridge-study .scroll { overflow-x: auto; margin: 1em 0; }
.bridge-study .long { max-height: 30em; overflow-y: auto; }
.bridge-study .scroll table { margin-left: 0; table-layout: auto; }
.bridge-study .scroll :is(th, td) { text-align: right; padding: .2em .7em; }
.bridge-study .scroll .left { text-align: left; } .bridge-study .note { opacity: .75; }
.bridge-study .good { color: #009e73; font-weight: 600; }
.bridge-study .bad { color: #d55e00; font-weight: 600; }
</style>"""
# The last two keep Jupyter from typesetting what stands between two dollar signs.
_CLASSES = "bridge-study tex2jax_ignore mathjax_ignore"


@contextmanager
def _showing(units: str | None = None, lang: str | None = None) -> Iterator[None]:
    system = units or os.environ.get("STUDY_UNITS") or "si"
    with shown_in(system), spoken_in(lang or os.environ.get("STUDY_LANG") or "en"), figures.chart_style():
        yield


def summary_html(document: dict[str, Any]) -> str:
    with _showing(), keeping_names(document):
        body = page.blocks_html(translated(dispatch.summarise(document)))
    return f'<div class="{_CLASSES}">{_STYLE}{body}</div>'


def report_figures(db: str, key: str, units: str | None, lang: str | None) -> dict[str, Figure]:
    found: dict[str, Figure] = {}
    with _showing(units, lang), Store(db, create=False) as store:
        for block in dispatch.report_blocks(load_campaign(store, key), store):
            if isinstance(block, Chart):
                name, copy = block.name, 1
                while name in found:
                    name = f"{block.name}-{(copy := copy + 1)}"
                found[name] = _standing_alone(block)
    return found


def _standing_alone(chart: Chart) -> Figure:
    figure = chart.figure
    figure.set_label(chart.caption)
    for axes in figure.axes:  # ticks are made on first use, and would take the caller's style
        axes.get_xticklabels(which="both")
        axes.get_yticklabels(which="both")
    vars(figure)["_repr_svg_"] = partial(_svg, figure)  # IPython draws only pyplot's figures by itself
    return figure


def _svg(figure: Figure) -> str:
    with figures.chart_style():
        svg = figures.as_svg(figure)
    return svg[svg.index("<svg") :]
