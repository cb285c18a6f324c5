from study.studies.running import run_study
from study.terminal.options import (
    DEFAULT_DB,
    Db,
    Design,
    Jobs,
    Json,
    Settings,
    StudyFile,
    System,
    Units,
    WaveSeed,
)


def pushover(
    file: StudyFile,
    design: Design = None,
    seed: WaveSeed = None,
    settings: Settings = None,
    db: Db = DEFAULT_DB,
    jobs: Jobs = None,
    units: Units = System.si,
    as_json: Json = False,
) -> None:
    """Estimate peaks across the axis by adaptive pushover, beside the full time history."""
    run_study("pushover", file, settings, {"design": design, "seed": seed}, db, jobs, as_json, units)
