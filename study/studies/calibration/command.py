from study.studies.running import estimate_study, run_study
from study.terminal.options import (
    DEFAULT_DB,
    Cluster,
    Db,
    DryRun,
    Effort,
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
    dry_run: DryRun = False,
    thorough: Thorough = False,
    seed: Seed = 0,
    effort: Effort = 1,
    settings: Settings = None,
    db: Db = DEFAULT_DB,
    jobs: Jobs = None,
    cluster: Cluster = None,
    units: Units = System.si,
    as_json: Json = False,
) -> None:
    """Show what each swept limit costs, and choose the limits that a design code should set."""
    options = {"seed": seed, "thorough": thorough, "effort": effort}
    if dry_run:
        estimate_study("calibrate", file, settings, options, jobs, as_json, units)
    else:
        run_study("calibrate", file, settings, options, db, jobs, as_json, units, cluster)
