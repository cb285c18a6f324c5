"""Target spectra as providers write them and people type them. The numbers are made up."""

import json

import numpy as np
import pytest

from study.base.errors import InputError
from study.motions.design_spectra import eurocode_spectrum, warn_of_unit
from study.motions.readers.spectrum_file import parse_spectrum

G = 9.80665
PERIODS, IN_G = (0, 0.2, 1, 4), (0.4, 0.9, 0.5, 0.12)


def rows(form):
    points = enumerate(zip(PERIODS, IN_G, strict=True), 1)
    return "".join(
        form.format(n=n, t=t, a=a, half=a / 2, mg=1000 * a, ms=1000 * t) + "\n" for n, (t, a) in points
    )


def usgs(**data):
    return json.dumps({"request": {"status": "success"}, "response": {"data": data}})


TABLE = {"periods": PERIODS, "ordinates": IN_G}
LOWER = {"periods": PERIODS, "ordinates": [value / 2 for value in IN_G]}
UHS = (
    "#,,,\"kind='mean', investigation_time=50.0\"\nlon,lat,"
    + ",".join(
        f"{poe}~{imt}" for poe in ("0.100000", "0.020000") for imt in ("PGA", "SA(0.2)", "SA(1.0)", "SA(4.0)")
    )
    + "\n10.0,45.0,0.2,0.45,0.25,0.06,0.4,0.9,0.5,0.12\n"
)
REPORT = (
    "Damping Ratio:, 0.05\n\nID, Scale Factor, File\n1, 2.0, a.AT2\n\n -- Scaled --\n"
    "Period (sec),Target pSa (g),Mean pSa (g)\n" + rows("{t},{a},{half}") + "\n -- Unscaled --\n"
    "Period (sec),RSN-1 pSa (g)\n" + rows("{t},{half}")
)
LAYOUTS = [
    ("Sa (g),Period (s)\n" + rows("{a},{t}"), {}),
    ("Sa,T\n(g),(s)\n" + rows("{a},{t}"), {}),
    (rows("{a} {t}"), {"unit": "g"}),
    ("No.,T (s),Sa (g)\n" + rows("{n},{t},{a}"), {}),
    (",T,Sa (g)\n" + rows("{n},{t},{a}"), {}),
    (rows("{n}\t{t}\t{a}"), {"unit": "g"}),
    ("T (ms);Se [g];Sd (cm)\n" + rows("{ms};{a};{n}").replace(".", ","), {}),
    ("f (Hz),T (s),Sa (g)\n" + rows("{half},{t},{a}"), {}),
    ("Site A, 5% damping\nT,Sa (x10^-3 g)\n" + rows("{t},{mg}"), {}),
    ("T,Sa (0.001 g)\n" + rows("{t},{mg}"), {"unit": "g"}),
    ("UHS (1e-4/yr)\nT,Sa (g) 1e-4 AFE\n" + rows("{t},{a}"), {}),
    ("0,0.2,1,4\n0.4,0.9,0.5,0.12\n", {"unit": "g"}),
    ("Period,Sa (g)\nPGA,0.4\n0.2 s,0.9\nSA(1.0),0.5\n4,0.12\n", {}),
    ("T,Sa (g)\n" + rows("{t},{a}") + "1,0.499\n", {}),
    ("T,DBE (g),MCE (g)\n" + rows("{t},{half},{a}"), {"column": "mce"}),
    ("T,Sa h=10% (g),Sa h=5% (g)\n" + rows("{t},{half},{a}"), {"column": 2}),
    ("T,A (g),B (g)\n" + rows("{t},{half},{a}").replace("0.06,", ","), {"column": "2"}),
    ("site,T,Sa (g)\n" + rows("Ayr,{t},{half}") + rows("Rye,{t},{a}"), {"column": "Rye"}),
    ("return period,T,Sa (g)\n" + rows("475,{t},{half}") + rows("2475,{t},{a}"), {"column": "2475"}),
    ("Period (s),0,0.2,1,4\nSa (g),0.4,0.9,0.5,0.12\n", {}),
    (
        "date-time: 1/2/2000\nlat,lon,PoE (% in 50 years),statistic,PGA,SA(0.2),SA(1.0),SA(4.0)\n"
        "-40,175,10,0.1,0.2,0.45,0.25,0.06\n-40,175,10,mean,0.4,0.9,0.5,0.12",
        {"unit": "g", "column": "mean"},
    ),
    ("lon,lat,PGA-0.1,SA(0.2)-0.1,SA(1.0)-0.1,SA(4.0)-0.1\n10,45,0.4,0.9,0.5,0.12\n", {}),
    (UHS, {"column": "0.02"}),
    (REPORT, {"column": "Target"}),
    (usgs(multiPeriodDesignSpectrum=TABLE, verticalDesignSpectrum=None), {}),
    (
        usgs(multiPeriodMCErSpectrum=LOWER, twoPeriodDesignSpectrum=TABLE),
        {"column": "twoPeriodDesignSpectrum"},
    ),
    (usgs(sdSpectrum=list(zip(PERIODS, IN_G, strict=True))), {}),
    (usgs(xs=PERIODS, ys=IN_G), {}),
    (json.dumps({"unit": "g", "T": PERIODS, "Sa": IN_G}), {}),
]


def read(text, **options):
    return parse_spectrum(text.encode(), "f", **options)


@pytest.mark.parametrize(("text", "options"), LAYOUTS)
def test_one_spectrum_in_any_layout(text, options, caplog):
    shape = read(text, **options).shape
    assert shape.periods == PERIODS and np.divide(shape.values, G) == pytest.approx(IN_G)
    assert "WARNING" not in caplog.text


def test_the_corners_of_a_standards_spectrum_give_that_spectrum():
    standard, corners = eurocode_spectrum(1, "C", 0.3), (0, 0.2, 0.6, 2, 6)
    typed = read("".join(f"{period},{standard(period)}\n" for period in corners), unit="m/s2")
    periods = np.linspace(0, 6, 601)
    assert typed(periods) == pytest.approx(standard(periods))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (UHS, {}, r"2 spectra \(1: poe 0.1; 2: poe 0.02\).*--target-column 1.*column = 1"),
        (UHS + "11,45.0" + ",0.5" * 8, {}, r"4 spectra \(1: lon 10.0 poe 0.1; "),
        (UHS, {"column": 3}, "no spectrum number 3"),
        (UHS, {"column": 1, "unit": "gal"}, "its unit is g, not gal"),
        (usgs(designSpectrum=TABLE, mceSpectrum=LOWER), {}, "1: designSpectrum; 2: mceSpectrum"),
        (usgs(designSpectrum=TABLE), {"column": "desingSpectrum"}, "Did you mean 'designSpectrum'"),
        (usgs(sds=0.9), {}, "holds no spectrum"),
        (usgs(hazardCurves=[{"xs": PERIODS, "ys": IN_G}]), {}, "holds hazard curves"),
        ('{"response": "Latitude out of range"}', {}, "Latitude out of range"),
        ("T,Sa (g),factor\n" + rows("{t},{a},1.5"), {}, r"1: Sa \(g\); 2: factor"),
        ("T,Sa (g) x 1000\n" + rows("{t},{mg}"), {"unit": "g"}, r"heading 'Sa \(g\) x 1000'"),
        ("T,Sa (g) 1e-4\n" + rows("{t},{a}"), {}, "does the number in"),
        ("Sa (g),T\n" + rows("{a},{t}") + "0.1,\n", {}, "acceleration that has no period"),
        ("T,ln Sa (g)\n" + rows("{t},{a}"), {}, "logarithms"),
        ("Values in units of 10^-3\nT,Sa (g)\n" + rows("{t},{mg}"), {}, r"title says 'units of 10\^-3'"),
        ("T,Sa (g) 2% damping\n" + rows("{t},{a}"), {}, "at 2% damping"),
        ("減衰定数 h=0.1\nT,Sa (g)\n" + rows("{t},{a}"), {}, "at 10% damping"),
        ("PGA (g),annual rate\n0.1,0.01\n0.5,0.001\n", {}, "holds a hazard curve"),
        ("0.9,0.2\n0.5,1\n0.12,4\n", {"unit": "g"}, "which column holds the periods"),
        ("T,Sa (g)\n" + rows("{ms},{a}"), {}, "periods reach 4000 s"),
    ],
)
def test_what_is_unclear_is_refused_with_its_cause(text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Scale factor: 1.5\nT,Sa (g)\n" + rows("{t},{a}"), "'scale factor: 1.5', which is not applied"),
        ("T,Vertical Sa (g)\n" + rows("{t},{a}"), "is vertical"),
        ("T,Sa/PGA\n" + rows("{t},{a}"), "seems to be a ratio"),
        ("T,Sa (g)\n" + rows("{t},{a}") + "5,\n6,\n", "no values after 4 s"),
    ],
)
def test_what_may_not_be_meant_is_warned_of(text, warning, caplog):
    assert read(text, unit="g")(1) == pytest.approx(0.5 * G) and warning in caplog.text


def test_pseudo_acceleration_is_known_by_its_heading_or_its_provider():
    assert read("T,PSA (g)\n" + rows("{t},{a}")).is_pseudo and read(UHS, column=1).is_pseudo
    assert not read("T,Sa (g)\n" + rows("{t},{a}")).is_pseudo


@pytest.mark.parametrize(("unit", "is_doubted"), [("gal", True), ("m/s2", False), ("g", True)])
def test_a_peak_that_no_design_spectrum_has(unit, is_doubted, caplog):
    warn_of_unit(read("0.1,17.5\n4,2.4\n", unit=unit))
    assert ("Check its unit" in caplog.text) == is_doubted


def test_the_commands_choose_a_spectrum(cli, tmp_path):
    (tmp_path / "uhs.csv").write_text(UHS)
    command = ("records", "spectrum", "type2-ground2-1", "--periods", 1, "--json", "--target")
    for target in (("uhs.csv", "--target-column", 2), ("file=uhs.csv,column=2",)):
        assert cli(*command, *target).json["target_acceleration"] == pytest.approx([0.5 * G])
    assert (
        "no spectrum number 3" in cli("records", "generate", "--target", "uhs.csv", "--target-column", 3).err
    )
