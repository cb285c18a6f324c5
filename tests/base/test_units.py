import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from study.base import units
from study.base.errors import InputError
from study.base.units import is_unit, looks_like_quantity, quantity

DIMENSIONS = [value for value in vars(units).values() if isinstance(value, units.Dimension)]
KNOWN = [
    ("cm", units.LENGTH, 0.01),
    ("MN", units.FORCE, 1000),
    ("tf", units.FORCE, 9.80665),
    ("kgf/cm2", units.STRESS, 98.0665),
    ("N/mm²", units.STRESS, 1000),
    ("MPa", units.STRESS, 1000),
    ("kN/mm", units.STIFFNESS, 1000),
    ("tf・m", units.MOMENT, 9.80665),
    ("kN-m/rad", units.ROTATIONAL_STIFFNESS, 1),
    ("kg/m^3", units.DENSITY, 0.001),
    ("gal", units.ACCELERATION, 0.01),
    ("cm/s/s", units.ACCELERATION, 0.01),
    ("m s⁻²", units.ACCELERATION, 1),
    ("g", units.ACCELERATION, 9.80665),
    ("kine", units.VELOCITY, 0.01),
    ("1/cm", units.CURVATURE, 100),
    ("%", units.RATIO, 0.01),
]


def full_width(text):
    return "".join(chr(ord(letter) + 0xFEE0) if "!" <= letter <= "~" else letter for letter in text)


@settings(max_examples=300)
@given(st.floats(-1e9, 1e9), st.sampled_from(KNOWN), st.sampled_from([str, str.upper, str.lower, full_width]))
def test_a_quantity_is_its_number_times_its_unit_however_typed(number, known, typed):
    unit, dimension, size = known
    text = typed(f"{number!r} {unit}")
    assert looks_like_quantity(text)
    assert quantity(text, dimension) == pytest.approx(number * size, rel=1e-14, abs=1e-300)


@given(st.integers(-(10**9), 10**9))
def test_conversion_is_exact_so_that_keys_agree(millimetres):
    assert quantity(f"{millimetres} mm", units.LENGTH) == quantity(f"{millimetres}e-3", units.LENGTH)


@given(st.sampled_from(KNOWN), st.sampled_from(DIMENSIONS))
def test_a_unit_is_accepted_only_for_its_dimension(known, wanted):
    unit, dimension, _ = known
    assert is_unit(unit, wanted) == (dimension.powers == wanted.powers)
    if dimension.powers != wanted.powers:
        with pytest.raises(InputError, match="wrong unit"):
            quantity(f"1 {unit}", wanted)


@settings(max_examples=400)
@given(
    st.text() | st.text("0123456789 .,eEdD+-*/^%mkNsgf²İ１") | st.floats() | st.integers() | st.booleans(),
    st.sampled_from(DIMENSIONS),
)
def test_anything_gives_a_finite_number_or_a_message(value, dimension):
    try:
        assert math.isfinite(quantity(value, dimension))
    except InputError as error:
        assert str(error)


@pytest.mark.parametrize(
    "text",
    ["1,5 m", "1 500 m", "1 1 m", "1e999 m", "nan", "5 metres", "m", "", "10³ m", "2×10⁵ m", "½ m", 10**5000],
    ids=lambda text: text if isinstance(text, str) else "huge",
)
def test_what_could_be_misread_is_refused(text):
    with pytest.raises(InputError):
        quantity(text, units.LENGTH)
