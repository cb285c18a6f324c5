from typing import Annotated

import typer

from study.commands.options import DEFAULT_DB, Cluster, Db, Jobs, Json
from study.commands.running import run_and_print


def command(
    campaign: Annotated[str, typer.Argument(metavar="ID", help="From `study list`.")],
    db: Db = DEFAULT_DB,
    jobs: Jobs = None,
    cluster: Cluster = None,
    as_json: Json = False,
) -> None:
    """Finish a campaign that stopped. It needs only the database."""
    from study.campaigns.campaign import resume_campaign

    run_and_print(lambda resources: resume_campaign(campaign, resources), db, as_json, jobs, cluster)
