from enum import StrEnum
from typing import Annotated

import typer

from study.studies.running import run_study
from study.terminal.options import (
    DEFAULT_DB,
    Db,
    Design,
    Jobs,
    Json,
    Seed,
    Settings,
    StudyFile,
    System,
    Units,
)


class Method(StrEnum):
    branch_and_bound = "branch-and-bound"
    paper = "paper"


def share(
    file: StudyFile,
    method: Annotated[
        Method, typer.Option(case_sensitive=False, help="'paper' is a simple genetic algorithm.")
    ] = Method.branch_and_bound,
    seed: Seed = 0,
    design: Design = None,
    settings: Settings = None,
    db: Db = DEFAULT_DB,
    jobs: Jobs = None,
    units: Units = System.si,
    as_json: Json = False,
) -> None:
    """Choose bearings and reinforcement for target shares of the seismic load."""
    options = {"method": method.value, "seed": seed, "design": design}
    run_study("share", file, settings, options, db, jobs, as_json, units)
