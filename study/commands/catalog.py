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
    """The cheapest real piers and piles for each strength and stiffness."""
    run_and_plot("catalog", file, settings, plot, db=db, as_json=as_json, jobs=jobs)
