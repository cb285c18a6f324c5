from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from study.report.language import spoken_in
from study.report.units import shown_in
from study.terminal import output
from study.terminal.options import DEFAULT_DB, Db, Json, Lang, Language, System, Units


class ChartFormat(StrEnum):
    svg = "svg"
    png = "png"


def command(
    campaign: Annotated[
        str | None, typer.Argument(metavar="[ID]", show_default="the latest campaign")
    ] = None,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The page to write.")] = Path("report.html"),
    figures: Annotated[Path | None, typer.Option(metavar="FOLDER", help="Also save each chart here.")] = None,
    chart_format: Annotated[
        ChartFormat, typer.Option("--format", case_sensitive=False, help="Of the saved charts.")
    ] = ChartFormat.svg,
    db: Db = DEFAULT_DB,
    units: Units = System.si,
    lang: Lang = Language.en,
    as_json: Json = False,
) -> None:
    """Write a campaign's tables and charts as one HTML page that opens offline."""
    from study.store.campaigns import load_campaign
    from study.store.database import Store
    from study.studies.dispatch import write_report

    with Store(db, create=False) as store, shown_in(units), spoken_in(lang.value):
        saved = load_campaign(store, campaign)
        page, *charts = write_report(saved, store, out, figures, chart_format.value)
    if as_json:
        output.print_json({"campaign": saved.id, "files": [str(path) for path in (page, *charts)]})
    else:
        print(f"Wrote {page}" + (f", and {len(charts)} charts in {figures}." if figures else "."))
