"""The end of every report: the inputs, assumptions, versions and keys, by which it can be repeated."""

import hashlib
import platform
import re
import shlex
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import PureWindowsPath

from study.base.figures import significant
from study.base.toml_text import as_toml
from study.campaigns.rereading import computed_with
from study.motions.record import Record
from study.report.blocks import Block, Heading, Listing, Paragraph, Table, under
from study.report.frame import Frame, facts
from study.report.units import labelled, shown
from study.search import SEARCH_VERSION
from study.store import keys
from study.store.campaigns import SavedCampaign, Submission
from study.structure.kinds import PHYSICS_VERSION

_LIBRARIES = ("numpy", "scipy", "numba", "llvmlite")
_GENERATED = re.compile(r"generated/[0-9a-f]+-\d+\.v\d+")


def record_table(title: str, records: Sequence[Record], factors: Sequence[float] = ()) -> Table:
    """`records` are as they were analysed, after any `factors` on their files' values."""
    rows = [
        {"record": record.name}
        | ({"scaled by": significant(factors[n], 4)} if len(factors) == len(records) else {})
        | {"points": f"{record.points:,}", "step (s)": f"{record.dt:g}"}
        | {labelled("PGA", "m/s²"): f"{shown(record.pga, 'm/s²'):.3f}", "key": keys.record_key(record)}
        for n, record in enumerate(records)
    ]
    return Table.of(title, rows, words=("key",))


def ending(saved: SavedCampaign, frame: Frame) -> list[Block]:
    submission = saved.submission
    return [
        Heading("Inputs"),
        *frame.records,
        *_files(submission),
        Paragraph(
            "The study file follows, with every setting applied. Its values are as they were written, and a "
            "bare number is in kN, m, s and t.",
            "note",
        ),
        Listing(as_toml(submission.study)),
        *under(
            "Assumptions", [Paragraph(b.text) if isinstance(b, Paragraph) else b for b in frame.assumptions]
        ),
        Heading("Versions and keys"),
        _keys(saved, frame),
        Paragraph(
            "To repeat it, save the study file above under the name below, beside the files that it names, "
            "and run this. Bundled waves need no file. `study show KEY` prints what a key was made from.",
            "note",
        ),
        Listing(command(submission, frame.flags)),
    ]


def _files(submission: Submission) -> list[Block]:
    rows = [
        [path, f"{len(content):,}", hashlib.sha256(content).hexdigest()]
        for path, content in sorted(submission.files.items())
        if not _GENERATED.fullmatch(path)
    ]
    blocks: list[Block] = [Table("Files", ["file", "bytes", "SHA-256"], rows, left=(0, 2))] * bool(rows)
    if waves := len(submission.files) - len(rows):
        text = f"Waves generated from the seed, and kept in the database: {waves:,}."
        blocks.append(Paragraph(text, "note"))
    return blocks or [Paragraph("The study reads no other file.", "note")]


def command(submission: Submission, flags: Sequence[str]) -> str:
    name = PureWindowsPath(submission.study_file).name  # either kind of slash
    plain = name.lower().endswith(".toml") and not name.startswith("-")
    words = ["study", submission.kind, name if plain else "study.toml"]
    for flag in flags:
        value = submission.options.get(flag, False)
        words += [] if value is False else [f"--{flag}"] if value is True else [f"--{flag}", str(value)]
    return shlex.join(words)


def _keys(saved: SavedCampaign, frame: Frame) -> Table:
    assert saved.result
    counts, then, now = saved.result["analyses"], computed_with(saved), (PHYSICS_VERSION, SEARCH_VERSION)
    used = "physics version {}, search version {}".format(*then) if then else "not recorded"
    libraries = [f"{name} {version(name)}" for name in ("bridge-study", *_LIBRARIES)]
    changed = "This program has physics version {} and search version {}, so a new run may differ."
    return facts(
        {
            "Study file": saved.submission.study_file,
            "Campaign": str(saved.id),
            "Its key": saved.key,
            **frame.keys,
            "Variables taken from": saved.result.get("design_from"),
            "Analyses": f"{counts['computed']:,} computed, {counts['reused']:,} reused",
            "Failed analyses": f"{counts['failed']:,}" if "failed" in counts else None,
            "Computed with": used,
            "Since then": changed.format(*now) if then and then != now else None,
            "Report written by": ", ".join([*libraries, f"Python {platform.python_version()}"]),
        }
    )
