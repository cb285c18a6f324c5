"""The arguments and options that verbs share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from study.base import ceilings

DEFAULT_DB = "study.db"


class System(StrEnum):
    si = "si"
    us = "us"


class Language(StrEnum):
    en = "en"
    ja = "ja"


StudyFile = Annotated[Path, typer.Argument(metavar="FILE", help="The study file (TOML).", show_default=False)]
Db = Annotated[
    str,
    typer.Option("--db", envvar="STUDY_DB", metavar="PATH_OR_URL", help="An SQLite file or postgresql://..."),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document, in kN, m and s.")]
Units = Annotated[
    System,
    typer.Option(
        "--units",
        envvar="STUDY_UNITS",
        case_sensitive=False,
        help="Of tables and charts; us is kip, ft and in. In exports, only of the bearing schedule.",
    ),
]
Lang = Annotated[
    Language,
    typer.Option(
        "--lang", envvar="STUDY_LANG", case_sensitive=False, help="Of pages and charts; ja is Japanese."
    ),
]
Jobs = Annotated[
    int | None, typer.Option("--jobs", min=1, metavar="N", help="Processes to use.", show_default="all cores")
]
Cluster = Annotated[
    str | None, typer.Option("--cluster", metavar="tcp://HOST:PORT", help="Compute on this Dask scheduler.")
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a value of the file, e.g. limits.bearing=30cm."),
]
Seed = Annotated[
    int, typer.Option("--seed", min=0, max=2**31 - 1, metavar="N", help="Seed of the random draws.")
]
Effort = Annotated[
    int,
    typer.Option(
        "--effort",
        min=1,
        max=ceilings.EFFORT,
        metavar="N",
        help="Search N times as long. What a search with less effort has stored is reused.",
    ),
]
Thorough = Annotated[
    bool,
    typer.Option("--thorough", help="Search every cell as `study optimize` does: several times the work."),
]
Design = Annotated[
    str | None,
    typer.Option(
        "--design",
        metavar="ID",
        help="Fix variables at a stored optimum: its campaign, or its key. ID:N takes its design number N.",
    ),
]
DryRun = Annotated[
    bool, typer.Option("--dry-run", help="Only show the cells, and estimate the time and disk.")
]
WaveSeed = Annotated[
    int | None,
    typer.Option(
        "--seed",
        min=0,
        max=2**31 - 1,
        metavar="N",
        help="Of generated waves.",
        show_default="the optimum's, or 0",
    ),
]
