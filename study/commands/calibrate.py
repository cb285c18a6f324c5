from study.commands.options import DEFAULT_DB, Cluster, Db, Jobs, Json, Seed, Settings, StudyFile, Thorough
from study.commands.running import run_study


def command(
    file: StudyFile,
    thorough: Thorough = False,
    seed: Seed = 0,
    settings: Settings = None,
    db: Db = DEFAULT_DB,
    jobs: Jobs = None,
    cluster: Cluster = None,
    as_json: Json = False,
) -> None:
    """Show what each swept limit costs, and choose the limits that a design code should set."""
    options = {"seed": seed, "thorough": thorough}
    run_study("calibrate", file, settings, options, db=db, as_json=as_json, jobs=jobs, cluster=cluster)
