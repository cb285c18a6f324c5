from enum import StrEnum
from typing import Annotated

import typer

from study.studies.running import run_study
from study.terminal.options import (
    DEFAULT_DB,
    Cluster,
    Db,
    Design,
    Effort,
    Jobs,
    Json,
    Seed,
    Settings,
    StudyFile,
    System,
    Units,
    WaveSeed,
)


class Method(StrEnum):
    verified = "verified"
    paper = "paper"


def analyze(
    file: StudyFile,
    design: Design = None,
    seed: WaveSeed = None,
    settings: Settings = None,
    db: Db = DEFAULT_DB,
    jobs: Jobs = None,
    units: Units = System.si,
    as_json: Json = False,
) -> None:
    """Analyse one bridge: its peaks, damage and costs."""
    run_study("analyze", file, settings, {"design": design, "seed": seed}, db, jobs, as_json, units)


def sample(
    file: StudyFile,
    designs: Annotated[int, typer.Option(metavar="N", help="How many designs to analyse.")] = 1024,
    seed: Seed = 0,
    settings: Settings = None,
    db: Db = DEFAULT_DB,
    jobs: Jobs = None,
    cluster: Cluster = None,
    units: Units = System.si,
    as_json: Json = False,
) -> None:
    """Analyse designs spread over the ranges, and see which variables drive each response."""
    options = {"designs": designs, "seed": seed}
    run_study("sample", file, settings, options, db, jobs, as_json, units, cluster)


def optimize(
    file: StudyFile,
    method: Annotated[
        Method,
        typer.Option(
            case_sensitive=False, help="'paper' trusts one surrogate, or checks piles only afterwards."
        ),
    ] = Method.verified,
    seed: Seed = 0,
    effort: Effort = 1,
    settings: Settings = None,
    db: Db = DEFAULT_DB,
    jobs: Jobs = None,
    cluster: Cluster = None,
    units: Units = System.si,
    as_json: Json = False,
) -> None:
    """Find the cheapest design within the limits."""
    options = {"method": method.value, "seed": seed, "effort": effort}
    run_study("optimize", file, settings, options, db, jobs, as_json, units, cluster)
