"""The files of `study report`, `study export` and `study show --json`."""

import io
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from flask import Blueprint, Response, abort, request, send_file

from study.report.analysis_export import history_sheet, opensees_script
from study.report.spreadsheets import Sheet, write_sheets
from study.studies.dispatch import campaign_sheets
from study.web import api
from study.web.analyses import stored_analysis
from study.web.results import report_of
from study.web.site import drawing, opened, store
from study.web.tabs import campaign_page

pages = Blueprint("downloads", __name__)
_TYPES = {
    ".csv": "text/csv",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".html": "text/html",
    ".json": "application/json",
    ".py": "text/plain",
}


def _attachment(content: bytes, name: str) -> Response:
    """No text of the user's is in its name."""
    return send_file(io.BytesIO(content), _TYPES[Path(name).suffix], as_attachment=True, download_name=name)


def _spreadsheet(sheets: Sequence[Sheet], name: str) -> Response:
    with TemporaryDirectory(prefix="study-") as folder:
        write_sheets(path := Path(folder) / name, sheets, store())
        return _attachment(path.read_bytes(), name)


@pages.get("/campaigns/<handle>/downloads")
def listing(handle: str) -> str:
    own = opened(handle)
    names = own.worked_out("tables", lambda: [sheet.name for sheet in campaign_sheets(own.saved, store())])
    return campaign_page("downloads.html", own, "Downloads", tables=names)


@pages.get("/campaigns/<handle>/download.<any(html, json, xlsx, csv):suffix>")
def campaign(handle: str, suffix: str) -> Response:
    own = opened(handle)
    name = f"campaign-{own.saved.id}"
    if suffix == "html":
        return _attachment(report_of(own).encode(), f"{name}.html")
    if suffix == "json":
        return _attachment(api.campaign(handle).get_data(), f"{name}.json")
    sheets = campaign_sheets(own.saved, store())
    if table := request.args.get("table"):
        found = [n for n, sheet in enumerate(sheets) if sheet.name == table]
        if not found:
            abort(404, f"There is no table {table}.")
        sheets, name = [sheets[found[0]]], f"{name}-{table if table.isidentifier() else found[0] + 1}"
    return _spreadsheet(sheets, f"{name}.{suffix}")


@pages.get("/analyses/<key>/download.<any(csv, xlsx, py):suffix>")
def analysis(key: str, suffix: str) -> Response:
    loaded, name = stored_analysis(key), f"analysis-{key[:8]}-{key[-8:]}.{suffix}"
    if suffix == "py":
        return _attachment(opensees_script(loaded).encode(), name)
    with drawing():  # the kernel is compiled and run by one thread at a time
        sheet = history_sheet(loaded)
    return _spreadsheet([sheet], name)
