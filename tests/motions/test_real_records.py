"""Every row of the manifest of real records gives its step, points and PGA, or its refusal."""

import csv

import numpy as np
import pytest

from study.base.errors import InputError
from study.motions.design_spectra import design_spectrum
from study.motions.hazard.curve_files import CurveOptions, read_curve
from study.motions.hazard.rates import RateCurve
from study.motions.readers import ReadOptions, read_record
from study.motions.synthesis import misfit


def read(shared, file, **options):
    return read_record((shared / "records" / file).read_bytes(), file, ReadOptions(**options))


def test_the_manifest(shared, caplog):
    with (shared / "records" / "MANIFEST.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["dt"]]
    assert len(rows) >= 20
    for row in rows:
        flags = row["options"].replace("--", "").split()
        reading = read(shared, row["file"], **dict(zip(flags[::2], flags[1::2], strict=True)))
        record = reading.record
        assert reading.format == row["format"].split(",")[0], row["file"]
        assert (record.dt, record.points) == (float(row["dt"]), int(row["points"])), row["file"]
        assert record.pga == pytest.approx(float(row["pga"]), rel=1e-5), row["file"]
    assert not caplog.records


@pytest.mark.parametrize(
    ("file", "options", "message"),
    [
        ("RSN1106_KOBE_KJM000.VT2", {}, "velocity, not acceleration"),
        ("KOBE_NS1.AT2", {}, "says 10102 points, but the file holds 2567"),
        ("JR_Takatori_NS.acc", {}, 'no unit.*--unit gal.*unit = "gal"'),
        ("AA06EA01.csv", {}, "NS, EW, UD; give --component NS"),
        ("MYG0041103111446.NS", {"component": "EW"}, "only the component 'NS'"),
        ("L2spcII_G1.SPR", {"unit": "g"}, "its unit is gal, not g"),
    ],
)
def test_refusals(shared, file, options, message):
    with pytest.raises(InputError, match=message):
        read(shared, file, **options)


@pytest.mark.parametrize(
    "file",
    ["NIS090.AT2", "AOM0011801241951.EW", "HL.DLFA..HNE.D.20190728.160908.C.ACC.ASC", "L2spcII_G3.SPR"],
)
def test_a_file_that_states_its_length_is_refused_when_cut(shared, file):
    lines = (shared / "records" / file).read_bytes().splitlines(keepends=True)
    with pytest.raises(InputError, match="cut short"):
        read_record(b"".join(lines[:-100]), file, ReadOptions())


@pytest.mark.parametrize(
    "file", ["NIS090.AT2", "RSN1106_KOBE_KJM000.AT2", "RSN6_IMPVALL.I_I-ELC180-hor1.AT2"]
)
@pytest.mark.parametrize("per_line", [2, 3, 8])
def test_real_values_wrapped_without_a_header(shared, file, per_line):
    record = read(shared, file).record
    rows = record.acceleration[: record.points // per_line * per_line].reshape(-1, per_line)
    text = "\n".join(" ".join(map(repr, row)) for row in rows.tolist())
    again = read_record(text.encode(), "wrapped", ReadOptions(unit="m/s2", dt=record.dt)).record
    assert np.array_equal(again.acceleration, rows.ravel())


def test_real_components_without_a_header_are_not_taken_for_one_series(shared):
    body = b"\n".join((shared / "records" / "Q4149CF2.csv").read_bytes().splitlines()[7:])
    with pytest.raises(InputError, match="3 components"):
        read_record(body, "three", ReadOptions(unit="gal", dt=0.01))


@pytest.mark.parametrize("ground", ["G1", "G3"])
def test_the_railway_design_waves_lie_on_our_railway_spectra(shared, ground):
    wave = read(shared, f"L2spcII_{ground}.SPR").record
    assert misfit(wave, design_spectrum(f"railway-spectrum2-{ground}"), np.geomspace(0.2, 3, 50)).mean < 0.1


@pytest.mark.parametrize(("component", "gal"), [("U", 1.196), ("N", 2.931), ("E", 2.811)])
def test_a_whole_cwb_file_has_the_length_and_peaks_of_its_header(shared, component, gal):
    reading = read(shared, "providers/2-ECU.dat", component=component)
    assert (reading.format, reading.record.dt, reading.record.points) == ("CWB", 0.02, 120 * 50)
    assert 100 * reading.record.pga == pytest.approx(gal)


def test_a_whole_smc_file_has_the_length_and_peaks_of_its_header(shared):
    reading = read(shared, "providers/0111a.smc")
    gal = 100 * reading.record.acceleration
    assert (reading.format, reading.component, reading.record.dt, len(gal)) == (
        "USGS SMC",
        "360",
        0.005,
        6001,
    )
    assert (gal.max(), gal.min()) == pytest.approx((104.4078, -78.82104), rel=1e-4)
    assert (0.005 * gal.argmax(), 0.005 * gal.argmin()) == pytest.approx((10.17, 10.34))


def read_real_curve(shared, file, **options):
    return read_curve((shared / "records/providers" / file).read_bytes(), file, CurveOptions(**options))


def test_a_real_openquake_file(shared):
    file = "oq_case_01_hazard_curve-PGA.csv"
    curve = read_real_curve(shared, file, column=1)
    assert (curve.measure, curve.years) == ("PGA", 1)
    assert np.divide(curve.levels, 9.80665) == pytest.approx([0.1, 0.4, 0.6])
    assert curve.probabilities == pytest.approx([0.4553861, 0.05754043, 0.006354517])
    with pytest.raises(InputError, match="4 sites"):
        read_real_curve(shared, file)


def test_a_real_nshmp_file(shared, caplog):
    curve = read_real_curve(shared, "nshmp_total_first2sites.csv", column="Oakland CA", unit="g")
    rates = RateCurve.of_file(curve, "f")
    assert len(curve.levels) == 20 and rates.levels[-1] == pytest.approx(0.397 * 9.80665)
    assert rates(0.103 * 9.80665) == pytest.approx(1.28698458e-03) and not caplog.records
