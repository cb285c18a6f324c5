"""A campaign as one HTML page that needs no other file and no network."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from study.base.errors import InputError
from study.report import figures
from study.report.blocks import Block, Chart, Heading
from study.report.files import replacing
from study.report.language import spoken
from study.store.database import Store


def write_page(
    blocks: list[Block],
    store: Store,
    out: Path,
    charts_to: Path | None,
    chart_format: str,
) -> list[Path]:
    """Returns the files written: the page, then any charts."""
    if out.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{out}: a report is written as .html")
    written, page = [out], page_html(blocks)
    with replacing(out, store) as draft:
        draft.write_text(page, encoding="utf-8")
    for chart in blocks:
        if charts_to and isinstance(chart, Chart):
            name = "".join(letter if letter.isalnum() else "-" for letter in chart.name)
            written.append(charts_to / f"{name}.{chart_format}")
            with replacing(written[-1], store) as draft:
                figures.save(chart.figure, draft, chart_format)
    return written


def _inline(chart: Chart) -> Markup:
    svg = figures.as_svg(chart.figure)  # matplotlib has escaped its text
    return Markup(svg[svg.index("<svg") :])


@cache
def _templates() -> Environment:
    return Environment(
        loader=PackageLoader("study.report"), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )


def blocks_html(blocks: Sequence[Block]) -> str:
    """A fragment of a page: all text escaped, and each chart as inline SVG. It translates nothing."""
    named = [(type(block).__name__, block) for block in blocks]
    with figures.chart_style():
        return _templates().get_template("blocks.html").render(blocks=named, inline=_inline)


def page_html(blocks: Sequence[Block]) -> str:
    """The first block is the title."""
    assert isinstance(blocks[0], Heading)
    page = _templates().get_template("page.html")
    return page.render(title=blocks[0].text, body=Markup(blocks_html(blocks)), lang=spoken())
