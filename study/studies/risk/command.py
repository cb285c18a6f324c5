from study.studies.running import run_study
from study.terminal.options import (
    DEFAULT_DB,
    Cluster,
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


def risk(
    file: StudyFile,
    design: Design = None,
    seed: WaveSeed = None,
    settings: Settings = None,
    db: Db = DEFAULT_DB,
    jobs: Jobs = None,
    cluster: Cluster = None,
    units: Units = System.si,
    as_json: Json = False,
) -> None:
    """Assess a bridge at its site: fragility, annual loss and life-cycle cost."""
    run_study("risk", file, settings, {"design": design, "seed": seed}, db, jobs, as_json, units, cluster)
