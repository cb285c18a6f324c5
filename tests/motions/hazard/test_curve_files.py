import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from study.base.bundled import bundled_folder
from study.base.errors import InputError
from study.motions.hazard.curve import HazardCurve
from study.motions.hazard.curve_files import CurveOptions, peak_curve, read_curve

PGV = HazardCurve("pgv", (0.1, 0.5, 1.0), (0.9, 0.15, 0.01), 30)
ROWS = "10,0.9\n50,0.15\n100,0.01\n"
OPENQUAKE = (
    "#,,,,\"generated_by='OpenQuake engine 3.16', kind='mean', investigation_time=50.0, imt='PGA'\"\n"
    "lon,lat,depth,poe-0.0050000,poe-0.1000000,poe-1.0000000\n"
    "139.76710,35.68120,0.00000,9.900000E-01,4.000000E-01,1.000000E-03\n"
)


def read(text, encoding="utf-8", **options):
    return peak_curve(read_curve(text.encode(encoding), "curve.csv", CurveOptions(**options)), "curve.csv")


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
        ("P in 30 years,PGV (cm/s)\n0.9,10\n0.15,50\n0.01,100\n", {}),
        ("A,B,pgv\n1,0.9,10\n1,0.15,50\n1,0.01,100\n", {"column": 2, "years": 30, "unit": "cm/s"}),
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


def test_openquakes_columns_go_by_their_headings():
    top, *rows = OPENQUAKE.splitlines()
    backwards = [",".join(reversed(row.split(","))) for row in rows]
    noted = [rows[0] + ",note", rows[1] + ",checked"]
    for table in (backwards, noted):
        assert read("\n".join([top, *table])) == read(OPENQUAKE)


def test_one_of_openquakes_sites_is_chosen_never_guessed():
    two = OPENQUAKE + "130.4,33.59,0,0.8,0.1,0.0001\n"
    with pytest.raises(InputError, match=r"2 sites \(1: 139.76710 35.68120; 2: 130.4 33.59\)"):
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
    curve = peak_curve(read_curve(data, "hazard_pgv.csv", CurveOptions(column="Fukuoka")), "hazard_pgv.csv")
    assert (curve.measure, curve.years, len(curve.levels)) == ("pgv", 30, 46)
    assert curve.exceedance([0, 1.0], 100) == pytest.approx([1, 1 - (1 - 0.0058061) ** (100 / 30)])


@pytest.mark.parametrize("city", ["Tokyo", "Fukuoka"])
def test_the_examples_curves_are_the_real_ones(shared, city):
    ours, real = (
        peak_curve(
            read_curve((folder / "hazard_pgv.csv").read_bytes(), "curves", CurveOptions(column=city)),
            "curves",
        )
        for folder in (bundled_folder("examples"), shared / "reference")
    )
    assert ours == real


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
        ("poe,a,b\n0.1,0.3,0.4\n0.02,0.6,0.7\n", {"years": 50, "unit": "g"}, "first column"),
        ("pga (g),pgv (cm/s),p\n0.1,9,0.3\n0.2,20,0.1\n", {"years": 50, "column": "p"}, "several columns"),
        ("Annual values; design for 10% in 50 years\npgv (cm/s),p\n" + ROWS, {}, "time span"),
        (OPENQUAKE.replace("'PGA'", "'SA(0.1)'"), {}, r"SA\(0.1\); only PGA"),
        (OPENQUAKE.replace(",4.000000E-01,1.000000E-03", ""), {}, "names 6 columns"),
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


@st.composite
def curves(draw):
    """Levels in gal or cm/s, and probabilities that fall."""
    count = draw(st.integers(2, 12))
    levels = draw(st.lists(st.integers(1, 9999), min_size=count, max_size=count, unique=True))
    chances = draw(st.lists(st.integers(1, 9999), min_size=count, max_size=count))
    return [level / 10 for level in sorted(levels)], [chance / 1e4 for chance in sorted(chances)[::-1]]


saved_as = st.tuples(
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp932"]), st.sampled_from(["\n", "\r\n", "\n\n"])
)
dialects = st.sampled_from([(",", "."), ("\t", "."), (";", "."), (";", ",")])


def table(rows, dialect):
    separator, decimal = dialect
    return "".join(
        separator.join(cell if isinstance(cell, str) else f"{cell:.6f}".replace(".", decimal) for cell in row)
        + "\n"
        for row in rows
    )


def assert_reads_as(text, saved, measure, levels, chances, years, **options):
    curve = read(text.replace("\n", saved[1]), saved[0], **options)
    assert (curve.measure, curve.years) == (measure, years)
    assert curve.levels == pytest.approx(levels, rel=1e-9)
    assert curve.probabilities == pytest.approx(chances, rel=1e-9)


@given(curves(), saved_as, dialects, st.sampled_from(["pga", "pgv"]), st.integers(1, 500), st.data())
def test_any_curve_in_columns_is_read_back(curve, saved, dialect, measure, years, data):
    levels, chances = curve
    in_percent, upside_down, swapped = (data.draw(st.booleans()) for _ in range(3))
    level = {"pga": "最大加速度 (gal)", "pgv": "PGV (cm/s)"}[measure]
    rows = [[x, 100 * p if in_percent else p] for x, p in zip(levels, chances, strict=True)]
    rows = [[level, f"P in {years} years" + " (%)" * in_percent], *(rows[::-1] if upside_down else rows)]
    text = "地震ハザード\n" + table([row[::-1] if swapped else row for row in rows], dialect)
    assert_reads_as(text, saved, measure, [x / 100 for x in levels], chances, years)


@given(curves(), saved_as, dialects, st.integers(1, 3), st.data())
def test_any_openquake_curve_is_read_back(curve, saved, dialect, sites, data):
    levels, chances = curve
    chosen = data.draw(st.integers(1, sites))
    rows = [["lon", "lat", "depth", *(f"poe-{level / 1000:.7f}" for level in levels)]]
    rows += [[130 + n, 35, 0, *(p * (n == chosen) for p in chances)] for n in range(1, sites + 1)]
    text = "# investigation_time=50.0, imt='PGA'\n" + table(rows, dialect)
    assert_reads_as(text, saved, "pga", [x * 9.80665e-3 for x in levels], chances, 50, column=chosen)


@given(curves(), saved_as, st.sampled_from([float, str, "{:.5e}".format]), st.sampled_from([30, 50]))
def test_any_jshis_curve_is_read_back(curve, saved, spelt, years):
    levels, chances = curve
    text = jshis([*map(spelt, levels)], [*map(spelt, chances)], f"T{years}")
    assert_reads_as(text, saved, "pgv", [x / 100 for x in levels], chances, years)


PIECES = [*',;\t\n\n {}[]:"#%', "poe-0.1", "poe-2", "lon", "site_id", "pga", "(gal)", "annual"]
PIECES += ["0.5", "1", "20", "1e999", "-3"]


@given(
    st.binary(max_size=60)
    | st.lists(
        st.sampled_from(
            [
                *',;\t\n\n {}[]:"#',
                *[
                    "poe-0.1",
                    "poe-2",
                    "lon",
                    "site_id",
                    "pga",
                    "(gal)",
                    "0.5",
                    "1",
                    "20",
                    "1e999",
                    "-3",
                    "x",
                    "%",
                    "annual",
                ],
            ]
        ),
        max_size=40,
    ).map(lambda words: "".join(words).encode())
)
def test_any_bytes_give_a_curve_or_a_message(data):
    try:
        curve = peak_curve(read_curve(data, "curve.csv", CurveOptions(unit="gal", years=50)), "curve.csv")
    except InputError as error:
        assert "curve.csv" in str(error)
    else:
        assert all(0 <= each <= 1 for each in curve.exceedance(curve.levels, 100))
