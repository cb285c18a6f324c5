"""A page of one campaign, under the tabs that its kind and state allow."""

from typing import Any

from flask import render_template, url_for

from study.campaigns.rereading import rereading_warnings
from study.studies import part
from study.web.design_sets import has_designs
from study.web.record_runs import runs_of
from study.web.site import Opened, store


def campaign_page(template: str, campaign: Opened, tab: str, **context: Any) -> str:
    saved, result = campaign.saved, campaign.saved.result
    tabs = {
        "Report" if result else "Progress": "results.campaign",
        "Explore": result and saved.submission.kind == "sweep" and "sweeps.explore",
        "Designs": has_designs(store(), saved) and "designs.table",
        "Analyses": result and runs_of(result) and "analyses.own",
        "Downloads": result and "downloads.listing",
    }
    links = {name: url_for(page, handle=saved.id) for name, page in tabs.items() if isinstance(page, str)}
    # The report has the warning itself.
    context["warnings"] = [] if tab == "Report" else rereading_warnings(saved, store(), part)
    return render_template(template, campaign=campaign.standing, tabs=links, tab=tab, **context)
