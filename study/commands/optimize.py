from enum import StrEnum
from typing import Annotated

import typer

from study.commands.options import DEFAULT_DB, Cluster, Db, Jobs, Json, Seed, Settings, StudyFile
from study.commands.running import run_study


class Method(StrEnum):
    verified = "verified"
    paper = "paper"


def command(
    file: StudyFile,
    method: Annotated[
        Method,
        typer.Option(
            case_sensitive=False, help="'paper' trusts one surrogate, or checks piles only afterwards."
        ),
    ] = Method.verified,
    seed: Seed = 0,
    settings: Settings = None,
    db: Db = DEFAULT_DB,
    jobs: Jobs = None,
    cluster: Cluster = None,
    as_json: Json = False,
) -> None:
    """Find the cheapest design within the limits."""
    options = {"method": method.value, "seed": seed}
    run_study("optimize", file, settings, options, db=db, as_json=as_json, jobs=jobs, cluster=cluster)
