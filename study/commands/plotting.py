"""`--plot`, for the verbs whose result has one chart that says it all."""

import importlib
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from study.base.errors import InputError
from study.commands.running import run_and_print

if TYPE_CHECKING:
    from study.campaigns.campaign import Resources

Plot = Annotated[Path | None, typer.Option("--plot", metavar="FILE", help="Also draw it, as .png or .svg.")]


def run_and_plot(
    kind: str,
    file: Path,
    settings: list[str] | None,
    plot: Path | None,
    *,
    db: str,
    as_json: bool,
    jobs: int | None,
) -> None:
    from study.campaigns.campaign import run_campaign
    from study.inputs.settings import parse_settings
    from study.inputs.source import open_source

    if plot and plot.suffix.lower() not in (".png", ".svg"):
        raise InputError(f"--plot takes a file that ends in .png or .svg, not {plot}")
    source = open_source(file, parse_settings(settings or []))

    def run(resources: "Resources") -> dict[str, Any]:
        result = run_campaign(kind, source, {}, resources)
        if plot:
            _save(kind, result, plot, db)
        return result

    run_and_print(run, db, as_json, jobs, None)


def _save(kind: str, result: dict[str, Any], path: Path, db: str) -> None:
    from study.report import figures
    from study.report.files import replacing
    from study.store.database import Store

    with figures.chart_style(), Store(db, create=False) as store, replacing(path, store) as draft:
        chart = importlib.import_module(f"study.report.charts.{kind}").overview(result)
        figures.save(chart.figure, draft, path.suffix.lower().lstrip("."))
