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


def sweep(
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
    """Find an optimum for each cell of the file's sweep table."""
    options = {"seed": seed, "thorough": thorough, "effort": effort}
    if dry_run:
        estimate_study("sweep", file, settings, options, jobs, as_json, units)
    else:
        run_study("sweep", file, settings, options, db, jobs, as_json, units, cluster)
