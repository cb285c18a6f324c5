from study.commands.options import DEFAULT_DB, Db, Jobs, Json, Settings, StudyFile
from study.commands.running import run_study


def command(
    file: StudyFile, settings: Settings = None, db: Db = DEFAULT_DB, jobs: Jobs = None, as_json: Json = False
) -> None:
    """Estimate peaks across the axis by adaptive pushover, beside the full time history."""
    run_study("pushover", file, settings, {}, db=db, as_json=as_json, jobs=jobs)
