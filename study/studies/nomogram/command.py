from pathlib import Path
from typing import Annotated, Any

import typer

from study.base.errors import InputError
from study.studies.running import run_study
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
    Units,
)


def hazard(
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
    units: Units = System.si,
    as_json: Json = False,
) -> None:
    """Give each site's hazard curve, the probability of each level and each source's share of it."""
    if out:
        _require_empty(out)

    def write(result: dict[str, Any]) -> dict[str, Any]:
        from study.studies.nomogram.hazard_export import write_waves

        return result | {"wave_list": str(write_waves(result["campaign"], db, out))} if out else result

    options = {"seed": seed, "waves": waves or bool(out)}
    run_study("hazard", file, settings, options, db, jobs, as_json, units, cluster, then=write)


def nomogram(
    file: StudyFile,
    seed: Seed = 0,
    settings: Settings = None,
    db: Db = DEFAULT_DB,
    jobs: Jobs = None,
    cluster: Cluster = None,
    units: Units = System.si,
    as_json: Json = False,
) -> None:
    """Find each site's yield coefficient of least total cost, by period and ductility."""
    run_study("nomogram", file, settings, {"seed": seed}, db, jobs, as_json, units, cluster)


def check(
    file: Annotated[
        Path | None,
        typer.Argument(
            metavar="[FILE]", help="The structure (TOML), unless --set gives it.", show_default=False
        ),
    ] = None,
    settings: Settings = None,
    db: Db = DEFAULT_DB,
    jobs: Jobs = None,
    units: Units = System.si,
    as_json: Json = False,
) -> None:
    """Check a structure's Level 2 safety, then its recoverability against a stored nomogram."""
    run_study("check", file, settings, {}, db, jobs, as_json, units)


def _require_empty(folder: Path) -> None:
    try:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError(f"{folder} is there already; give --out a new or empty folder")
    except OSError as error:
        raise InputError(f"{folder} cannot be written: {error.strerror}") from None
