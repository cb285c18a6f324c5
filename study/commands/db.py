from typing import Annotated

import typer

from study.base.errors import InputError
from study.commands import output
from study.commands.options import Json
from study.report.blocks import Paragraph, Table

app = typer.Typer(no_args_is_help=True, help="Move results between databases.")


@app.command()
def copy(
    source: Annotated[str, typer.Argument(help="An SQLite file or postgresql://...", show_default=False)],
    target: Annotated[str, typer.Argument(help="Likewise. A missing file is made.", show_default=False)],
    as_json: Json = False,
) -> None:
    """Add to TARGET all that SOURCE holds and it lacks. Neither loses anything."""
    from study.store.copying import copy_results
    from study.store.database import Store

    with Store(source, create=False) as reading, Store(target) as writing, output.progress_bar() as show:
        files = reading.location.file, writing.location.file
        if reading.location == writing.location or (files[0] and files[1] and files[0].samefile(files[1])):
            raise InputError(f"{reading.location} is both the source and the target")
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
