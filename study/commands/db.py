from typing import Annotated

import typer

from study.base.errors import InputError
from study.report.blocks import Paragraph, Table
from study.terminal import output
from study.terminal.options import DEFAULT_DB, Db, Json

app = typer.Typer(no_args_is_help=True, help="Copy and upgrade databases.")


@app.command()
def copy(
    source: Annotated[str, typer.Argument(help="An SQLite file or postgresql://...", show_default=False)],
    target: Annotated[str, typer.Argument(help="Likewise. A missing file is made.", show_default=False)],
    as_json: Json = False,
) -> None:
    """Add to TARGET all that SOURCE holds and it lacks. Neither loses anything."""
    from study.store.copying import copy_results
    from study.store.database import Store
    from study.store.location import locate

    with Store(source, create=False) as reading:
        if reading.location.is_same(locate(target)):
            raise InputError(f"{reading.location} is both the source and the target")
        with Store(target) as writing, output.progress_bar() as show:
            copied = copy_results(reading, writing, show)
    if as_json:
        output.print_json(copied)
        return
    tables = [
        [name, f"{n['rows']:,}", f"{n['added']:,}"] for name, n in copied["tables"].items() if n["rows"]
    ]
    campaigns = [[str(value) for value in campaign.values()] for campaign in copied["campaigns"]]
    output.print_blocks(
        [
            Table("", ["table", "rows", "added"], tables),
            Table("", ["campaign", "kind", "id in source", "id in target"], campaigns, left=(0, 1)),
            Paragraph(f"{writing.location} now holds all that {reading.location} does."),
        ]
    )


@app.command()
def upgrade(db: Db = DEFAULT_DB, as_json: Json = False) -> None:
    """Bring a database of an earlier release up to date, as running a study on it does."""
    from study.store.database import Store
    from study.store.upgrade import known_versions

    with Store(db, create=False) as store:
        if store.empty:
            raise InputError(f"{store.location} holds no results to upgrade")
    with Store(db):
        if as_json:
            output.print_json({"format": known_versions()[-1]})
        else:
            print(f"{store.location} is up to date.")
