from typing import Annotated

import typer

from study.report.blocks import Paragraph
from study.terminal import output
from study.terminal.options import DEFAULT_DB, Db, Json


def command(
    campaign: Annotated[str, typer.Argument(metavar="ID", help="From `study list`.")],
    wait: Annotated[
        int, typer.Option("--wait", min=0, max=86_400, metavar="SECONDS", help="To wait for it to stop.")
    ] = 30,
    db: Db = DEFAULT_DB,
    as_json: Json = False,
) -> None:
    """Stop a running campaign, on this machine or another. It can be resumed."""
    from study.studies.managing import cancel

    found = cancel(db, campaign, wait)
    number = found["campaign"]
    said = {
        "running": f"Campaign {number} has been asked to stop, and has not yet; see `study list`.",
        "done": f"Campaign {number} finished before it could be stopped.",
        "deleted": f"Campaign {number} has stopped, and has been deleted since.",
    }
    stopped = f"Campaign {number} has stopped. Go on with: study resume {number}"
    if as_json:
        output.print_json(found)
    else:
        output.print_blocks([Paragraph(said.get(found["state"], stopped))])
