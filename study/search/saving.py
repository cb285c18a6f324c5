"""A search's state as bytes: JSON, then its arrays' numbers. Unlike a pickle, reading it runs no code."""

import json
import math
from typing import Any

import numpy as np

from study.search.planes import Planes
from study.search.points import Point
from study.search.problem import Observed
from study.search.quadratic import Step
from study.search.surrogate import Surrogate

_CLASSES = {kind.__name__: kind for kind in (Observed, Planes, Point, Step, Surrogate)}


def to_bytes(state: Any) -> bytes:
    """Tuples come back as lists. An object that is held in many places is written once."""
    numbers, known = bytearray(), dict[int, int]()

    def plain(value: Any) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        if id(value) in known:
            return {"same as": known[id(value)]}
        number = known[id(value)] = len(known)
        if isinstance(value, np.ndarray):
            start = len(numbers)
            numbers.extend(value.astype("<f8", copy=False).tobytes())
            return {"number": number, "array at": start, "shape": value.shape}
        return {"number": number, "class": _CLASSES[type(value).__name__].__name__, "fields": vars(value)}

    text = json.dumps(state, default=plain, separators=(",", ":"), check_circular=False)
    return text.encode() + b"\n" + numbers


def from_bytes(saved: bytes) -> Any:
    text, _, numbers = saved.partition(b"\n")
    known: dict[int, Any] = {}

    def restored(table: dict[str, Any]) -> Any:
        if "same as" in table:
            return known[table["same as"]]
        if "array at" in table:
            array = np.frombuffer(numbers, "<f8", math.prod(table["shape"]), table["array at"])
            return known.setdefault(table["number"], array.reshape(table["shape"]).copy())
        if "class" in table:
            return known.setdefault(table["number"], _CLASSES[table["class"]](**table["fields"]))
        return table

    return json.loads(text, object_hook=restored)
