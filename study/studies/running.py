"""What every verb that runs a campaign does: read, run, print, and set the exit status."""

import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from study.report.units import shown_in
from study.terminal import output

if TYPE_CHECKING:
    from study.campaigns.campaign import Resources

NOT_MET = 3


def run_study(
    verb: str,
    file: Path | None,
    settings: list[str] | None,
    options: dict[str, Any],
    db: str,
    jobs: int | None,
    as_json: bool,
    units: str,
    cluster: str | None = None,
    then: Callable[[dict[str, Any]], dict[str, Any]] = lambda result: result,
) -> None:
    """`options` are the flags that bear on the result. `then` writes any files that were asked for."""
    from study.inputs.settings import parse_settings
    from study.inputs.source import Source, open_source
    from study.studies.dispatch import start

    changes = parse_settings(settings or [])
    source = open_source(file, changes) if file else Source(verb, {}, Path()).changed(changes)
    run_and_print(
        lambda resources: then(start(verb, source, options, resources)), db, as_json, units, jobs, cluster
    )


def estimate_study(
    verb: str,
    file: Path,
    settings: list[str] | None,
    options: dict[str, Any],
    jobs: int | None,
    as_json: bool,
    units: str,
) -> None:
    """`--dry-run`: the recipe's `dry_run(study, options, jobs)`, with the sweep's summary of it."""
    from study.inputs.settings import parse_settings
    from study.inputs.source import open_source
    from study.studies import part

    recipe, source = part(verb, "run"), open_source(file, parse_settings(settings or []))
    with output.progress_bar() as show:
        study = recipe.prepare(replace(source, seed=options["seed"], show_progress=show), options)
        show("Timing a few generations", 0, 0)
        plan = {"name": source.title, **recipe.dry_run(study, options, jobs)}
    if as_json:
        output.print_json(plan)
    else:
        with shown_in(units):
            output.print_blocks(part("sweep", "summary").dry_run_summary(plan))


def run_and_print(
    run: Callable[["Resources"], dict[str, Any]],
    db: str,
    as_json: bool,
    units: str,
    jobs: int | None,
    cluster: str | None,
) -> None:
    from study.campaigns.campaign import Resources
    from study.studies.dispatch import summarise

    try:
        with output.progress_bar() as show:
            result = run(Resources(db, jobs, cluster, show))
    except KeyboardInterrupt as interrupt:
        print("Interrupted.", *getattr(interrupt, "__notes__", ()), file=sys.stderr)
        raise
    if as_json:
        output.print_json(result)
    else:
        with shown_in(units):
            output.print_blocks(summarise(result))
    if result.get("feasible") is False or result.get("passed") is False:
        raise typer.Exit(NOT_MET)
