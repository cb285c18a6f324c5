from enum import StrEnum
from typing import Annotated

import typer

from study.commands.options import DEFAULT_DB, Db, Jobs, Json, Seed, Settings, StudyFile
from study.commands.running import run_study


class Method(StrEnum):
    branch_and_bound = "branch-and-bound"
    paper = "paper"


def command(
    file: StudyFile,
    method: Annotated[
        Method, typer.Option(case_sensitive=False, help="'paper' is a simple genetic algorithm.")
    ] = Method.branch_and_bound,
    seed: Seed = 0,
    settings: Settings = None,
    db: Db = DEFAULT_DB,
    jobs: Jobs = None,
    as_json: Json = False,
) -> None:
    """Choose bearings and reinforcement for target shares of the seismic load."""
    options = {"method": method.value, "seed": seed}
    run_study("share", file, settings, options, db=db, as_json=as_json, jobs=jobs)
