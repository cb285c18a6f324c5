"""The ways in which drawings name a reinforcing bar."""

import math
import re
from collections.abc import Mapping
from typing import Any

from study.base.errors import InputError
from study.base.units import LENGTH, is_unit, plain_text, quantity
from study.structure.sections import BAR_AREAS

# Nominal areas, mm²: ASTM A615 by number, and CSA G30.18.
_ASTM = {3: 71, 4: 129, 5: 199, 6: 284, 7: 387, 8: 510, 9: 645, 10: 819, 11: 1006, 14: 1452, 18: 2581}
_CSA = {10: 100, 15: 200, 20: 300, 25: 500, 30: 700, 35: 1000, 45: 1500, 55: 2500}
US_BAR_AREAS = {f"#{number}": area * 1e-6 for number, area in _ASTM.items()}
_NAMED = BAR_AREAS | US_BAR_AREAS | {f"{number}M": area * 1e-6 for number, area in _CSA.items()}
_DIAMETER = re.compile(r"(DB|HD|[DHNRTYΦØ⌀∅])?\s*(\d{1,4}(?:\.\d+)?|\.\d+)\s*([A-Z]*|[ΦØ⌀∅])")
_THINNEST, _THICKEST = 0.001, 0.11  # m


def with_areas(given: Any) -> Any:
    """Bars' names and diameters, wherever they stand in a value, as areas."""
    if isinstance(given, Mapping):
        return {key: value if key == "shared" else with_areas(value) for key, value in given.items()}
    if isinstance(given, list):
        return [with_areas(entry) for entry in given]
    return (isinstance(given, str) and _area(given)) or given


def _area(given: str) -> float | None:
    name = re.sub(r"^NO\.?", "#", plain_text(given).upper())
    if area := _NAMED.get(re.sub(r"(?<=^[D#])[\s-]+", "", name)):
        return area
    if name.startswith("#"):
        raise InputError(f"'{given}' is not a known bar; give its diameter, such as \"25.4 mm\"")
    found = _DIAMETER.fullmatch(name)
    if not found:
        return None
    mark, number, unit = found.groups()
    if not unit.isascii() or (mark and not unit):
        unit = "mm"
    if not is_unit(unit, LENGTH):
        return None
    diameter = quantity(f"{number} {unit}", LENGTH)
    if not _THINNEST <= diameter <= _THICKEST:
        raise InputError(f"'{given}' is not a bar's diameter, which is from 1 to 110 mm")
    return math.pi * diameter**2 / 4
