"""Reading what a database holds."""

import os
from pathlib import Path

import pandas as pd

from study.api.results import BY_KIND, Result
from study.campaigns.campaign import saved_result
from study.report.language import spoken_in
from study.report.units import shown_in
from study.store import campaigns
from study.store.database import Store
from study.store.query import read_only
from study.studies import dispatch

File = str | os.PathLike[str]


def database(db: File | None) -> str:
    return os.fspath(db) if db is not None else os.environ.get("STUDY_DB") or "study.db"


def load(campaign: int | None = None, *, db: File | None = None) -> Result:
    """A finished campaign, by default the latest. Nothing is computed."""
    with Store(database(db), create=False) as store:
        saved = campaigns.load_campaign(store, campaign)
        document = saved_result(saved)
        tables = {
            sheet.name: pd.DataFrame(list(sheet.rows), columns=list(sheet.columns))
            for sheet in dispatch.campaign_sheets(saved, store)
        }
        # A notebook may change its folder, and an id may pass to another campaign.
        kept_in = (str(store.location.file.absolute()) if store.location.file else database(db), saved.key)
    kind, counts = document["kind"], document["analyses"]
    typed = BY_KIND.get(kind, Result)
    return typed(
        saved.id, kind, document["name"], counts["computed"], counts["reused"], document, tables, kept_in
    )


def list_campaigns(*, db: File | None = None) -> pd.DataFrame:
    """A row for each campaign, as `study list` gives them."""
    with Store(database(db), create=False) as store:
        return pd.DataFrame(campaigns.list_campaigns(store))


def sql(query: str, *, db: File | None = None) -> pd.DataFrame:
    """The rows of one read-only query."""
    with Store(database(db), create=False) as store, read_only(store, query) as (columns, rows):
        return pd.DataFrame(list(rows), columns=columns)


def write_report(
    out: File,
    campaign: int | None = None,
    *,
    db: File | None = None,
    units: str | None = None,
    lang: str | None = None,
) -> Path:
    """One HTML page of a campaign, by default the latest. `units` and `lang` are as --units and --lang."""
    system = units or os.environ.get("STUDY_UNITS") or "si"
    language = lang or os.environ.get("STUDY_LANG") or "en"
    with shown_in(system), spoken_in(language), Store(database(db), create=False) as store:
        return dispatch.write_report(campaigns.load_campaign(store, campaign), store, Path(out))[0]
