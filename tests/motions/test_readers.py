"""Readers, on small files made here. The real records are in test_real_records.py."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from study.base import ceilings
from study.base.errors import InputError
from study.motions.readers import ReadOptions, parse_record, read_record

TIMES = 0.02 * np.arange(300)
GAL = np.round(400 * np.sin(7 * TIMES) * TIMES * np.exp(-TIMES), 2)
GAL -= np.round(GAL.mean(), 2)
PEAK = np.abs(GAL).max()


def lines(*columns, separator=","):
    return "".join(
        separator.join(f"{value:.10g}" for value in row) + "\n" for row in zip(*columns, strict=True)
    )


def wrapped(values, width, form="{:14.6E}"):
    rows = (values[start : start + width] for start in range(0, len(values), width))
    return "".join("".join(map(form.format, row)) + "\n" for row in rows)


def peer(count_line, kind="ACCELERATION TIME SERIES IN UNITS OF G"):
    return f"PEER\nSomewhere, 1/2/2000, Station, 90\n{kind}\n{count_line}\n" + wrapped(GAL / 980.665, 5)


KNET = (
    "Origin Time       2000/01/02 03:04:00\nStation Code      ABC001\nSampling Freq(Hz) 50Hz\n"
    "Duration Time(s)  6\nDir.              N-S\nScale Factor      20(gal)/2000\n"
    f"Max. Acc. (gal)   {PEAK:.3f}\nMemo.\n" + wrapped(GAL * 100 + 5000, 8, "{:9.0f}")
)
JMA = "SITE CODE= 1,2,3\n SAMPLING RATE= 50Hz\n UNIT  = gal(cm/s/s)\n NS,EW,UD\n" + lines(-GAL, GAL, GAL / 2)
ESM = (
    "EVENT_NAME: X\nSTATION_CODE: Y\nSAMPLING_INTERVAL_S: 0.02\nNDATA: 300\nSTREAM: HNE\nUNITS: cm/s^2\n"
    "DATA_TYPE: ACCELERATION\nUSER5:\n" + lines(GAL)
)
TWO = lines(TIMES, GAL)
FILES = {
    "peer": (peer("NPTS=  300, DT= .0200 SEC,"), {"component": "090"}),
    "older peer": (peer("300  0.0200  NPTS, DT"), {}),
    "knet": (KNET, {"component": "n-s"}),
    "kiknet": (KNET.replace("N-S", "5"), {"component": "EW"}),
    "jma": (JMA, {"component": "ew"}),
    "esm": (ESM, {"unit": "Gal", "dt": 0.02}),
    "bare": (TWO, {"unit": "cm/s/s"}),
    "one column": (lines(GAL), {"unit": "gal", "dt": 0.02}),
    "japanese": ("時間（秒）,加速度（ｃｍ／ｓ²）\n" + TWO, {}),
    "unit row": ("time,acc\nsec,GAL\n" + TWO, {}),
    "in g": ("t,acc_g\n" + lines(TIMES, GAL / 980.665), {}),
    "milliseconds": ("time (ms),a (gal)\n" + lines(TIMES * 1000, GAL), {}),
    "g in a unit row": ("time;NS\ns;g\n" + lines(TIMES, GAL / 980.665, separator=";"), {}),
    "g in a title": ("Kobe, units: g\n" + lines(TIMES, GAL / 980.665), {}),
    "other figures": (
        "Vs30 = 300 m/s, depth 5 m\nHeight (m): 40\n" + lines(GAL),
        {"unit": "gal", "dt": 0.02},
    ),
    "late start": ("Unit: gal\n" + lines(TIMES + 5, GAL), {}),
    "time last": ("acc (gal),time (s)\n" + lines(GAL, TIMES), {}),
    "row numbers": ("No,time,acc (gal)\n" + lines(range(300), TIMES, GAL), {}),
    "row numbers only": (lines(range(1, 301), GAL), {"unit": "gal", "dt": 0.02}),
    "with velocity": ("time,vel (cm/s),acc (gal),disp (cm)\n" + lines(TIMES, GAL / 7, GAL, GAL / 49), {}),
    "named": ("time,NS (g),EW (gal)\n" + lines(TIMES, GAL / 1e3, GAL), {"component": "EW"}),
    "numbered": (lines(TIMES, GAL / 2, GAL), {"unit": "gal", "component": "2"}),
    "step in words": ("単位:gal 時間刻み 0.02 秒\n" + lines(GAL), {}),
    "rate in words": ("Sampling rate: 50 Hz\nacc [gal]\n" + lines(GAL), {}),
    "count and step": (f"wave max={PEAK:.1f}(gal)\n300 0.02\n" + lines(TIMES, GAL, separator=" "), {}),
    "count, step, names": ("300,0.02\nacc (gal)\n" + lines(GAL), {}),
    "count over one column": ("300\n" + lines(GAL * 10), {"unit": "mm/s2", "dt": 0.02}),
    "count alone": ("300\n" + wrapped(GAL, 6), {"unit": "gal", "dt": 0.02}),
    "wrapped": (wrapped(GAL, 8), {"unit": "gal", "dt": 0.02}),
    "wrapped, run together": (wrapped(GAL, 5, "{: .5E}"), {"unit": "gal", "dt": 0.02}),
    "wrapped pairs": (wrapped(np.c_[TIMES, GAL].ravel(), 8), {"unit": "gal"}),
    "wrapped after times": (lines(TIMES[::5], *GAL.reshape(-1, 5).T), {"unit": "gal"}),
}


def read(text, **options):
    return parse_record(text.encode(), "f", ReadOptions(**options))


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.parametrize(
    "save",
    [
        str.encode,
        lambda text: text.upper().replace("\n", "\r\n").encode("utf-16"),
        lambda text: ("\n" + text.lower().replace("\n", " \n\n")).encode("utf-8-sig"),
    ],
    ids=["clean", "upper", "lower"],
)
def test_every_layout_gives_the_same_record(kind, save, caplog):
    text, options = FILES[kind]
    record = parse_record(save(text), "f", ReadOptions(**options))
    assert record.dt == 0.02
    np.testing.assert_allclose(record.acceleration, GAL / 100, atol=1e-4)
    assert not caplog.records


@pytest.mark.parametrize("kind", ["peer", "knet", "jma", "esm", "japanese", "named"])
def test_a_round_trip_through_a_european_spreadsheet(kind):
    text, options = FILES[kind]
    saved = text.replace(",", ";").replace(".", ",").replace("Dir,", "Dir.").replace("\n", ";;\n")
    assert np.array_equal(read(saved, **options).acceleration, read(text, **options).acceleration)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (TWO, {}, 'no unit.*--unit gal on the command line, or unit = "gal"'),
        ("PGA = 0.35 g\n" + TWO, {}, "no unit"),
        ("ground G, site B\n" + TWO, {}, "no unit"),
        ("site B, ground G\n" + TWO, {}, "no unit"),
        ("Station: MG, class: G\n" + lines(GAL), {"dt": 0.02}, "no unit"),
        ("t,acc (0.1 gal)\n" + TWO, {}, "no unit"),
        ("t,acc (x10^-3 g)\n" + TWO, {}, "no unit"),
        ("t,acc (g/10)\n" + TWO, {}, "no unit"),
        ("t,NS (g),EW\n" + lines(TIMES, GAL, GAL / 2), {"component": "EW"}, "no unit"),
        ("from m/s2 into gal\n" + TWO, {}, "several units"),
        ("t,acc (gal)\n" + TWO, {"unit": "g"}, "its unit is gal, not g"),
        (TWO, {"unit": "cm/s"}, "wrong unit"),
        (lines(GAL), {"unit": "gal"}, "--dt 0.01 on the command line, or dt = 0.01"),
        (TWO, {"unit": "gal", "dt": 0.01}, "time step is 0.02 s, not 0.01"),
        ("dt = 0.01\n" + TWO, {"unit": "gal"}, "header gives a step of 0.01"),
        (lines(GAL), {"unit": "gal", "dt": -1}, "outside"),
        (lines(TIMES * 1000, GAL), {"unit": "gal"}, "milliseconds"),
        (JMA, {}, "3 components: NS, EW, UD"),
        (JMA, {"component": "X"}, "no component 'X'"),
        (lines(GAL, GAL * 0.99), {"unit": "gal", "dt": 0.02}, "2 components"),
        (KNET, {"component": "EW"}, "only the component 'NS'"),
        (peer("NPTS= 300, DT= .02", "VELOCITY TIME SERIES IN UNITS OF CM/S"), {}, "holds velocity"),
        (peer("NPTS= 300, DT= .02", "DISPLACEMENT TIME SERIES IN UNITS OF CM"), {}, "holds displacement"),
        (ESM.replace("ACCELERATION", "VELOCITY"), {}, "holds velocity"),
        ("時間,速度\n" + TWO, {"unit": "gal"}, "holds velocity"),
        ("t,x (cm)\n" + TWO, {"unit": "gal"}, "holds displacement"),
        ("Ground velocity at Kobe\n" + TWO, {"unit": "gal"}, "holds velocity"),
        ("period (s),Sa (gal)\n" + TWO, {}, "holds a spectrum"),
        (peer("NPTS= 400, DT= .02"), {}, "says 400 points, but the file holds 300"),
        (peer("NPTS= 200, DT= .02"), {}, "says 200 points"),
        (peer("NPTS= 300, DT= .02")[:-3], {}, "middle of a number"),
        ("400\n" + lines(GAL), {"unit": "gal", "dt": 0.02}, "cut short"),
        ("400 0.02\n" + TWO.replace(",", " "), {"unit": "gal"}, "cut short"),
        (KNET.replace("Scale Factor", "Scale"), {}, "no readable 'scale factor'"),
        (lines(np.delete(TIMES, 100), GAL[1:]), {"unit": "gal"}, "line 101: .* 1.98 to 2.02.* a gap"),
        (lines(np.delete(TIMES / 2, 150), GAL[1:]), {"unit": "gal"}, "a gap"),
        (lines(np.insert(TIMES, 9, TIMES[9])[:-1], GAL), {"unit": "gal"}, "must rise"),
        (lines(TIMES[::-1], GAL), {"unit": "gal"}, "must rise"),
        (lines(TIMES**1.1, GAL), {"unit": "gal"}, "uneven"),
        (lines(np.r_[TIMES[:150] / 2, 1.5 + TIMES[:150]], GAL), {"unit": "gal"}, "uneven"),
        (lines(TIMES), {"unit": "gal", "dt": 0.02}, "no column of acceleration"),
        (lines(TIMES, 0 * GAL), {"unit": "gal"}, "zero throughout"),
        (TWO, {"unit": "gal", "scale": 0}, "other than zero"),
        (TWO, {"unit": "gal", "end": 60}, "lasts 5.98 s"),
        (TWO, {"unit": "gal", "start": 3, "end": 2}, "cannot be trimmed"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)
def test_refusals_name_the_cause(text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("dt", "times"),
    [
        (1 / 128, lambda t: np.round(t, 3)),
        (1 / 60, lambda t: np.round(t, 2)),
        (0.005, lambda t: np.round(t, 2)),
        (0.0125, lambda t: np.round(t, 3)),
        (0.025, lambda t: [float(f"{each:.3e}") for each in t]),
        (0.01, np.float32),
        (0.01, lambda t: np.cumsum(np.full(len(t), 0.01, np.float32))),
    ],
)
def test_times_that_were_only_rounded_give_the_true_step(dt, times):
    assert read(lines(times(dt * np.arange(3000)), np.tile(GAL, 10)), unit="gal").dt == dt


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (TWO, {"unit": "g"}, "unusually strong; check the unit"),
        (lines(TIMES, GAL / 981), {"unit": "gal"}, "unusually weak; check the unit"),
        (JMA, {"component": "UD"}, "vertical"),
        (KNET.replace("N-S", "1"), {}, "bottom of the borehole"),
        (KNET.replace("20(gal)", "40(gal)"), {}, "header gives a peak"),
        (lines(TIMES[:80], GAL[:80]), {"unit": "gal"}, "ends during strong shaking"),
        (TWO, {"unit": "gal", "start": 3}, "leaves out the record's peak"),
        (lines(GAL[:9]) + "\n" + lines(GAL[9:]), {"unit": "gal", "dt": 0.02}, "line 9 is followed by"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)
def test_warnings(text, options, message, caplog):
    read(text, **options)
    assert message in caplog.text


def test_scale_and_trim():
    record = read(TWO, unit="gal", scale=-2, start=0.14, end=3)
    np.testing.assert_allclose(record.acceleration, -2 * GAL[7:151] / 100)


def test_a_reading_says_how_the_file_was_understood():
    reading = read_record(JMA.encode("cp932"), "f", ReadOptions(component="2"))
    assert (reading.format, reading.unit, reading.component) == ("JMA CSV", "gal", "EW")


def test_the_limit_on_points(monkeypatch):
    monkeypatch.setattr(ceilings, "RECORD_POINTS", 299)
    with pytest.raises(InputError, match="300 points, more than the limit of 299"):
        read(ESM)


def assert_record_or_message(data, options):
    try:
        record = parse_record(data, "f", ReadOptions(**options))
    except InputError as error:
        assert str(error).startswith("f") and "\n" not in str(error)
    else:
        assert record.dt > 0 and record.points > 1 and np.isfinite(record.acceleration).all()


SLIPS = st.text("0123456789 \t\n,;.-+eEdD\"'#()=gN１", max_size=6) | st.sampled_from(
    ["1e308", "0", "9" * 400]
)


@settings(max_examples=400)
@given(st.sampled_from(list(FILES)), st.integers(0, 260) | st.integers(-60, -1), st.integers(0, 12), SLIPS)
def test_a_damaged_file_gives_a_record_or_a_message(kind, at, removed, typed):
    text, options = FILES[kind]
    assert_record_or_message((text[:at] + typed + text[at:][removed:]).encode(), options)


@settings(max_examples=400)
@given(
    st.binary(max_size=60) | st.lists(SLIPS, max_size=12).map(lambda parts: "\n".join(parts).encode()),
    st.sampled_from(
        [{}, {"unit": "g"}, {"unit": "g", "dt": 0.01}, {"unit": "g", "dt": 0.01, "component": "wrapped"}]
    ),
)
def test_any_file_gives_a_record_or_a_message(data, options):
    assert_record_or_message(data, options)


@settings(max_examples=150)
@given(
    st.fixed_dictionaries(
        {},
        optional={
            "unit": st.text(max_size=5).map(lambda text: " ".join(text.split())),
            "component": st.text("12NS"),
            "dt": st.floats(),
            "scale": st.floats(),
            "start": st.floats(),
            "end": st.floats(),
        },
    )
)
def test_any_options_give_a_record_or_a_message(options):
    assert_record_or_message(ESM.encode(), options)


@given(st.sampled_from([0.001, 0.005, 0.01, 0.02, 1 / 128]), st.integers(1, 298), st.integers(1, 20))
def test_a_missing_row_is_always_noticed(dt, row, missing):
    kept = np.r_[0:row, min(row + missing, 299) : 300]
    with pytest.raises(InputError, match="gap"):
        read(lines(np.round(dt * kept, 4), GAL[kept]), unit="gal")
