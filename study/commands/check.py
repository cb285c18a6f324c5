from pathlib import Path
from typing import Annotated

import typer

from study.commands.options import DEFAULT_DB, Db, Jobs, Json, Settings
from study.commands.running import run_and_print


def command(
    file: Annotated[
        Path | None,
        typer.Argument(
            metavar="[FILE]", help="The structure (TOML), unless --set gives it.", show_default=False
        ),
    ] = None,
    settings: Settings = None,
    db: Db = DEFAULT_DB,
    jobs: Jobs = None,
    as_json: Json = False,
) -> None:
    """Check a structure's Level 2 safety, then its recoverability against a stored nomogram."""
    from study.campaigns.campaign import run_campaign
    from study.campaigns.nomograms.stored import check_options
    from study.inputs.settings import parse_settings
    from study.inputs.source import Source, open_source

    changes = parse_settings(settings or [])
    source = open_source(file, changes) if file else Source("check", {}, Path()).changed(changes)
    options = check_options(source, db)
    run_and_print(
        lambda resources: run_campaign("check", source, options, resources), db, as_json, jobs, None
    )
