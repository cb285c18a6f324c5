from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from study.base.errors import InputError
from study.commands.options import DEFAULT_DB, Cluster, Db, Jobs, Json, Seed, Settings, StudyFile
from study.commands.running import run_and_print

if TYPE_CHECKING:
    from study.campaigns.campaign import Resources


def command(
    file: StudyFile,
    waves: Annotated[bool, typer.Option("--waves", help="Also make the waves, up to the surface.")] = False,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Make the waves, and write them to a new folder as CSV."),
    ] = None,
    seed: Seed = 0,
    settings: Settings = None,
    db: Db = DEFAULT_DB,
    jobs: Jobs = None,
    cluster: Cluster = None,
    as_json: Json = False,
) -> None:
    """Give each site's hazard curve, the probability of each level and each source's share of it."""
    from study.campaigns.campaign import run_campaign
    from study.inputs.settings import parse_settings
    from study.inputs.source import open_source

    source = open_source(file, parse_settings(settings or []))
    if out:
        _require_empty(out)

    def run(resources: "Resources") -> dict[str, Any]:
        result = run_campaign("hazard", source, {"seed": seed, "waves": waves or bool(out)}, resources)
        if not out:
            return result
        from study.report.exports.hazard import write_waves

        return result | {"wave_list": str(write_waves(result["campaign"], db, out))}

    run_and_print(run, db, as_json, jobs, cluster)


def _require_empty(folder: Path) -> None:
    try:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError(f"{folder} is there already; give --out a new or empty folder")
    except OSError as error:
        raise InputError(f"{folder} cannot be written: {error.strerror}") from None
