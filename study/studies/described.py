"""Any stored thing, described for `study show`."""

import json
from typing import Any

from sqlalchemy import Row, select

from study.campaigns.rereading import rereading_warnings
from study.inputs.settings import flatten
from study.report.blocks import Block, Heading, Paragraph, Table
from study.report.units import is_metric
from study.store import keys
from study.store.analyses import load_analysis, load_model
from study.store.campaigns import list_campaigns, load_campaign
from study.store.database import Store
from study.store.lookup import find
from study.store.tables.analyses import Analysis, Model, ShapeResponse
from study.structure.kinds import assemble
from study.studies import part
from study.studies.dispatch import summarise

_JSON_COLUMNS = ("hashed", "result", "coefficients")
_LONGEST_CELL = 300


def describe(store: Store, handle: str) -> dict[str, Any]:
    noun, row = find(store, handle)
    if noun == "campaign":
        return {"type": noun, **_campaign(store, row)}
    facts = {
        name: json.loads(value) if name in _JSON_COLUMNS and value else value
        for name, value in row._asdict().items()
        if not isinstance(value, bytes)
    }
    if noun == "analysis":
        names = select(ShapeResponse.response).join(Model, Model.shape_key == ShapeResponse.shape_key)
        responses = store.rows(names.where(Model.key == row.model_key).order_by(ShapeResponse.position))
        facts["peaks"] = row.peaks and {
            n[0]: p for n, p in zip(responses, json.loads(row.peaks), strict=True)
        }
        stored = load_analysis(store, row.key)
        if stored.forces:
            facts["forces"] = dict(zip(assemble(stored.model).forces, stored.forces, strict=True))
        loading = {name: facts[name] for name in ("record_key", "parts", "physics_version")}
        facts["hashed"] = {"model": _model(store, row.model_key), **loading}
    elif noun == "model":
        mine = (
            (Analysis.key > row.key[:16])
            & (Analysis.key < row.key[:16] + "g")
            & (Analysis.model_key == row.key)
        )
        facts["analyses"] = [key for (key,) in store.rows(select(Analysis.key).where(mine))]
        facts["hashed"] = _model(store, row.key)
        del facts["parameters"]
    elif noun == "record":
        facts["hashed"] = {"dt": row.dt, "samples": f"{row.points} values in m/s2"}
    return {"type": noun, **facts}


def _model(store: Store, key: str) -> dict[str, Any]:
    model = load_model(store, key)
    parameters = dict(zip(model.names, model.values[0].tolist(), strict=True))
    return {"kind": model.kind, "shape": dict(model.shape), "parameters": parameters}


def _campaign(store: Store, row: Row) -> dict[str, Any]:
    saved = load_campaign(store, row.id)
    submission = saved.submission
    files = {path: keys.digest(content) for path, content in submission.files.items()}
    standing = next(listed for listed in list_campaigns(store) if listed["id"] == row.id)
    warnings = rereading_warnings(saved, store, part)
    return standing | {
        **({"warnings": warnings} if warnings else {}),
        "result": saved.result and {"campaign": saved.id, **saved.result},
        "hashed": {
            "kind": row.kind,
            "options": submission.options,
            "study": submission.study,
            "files": files,
        },
    }


def summarise_stored(document: dict[str, Any]) -> list[Block]:
    apart = ("type", "key", "hashed", "result", "warnings")
    facts = {name: value for name, value in document.items() if name not in apart}
    blocks: list[Block] = [Heading(f"{document['type'].capitalize()} {document['key']}"), _listing("", facts)]
    blocks += [Paragraph(text, "bad") for text in document.get("warnings", ())]
    if document["type"] == "campaign" and document["result"]:
        blocks += summarise(document["result"])
    elif document.get("result"):
        blocks.append(_listing("Result", document["result"]))
    if "hashed" in document:
        blocks.append(_listing("What was hashed", document["hashed"]))
    which = "Values" if is_metric() else "Values listed by name"
    return [*blocks, Paragraph(f"{which} are in kN, m, s and t. --json gives them all in full.", "note")]


def _listing(title: str, facts: dict[str, Any]) -> Table:
    def cell(value: Any) -> str:
        text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
        return " ".join(text.split()) if len(text) <= _LONGEST_CELL else f"(long: {len(text):,} characters)"

    rows = [[name, cell(value)] for name, value in flatten(facts).items() if value is not None]
    return Table(title, ["name", "value"], rows, left=(0, 1))
