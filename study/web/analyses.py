"""One analysis, run again for its time history and loops; and those that failed."""

import re
from dataclasses import replace

from flask import Blueprint, abort, render_template, request
from sqlalchemy import select

from study.campaigns.campaign import saved_result
from study.report.analysis_charts import analysis_blocks
from study.store.analyses import LoadedAnalysis, load_analysis
from study.store.tables.analyses import Analysis, StoredRecord
from study.web.designs import design_of
from study.web.record_runs import run_table, runs_of, supports_of
from study.web.site import as_html, drawing, opened, store, whole_number
from study.web.tabs import campaign_page

pages = Blueprint("analyses", __name__)
_MOST_FAILURES = 200


def stored_analysis(key: str) -> LoadedAnalysis:
    found = re.fullmatch("[0-9a-f]+", key) and store().rows(select(Analysis.key).where(Analysis.key == key))
    return load_analysis(store(), key) if found else abort(404, f"There is no analysis {key}.")


@pages.get("/campaigns/<handle>/analyses")
def own(handle: str) -> str:
    campaign = opened(handle)
    result = saved_result(campaign.saved)
    runs = run_table(store(), result, runs_of(result), campaign=campaign.saved.id)
    return campaign_page("analyses.html", campaign, "Analyses", runs=runs)


@pages.get("/analyses/<key>")
def analysis(key: str) -> str:
    """The store knows supports by position. A campaign and a design, if given, lend it their names."""
    loaded, supports, campaign, number = stored_analysis(key), [], None, None
    if "campaign" in request.args:
        campaign = opened(request.args["campaign"])
        number = whole_number("design") if "design" in request.args else None
        document = design_of(campaign, number) if number else saved_result(campaign.saved)
        run = next((run for run in runs_of(document) if run.key == key), None)
        if run is None:
            abort(404, f"There is no analysis {key}.")
        supports = supports_of(document)
        loaded = replace(loaded, record=replace(loaded.record, name=run.record or loaded.record.name))
    with drawing():
        body = as_html(analysis_blocks(loaded, supports))
    context = {"analysis": loaded, "number": number, "body": body}
    if campaign:
        return campaign_page("analysis.html", campaign, "Designs" if number else "Analyses", **context)
    return render_template("analysis.html", **context)


@pages.get("/failures")
def failures() -> str:
    query = select(Analysis.key, StoredRecord.name, Analysis.reason).join(StoredRecord)
    rows = store().rows(query.where(Analysis.status == "failed").limit(_MOST_FAILURES + 1))
    return render_template("failures.html", rows=rows[:_MOST_FAILURES], more=len(rows) > _MOST_FAILURES)
