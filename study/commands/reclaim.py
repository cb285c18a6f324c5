from typing import Annotated, Any

import typer

from study.report.blocks import Block, Paragraph
from study.terminal import output
from study.terminal.options import DEFAULT_DB, Db, Json


def command(
    deep: Annotated[
        bool, typer.Option("--deep", help="Also those that no result names, such as a search's trials.")
    ] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Count them, and remove nothing.")] = False,
    db: Db = DEFAULT_DB,
    as_json: Json = False,
) -> None:
    """Remove the analyses that no campaign uses. It is safe while campaigns run."""
    from study.studies.managing import reclaim

    with output.progress_bar() as show:
        found = reclaim(db, deep, dry_run, show)
    if as_json:
        output.print_json(found)
    else:
        output.print_blocks(_summary(found))


def _summary(found: dict[str, Any]) -> list[Block]:
    counts, verb = found["analyses"], "that would be removed" if found["dry_run"] else "removed"
    reasons = {
        "unfinished": "Unfinished campaigns keep all analyses of models like theirs: {}.",
        "unlogged": "Campaigns of an earlier release did not note what they use, so they keep all that they "
        "might: {}. --deep keeps only what they name.",
    }
    notes = [
        Paragraph(reasons[why].format(", ".join(map(str, ids))), "note")
        for why, ids in found["kept_for"].items()
        if ids
    ]
    return [Paragraph(f"Analyses {verb}: {counts['removed']:,}. Kept: {counts['kept']:,}."), *notes]
