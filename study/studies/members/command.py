from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from study.base.errors import InputError
from study.report.units import shown_in
from study.studies import part
from study.studies.running import run_study
from study.terminal.options import DEFAULT_DB, Db, Design, Jobs, Json, Settings, StudyFile, System, Units

Plot = Annotated[Path | None, typer.Option("--plot", metavar="FILE", help="Also draw it, as .png or .svg.")]


def section(
    file: StudyFile,
    plot: Plot = None,
    design: Design = None,
    settings: Settings = None,
    db: Db = DEFAULT_DB,
    jobs: Jobs = None,
    units: Units = System.si,
    as_json: Json = False,
) -> None:
    """One RC pier's moment-curvature, ductility and shear capacity."""
    run_study(
        "section",
        file,
        settings,
        {"design": design},
        db,
        jobs,
        as_json,
        units,
        then=_plotting(plot, db, units),
    )


def catalog(
    file: StudyFile,
    plot: Plot = None,
    design: Design = None,
    settings: Settings = None,
    db: Db = DEFAULT_DB,
    jobs: Jobs = None,
    units: Units = System.si,
    as_json: Json = False,
) -> None:
    """The cheapest real piers and piles for each strength and stiffness."""
    run_study(
        "catalog",
        file,
        settings,
        {"design": design},
        db,
        jobs,
        as_json,
        units,
        then=_plotting(plot, db, units),
    )


def _plotting(plot: Path | None, db: str, units: str) -> Callable[[dict[str, Any]], dict[str, Any]]:
    if plot and plot.suffix.lower() not in (".png", ".svg"):
        raise InputError(f"--plot takes a file that ends in .png or .svg, not {plot}")

    def draw(result: dict[str, Any]) -> dict[str, Any]:
        if plot:
            from study.report import figures
            from study.report.files import replacing
            from study.store.database import Store

            with (
                shown_in(units),
                figures.chart_style(),
                Store(db, create=False) as store,
                replacing(plot, store) as draft,
            ):
                chart = part(result["kind"], "charts").overview(result)
                figures.save(chart.figure, draft, plot.suffix.lower().lstrip("."))
        return result

    return draw
