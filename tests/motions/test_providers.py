"""Made-up files in the providers' layouts: offsets, components, fixed-width fields and unread formats."""

import re
import struct

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import study
from study.base.errors import InputError
from study.motions.readers import ReadOptions, read_record
from tests.motions.test_readers import (
    ESM,
    GAL,
    PEAK,
    SLIPS,
    TIMES,
    assert_record_or_message,
    lines,
    peer,
    wrapped,
)


def nied(names, columns, offsets):
    labels = ",".join(f"{name}(gal)" for name in names)
    rows = lines(TIMES, *(column + offset for column, offset in zip(columns, offsets, strict=True)))
    return (
        "#K-NET CSV\n#Station\n#Code,Latitude,Longitude,Height(m)\n#ABC001,35.1,135.1,10\n#Record\n"
        f"#SamplingFrequency(Hz)\n#50\n#DurationTime(s)\n#6\n#Offset\n#{labels}\n"
        f"#{','.join(f'{offset:.2f}' for offset in offsets)}\n#Time,RelativeTime(s),{labels}\n"
    ) + "".join(f"2020/01/01 00:00:{10 + t:.2f},{row}\n" for t, row in zip(TIMES, rows.split(), strict=True))


def smc(title="2 CORRECTED ACCELEROGRAM", component="360", from_vertical=90, structure=-32768, rate=50):
    integers, reals = np.full(48, -32768), np.full(50, 1.7e38)
    integers[[12, 15, 16, 18]] = from_vertical, 2, 300, structure
    reals[[1, 29, 31]] = rate, GAL.max(), GAL.min()
    return (
        f"{title}\n*\nABC\n 2000 01 02 0304 Somewhere\n*\nstation = Nowhere component= {component}\n"
        + "*\n" * 5
        + wrapped(integers, 8, "{:10d}")
        + wrapped(reals, 5, "{:15.7E}")
        + "|\n|ref - made up, 2000\n"
        + wrapped(GAL, 8, "{:11.4E}").replace("E+0", "E+").replace("E-0", "E-")
    )


def csmip(number, direction, values, kinds=("accel", "veloc", "displ")):
    units = {"accel": "cm/sec2", "veloc": "cm/sec", "displ": "cm"}
    return (
        f"Corrected accelerogram   00000-A0000   Chan {number}: {direction}   from\n"
        f"Uncorrected Accelerogram Data\nStation No. 00000\nChan {number}: {direction}\n"
        f"Peak acceleration = {np.abs(values).max():.3f} cm/sec/sec at 1.1 sec.\n\n    1  100    1    3\n"
        + "".join(
            f"  300 points of {kind} data equally spaced at  .020 sec, in {units[kind]}. (8f9.4)\n"
            + wrapped(values if kind == "accel" else values / 7, 8, "{:9.4f}")
            for kind in kinds
        )
        + f"/&  ----------  End of data for channel  {number}  ----------\n"
    )


def cosmos(direction, code, values, kind="acceleration", title="Corrected acceleration", step=20.0):
    integers, reals = np.full(100, -999), np.full(100, -999.0)
    integers[[0, 1, 2, 53]] = 2, 1 if kind == "acceleration" else 2, 4, code
    reals[[33, 61, 63]] = 0.05, step, np.abs(values).max()
    return (
        f"{title}    (Format v01.20 with 13 text lines)\nRecord of nothing\n"
        f"Sta Chan   1:{direction} (Rcrdr Chan  1) Location:\n"
        + "Made up\n" * 10
        + " 100 Integer-header values follow on  10 lines, Format= (10I8)\n"
        + wrapped(integers, 10, "{:8d}")
        + " 100 Real-header values follow on  20 lines, Format= (5F15.6)\n"
        + wrapped(reals, 5, "{:15.6f}")
        + '   1 Comment line(s) follow, each starting with a "|":\n| 12 points of no interest\n'
        + f"     300 {kind} pts, approx    6 secs, units=cm/sec2(04),Format=(8F10.5)\n"
        + wrapped(values, 8, "{:10.5f}")
        + f"End-of-data for Chan 1 {kind}\n"
    )


KNET_CSV = nied(("N-S", "E-W", "U-D"), (GAL, GAL / 2, GAL / 3), (-20, 5, 25))
KIKNET_CSV = nied("123456", (GAL / 5, GAL / 6, GAL / 7, GAL, GAL / 2, GAL / 3), (49, 2, -25, -11, 13, -20))
THREE = lines(TIMES, GAL / 3, GAL, GAL / 2, separator="  ")
CWB = "#AmplitudeUnit:  gal. DCoffset(corr)\n#DataSequence: Time U(+); N(+); E(+)\n#Data: 4F10.3\n"
CSMIP = csmip(1, "Up", GAL / 3) + csmip(2, "360 Deg", GAL) + csmip(3, "90 Deg", GAL / 2)
VELOCITY = cosmos("360 deg", 360, GAL / 7, "velocity", "Velocity data")
COSMOS = cosmos("Up", 400, GAL / 3) + VELOCITY + cosmos("360 deg", 360, GAL)
# The text, its format, the component to suggest, and the vertical one.
SEVERAL = {
    "knet": (KNET_CSV, "K-NET CSV", "NS", "UD"),
    "kiknet": (KIKNET_CSV, "KiK-net CSV", "NS2", "6"),
    "cwb": (CWB + THREE, "CWB", "N", "U"),
    "csmip": (CSMIP, "CSMIP V2", "360", "1"),
    "cosmos": (COSMOS, "COSMOS V2", "360", "up"),
    "listed": ("Components: UD, NS, EW\nUnit: gal\n" + THREE, "columns", "NS", "1"),
    "numbered": (
        "CH2 = NS, CH1 = UD, CH3 = EW\nUnit: gal\ntime CH1 CH2 CH3\n" + THREE,
        "columns",
        "NS",
        "CH1",
    ),
    "a line each": (
        "# column 1: time\n# column 2: vertical\n# column 3: north\n# column 4: east\n# unit: gal\n" + THREE,
        "columns",
        "NORTH",
        "1",
    ),
    "headings": ("Unit: gal\ntime acc_z acc_x acc_y\n" + THREE, "columns", "acc_x", "z"),
    "brackets": ("Unit: gal\ntime,a (Z),a (X),a (Y)\n" + THREE.replace("  ", ","), "columns", "2", "1"),
    "streams": ("Unit: gal\ntime HNZ HNN HNE\n" + THREE, "columns", "HNN", "UD"),
    "japanese": ("単位: gal\n時間 上下動 南北動 東西動\n" + THREE, "columns", "南北動", "1"),
}


def read(text, name="f", **options):
    return read_record(text.encode(), name, ReadOptions(**options))


def assert_is_the_wave(reading):
    assert reading.record.dt == 0.02
    np.testing.assert_allclose(reading.record.acceleration, GAL / 100, atol=1e-4)


@pytest.mark.parametrize("kind", SEVERAL)
def test_a_horizontal_at_the_surface_is_suggested_and_the_vertical_warned_of(kind, caplog):
    text, format_name, horizontal, vertical = SEVERAL[kind]
    with pytest.raises(InputError, match=f"--component {horizontal} "):
        read(text)
    for saved in (text, text.upper().replace("\n", " \r\n\r\n"), text.replace("\n ", "\n")):
        reading = read(saved, component=horizontal)
        assert_is_the_wave(reading)
        assert reading.format == format_name and not caplog.records
    assert read(text, component=vertical).record.pga == pytest.approx(PEAK / 300, rel=1e-4)
    assert "vertical" in caplog.text


def test_smc(caplog):
    assert "E+1-" in smc()
    reading = read(smc().replace("ABC", "A\0\0"), component="NS")
    assert_is_the_wave(reading)
    assert (reading.format, reading.component, caplog.text) == ("USGS SMC", "360", "")


def test_fields_that_touch_without_a_sign():
    values = 1000 + np.abs(GAL)
    assert " " not in wrapped(values, 8, "{:9.4f}")
    np.testing.assert_allclose(read(csmip(1, "90 Deg", values)).record.acceleration, values / 100)


def test_offsets_follow_their_columns_when_one_is_deleted():
    rows = KIKNET_CSV.splitlines()
    rows[12:] = [",".join(row.split(",")[:2] + row.split(",")[3:]) for row in rows[12:]]
    assert_is_the_wave(read("\n".join(rows) + "\n", component="4"))
    assert_is_the_wave(read("\n".join(rows) + "\n", component="NS"))


def test_the_faults(shared):
    def peak(file, component):
        return 100 * study.read_record(shared / "faults" / file, component=component).abs().max()

    assert peak("knet_csv_offset.csv", "NS") == pytest.approx(100)  # -120.00, less an offset of -20.00
    assert [peak("cwb_une.dat", each) for each in ("U", "N", "E", 2)] == pytest.approx([100, 300, 250, 300])


@pytest.mark.parametrize(
    "header",
    [
        "Offset (gal): 3, -20, 5\n",
        "DC offset: NS=-20 EW=5 UD=3\n",
        "Offset UD: 3\nOffset NS: -20\n",
        "Offset\n#3;-20,0;5\n",
    ],
)
def test_a_stated_offset_is_subtracted_only_if_the_values_hold_it(header, caplog):
    header += "Unit: gal\ntime,UD,NS,EW\n"
    assert_is_the_wave(read(header + lines(TIMES, GAL + 3, GAL - 20, GAL + 5), component="NS"))
    assert "offset of -20 is subtracted" in caplog.text
    assert_is_the_wave(read(header + lines(TIMES, GAL, GAL, GAL), component="NS"))
    assert "offset of -20 is not subtracted" in caplog.text


def test_titles_that_name_no_offset_or_component(caplog):
    text = "Time offset: 5 s\nLat 35.1 N, Lon 135.2 E\nScaled up, in gal\n" + lines(TIMES, GAL)
    assert_is_the_wave(read(text, "scaled_up.txt"))
    assert not caplog.records


ONE = lines(TIMES, GAL)
AT2 = peer("NPTS= 300, DT= .02")


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        *(
            (AT2.replace(", 90", end), {}, "vertical")
            for end in (", UP", ", DOWN", ", HNZ", " A/B-V", " ABDWN")
        ),
        (ESM.replace("HNE", "HNZ"), {}, "vertical"),
        (ESM.replace("USER5:", "SENSOR_DEPTH_M: 30.0"), {}, "borehole"),
        (KIKNET_CSV, {"component": "1"}, "borehole"),
        (
            KNET_CSV[: KNET_CSV.index("2020/01/01 00:00:15.00")],
            {"component": "NS"},
            "5 s of the header's 6 s",
        ),
        ("Component: Z\nUnit: gal\n" + ONE, {}, "vertical"),
        ("Vertical acceleration in gal\n" + ONE, {}, "vertical"),
        ("Downhole sensor, in gal\n" + ONE, {}, "borehole"),
        ("t,borehole (gal),surface (gal)\n" + lines(TIMES, GAL, GAL), {"component": "1"}, "borehole"),
        (ONE, {"name": "kobe_UD.txt", "unit": "gal"}, "by its name this component is vertical"),
        (ONE, {"name": "ABCH01.EW1.txt", "unit": "gal"}, "borehole"),
        (smc(component="up"), {}, "vertical"),
        (smc(component="", from_vertical=180), {}, "vertical"),
        (smc(structure=2), {}, "on a structure"),
        (cosmos("Other", 0, GAL).replace("Chan 1 acc", "ChanBNZ acc"), {}, "vertical"),
        (cosmos("90 deg", 90, GAL).replace("Location:", "Location: 30 m depth"), {}, "borehole"),
        (csmip(1, "90 Deg  Location: Roof", GAL), {}, "on a structure"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_doubtful_channels_are_warned_of(text, options, message, caplog):
    read(text, **options)
    assert message in caplog.text


def sac(order):
    integers = [-12345] * 6 + [6] + [-12345] * 33
    return struct.pack(f"{order}70f40i", 0.01, *[-12345.0] * 69, *integers) + b"-12345  " * 24 + bytes(400)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (smc("1 UNCORRECTED ACCELEROGRAM"), "uncorrected USGS SMC"),
        (smc("3 VELOCITY"), "SMC file, holds velocity"),
        (smc("4 DISPLACEMENT"), "SMC file, holds displacement"),
        (smc(rate=1.7e38), "unevenly sampled"),
        (smc()[:-200], "cut short"),
        (smc()[:-4], "cut short"),
        (CSMIP.partition("\n")[2], "uncorrected CSMIP"),
        (csmip(1, "Up", GAL, ["veloc"]), "CSMIP file, holds velocity"),
        (CSMIP[:1500], "cut short"),
        (csmip(1, "Up", GAL) + csmip(2, "Down", GAL), "only vertical"),
        (csmip(1, "Up", GAL) + 2 * csmip(2, "90", GAL), r"1 \(UP\), 2 \(90\), 3 \(90\); give --component 2 "),
        (VELOCITY, "COSMOS file, holds velocity"),
        (cosmos("Up", 400, GAL, "velocity"), "COSMOS file, holds velocity"),
        (cosmos("Up", 400, GAL, title="Uncorrected acceleration"), "uncorrected COSMOS"),
        (cosmos("Up", 400, GAL, step=0.02), "do not last 6 s"),
        (KNET_CSV.replace("#-20.00,", "#"), "'#Offset' does not give"),
        (re.sub(r"(:10.00,0,)[^,]*", r"\1", KNET_CSV), "line 14 has an empty cell"),
        ("Corrected accelerogram 20000102_ABC GNS Science\n" + wrapped(GAL, 10), "GeoNet"),
        (wrapped([0.01] + [-12345.0] * 69, 5, "{:#15.7g}") + wrapped(GAL, 5), "alphanumeric SAC"),
        (sac("<"), "the SAC format"),
        (sac(">"), "the SAC format"),
        (b"000001D ABC    HNEXX\x07\xd0\x00\x02" + bytes(488), "miniSEED"),
        (
            "TIMESERIES XX_ABC__HNE_D, 300 samples, 50 sps, 2000-01-02, TSPAIR\n2000-01-02T03:04:05 1\n",
            "TSPAIR",
        ),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "binary",
)
def test_refusals_name_the_format(data, message):
    with pytest.raises(InputError, match=message):
        read_record(data if isinstance(data, bytes) else data.encode(), "f", ReadOptions(unit="gal"))


@settings(max_examples=150)
@given(
    st.sampled_from([KNET_CSV, CWB + THREE, smc(), CSMIP, COSMOS]),
    st.integers(0, 3500),
    st.integers(0, 90),
    SLIPS,
)
def test_a_damaged_file_gives_a_record_or_a_message(text, at, removed, typed):
    assert_record_or_message((text[:at] + typed + text[at:][removed:]).encode(), {"component": "1"})


def test_python_reads_a_bundled_wave_by_name():
    assert study.read_record("Type2-Ground2-1").name == "type2-ground2-1.csv"
    with pytest.raises(InputError, match="Did you mean 'type2-ground2-1'"):
        study.read_record("type2-ground2_1")


@pytest.mark.parametrize("channel", ["Tran  (Sta Chn: 20)  Location: {}", "{}"])
def test_a_channel_on_a_bridge_is_chosen_by_its_location_and_warned_of(channel, caplog):
    location = "Bent 4: North Column, Top"
    text = csmip(1, "360 Deg  Location: Free Field", GAL / 2) + csmip(2, channel.format(location), GAL)
    read(text, component="360")
    assert not caplog.records
    assert_is_the_wave(read(text, component=location))
    assert "on a structure" in caplog.text


def test_an_uncorrected_csmip_file_is_named_whatever_it_calls_its_station():
    text = "Uncorrected Accelerogram Data\nStation Id. ABC   34.0N, 118.0W\n    1  100    1    3\n"
    with pytest.raises(InputError, match="uncorrected CSMIP"):
        read(text + "No. of Points = 300\n" + wrapped(GAL, 8), unit="g")


@pytest.mark.parametrize("counts", ["300 2.0e-02 0 0 0.0 35.2 10.0 190.0", "0.02 300 0", "300 0.02 0 0 0 0"])
def test_a_simulated_record_under_its_line_of_counts(counts, caplog):
    text = f"ABC 090\n{counts}\n" + wrapped(GAL / 100, 6)
    assert_is_the_wave(read(text, unit="m/s2"))
    assert not caplog.records
    read(text.replace("090", "ver", 1), unit="m/s2")
    assert "vertical" in caplog.text


def test_a_simulated_record_that_is_cut_short():
    with pytest.raises(InputError, match="says 300 points, but the file holds 240"):
        read("ABC 090\n300 0.02 0 0 0 0 0 0\n" + wrapped(GAL[:240] / 100, 6), unit="m/s2")


@pytest.mark.parametrize(
    "header", ["time,acc (0.1 gal)", "Scale factor: 0.1\ntime,acc", "time,acc (x10^-1 gal)"]
)
def test_a_multiplier_in_a_records_header_is_named_until_a_scale_is_given(header, caplog):
    text = f"{header}\n" + lines(TIMES, 10 * GAL)
    assert_is_the_wave(read(text, unit="gal", scale=0.1))
    assert not caplog.records
    read(text, unit="gal")
    assert "which is not applied; give `scale`" in caplog.text
