"""The spectra in an answer of the USGS's design services, or in other JSON of periods and ordinates."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from study.base.arrays import Floats
from study.base.errors import InputError
from study.base.units import RATIO, quantity
from study.motions.readers.listed_spectrum import ListedSpectrum

_PERIODS = re.compile(r"periods?|t|xs")
_ORDINATES = re.compile(r"ordinates|p?sa|(?:spectral_?)?accelerations?|values|ys")


def json_spectra(text: str, name: str) -> list[ListedSpectrum]:
    try:
        document = json.loads(text)
        found = list(_tables(document, "", name))
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not valid JSON: {error}") from None
    members = _members(document)
    if re.search(r'(?i)"(?:hazardCurves|yvalues|yvals)"|"xlabel": *"ground motion', text):
        raise InputError(f"{name} holds hazard curves; a target spectrum lists periods and accelerations")
    if not found and isinstance(members.get("response"), str):
        raise InputError(
            f"{name} holds no spectrum, but the service's message: {members['response'][:100]!r}"
        )
    if not found:
        raise InputError(
            f"{name} holds no spectrum; in JSON, that is a list of 'periods' and one of 'ordinates'"
        )
    is_usgs = "response" in members
    # Such as "units": "g" or "damping": 0.05, anywhere in the document.
    facts = re.findall(r'(?i)"(units?|damping|scale|factor)\w{0,20}"\s*:\s*"?([^",}\]\n]{1,30})', text)
    titles = tuple(f"{key}: {value}" for key, value in facts)
    for key, value in facts:
        if key.lower() in ("scale", "factor") and not is_usgs and not re.fullmatch(r"1(\.0*)?\s*", value):
            raise InputError(
                f"{name}: does '{key}' multiply the spectrum? Apply it to the values, and remove it"
            )
    return [
        ListedSpectrum((key,), periods, values, "", titles, "g" if is_usgs else None, is_usgs)
        for key, periods, values in found
    ]


def _members(node: Any) -> dict[str, Any]:
    return {key.strip().casefold(): value for key, value in node.items()} if isinstance(node, dict) else {}


def _tables(node: Any, key: str, name: str) -> Iterator[tuple[str, Floats, Floats]]:
    if isinstance(node, list):
        is_pairs = node and all(isinstance(pair, list) and len(pair) == 2 for pair in node)
        if is_pairs and (not key or "spectrum" in key.casefold()):
            periods, values = zip(*node, strict=True)
            yield key, _numbers(periods, key, name), _numbers(values, key, name)
        else:
            for item in node:
                yield from _tables(item, key or "spectrum", name)
    if not isinstance(node, dict):
        return
    lists = {member: value for member, value in _members(node).items() if isinstance(value, list) and value}
    columns = [
        [lists[member] for member in lists if words.fullmatch(member)] for words in (_PERIODS, _ORDINATES)
    ]
    if len(columns[0]) == 1:
        for ordinates in columns[1]:
            if len(ordinates) != len(columns[0][0]):
                raise InputError(
                    f"{name}: {key or 'it'} has {len(columns[0][0])} periods and {len(ordinates)} ordinates"
                )
            yield key, _numbers(columns[0][0], key, name), _numbers(ordinates, key, name)
    for member, value in node.items():
        yield from _tables(value, member.strip(), name)


def _numbers(values: Any, key: str, name: str) -> Floats:
    try:
        return np.array([quantity(value, RATIO) for value in values])
    except InputError as error:
        raise InputError(f"{name}: {key or 'its spectrum'}: {error}") from None
