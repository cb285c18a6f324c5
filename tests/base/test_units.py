import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from study.base import units
from study.base.errors import InputError
from study.base.units import (
    RATIO,
    TEMPERATURE_CHANGE,
    THERMAL_EXPANSION,
    is_unit,
    looks_like_quantity,
    quantity,
)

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


# The usual seven-figure factors, in kN, m, s and t.
@pytest.mark.parametrize(
    ("spellings", "dimension", "size"),
    [
        ("in in. inch inches", units.LENGTH, 0.0254),
        ("ft ft. foot feet", units.LENGTH, 0.3048),
        ("in2 in.² in^2", units.AREA, 6.4516e-4),
        ("ft/s2 ft/sec²", units.ACCELERATION, 0.3048),
        ("lb lbs lbf", units.FORCE, 4.448222e-3),
        ("kip KIPS", units.FORCE, 4.448222),
        ("kip-ft k-ft ft-kips ft-k K·FT kip.ft", units.MOMENT, 1.355818),
        ("kip*in k-in kip-in.", units.MOMENT, 0.1129848),
        ("k-ft/rad kip-ft./rad", units.ROTATIONAL_STIFFNESS, 1.355818),
        ("kip/in k/in kips/in.", units.STIFFNESS, 175.1268),
        ("kip/ft", units.STIFFNESS, 14.59390),
        ("psi lb/in2", units.STRESS, 6.894757),
        ("ksi", units.STRESS, 6894.757),
        ("psf", units.STRESS, 0.04788026),
        ("ksf k/ft2", units.STRESS, 47.88026),
        ("pcf lb/ft3", units.UNIT_WEIGHT, 0.1570875),
        ("kcf", units.UNIT_WEIGHT, 157.0875),
        ("pci", units.UNIT_WEIGHT, 271.4471),
        ("pcf lb/ft3", units.DENSITY, 0.01601846),
        ("lb/yd3", units.DENSITY, 5.932764e-4),
        ("kip*s2/in", units.MASS, 175.1268),
        ("slug", units.MASS, 0.01459390),
        ("kip-ft-s2", units.ROTARY_INERTIA, 1.355818),
    ],
)
def test_us_units_have_their_published_sizes(spellings, dimension, size):
    for unit in spellings.split():
        assert looks_like_quantity(f"2{unit}")
        assert quantity(f"2 {unit}", dimension) == pytest.approx(2 * size, rel=5e-7), unit


def test_us_units_are_exact_so_that_keys_agree():
    assert quantity("75 in", units.LENGTH) == quantity("6.25 feet", units.LENGTH) == 1.905
    assert quantity("1 kip", units.FORCE) == quantity("453.59237 kgf", units.FORCE) == 4.4482216152605
    assert quantity("1 ksi", units.STRESS) == quantity("144000 psf", units.STRESS)


@pytest.mark.parametrize(
    ("text", "dimension", "message"),
    [
        ("40 tons", units.FORCE, "ambiguous: a ton may be short"),
        ("2 tsf", units.STRESS, "ambiguous: a ton"),
        ("50k", units.FORCE, "ambiguous: write kip"),
        ("50 k/m", units.STIFFNESS, "not a known unit"),
        ("6'-3\"", units.LENGTH, "6.25 ft or 75 in"),
        ("6′ 3″", units.LENGTH, "6.25 ft or 75 in"),
        ("6 ft 1 in", units.AREA, "6.25 ft or 75 in"),
        ("6 ft-3 in", units.LENGTH, "6.25 ft or 75 in"),
        ("1 kN/m3", units.DENSITY, "wrong unit"),
        ("100 kip*ft2", units.ROTARY_INERTIA, "wrong unit"),
    ],
)
def test_an_ambiguous_us_quantity_is_refused_and_is_not_taken_for_a_formula(text, dimension, message):
    assert looks_like_quantity(text)
    with pytest.raises(InputError, match=message):
        quantity(text, dimension)


@pytest.mark.parametrize("formula", ["2 * k", "3 * k1 / k2", "0.5 * k / ft", "2 / lb", "12 - foot", "k2"])
def test_a_formula_is_not_taken_for_a_quantity(formula):
    assert not looks_like_quantity(formula)


@pytest.mark.parametrize(
    ("spellings", "celsius"),
    [
        (["75 F", "75F", "75 °F", "75℉", "75 degF", "75 deg. F", "75 degrees Fahrenheit", "75 ºF"], 125 / 3),
        (["75 F°", "±75 °F", "+/-75 F", "７５ Ｆ", "75 ˚F"], 125 / 3),
        ([25, "25", "25 C", "25 °C", "25℃", "25 degC", "25 K", "25 kelvin", "25度", "45 F"], 25),
    ],
)
def test_a_change_of_temperature_has_no_offset(spellings, celsius):
    assert {quantity(text, TEMPERATURE_CHANGE) for text in spellings} == {celsius}


def test_thermal_expansion_is_per_degree():
    for text in ("6.5e-6 /F", "6.5e-6/°F", "6.5e-6 1/degF", "6.5e-6 per °F", "6.5e-6 °F⁻¹", "1.17e-5 /K"):
        assert quantity(text, THERMAL_EXPANSION) == 1.17e-5
    with pytest.raises(InputError, match="1/°F"):
        quantity("6.5e-6 F", THERMAL_EXPANSION)


@pytest.mark.parametrize("text", ["75°", "75 deg", "75 ft", "75%", "75 /F"])
def test_a_temperature_in_no_known_scale_is_refused(text):
    with pytest.raises(InputError, match="give °C, °F or K"):
        quantity(text, TEMPERATURE_CHANGE)


def test_a_percentage_with_a_plus_sign_is_not_read_as_a_plain_number():
    with pytest.raises(InputError, match=r"ambiguous; write 1\.3 for an increase, or else 0\.3"):
        quantity("+30%", RATIO)
