from study.commands.options import DEFAULT_DB, Db, Jobs, Json, Settings, StudyFile
from study.commands.plotting import Plot, run_and_plot


def command(
    file: StudyFile,
    plot: Plot = None,
    settings: Settings = None,
    db: Db = DEFAULT_DB,
    jobs: Jobs = None,
    as_json: Json = False,
) -> None:
    """One RC pier's moment-curvature, ductility and shear capacity."""
    run_and_plot("section", file, settings, plot, db=db, as_json=as_json, jobs=jobs)
