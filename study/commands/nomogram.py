from study.commands.options import DEFAULT_DB, Cluster, Db, Jobs, Json, Seed, Settings, StudyFile
from study.commands.running import run_study


def command(
    file: StudyFile,
    seed: Seed = 0,
    settings: Settings = None,
    db: Db = DEFAULT_DB,
    jobs: Jobs = None,
    cluster: Cluster = None,
    as_json: Json = False,
) -> None:
    """Find each site's yield coefficient of least total cost, by period and ductility."""
    run_study("nomogram", file, settings, {"seed": seed}, db=db, as_json=as_json, jobs=jobs, cluster=cluster)
