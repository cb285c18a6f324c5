from contextlib import suppress
from datetime import datetime

from study.campaigns.pace import pace_in_words
from study.report.blocks import Block, Paragraph, Table, percent
from study.terminal import output
from study.terminal.options import DEFAULT_DB, Db, Json


def command(db: Db = DEFAULT_DB, as_json: Json = False) -> None:
    """List the campaigns, with their state and progress."""
    from study.store.campaigns import list_campaigns
    from study.store.database import Store
    from study.store.files import NoDatabase
    from study.store.location import locate

    location = locate(db)
    campaigns = []
    with suppress(NoDatabase), Store(db, create=False) as store:
        campaigns = list_campaigns(store)
    if as_json:
        output.print_json(campaigns)
        return
    rows = [
        [
            *(str(row[name]) for name in ("id", "kind", "name", "state")),
            "" if row["state"] == "done" else f"{row['stage']} {percent(row['progress'], 0)}",
            f"{row['computed']:,}",
            f"{row['failed']:,}" if row["failed"] else "",
            f"{datetime.fromisoformat(row['updated_at']).astimezone():%Y-%m-%d %H:%M}",
        ]
        for row in campaigns
    ]
    columns = ["id", "kind", "name", "state", "progress", "computed", "failed", "updated"]
    blocks: list[Block] = [Table("", columns, rows, left=(1, 2, 3, 4, 7))]
    for row in campaigns:
        if pace := pace_in_words(row["rate"], None, row["seconds_left"]):
            blocks.append(Paragraph(f"{row['id']}: {pace}.", "note"))
        if row["state"] not in ("done", "running"):
            why = f"{row['message']}. " if row["message"] else ""
            blocks.append(Paragraph(f"{row['id']}: {why}Go on with: study resume {row['id']}", "note"))
    output.print_blocks(blocks if rows else [Paragraph(f"There are no campaigns in {location}.")])
