from typing import Annotated

import typer

from study.report.units import shown_in
from study.terminal import output
from study.terminal.options import DEFAULT_DB, Db, Json, System, Units


def command(
    first: Annotated[str, typer.Argument(metavar="ID", help="From `study list`.")],
    second: Annotated[str, typer.Argument(metavar="ID", help="The one to set beside it.")],
    db: Db = DEFAULT_DB,
    units: Units = System.si,
    as_json: Json = False,
) -> None:
    """Show what differs in two campaigns' inputs, and in their results."""
    from study.store.database import Store
    from study.studies.comparison import compare, summary

    with Store(db, create=False) as store:
        document = compare(store, first, second)
    if as_json:
        output.print_json(document)
    else:
        with shown_in(units):
            output.print_blocks(summary(document))
