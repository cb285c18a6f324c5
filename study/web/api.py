"""The JSON of `study list` and `study show`."""

from flask import Blueprint, Response, jsonify

from study.store.campaigns import list_campaigns
from study.studies.described import describe
from study.web.site import standing_of, store

pages = Blueprint("api", __name__, url_prefix="/api")


@pages.get("/campaigns")
def campaigns() -> Response:
    return jsonify(list_campaigns(store()))


@pages.get("/campaigns/<handle>")
def campaign(handle: str) -> Response:
    return jsonify(describe(store(), str(standing_of(handle)["id"])))
