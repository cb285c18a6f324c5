"""Quantities such as "37.5 cm", converted to kN, m, s and t.

A general units library reads `g` as grams and `gal` as gallons, and is strict about letter case.
Here they are accelerations, and case never matters: no bridge has a millinewton in it.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from study.base.errors import InputError
from study.base.text import half_width

GRAVITY = 9.80665  # m/s²


@dataclass(frozen=True)
class Dimension:
    """Powers of force, length and time; `unit` is what a bare number is in."""

    name: str
    unit: str
    powers: tuple[int, ...]


RATIO = Dimension("a plain number", "", (0, 0, 0))
ANGLE = Dimension("an angle", "rad", (0, 0, 0))
LENGTH = Dimension("a length", "m", (0, 1, 0))
AREA = Dimension("an area", "m2", (0, 2, 0))
CURVATURE = Dimension("a curvature", "1/m", (0, -1, 0))
TIME = Dimension("a time", "s", (0, 0, 1))
VELOCITY = Dimension("a velocity", "m/s", (0, 1, -1))
ACCELERATION = Dimension("an acceleration", "m/s2", (0, 1, -2))
FORCE = Dimension("a force", "kN", (1, 0, 0))
MOMENT = Dimension("a moment", "kN*m", (1, 1, 0))
STIFFNESS = Dimension("a stiffness", "kN/m", (1, -1, 0))
ROTATIONAL_STIFFNESS = Dimension("a rotational stiffness", "kN*m/rad", (1, 1, 0))
COUPLING_STIFFNESS = Dimension("a force per rotation", "kN/rad", (1, 0, 0))
FLEXURAL_RIGIDITY = Dimension("a flexural rigidity", "kN*m2", (1, 2, 0))
STRESS = Dimension("a stress", "kN/m2", (1, -2, 0))
UNIT_WEIGHT = Dimension("a force per volume", "kN/m3", (1, -3, 0))
MASS = Dimension("a mass", "t", (1, -1, 2))
DENSITY = Dimension("a density", "t/m3", (1, -4, 2))
ROTARY_INERTIA = Dimension("a rotary inertia", "t*m2", (1, 1, 2))
# Only differences of temperature occur, so a degree has a size and no offset.
TEMPERATURE_CHANGE = Dimension("a change of temperature", "°C", (0, 0, 0))
THERMAL_EXPANSION = Dimension("a strain per degree", "1/°C", (0, 0, 0))

_G = Fraction(str(GRAVITY))
_SIZES: dict[Dimension, dict[str, str | Fraction]] = {
    RATIO: {"%": "0.01", "rad": "1", "1": "1"},
    LENGTH: {"m": "1", "cm": "0.01", "mm": "0.001", "km": "1000"},
    TIME: {"s": "1", "sec": "1", "秒": "1", "ms": "0.001"},
    VELOCITY: {"kine": "0.01"},
    ACCELERATION: {"g": _G, "mg": _G / 1000, "gal": "0.01", "ガル": "0.01"},
    FORCE: {"n": "0.001", "kn": "1", "mn": "1000", "gn": "1e6", "kgf": _G / 1000, "tf": _G, "tonf": _G},
    MOMENT: {"nm": "0.001", "knm": "1", "mnm": "1000", "tfm": _G},
    STRESS: {"pa": "0.001", "kpa": "1", "mpa": "1000", "gpa": "1e6"},
    MASS: {"t": "1", "kg": "0.001"},
}
_POUND, _INCH = Fraction("0.45359237") * _G / 1000, Fraction("0.0254")  # in kN and m, by definition
_KIP, _FOOT = 1000 * _POUND, 12 * _INCH
_US_SIZES: dict[Dimension, dict[str, Fraction]] = {
    LENGTH: {"in": _INCH, "inch": _INCH, "inches": _INCH}
    | {"ft": _FOOT, "foot": _FOOT, "feet": _FOOT, "yd": 3 * _FOOT},
    FORCE: {"lb": _POUND, "lbs": _POUND, "lbf": _POUND, "kip": _KIP, "kips": _KIP},
    STRESS: {"psi": _POUND / _INCH**2, "ksi": _KIP / _INCH**2}
    | {"psf": _POUND / _FOOT**2, "ksf": _KIP / _FOOT**2},
    UNIT_WEIGHT: {"pci": _POUND / _INCH**3, "pcf": _POUND / _FOOT**3, "kcf": _KIP / _FOOT**3},
    MASS: {"slug": _POUND / _FOOT},
}
_TABLES: list[tuple[Dimension, Mapping[str, str | Fraction]]] = [*_SIZES.items(), *_US_SIZES.items()]
_UNITS = {
    symbol: (Fraction(size), dimension.powers)
    for dimension, sizes in _TABLES
    for symbol, size in sizes.items()
}
_FACTOR = re.compile(r"(1|[^\W\d_]+|%)\^?(-?[1-4])?")
_QUANTITY = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[ed][+-]?\d{1,3})?)\s*(.*)", re.ASCII | re.DOTALL)
_LONGEST_UNIT = 40
_FULL_STOP = re.compile(r"(?<=in|ft)\.(?![a-z])")  # as in kip/in. and in.²
_US_LENGTH = re.compile(rf"(?<![a-z])(?:{'|'.join(_US_SIZES[LENGTH])})(?![a-z])")
_POUNDS = re.compile(r"lb|kip|[pk]c[fi]", re.IGNORECASE)
_MARKS = tuple("'\"′’”")  # of feet and inches
_FEET_AND_INCHES = re.compile(r"(?:ft|feet|foot)\.?[\s-]*\d[\d\s./]*(?:in|\")", re.IGNORECASE)
_TONS = re.compile(r"(?<![a-z])(?:tons?|tsf)(?![a-z])", re.IGNORECASE)
_DEGREES = {
    **dict.fromkeys(("c", "celsius", "centigrade", "k", "kelvin", "kelvins", "度"), Fraction(1)),
    **dict.fromkeys(("f", "fahrenheit"), Fraction(5, 9)),
}
# The sign of a degree, and what is typed for it. Unicode folds º to o, and ˚ to a ring above a space.
_DEGREE_SIGN = re.compile(r"degrees?|deg|delta|^o(?=[cfk]$)|[°\u030a\s._]")
_PER_DEGREE = re.compile(r"(?:1?\s*/|per\b)(.+)|(.+?)\^?-1")
_SIGNED_PERCENTAGE = re.compile(r"([+-])\s*(\d+\.?\d*|\.\d+)\s*%", re.ASCII)


def plain_text(text: str) -> str:
    """Full-width digits and letters, superscripts and typographic minus signs, as ASCII."""
    return half_width(text).strip()


def _parse_unit(unit: str) -> tuple[Fraction, tuple[int, ...]] | None:
    size, powers = Fraction(1), [0, 0, 0]
    if len(unit) > _LONGEST_UNIT:
        return None
    unit = _FULL_STOP.sub("", plain_text(unit).lower().replace("**", "^"))
    if _US_LENGTH.search(unit):  # k-ft and k/in; alone, "50k" may mean 50,000
        unit = re.sub(r"\bk\b", "kip", unit)
    for position, group in enumerate(unit.split("/")):
        for factor in re.split(r"[\s*·・⋅.]+|-(?!\d)", group.strip()):
            found = _FACTOR.fullmatch(factor)
            if found is None or found[1] not in _UNITS:
                return None
            exponent = int(found[2] or 1) * (-1 if position else 1)
            factor_size, factor_powers = _UNITS[found[1]]
            size *= factor_size**exponent
            powers = [a + exponent * b for a, b in zip(powers, factor_powers, strict=True)]
    return size, tuple(powers)


def is_unit(unit: str, dimension: Dimension | None = None) -> bool:
    """Whether `unit` is known, and of this dimension if one is given."""
    parsed = _parse_unit(unit)
    return parsed is not None and (dimension is None or parsed[1] == dimension.powers)


def _degree_factor(unit: str, dimension: Dimension) -> Fraction:
    degree, power, examples = plain_text(unit).lower(), 1, "°C, °F or K"
    if dimension == THERMAL_EXPANSION:
        found = _PER_DEGREE.fullmatch(degree)
        degree, power, examples = (found[1] or found[2]) if found else "", -1, "1/°C, 1/°F or 1/K"
    size = _DEGREES.get(_DEGREE_SIGN.sub("", degree.strip()))
    if size is None:
        raise InputError(f"'{unit[:_LONGEST_UNIT]}' is the wrong unit for {dimension.name}; give {examples}")
    return size**power


def _exact_factor(unit: str, dimension: Dimension) -> Fraction:
    if dimension in (TEMPERATURE_CHANGE, THERMAL_EXPANSION):
        return _degree_factor(unit, dimension)
    parsed = _parse_unit(unit)
    example = f"such as {dimension.unit}" if dimension.unit else "without a unit"
    if parsed is None and _TONS.search(unit):
        raise InputError(
            f"'{unit}' is ambiguous: a ton may be short (2 kip), long (2.24 kip) or metric (1 tf); "
            f"give {dimension.name}, {example}"
        )
    if parsed is None and unit.lower() == "k":
        raise InputError(f"'{unit}' is ambiguous: write kip, or the thousands in full; give {dimension.name}")
    if parsed is None:
        raise InputError(f"'{unit}' is not a known unit; give {dimension.name}, {example}")
    if dimension == DENSITY and parsed[1] == UNIT_WEIGHT.powers and _POUNDS.search(unit):
        return parsed[0] / _G  # a pound is also a mass
    if parsed[1] != dimension.powers:
        weight_hint = " (a tonne of weight is 'tf')" if parsed[1] == MASS.powers else ""
        raise InputError(f"'{unit}' is the wrong unit{weight_hint}; give {dimension.name}, {example}")
    return parsed[0]


def unit_factor(unit: str, dimension: Dimension) -> float:
    """What one `unit` is in kN, m, s and t."""
    return float(_exact_factor(unit, dimension))


def looks_like_quantity(text: str) -> bool:
    """Whether `text` is a number, alone or followed by a word, as opposed to a formula."""
    found = _QUANTITY.fullmatch(plain_text(text).lower())
    if found is None:
        return False
    return not found[2] or found[2][0].isalpha() or found[2].startswith(_MARKS) or is_unit(found[2])


def without_unit(text: str) -> float | None:
    """A quantity of any dimension in kN, m, s and t, or None if `text` is not one."""
    if _SIGNED_PERCENTAGE.fullmatch(plain_text(text)):  # its number depends on its key
        return None
    found = _QUANTITY.fullmatch(plain_text(text).lower())
    parsed = _parse_unit(found[2] or "1") if found else None
    return None if parsed is None else quantity(text, Dimension("a quantity", "", parsed[1]))


def changed_by(value: object) -> float | None:
    """The factor that a signed percentage stands for: 1.3 for "+30%". None for anything else."""
    found = _SIGNED_PERCENTAGE.fullmatch(plain_text(value)) if isinstance(value, str) else None
    return float(1 + Fraction(found[1] + found[2]) / 100) if found and len(found[2]) < 100 else None


def quantity(value: object, dimension: Dimension) -> float:
    """A number, or a text such as "4.5 MN", in kN, m, s and t."""
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise InputError(f"expected {dimension.name}, not {value!r}")
    try:
        number = _convert(value, dimension) if isinstance(value, str) else float(value)
    except OverflowError:
        raise InputError(f"the number is too large to be {dimension.name}") from None
    if not math.isfinite(number):
        raise InputError(f"{str(value)[:40]} is not a finite number")
    return number + 0.0


def _convert(text: str, dimension: Dimension) -> float:
    plain = plain_text(text)
    if dimension == TEMPERATURE_CHANGE:  # it acts in both directions anyway
        plain = plain.removeprefix("±").removeprefix("+/-").lstrip()
    if dimension == RATIO and plain.startswith("+") and (factor := changed_by(plain)):
        raise InputError(f"'{text}' is ambiguous; write {factor:g} for an increase, or else {factor - 1:g}")
    found = _QUANTITY.fullmatch(plain.lower())
    if found is None or len(found[1]) > 100:
        raise InputError(f"'{text[:40]}' is not a number; give {dimension.name}")
    if found[2].startswith(","):
        raise InputError(f"the comma in '{text}' is ambiguous; use a decimal point and no separators")
    unit = plain[len(plain) - len(found[2]) :]
    if unit.startswith(_MARKS) or _FEET_AND_INCHES.match(unit):
        raise InputError(f"write {text[:40]} as one number and its unit, such as 6.25 ft or 75 in")
    if unit[:1].isdigit() and not unit.startswith("1/"):
        raise InputError(f"'{text}' is not one number; give {dimension.name}")
    # Exact arithmetic, so that "37.5 cm" is the very same float as 0.375.
    number = Fraction(found[1].replace("d", "e"))
    return float(number * _exact_factor(unit, dimension) if unit else number)
