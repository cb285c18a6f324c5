import sys
from pathlib import Path
from typing import Annotated

import typer

from study.base.errors import InputError, suggestion
from study.report.units import shown_in
from study.terminal import output
from study.terminal.options import DEFAULT_DB, Db, Json, System, Units


def command(
    handle: Annotated[str, typer.Argument(metavar="ID", help="A campaign's id, or an analysis' key.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help=".csv or .xlsx; for an analysis also .py, an OpenSeesPy script."),
    ] = None,
    table: Annotated[
        str | None, typer.Option(metavar="NAME", help="Only this table of the campaign.")
    ] = None,
    db: Db = DEFAULT_DB,
    units: Units = System.si,
    as_json: Json = False,
) -> None:
    """Export a campaign's tables or an analysis' time history, in kN, m and s; as CSV if no --out."""
    from study.report.analysis_export import history_sheet, opensees_script
    from study.report.files import replacing
    from study.report.spreadsheets import write_csv, write_sheets
    from study.store.analyses import load_analysis
    from study.store.campaigns import load_campaign
    from study.store.database import Store
    from study.store.lookup import find
    from study.studies.dispatch import campaign_sheets

    with Store(db, create=False) as store, shown_in(units):
        noun, row = find(store, handle)
        if noun not in ("campaign", "analysis"):
            raise InputError(
                f"{handle} is the key of a stored {noun}; export takes a campaign or an analysis"
            )
        if out and out.suffix.lower() == ".py":
            if noun == "campaign":
                raise InputError(
                    f"a script is made of one analysis; `study show {handle} --json` lists their keys"
                )
            with replacing(out, store) as draft:
                draft.write_text(opensees_script(load_analysis(store, row.key)), encoding="utf-8")
        else:
            if noun == "campaign":
                sheets = {sheet.name: sheet for sheet in campaign_sheets(load_campaign(store, row.id), store)}
            else:
                sheets = {"history": history_sheet(load_analysis(store, row.key))}
            if table and table not in sheets:
                raise InputError(f"there is no table '{table}'. {suggestion(table, sheets)}")
            chosen = [sheets[table]] if table else list(sheets.values())
            if out:
                write_sheets(out, chosen, store)
            elif as_json:
                output.print_json(
                    [dict(zip(chosen[0].columns, cells, strict=True)) for cells in chosen[0].rows]
                )
            else:
                write_csv(sys.stdout, chosen[0], line_end="\n")
    if out and as_json:
        output.print_json({"files": [str(out)]})
    elif out:
        print(f"Wrote {out}.")
