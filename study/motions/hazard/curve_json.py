"""The curves in the answers of J-SHIS's and the USGS's web services."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from study.base.arrays import Floats
from study.base.errors import InputError
from study.base.units import RATIO, quantity
from study.motions.hazard.curve_words import Listed, named_measure, unit_in


def json_curves(text: str, name: str) -> list[Listed]:
    try:
        document = json.loads(text)
        curves = list(_usgs(_member(document, "response"), {}, name))
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not valid JSON: {error}") from None
    return curves or [_jshis(document, text, name)]


def _member(document: Any, *keys: str) -> Any:
    for key in keys:
        members = document.items() if isinstance(document, dict) else ()
        document = next((value for each, value in members if each.strip().casefold() == key), None)
    return document


def _numbers(values: Any, key: str, name: str) -> Floats:
    if not isinstance(values, list):
        raise InputError(f"{name} is not a J-SHIS hazard curve, nor one of the USGS: it has no list at {key}")
    try:
        return np.array([quantity(value, RATIO) for value in values])
    except InputError as error:
        raise InputError(f"{name}, {key}: {error}") from None


def _jshis(document: Any, text: str, name: str) -> Listed:
    levels, chances = (_numbers(_member(document, k, "value"), f"{k}.value", name) for k in ("sim", "prob"))
    kind, unit = (_member(document, "sim", key) for key in ("type", "unit"))
    if kind is not None and str(kind).strip().casefold() != "bv":
        raise InputError(
            f"{name} is a curve of '{kind}'; only 'bv', the PGV on engineering bedrock, can be used"
        )
    heading = "probability" + " %" * (str(_member(document, "prob", "unit")).strip() == "%")
    # The request's span, "T30" or "T50", comes back among the metadata.
    titles = " ".join(f"in {span} years" for span in re.findall(r'(?i)"\s*T(30|50)\s*"', text))
    return Listed(
        (), levels, chances, heading, titles, ("PGV",) if kind else (), unit=str(unit or "") or None
    )


def _usgs(node: Any, outer: dict[str, Any], name: str) -> Iterator[Listed]:
    """Its services nest the same few members in different ways, so each holds for all that is inside."""
    if isinstance(node, list):
        for each in node:
            yield from _usgs(each, outer, name)
    if not isinstance(node, dict):
        return
    metadata = _member(node, "metadata")
    own = (metadata if isinstance(metadata, dict) else {}) | node
    known = outer | {key.strip().casefold(): value for key, value in own.items()}
    if not (key := next((each for each in ("ys", "yvalues", "yvals") if each in known), None)):
        yield from _usgs(list(node.values()), known, name)
        return
    levels, rates = (_numbers(known.get(each), each, name) for each in ("x" + key[1:], key))
    imt, *others = (
        str(_member(known.get(each), "value") or known.get(each) or "").strip()
        for each in ("imt", "siteclass", "component")
    )
    unit = None if imt else unit_in(str(known.get("xlabel")))  # which says g even of PGV
    heading = str(known.get("ylabel") or "annual rate")
    yield Listed(
        tuple(others), levels, rates, heading, "", named_measure(imt), unit=unit, provider="the USGS"
    )
