"""A campaign's report, or its progress while it has none; and two campaigns side by side."""

from flask import Blueprint, render_template, request

from study.report.blocks import Block
from study.store.campaigns import list_campaigns
from study.studies import comparison
from study.studies.dispatch import report_page
from study.web.campaigns import watched
from study.web.site import Opened, as_html, opened, store
from study.web.tabs import campaign_page

pages = Blueprint("results", __name__)


@pages.get("/campaigns/<handle>")
def campaign(handle: str) -> str:
    own = opened(handle)
    if own.saved.result:
        return campaign_page("report.html", own, "Report")
    return campaign_page("progress.html", own, "Progress", rows=[watched(own.standing)], more=0)


@pages.get("/campaigns/<handle>/report")
def report(handle: str) -> str:
    return report_of(opened(handle))


def report_of(own: Opened) -> str:
    return own.drawn("report", lambda: report_page(own.saved, store()))


@pages.get("/compare")
def compare() -> str:
    pair = [opened(handle) for handle in request.args.getlist("id")[:2] if handle]
    blocks: list[Block] = []
    if len(pair) == 2:
        blocks = comparison.summary(comparison.compare(store(), pair[0].saved.id, pair[1].saved.id))
    every = list_campaigns(store())[::-1]
    return render_template("compare.html", every=every, pair=pair, differences=as_html(blocks))
