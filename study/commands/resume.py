from typing import Annotated

import typer

from study.studies.running import run_and_print
from study.terminal.options import DEFAULT_DB, Cluster, Db, Jobs, Json, System, Units


def command(
    campaign: Annotated[str, typer.Argument(metavar="ID", help="From `study list`.")],
    db: Db = DEFAULT_DB,
    jobs: Jobs = None,
    cluster: Cluster = None,
    units: Units = System.si,
    as_json: Json = False,
) -> None:
    """Finish a campaign that stopped. It needs only the database."""
    from study.studies.dispatch import resume

    run_and_print(lambda resources: resume(campaign, resources), db, as_json, units, jobs, cluster)
