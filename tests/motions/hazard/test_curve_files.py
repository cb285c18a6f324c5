import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from study.base.errors import InputError
from study.motions.hazard.curve import HazardCurve
from study.motions.hazard.curve_files import CurveOptions, parse_curve

PGV = HazardCurve("pgv", (0.1, 0.5, 1.0), (0.9, 0.15, 0.01), 30)
ROWS = "10,0.9\n50,0.15\n100,0.01\n"
OPENQUAKE = (
    "#,,,,\"generated_by='OpenQuake engine 3.16', kind='mean', investigation_time=50.0, imt='PGA'\"\n"
    "lon,lat,depth,poe-0.0050000,poe-0.1000000,poe-1.0000000\n"
    "139.76710,35.68120,0.00000,9.900000E-01,4.000000E-01,1.000000E-03\n"
)


def read(text, encoding="utf-8", **options):
    return parse_curve(text.encode(encoding), "curve.csv", CurveOptions(**options))


def jshis(levels=(10, 50, 100), probabilities=(0.9, 0.15, 0.01), span="T30", kind="bv"):
    sim = {"type": kind, "unit": "cm/s", "value": levels}
    return json.dumps(
        {"status": "Success", "sim": sim, "prob": {"value": probabilities}, "metaData": {"t": span}}
    )


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("# Probability of exceedance in 30 years, 2024 model\npgv (cm/s),poe\n" + ROWS, {}),
        ("PGV [kine],poe_in_30_years\n" + ROWS, {}),
        ("pgv_cm/s,30-year probability\n" + ROWS, {"years": 30, "unit": "kine"}),
        ("In 30 years; average case; 2024\nPGV,A\n(cm/s),(-)\n" + ROWS, {"column": "A"}),
        ("# In 30 years, average case\nPGV (cm/s),A\n" + ROWS, {"column": "A"}),
        (ROWS, {"years": 30, "unit": "cm/s"}),
        ("PGV (m/s);P\r\n1,0;0,01\r\n0,5;0,15\r\n0,1;0,9\r\n", {"years": 30, "encoding": "utf-16"}),
        ("2024年版\n最大速度（ｃｍ／ｓ）,３０年超過確率（％）\n10,90\n50,15\n100,1\n", {"encoding": "cp932"}),
        ("pgv (cm/s),P in 50 years,P in 30 years\n10,1,0.9\n50,0.2,0.15\n100,0.02,0.01\n", {"column": 2}),
        ("pgv (cm/s),A (%),B\n10,99,0.9\n50,20,0.15\n100,2,0.01\n", {"column": "b", "years": 30}),
        (jshis(), {}),
        (jshis(["10", "50", "100"], ["9.0e-01", "0.15", "0.01"], span=None), {"years": 30}),
    ],
)
def test_one_curve_however_it_is_written(text, options):
    assert read(text, **options) == PGV


@pytest.mark.parametrize(
    "text",
    ["pga (gal),annual rate\n100,2\n500,0.002\n", "pga (gal),return period (years)\n100,0.5\n500,500\n"],
)
def test_rates_and_return_periods_become_probabilities(text):
    assert read(text).exceedance([1, 5], 3) == pytest.approx([1 - math.exp(-6), 1 - math.exp(-0.006)])


def test_openquake_levels_are_in_g():
    assert read(OPENQUAKE) == HazardCurve("pga", (0.04903325, 0.980665, 9.80665), (0.99, 0.4, 0.001), 50)
    assert read(OPENQUAKE.replace("'PGA'", "'PGV'")).levels == (0.00005, 0.001, 0.01)


def test_one_of_openquakes_sites_is_chosen_never_guessed():
    two = OPENQUAKE + "130.4,33.59,0,0.8,0.1,0.0001\n"
    with pytest.raises(InputError, match=r"2 sites \(1: 139.767 35.6812; 2: 130.4 33.59\)"):
        read(two)
    assert read(two, column=2).probabilities == (0.8, 0.1, 0.0001)
    named = (
        two.replace("lon,", "custom_site_id,lon,")
        .replace("\n139", "\nxn76,139")
        .replace("\n130", "\nwvux,130")
    )
    assert read(named, column="wvux").probabilities == (0.8, 0.1, 0.0001)


def test_the_real_curves(shared):
    data = (shared / "reference" / "hazard_pgv.csv").read_bytes()
    curve = parse_curve(data, "hazard_pgv.csv", CurveOptions(column="Fukuoka"))
    assert (curve.measure, curve.years, len(curve.levels)) == ("pgv", 30, 46)
    assert curve.exceedance([0, 1.0], 100) == pytest.approx([1, 1 - (1 - 0.0058061) ** (100 / 30)])


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("pgv (cm/s),p\n10,0.5\n20,0.6\n", {"years": 30}, "rises, from 0.5 at 10 cm/s to 0.6 at 20 cm/s"),
        ("pgv (cm/s),p\n10,50\n20,6\n", {"years": 30}, "50, outside 0 to 1"),
        ("pgv (cm/s),p\n10,0.5\n20,-0.1\n", {"years": 30}, "-0.1, outside 0 to 1"),
        ("pgv (cm/s),p\n10,0.5\n10,0.4\n", {"years": 30}, "levels must rise"),
        ("pgv (cm/s),p\n" + ROWS, {}, "time span of its probabilities is missing"),
        (OPENQUAKE.replace("investigation_time=50.0", ""), {}, "time span"),
        (jshis(span=None), {}, "time span"),
        (jshis(), {"years": 50}, "for 30 years, not for 50"),
        (ROWS, {"years": 30}, "no unit"),
        (ROWS + "1000,0\n", {"years": 30, "unit": "g"}, "is g right"),
        ("pgv (cm/s),p\n" + ROWS, {"years": 30, "unit": "gal"}, "in cm/s, not in gal"),
        ("pgv (gal),p\n" + ROWS, {"years": 30}, "said to be PGV"),
        ("SA(1.0) (g),p\n1,0.1\n2,0.01\n", {"years": 30}, "only PGA and PGV"),
        ("poe,pga\n0.1,0.3\n0.02,0.6\n", {"years": 50, "unit": "g"}, "first column"),
        (OPENQUAKE.replace("'PGA'", "'SA(0.1)'"), {}, r"SA\(0.1\); only PGA"),
        (OPENQUAKE.replace(",1.000000E-03", ""), {}, "names 6 columns"),
        (jshis(kind="si"), {}, "only 'bv'"),
        (jshis(probabilities=[0.9, 0.1]), {}, "3 levels and 2 probabilities"),
        (jshis(probabilities=[0.9, None, 0]), {}, "prob.value"),
        (jshis()[:-5], {}, "not valid JSON"),
        ('{"status": "Error"}', {}, "not a J-SHIS hazard curve"),
        ("pgv (cm/s),tokyo,osaka\n1,1,1\n2,0.5,0.4\n", {"column": "tokio"}, "Did you mean 'tokyo'"),
    ],
)
def test_a_bad_curve_is_refused_with_its_cause(text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)


def test_a_power_law_is_interpolated_exactly_and_never_extrapolated():
    curve = HazardCurve("pga", (1.0, 10.0), (1 - math.exp(-0.5), 1 - math.exp(-0.005)), 50)
    assert curve.exceedance([2], 100) == pytest.approx([1 - math.exp(-1 / 4)])
    with pytest.raises(InputError, match="1100 gal is beyond the hazard curve"):
        curve.exceedance([11], 100)


@given(
    st.sampled_from([OPENQUAKE, jshis(), "P in 30 years\npgv (cm/s),p\n" + ROWS]),
    st.integers(0, 230),
    st.integers(0, 12),
    st.text(",;\n-.e0159\"'[]{}%", max_size=4),
)
def test_a_damaged_file_gives_a_curve_or_a_message(text, start, length, inserted):
    try:
        curve = read(text[:start] + inserted + text[start + length :])
    except InputError as error:
        assert "curve.csv" in str(error)
    else:
        assert all(0 <= each <= 1 for each in curve.exceedance(curve.levels, 100))
