"""The list of campaigns, which keeps itself up to date."""

from datetime import datetime, timedelta
from typing import Any

from flask import Blueprint, render_template, request
from sqlalchemy import func, select

from study.base.figures import significant
from study.campaigns.pace import duration
from study.store.campaigns import list_campaigns, load_campaign
from study.store.tables.campaigns import Sample
from study.web.reading import Standing
from study.web.site import site, standing_of, store

pages = Blueprint("campaigns", __name__)
_MOST_LISTED = 300


@pages.get("/")
def index() -> str:
    every = list_campaigns(store())
    options = {name: sorted({row[name] for row in every}) for name in ("kind", "state")}
    options["state"] = sorted({*options["state"], "running", "done", "failed"})
    return render_template("index.html", location=site().reader.location, options=options, **_listed(every))


@pages.get("/rows")
def rows() -> str:
    return render_template("rows.html", **_listed(list_campaigns(store())))


@pages.get("/campaigns/<handle>/row")
def row(handle: str) -> str:
    return render_template("rows.html", rows=[watched(standing_of(handle))], more=0)


def _listed(every: list[Standing]) -> dict[str, Any]:
    words = request.args.get("q", "").casefold().split()
    found = [
        row
        for row in reversed(every)
        if all(request.args.get(name, "") in ("", row[name]) for name in ("kind", "state"))
        for text in [" ".join(str(row[name]) for name in ("id", "name", "kind", "study_file")).casefold()]
        if all(word in text or (row["key"].startswith(word) and len(word) >= 8) for word in words)
    ]
    found.sort(key=lambda row: row["state"] != "running")
    return {"rows": list(map(watched, found[:_MOST_LISTED])), "more": max(0, len(found) - _MOST_LISTED)}


def watched(row: Standing) -> dict[str, Any]:
    """The rate is the present one, or else the mean of its latest run. A brief run has none."""
    started, updated = (datetime.fromisoformat(row[f"{name}_at"]) for name in ("started", "updated"))
    seconds = (updated - started).total_seconds()
    rate = row["rate"] or (row["computed"] / seconds if seconds >= 3 else 0)
    return row | {
        "left": None if row["seconds_left"] is None else duration(row["seconds_left"]),
        "elapsed": str(timedelta(seconds=seconds)),
        "rate": significant(rate, 2) if rate else "-",
        "updated": f"{updated.astimezone():%Y-%m-%d %H:%M}",
        "failed_designs": _failed_designs(row) if row["kind"] == "sample" else 0,
    }


def _failed_designs(row: Standing) -> int:
    """Rows are counted only once, so that watching a long sample does not slow it."""
    tally = site().tallies.get((row["key"], row["started_at"]), dict[str, Any])
    last, failed, ended = tally.get("so far", (0, 0, False))
    if ended:
        return failed
    if row["state"] == "done":
        failed, ended = (load_campaign(store(), row["id"]).result or {})["failed_designs"], True
    else:
        new = (Sample.campaign_key == row["key"]) & (Sample.design > last)
        query = select(func.max(Sample.design), func.count() - func.count(Sample.peaks)).where(new)
        [(newest, more)] = store().rows(query)
        last, failed = newest or last, failed + more
    tally["so far"] = last, failed, ended
    return failed
