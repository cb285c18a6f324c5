from typing import Annotated

import typer

from study.report.units import shown_in
from study.studies.running import run_study
from study.terminal import output
from study.terminal.options import (
    DEFAULT_DB,
    Cluster,
    Db,
    Jobs,
    Json,
    Seed,
    Settings,
    StudyFile,
    System,
    Thorough,
    Units,
)


def sweep(
    file: StudyFile,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Only show the cells, and estimate the time and disk.")
    ] = False,
    thorough: Thorough = False,
    seed: Seed = 0,
    settings: Settings = None,
    db: Db = DEFAULT_DB,
    jobs: Jobs = None,
    cluster: Cluster = None,
    units: Units = System.si,
    as_json: Json = False,
) -> None:
    """Find an optimum for each cell of the file's sweep table."""
    if not dry_run:
        options = {"seed": seed, "thorough": thorough}
        run_study("sweep", file, settings, options, db, jobs, as_json, units, cluster)
        return
    from study.inputs.settings import parse_settings
    from study.inputs.source import open_source
    from study.studies.sweep.estimate import estimate
    from study.studies.sweep.summary import dry_run_summary

    plan = estimate(open_source(file, parse_settings(settings or [])), thorough, jobs)
    if as_json:
        output.print_json(plan)
    else:
        with shown_in(units):
            output.print_blocks(dry_run_summary(plan))
