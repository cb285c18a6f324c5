"""The application: its pages, and what comes before and after each of them."""

from contextlib import ExitStack
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import urlencode

from flask import Flask, Response, abort, g, jsonify, render_template, request
from jinja2 import StrictUndefined
from werkzeug.exceptions import HTTPException

from study.base.errors import InputError, StudyError
from study.report.language import LANGUAGES, say, spoken_in
from study.report.units import SYSTEMS, labelled, shown_in
from study.web import analyses, api, campaigns, designs, downloads, results, sweeps
from study.web.site import Site, site

_HEADERS = {
    # Charts carry their own styles. No script runs but those of static/, and no other host is asked.
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data:; font-src data:; connect-src 'self'; frame-src 'self'; frame-ancestors 'self'; "
    "form-action 'self'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-cache",
}
# Flask would ask the system, and Windows' registry can give a type that the browser then refuses.
_STATIC_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_PLAIN = {
    404: "There is no such page.",
    405: "This server only reads.",
    500: "This page could not be made; the server's terminal says why.",
}


def create_app(served: Site) -> Flask:
    with shown_in(served.units), spoken_in(served.lang):  # each refuses what it does not know
        app = Flask(__name__)
    app.extensions["study"] = served
    app.json.sort_keys = False  # type: ignore[attr-defined]
    app.jinja_options = {"undefined": StrictUndefined, "trim_blocks": True, "lstrip_blocks": True}
    app.jinja_env.globals |= {"say": say, "labelled": labelled, "switched": _switched, "choices": _choices}
    for module in (campaigns, results, sweeps, designs, analyses, downloads, api):
        app.register_blueprint(module.pages)
    app.before_request(_begin)
    app.after_request(_with_headers)
    app.teardown_request(_end)
    app.url_defaults(_carry_choices)
    app.register_error_handler(HTTPException, _refusal)
    app.register_error_handler(StudyError, _fault)
    return app


def _begin() -> Response | None:
    g.units, g.lang, g.showing = site().units, site().lang, ExitStack()
    if not site().hosts.accepts(request.headers.get("Host", "")):
        text = "This server does not answer to that name. Start it with --allow-host NAME if it should.\n"
        return Response(text, 403, mimetype="text/plain")
    for name, known, showing in (("lang", LANGUAGES, spoken_in), ("units", SYSTEMS, shown_in)):
        chosen = request.args.get(name, g.get(name))
        if chosen not in known:
            abort(400, f"{name} must be {' or '.join(known)}, not '{chosen}'.")
        setattr(g, name, chosen)
        g.showing.enter_context(showing(chosen))
    return None


def _with_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    static_type = _STATIC_TYPES.get(PurePosixPath(request.path).suffix.lower())
    if static_type and request.endpoint == "static" and response.status_code < 400:
        response.mimetype = static_type
    return response


def _end(_: BaseException | None) -> None:
    g.pop("showing", ExitStack()).close()


def _choices() -> dict[str, str]:
    """Those that differ from the server's. They are kept in the address, so that a link shows the same."""
    return {name: g.get(name) for name in ("units", "lang") if g.get(name) != getattr(site(), name)}


def _carry_choices(endpoint: str, values: dict[str, Any]) -> None:
    if endpoint != "static":
        values |= _choices() | values


def _switched(name: str, value: str) -> str:
    """This page, in other units or another language."""
    query = request.args.to_dict(flat=False) | {name: [value]}
    return f"?{urlencode(query, doseq=True)}"


def _message(text: str, status: int) -> tuple[Response | str, int]:
    if request.path.startswith("/api/"):
        return jsonify(error=text), status
    return render_template("message.html", text=text, status=status), status


def _refusal(error: HTTPException) -> tuple[Response | str, int]:
    status, text = error.code or 500, error.description or ""
    return _message(_PLAIN.get(status, text) if text == type(error).description else text, status)


def _fault(error: StudyError) -> tuple[Response | str, int]:
    """The request was sound, but the campaign or the database is in no state to answer it."""
    return _message(str(error), 409 if isinstance(error, InputError) else 503)
