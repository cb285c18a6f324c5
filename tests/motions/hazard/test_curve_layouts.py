"""Providers' layouts, and the measure wherever a file states it. The numbers are made up."""

import json
import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from study.base.errors import InputError
from study.motions.hazard.curve_files import CurveOptions, peak_curve, read_curve
from study.report.language import say, spoken_in

G = 9.80665
LEVELS, POES, RATES = (0.05, 0.2, 0.5, 1.0), (0.8, 0.2, 0.02, 0.001), (0.03, 0.004, 0.0004, 0.00002)
TOP = "#,,\"generated_by='OpenQuake engine 3.20', investigation_time=50.0\"\n"
NSHMP = "name,lon,lat,0.05,0.2,0.5,1.0\nSite A,-120.0,36.0,3.0e-02,4.0e-03,4.0e-04,2.0e-05\n"
POE_WIDE = "lon,lat,depth,poe-0.05,poe-0.2,poe-0.5,poe-1.0\n139.7,35.6,0,0.8,0.2,0.02,0.001\n"


def rows(form, values=POES):
    return "".join(
        form.format(x=x, p=p, low=p / 2, x2=2 * x) + "\n" for x, p in zip(LEVELS, values, strict=True)
    )


def parse_curve(data, name, options):
    return peak_curve(read_curve(data, name, options), name)


def read(text, name="curve.csv", reader=parse_curve, **options):
    return reader(text.encode(), name, CurveOptions(**options))


def usgs(*imts, old=False):
    if old:
        data = [{"component": "Total", "yvalues": RATES}]
        found = [{"metadata": {"imt": {"value": each}, "xvalues": LEVELS}, "data": data} for each in imts]
        return json.dumps({"response": found})
    data = [{"component": "Total", "values": {"xs": LEVELS, "ys": RATES}}]
    metadata = {"xlabel": "Ground Motion (g)", "ylabel": "Annual Frequency of Exceedence"}
    curves = [{"imt": {"value": each}, "data": data} for each in imts]
    return json.dumps({"response": {"metadata": metadata, "hazardCurves": curves}})


LONG = TOP + "imt,iml,poe\n" + rows("PGA,{x},{p}")
MEASURES = TOP + "imt,iml,poe\n" + rows("SA(1.0),{x},{low}") + rows("PGA,{x},{p}")
SITES = TOP + "site,imt,iml,poe\n" + rows("A,PGA,{x},{low}\nB,SA(0.2),{x},{low}\nB,PGA,{x},{p}")
PLACES = TOP + "lon,lat,imt,iml,poe\n" + rows("130,33,PGA,{x},{low}") + rows("139.5,35,PGA,{x},{p}")
IN_G = {"unit": "g", "years": 50}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (LONG, {}),
        (LONG, IN_G | {"measure": "pga"}),
        (LONG.replace(",", " "), {}),
        (TOP + "poe,iml,imt\n" + rows("{p},{x},PGA"), {}),
        (LONG.replace("PGA,0.2", "pga,0.2"), {}),
        (PLACES.replace("poe\n", "poe\n(deg),(deg),,(g),(-)\n"), {"column": 2}),
        (MEASURES, {"measure": "pga"}),
        (MEASURES, {"column": "pga"}),
        (MEASURES, {"column": 2}),
        (SITES, {"column": "B", "measure": "pga"}),
        (SITES, {"column": "B PGA"}),
        (PLACES, {"column": "139.5 35"}),
        ("lon,lat,pga (g),poe\n" + rows("139,35,{x},{p}"), {"years": 50, "column": 3}),
        ("town,pga (g),poe\n" + rows("Ayr,{x},{low}") + rows("Rye,{x},{p}"), {"years": 50, "column": "Rye"}),
        ("name,pga (g),poe\n" + rows("level {x},{x},{p}"), {"years": 50}),
        ("period,iml,poe\n" + rows("0,{x},{p}") + rows("1.0,{x},{low}"), IN_G | {"measure": "pga"}),
        ("imt,level,unit,years,poe\n" + rows("PGA,{x},g,50,{p}"), {}),
        ("# PGA; unit: g; Vs30 (m/s) 400; probability in 50 years\nlevel,p\n" + rows("{x},{p}"), {}),
        ("iml,SA(1.0),PGA\n" + rows("{x},{low},{p}"), IN_G | {"column": "PGA"}),
        ("PGA (g),T,poe\n" + rows("{x},{x2},{p}"), {"years": 50, "column": "poe"}),
        ("site,pga (g),poe_30,poe_50\n" + rows("A,{x},{low},{p}"), {"years": 50, "column": "poe_50"}),
        (POE_WIDE.replace("poe-", "PoE "), IN_G),
        ("iml,PGA\n" + rows("{x},{p}"), IN_G),
        ("SA(1.0) (g),poe,PGA (g),poe\n" + rows("{x2},{low},{x},{p}"), {"years": 50, "measure": "pga"}),
        ("poe in 50 years,SA(1.0) (g),PGA (g)\n" + rows("{p},{x2},{x}"), {"measure": "pga"}),
        ("PGA (g),NSW,SA\n" + rows("{x},{low},{p}"), {"years": 50, "column": "SA"}),
        ("PGA (%g),poe\n5,0.8\n20,0.2\n50,0.02\n100,0.001\n", {"years": 50}),
        ("PGA (g),0.05,0.2,0.5,1.0\nP in 50 years,0.8,0.2,0.02,0.001\n", {}),
        (
            "site,imt,0.05 g,0.2 g,0.5 g,1.0 g\nA,PGV,1,1,1,1\nA,PGA,0.8,0.2,0.02,0.001\n",
            {"years": 50, "column": 2},
        ),
        ("Probability in 50 years\nlon,lat,0.05,0.2,0.5,1.0\n139,35,0.8,0.2,0.02,0.001\n", {"unit": "g"}),
        (POE_WIDE, {"name": "out/hazard_curve-mean-PGA_27.csv", "years": 50}),
        (rows("{x},{p}"), IN_G | {"name": "adelaide_sa.csv", "measure": "pga"}),
        (rows("{x},{p}"), IN_G | {"name": "sa/osaka_usa.csv"}),
    ],
)
def test_one_curve_of_pga_in_any_layout(text, options):
    curve = read(text, **options)
    assert (curve.measure, curve.years, curve.probabilities) == ("pga", 50, POES)
    assert curve.levels == pytest.approx([G * each for each in LEVELS])


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (NSHMP, {"unit": "g"}),
        (NSHMP, {"name": "curves/PGA/source/Fault.csv"}),
        (NSHMP.replace("name,", "").replace("Site A,", ""), {"unit": "g"}),
        (NSHMP + "Site B,-121.0,37.0,1,0.1,0.01,0.0\n", {"unit": "g", "column": "site a"}),
        ("pga (g),rate\n" + rows("{x},{p}", RATES), {}),
        ("pga (g),MAFE\n" + rows("{x},{p}", RATES), {"years": 1}),
        (TOP + "imt,iml,afe\n" + rows("PGA,{x},{p}", RATES), {}),
        (usgs("PGA"), {}),
        (usgs("SA1P0", "PGA"), {"measure": "pga"}),
        (usgs("SA1P0", "PGA", old=True), {"column": "PGA"}),
    ],
)
def test_annual_rates_in_any_layout(text, options):
    assert read(text, **options).exceedance([0.2 * G], 50) == pytest.approx([1 - math.exp(-0.004 * 50)])


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (LONG.replace("PGA", "SA(1.0)"), "curve.csv"),
        (LONG.replace("PGA", "SA(1.0)"), "pga.csv"),
        (LONG.replace("PGA", "SA1P0").replace("imt", "what"), "curve.csv"),
        (LONG.replace("PGA", "1.0").replace("imt", "period (s)"), "curve.csv"),
        ("# imt='SA(1.0)'\niml,poe\n" + rows("{x},{p}"), "curve.csv"),
        ("1.00 Second Spectral Acceleration\nacceleration (g),poe\n" + rows("{x},{p}"), "curve.csv"),
        ("Period: 1 s\nSa (g),poe\n" + rows("{x},{p}"), "curve.csv"),
        ("加速度応答 周期1.0秒\n加速度 (g),超過確率\n" + rows("{x},{p}"), "curve.csv"),
        (rows("{x},{p}") + "# Levels of SA(1.0)\n", "curve.csv"),
        ("iml,SA(1.0)\n" + rows("{x},{p}"), "curve.csv"),
        ("level (g),T=1.0s\n" + rows("{x},{p}"), "curve.csv"),
        ("psa_1.0,poe\n" + rows("{x},{p}"), "curve.csv"),
        (POE_WIDE, "hazard_curve-mean-SA(1.0)_27.csv"),
        (rows("{x},{p}"), "tokyo_sa1s.txt"),
        ("P in 50 years\n" + NSHMP, "out\\SA1P0\\curves.csv"),
    ],
)
def test_spectral_acceleration_is_known_and_never_taken_for_pga(text, name):
    found = read(text, name, read_curve, **IN_G)
    assert (found.measure, found.levels[-1]) == ("SA(1.0)", G)
    with pytest.raises(InputError, match=r"curve of SA\(1.0\); only PGA and PGV"):
        read(text, name, **IN_G)
    with pytest.raises(InputError, match=r"curve of SA\(1.0\), not of PGA"):
        read(text, name, measure="pga", **IN_G)


def test_providers_give_pgv_in_cm_per_second():
    for text, name in ((LONG.replace("PGA", "PGV"), "a.csv"), (NSHMP, "PGV/curves.csv"), (usgs("PGV"), "a")):
        curve = read(text, name)
        assert (curve.measure, curve.levels[-1]) == ("pgv", 0.01)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        *[(LONG.replace("PGA", each), IN_G, f"(?i)of {each}") for each in ("PGD", "MMI", "AvgSA", "RSD595")],
        ("Spectral velocity\nvelocity (cm/s),p\n" + rows("{x},{p}"), {"years": 50}, "curve of SV"),
        (rows("{x},{p}"), IN_G | {"name": "tokyo_sa.csv"}, "curve of SA"),
        (rows("{x},{p}"), IN_G | {"name": "tokyo_pgv.csv"}, "path names the measure.*said to be PGV"),
        ("PGA and SA(1.0)\nlevel,p\n" + rows("{x},{p}"), IN_G, "give the site its measure"),
        (MEASURES, IN_G, r"2 curves \(1: SA\(1.0\); 2: PGA\)"),
        (MEASURES, {"measure": "pgv"}, r"no curve of PGV; it holds \(1: SA"),
        (SITES, {"measure": "pga"}, r"2 curves \(1: A PGA; 3: B PGA\)"),
        (PLACES, {}, r"2 sites \(1: 130 33; 2: 139.5 35\)"),
        (usgs("PGA", "SA0P2"), {}, r"1: PGA; 2: SA\(0.2\)"),
        (LONG, {"unit": "gal"}, "in g, not in gal"),
        (LONG, {"years": 30}, "for 50 years, not for 30"),
        (LONG, {"measure": "pgv"}, "of PGA, not of PGV"),
        (LONG.replace("0.05,0.8", "0.05,"), IN_G, "line 4 follows a row in which a value is missing"),
        (NSHMP + "#N/A,-121,37,1,0.1,0.01,0\n", {"unit": "g"}, "2 sites"),
        (NSHMP, {}, "no unit"),
        (NSHMP, IN_G, "annual rates.*not probabilities for 50 years"),
        ("pga (g),rate\n" + rows("{x},{p}"), {"years": 50}, "annual rates, not probabilities"),
        (NSHMP.replace("0.2,", "0.2x,"), {"unit": "g"}, "'0.2x' is no level"),
        (TOP + "imt,iml,poe,mag,rlz0\nPGA,0.2,0.1,5.5,0.04\nPGA,0.4,0.02,5.5,0.01\n", {}, "disaggregation"),
        (TOP + "lon,lat,PGA-0.1,PGA-0.02\n139,35,0.3,0.5\n", {}, "hazard map"),
        ('<?xml version="1.0"?>\n<nrml/>\n', {}, "is XML"),
    ],
)
def test_what_is_unclear_or_contradicted_is_refused(text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)


@given(
    st.sampled_from([MEASURES, PLACES, NSHMP, usgs("PGA")]),
    st.integers(0, 260),
    st.integers(0, 12),
    st.text(",;\n-. e0159\"'[]{}%", max_size=4),
)
def test_a_damaged_file_gives_a_curve_or_a_message(text, start, length, inserted):
    try:
        curve = read(text[:start] + inserted + text[start + length :], unit="g", column=1)
    except InputError as error:
        assert "curve.csv" in str(error)
    else:
        assert all(0 <= each <= 1 for each in curve.exceedance(curve.levels, 100))


STUDY = """
[motions]
years = 50
levels = ["0.2 g", "0.5 g"]
[[sites]]
name = "s"
earthquakes = [{ magnitude = 7, distance_km = 20 }]
"""


def test_the_command_chooses_by_the_sites_measure_and_says_what_it_read(cli, tmp_path):
    (tmp_path / "curve.csv").write_text(MEASURES)
    (tmp_path / "case.toml").write_text(STUDY + 'curve = "curve.csv"\n')
    refused = cli("hazard", "case.toml")
    assert refused.status == 2 and "1: SA(1.0); 2: PGA" in refused.err
    (tmp_path / "case.toml").write_text(STUDY + 'curve = "curve.csv"\nmeasure = "pga"\n')
    assert cli("hazard", "case.toml", "--json").json["sites"][0]["levels"][0]["exceedance"] == pytest.approx(
        0.2
    )
    said = " ".join(cli("hazard", "case.toml").out.split())
    assert "Read as PGA in g, with probabilities in 50 years, from the curve 'PGA'." in said


PER_MILLE = [1000 * rate for rate in RATES]


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"PGA (g),{heading}\n" + rows("{x},{p}", PER_MILLE)
            for heading in (
                "Annual rate (x10^-3)",
                "rate [10⁻³/yr]",
                "年超過頻度（×10-3）",
                "rate (1e-3)",
                "rate ‰",
            )
        ),
        "PGA (0.001 g),rate\n50,0.03\n200,0.004\n500,0.0004\n",
        "PGA (g),annual rate 84% fractile\n" + rows("{x},{p}", RATES),
        "Damping (%): 5; design for 2 percent\nPGA (g),rate\n" + rows("{x},{p}", RATES),
        "No.,PGA (g),rate\n1,0.05,0.03\n2,0.2,0.004\n3,0.5,0.0004\n",
        ",rate,PGA (g)\n0,0.03,0.05\n1,0.004,0.2\n2,0.0004,0.5\n",
        "PGA,rate (x10^-3)\ng,\n" + rows("{x},{p}", PER_MILLE),
        "rate - 1 g,rate - 0.5 g,rate - 0.2 g,site\ng,g,g,-\n0.00002,0.0004,0.004,A\n",
        "PGA (g),rate\n0,1\n" + rows("{x},{p}", RATES),
    ],
)
def test_headings_and_columns_that_change_the_numbers(text, caplog):
    assert read(text).exceedance([0.2 * G], 50) == pytest.approx([1 - math.exp(-0.004 * 50)])
    assert not caplog.records


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("1,0.05,0.8\n2,0.2,0.2\n3,0.5,0.02\n4,1.0,0.001\n", IN_G),
        ("0.8,5\n0.2,20\n0.02,50\n0.001,100\n", {"unit": "%*g", "years": 50}),
        ("pga (g),p\n" + rows("{x},{p}") + "2,\n3,\n", {"years": 50}),
        ("poe,value\n" + rows("{p},{x}"), IN_G),
        ("pga (g),A,B\n" + rows("{x},{p},{p}") + "2,,0.0001\n3,,0.00001\n", {"column": "A", "years": 50}),
        ("pga (g),A,B\n" + rows("{x},{p},{p}") + "2,0.0001\n", {"column": "B", "years": 50}),
        (POE_WIDE.replace("poe-1.0", "poe-1.0,poe-2.0,note").replace("0.001", "0.001,,checked"), IN_G),
        ("pga (g),p\n" + rows("{x},{p}").replace("0.2,0.2", "0.2,0.2\n0.2,0.21"), {"years": 50}),
    ],
)
def test_curves_as_people_type_them(text, options):
    curve = read(text, **options)
    assert curve.probabilities == POES and curve.levels == pytest.approx([G * level for level in LEVELS])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *(
            (f"PGA (g),{heading}\n" + rows("{x},{p}"), "multiples or logarithms")
            for heading in (
                "rate x 1000",
                "rate (x10^3)",
                "log10 rate",
                "rate per 1000 years",
                "rate (10E-3)",
            )
        ),
        ("PGA (g),rate per 50 years\n" + rows("{x},{p}"), "heading 'rate per 50 years'"),
        ("PGA (g),rate (E-3)\n" + rows("{x},{p}"), r"heading 'rate \(E-3\)'"),
        ("rate,PGA (g)\n" + rows("{p},{x}") + "0.0001,\n", "value that has no level"),
        ("ln PGA (g),rate\n" + rows("{x},{p}"), r"heading 'ln PGA \(g\)'"),
        ("Rates are x10^-3\nPGA (g),rate\n" + rows("{x},{p}"), r"title says 'x10\^-3'"),
        (rows("{p},{x}"), "which column holds the levels"),
        ("PGA (g),rate\n0.1,0.01\n0.2,0.011\n0.3,0.0121\n", "curve rises"),
        ("PGA (g),A,B\n0.1,0.3,0.3\n0.2,0.2,0.2\n0.3,,0.1\n0.4,0.01,0.01\n", "line 4 has an empty cell"),
    ],
)
def test_what_has_two_readings_is_asked(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text, unit="g")


def test_a_curve_in_the_wrong_unit_is_warned_of(caplog):
    read(rows("{x},{p}"), unit="gal", years=50)
    assert "is gal the unit of its levels?" in caplog.text


def test_a_small_rise_gives_the_running_minimum(caplog):
    curve = read("pga (g),p\n0.1,0.5\n0.2,0.2\n0.21,0.21\n0.22,0.205\n0.4,0.1\n", years=50)
    assert curve.probabilities == (0.5, 0.2, 0.2, 0.2, 0.1) and "at 0.21 g" in caplog.text


def test_a_reading_says_what_was_done_to_the_numbers():
    found = read("pga (0.1 g),rate (x10^-3)\n1,5\n2,2\n3,2.1\n", reader=read_curve)
    assert found.reading.endswith(
        "multiplied by 0.1; its values are multiplied by 0.001; small rises are levelled"
    )
    with spoken_in("ja"):
        assert not re.search("[a-z]{4}", say(found.reading))
