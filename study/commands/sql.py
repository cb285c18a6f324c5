import itertools
import json
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from study.base.errors import InputError
from study.report.blocks import Block, Paragraph, Table
from study.terminal import output
from study.terminal.options import DEFAULT_DB, Db, Json

_ROWS_IN_A_TABLE = 1000


def command(
    query: Annotated[str, typer.Argument(help="One SELECT.")],
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV.")] = False,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write .csv or .xlsx, for Excel.")] = None,
    db: Db = DEFAULT_DB,
    as_json: Json = False,
) -> None:
    """Run a read-only query. Values are in kN, m and s."""
    from study.report.spreadsheets import Sheet, write_csv, write_sheets
    from study.store.database import Store
    from study.store.query import read_only

    if as_json + as_csv + bool(out) > 1:
        raise InputError("give one of --json, --csv and --out")
    with Store(db, create=False) as store, read_only(store, query) as (columns, rows):
        if out:
            write_sheets(out, [Sheet("query", columns, rows)], store)
        elif as_csv:
            write_csv(sys.stdout, Sheet("query", columns, rows), line_end="\n")
        elif as_json:
            print("[" + ",\n ".join(json.dumps(dict(zip(columns, row, strict=True))) for row in rows) + "]")
        else:
            output.print_blocks(_table(columns, rows))


def _table(columns: list[str], rows: Iterable[Sequence[Any]]) -> list[Block]:
    first = list(itertools.islice(rows, _ROWS_IN_A_TABLE + 1))
    words = [n for n in range(len(columns)) if any(isinstance(row[n], str) for row in first)]
    cells = [[_cell(value) for value in row] for row in first[:_ROWS_IN_A_TABLE]]
    blocks: list[Block] = [Table("", columns, cells, left=words)]
    if len(first) > _ROWS_IN_A_TABLE:
        blocks.append(Paragraph(f"Only the first {len(cells):,} rows are shown; --csv gives all.", "bad"))
    return blocks


def _cell(value: Any) -> str:
    return "NULL" if value is None else f"{value:.9g}" if isinstance(value, float) else str(value)
