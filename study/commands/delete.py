import sys
from typing import Annotated, Any

import typer

from study.base.errors import InputError
from study.report.blocks import Paragraph
from study.terminal import output
from study.terminal.options import DEFAULT_DB, Db, Json


def command(
    campaign: Annotated[str, typer.Argument(metavar="ID", help="From `study list`.")],
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask first.")] = False,
    db: Db = DEFAULT_DB,
    as_json: Json = False,
) -> None:
    """Remove a campaign for good. What another campaign uses is kept, and no id changes."""
    from study.studies.managing import delete

    found = delete(db, campaign) if yes else delete(db, campaign, _ask)
    if as_json:
        output.print_json(found)
    else:
        advice = "`study reclaim` removes the analyses that nothing uses now."
        output.print_blocks([Paragraph(f"Campaign {found['campaign']} is deleted. {advice}")])


def _ask(campaign: dict[str, Any]) -> None:
    from study.base.units import plain_text

    what = f"campaign {campaign['id']} ({campaign['kind']} {campaign['name']!r}, {campaign['state']})"
    print(f"Delete {what} for good? [y/N] ", end="", file=sys.stderr, flush=True)
    answer = sys.stdin.readline() if sys.stdin else ""
    if not answer:
        print(file=sys.stderr)
        raise InputError("nothing was deleted, since nobody answered; --yes deletes without asking")
    if plain_text(answer).lower() not in ("y", "yes"):
        print("Nothing was deleted.", file=sys.stderr)
        raise typer.Exit(1)
