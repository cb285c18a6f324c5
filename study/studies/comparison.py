"""What differs between two campaigns of any kinds: in their inputs, and in their results."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from study.base.figures import significant
from study.campaigns.campaign import Document
from study.campaigns.rereading import rereading_warnings
from study.report.blocks import Block, Paragraph, Table, money
from study.report.units import labelled, shown
from study.store import keys
from study.store.campaigns import SavedCampaign, load_campaign
from study.store.database import Store
from study.studies import part
from study.studies.named_values import COSTS, Named, file_digests, named_inputs, named_results

_MOST_MAIN, _MOST_OTHERS = 60, 20  # rows of a table
_LONGEST_CELL = 120
_ABSENT = Named(None)


def compare(store: Store, first: int | str, second: int | str) -> Document:
    """`differences` has the inputs that differ, and `results` the results, if both campaigns have one.

    Each has a `key` and the two `values`, in kN, m, s and t. A value that a campaign lacks is None.
    """
    pair = [load_campaign(store, handle) for handle in (first, second)]
    inputs = _differing(*(named_inputs(saved.submission) for saved in pair))
    differences = [
        {"key": key, "values": [a.value, b.value], "written": [a.written, b.written]} for key, a, b in inputs
    ]
    finished = [saved.result for saved in pair if saved.result is not None]
    return {
        "campaigns": [_facts(saved, store) for saved in pair],
        "differences": differences + _differing_files(*(file_digests(saved.submission) for saved in pair)),
        "results": _differing_results(*finished) if len(finished) == 2 else None,
    }


def _facts(saved: SavedCampaign, store: Store) -> Document:
    facts = {"kind": saved.submission.kind, "name": saved.submission.name, "state": saved.state}
    warnings = rereading_warnings(saved, store, part)
    return {"id": saved.id, "key": saved.key, **facts} | ({"warnings": warnings} if warnings else {})


def _differing(first: Mapping[str, Named], second: Mapping[str, Named]) -> Iterator[tuple[str, Named, Named]]:
    """Numbers are alike if they are to 12 digits, as in a key."""
    for key in {**first, **second}:
        a, b = first.get(key, _ABSENT), second.get(key, _ABSENT)
        if a.value != b.value and keys.canonical(a.value) != keys.canonical(b.value):
            yield key, a, b


def _differing_files(first: dict[str, str], second: dict[str, str]) -> list[Document]:
    """A file that has only moved is left out: the key that names it shows that."""
    moved = {digest for path, digest in first.items() if path not in second}
    moved &= {digest for path, digest in second.items() if path not in first}
    pairs = {path: [first.get(path), second.get(path)] for path in sorted(first | second)}
    return [
        {"key": f"files.{path}", "values": [a, b], "file": path}
        for path, (a, b) in pairs.items()
        if a != b and not (None in (a, b) and (a or b) in moved)
    ]


def _differing_results(first: Document, second: Document) -> list[Document]:
    rows: list[Document] = []
    for key, a, b in _differing(named_results(first), named_results(second)):
        numbers = _is_number(a.value) and _is_number(b.value)
        change = (b.value - a.value) / abs(a.value) if numbers and a.value else None
        unit = a.unit if a.unit is not None else b.unit
        rows.append({"key": key, "values": [a.value, b.value], "change": change, "shown_in": unit})
    if any(_last(row["key"]) == "currency" for row in rows):
        rows = [row | {"change": None} if _is_money(row["key"]) else row for row in rows]
    return rows


def _is_number(value: Any) -> bool:
    return type(value) in (int, float)


def _last(key: str) -> str:
    return key.rpartition(".")[2]


def _is_money(key: str) -> bool:
    return any(word in key for word in ("cost", "loss"))


def summary(document: Document) -> list[Block]:
    campaigns = document["campaigns"]
    sides = [f"campaign {each['id']}" for each in campaigns]
    listed = [[str(each[fact]) for fact in ("id", "kind", "name", "state")] for each in campaigns]
    blocks: list[Block] = [Table("", ["id", "kind", "name", "state"], listed, left=(1, 2, 3))]
    for campaign in campaigns:
        blocks += [
            Paragraph(f"Campaign {campaign['id']}: {text}", "bad") for text in campaign.get("warnings", ())
        ]
    blocks += _inputs(document["differences"], sides)
    if document["results"] is None:
        return [*blocks, Paragraph("Results are compared once both campaigns are done.", "note")]
    if not document["results"]:
        return [*blocks, Paragraph("The results are the same.")]
    if not document["differences"]:
        blocks.append(Paragraph("The results differ, perhaps because two releases computed them.", "note"))
    return blocks + _results(document["results"], sides)


def _inputs(differences: list[Document], sides: list[str]) -> list[Block]:
    def cells(row: Document) -> list[str]:
        if "file" in row:
            return [row["file"], *(digest[:8] if digest else "-" for digest in row["values"])]
        return [row["key"], *map(_text, row["written"])]

    settings = [cells(row) for row in differences if "file" not in row]
    files = [cells(row) for row in differences if "file" in row]
    return [
        *_table("Inputs that differ", ["key", *sides], settings, len(settings), (0, 1, 2)),
        *_table("Files that differ, by a hash of their contents", ["file", *sides], files, _MOST_MAIN),
    ] or [Paragraph("The inputs are the same.")]


def _results(results: list[Document], sides: list[str]) -> list[Block]:
    def cells(row: Document) -> list[str]:
        key, unit, change = row["key"], row["shown_in"], row["change"]
        if unit is not None and _last(key) in COSTS:
            values = [money(value) for value in row["values"]]
        else:
            values = [_text(shown(v, unit) if unit and _is_number(v) else v, 6) for v in row["values"]]
        return [labelled(key, unit), *values, "" if change is None else f"{significant(100 * change, 3)}%"]

    def rank(row: Document) -> tuple[bool, bool, bool]:
        """Of many cells, those that both campaigns have come first, with their verdicts and costs."""
        last = _last(row["key"])
        return None in row["values"], last not in ("feasible", "passed"), last not in COSTS

    columns = ["result", *sides, "change"]
    main = sorted((row for row in results if row["shown_in"] is not None), key=rank)
    further = [row for row in results if row["shown_in"] is None]
    others = sorted((row for row in further if None not in row["values"]), key=rank)
    alone = f"Further results that only one campaign has: {len(further) - len(others):,}. --json gives them."
    return [
        *_table("Results that differ", columns, list(map(cells, main)), _MOST_MAIN),
        *_table("Further results, in kN, m, s and t", columns, list(map(cells, others)), _MOST_OTHERS),
        *[Paragraph(alone, "note")] * (len(others) < len(further)),
    ]


def _table(
    title: str, columns: list[str], rows: list[list[str]], most: int, left: tuple[int, ...] = (0,)
) -> list[Block]:
    blocks: list[Block] = [Table(title, columns, rows[:most], left)] if rows else []
    if len(rows) > most:
        blocks.append(Paragraph(f"Rows left out: {len(rows) - most:,}. --json gives them.", "note"))
    return blocks


def _text(value: Any, digits: int = 12) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or isinstance(value, int | float):
        return significant(value, digits)
    if isinstance(value, list):
        text = f"[{'; '.join(_text(entry, digits) for entry in value)}]"
    else:
        text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    # An input is given whole, since what differs may be at its end.
    return text if digits == 12 or len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}…"
