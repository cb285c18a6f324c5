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
    Thorough,
    Units,
)


def calibrate(
    file: StudyFile,
    thorough: Thorough = False,
    seed: Seed = 0,
    settings: Settings = None,
    db: Db = DEFAULT_DB,
    jobs: Jobs = None,
    cluster: Cluster = None,
    units: Units = System.si,
    as_json: Json = False,
) -> None:
    """Show what each swept limit costs, and choose the limits that a design code should set."""
    options = {"seed": seed, "thorough": thorough}
    run_study("calibrate", file, settings, options, db, jobs, as_json, units, cluster)
