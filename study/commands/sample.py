from typing import Annotated

import typer

from study.commands.options import DEFAULT_DB, Cluster, Db, Jobs, Json, Seed, Settings, StudyFile
from study.commands.running import run_study


def command(
    file: StudyFile,
    designs: Annotated[int, typer.Option(metavar="N", help="How many designs to analyse.")] = 1024,
    seed: Seed = 0,
    settings: Settings = None,
    db: Db = DEFAULT_DB,
    jobs: Jobs = None,
    cluster: Cluster = None,
    as_json: Json = False,
) -> None:
    """Analyse designs spread over the ranges, and see which variables drive each response."""
    options = {"designs": designs, "seed": seed}
    run_study("sample", file, settings, options, db=db, as_json=as_json, jobs=jobs, cluster=cluster)
