"""Finding any stored thing by the start of its key."""

import json
import re
from typing import Any

from sqlalchemy import Row, select

from study.base.errors import InputError
from study.store.campaigns import is_campaign_id, load_campaign
from study.store.database import Store
from study.store.designs import keeps_designs
from study.store.tables import metadata
from study.store.tables.optima import OptimumDesign

_NOUNS = {"analyses": "analysis", "optima": "optimum", "searches": "search"}


def find(store: Store, handle: str) -> tuple[str, Row]:
    """What kind of thing it is, such as "analysis", and its row."""
    prefix = load_campaign(store, handle).key if is_campaign_id(handle) else handle.strip().lower()
    if not re.fullmatch("[0-9a-f]{8,}", prefix):
        raise InputError(f"'{handle}' is neither a campaign's id nor the first 8 or more digits of a key")
    found = [
        (_NOUNS.get(table.name, table.name.removesuffix("s")), row)
        for table in metadata.sorted_tables
        if "key" in table.c and (columns := store.columns(table))
        for row in store.rows(select(*columns).where(table.c.key.between(prefix, prefix + "g")).limit(4))
    ]
    # A model's analyses begin with half of its key, so that much means the model.
    if [noun for noun, _ in found if noun != "analysis"] == ["model"]:
        found = [thing for thing in found if thing[0] == "model"]
    if not found:
        raise InputError(f"{store.location} holds nothing with the key {prefix}")
    if len(found) > 1:
        raise InputError(f"{prefix} could be " + " or ".join(f"the {noun} {row.key}" for noun, row in found))
    return found[0]


def find_optimum(store: Store, handle: str) -> dict[str, Any]:
    """By its own key, or by the campaign that found it. Of several cases, the study as it was written.

    `fixed` has the values that its campaign was given, and did not choose. With "ID:N", the `design` is
    number N of those that its search analysed.
    """
    handle, numbered, number = handle.partition(":")
    noun, row = find(store, handle)
    result = json.loads(row.result or "{}") if noun in ("campaign", "optimum") else {}
    if "design" not in result:
        what = f"a campaign of `{row.kind}` ({row.state})" if noun == "campaign" else f"a stored {noun}"
        raise InputError(
            f"{handle} is {what}, which has no single optimum. Give the id of a finished `optimize` or "
            "`share` campaign, or an optimum's key, which `study export` lists for each cell"
        )
    if numbered:
        result = {key: result[key] for key in ("key", "seed")} | _numbered_design(store, result, number)
    return result | {"fixed": json.loads(row.study).get("design", {}) if noun == "campaign" else {}}


def _numbered_design(store: Store, optimum: dict[str, Any], number: str) -> dict[str, Any]:
    if not re.fullmatch("[0-9]{1,9}", number.strip()):
        raise InputError(f"'{number}' is not the number of a design; write for example --design 1:25")
    wanted = (OptimumDesign.optimum_key == optimum["key"]) & (OptimumDesign.design == int(number))
    query = select(OptimumDesign.variables, OptimumDesign.feasible).where(wanted)
    for row in store.rows(query) if keeps_designs(store) else ():
        design = dict(zip(optimum["design"], map(float, json.loads(row.variables)), strict=True))
        return {"design": design, "feasible": row.feasible, "number": int(number)}
    raise InputError(
        f"the optimum {optimum['key']} has no design {int(number)}; the view analysed_designs lists those "
        "that it has"
    )
