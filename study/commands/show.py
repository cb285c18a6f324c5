from typing import Annotated

import typer

from study.report.units import shown_in
from study.terminal import output
from study.terminal.options import DEFAULT_DB, Db, Json, System, Units


def command(
    handle: Annotated[str, typer.Argument(metavar="ID", help="A campaign's id, or the start of any key.")],
    db: Db = DEFAULT_DB,
    units: Units = System.si,
    as_json: Json = False,
) -> None:
    """Show a campaign, optimum, surrogate, analysis, model or record, and what was hashed for its key."""
    from study.store.database import Store
    from study.studies.described import describe, summarise_stored

    with Store(db, create=False) as store:
        document = describe(store, handle)
    if as_json:
        output.print_json(document)
    else:
        with shown_in(units):
            output.print_blocks(summarise_stored(document))
