"""Manifests and folders as providers write them and people type them."""

import logging

import pytest

from study.base.errors import InputError
from study.inputs.motions import MotionsTable
from study.inputs.schema import validate_table
from study.inputs.source import Source
from study.motions.readers.manifest import parse_manifest
from tests.inputs.test_suites import EUROCODE, TYPE2, load, names, write_pulse
from tests.motions.test_readers import ESM, GAL, JMA, PEAK, lines, peer

ROWS = "a.AT2,{}\nb.AT2,{}\n"
SCALED = [("a.AT2", 1.5), ("b.AT2", 2)]
PAIRS = [("a1.AT2", 1.5), ("a2.AT2", 1.5), ("b1.AT2", 2), ("b2.AT2", 2)]
REPORT = """
 A search report

 -- Criteria --
Scale Factor Min:, 0.5
Record Sequence Number:,

Result ID, Mean Squared Error, Scale Factor, Tp-Pulse Period (sec), Station Name, \
Initial-search Scale Factor, Horizontal-1 Acc. Filename, Horizontal-2 Acc. Filename, Vertical Acc. Filename
1, 0.4, 1.5, -, "Here, #9", 1.1, a1.AT2, a2.AT2 , a-UP.AT2
2, 0.3, 2.0, 1.4, "There", 1.2, b1.AT2, b2.AT2 ,  -----

 The records are as recorded
 Filename Extension:
   ,AT2 = Acceleration

 -- Spectra --
Period (sec),Target pSa (g),RSN-1 pSa (g)
0.1,0.8,0.4
1.0,0.5,1.6
"""


def listed(text):
    return [(row.file, row.options.scale) for row in parse_manifest(text.encode(), "m").records]


@pytest.mark.parametrize(
    "heading",
    ["Multiplier", "SF1", "係数", "scaling", "Scale factor (-)", "SF_H", "Amplitude factor", "振幅倍率"],
)
def test_a_scale_under_any_usual_heading(heading):
    assert listed(f"file,{heading}\n" + ROWS.format(1.5, 2)) == SCALED


LAYOUTS = [
    ("file,Scale [%]\n" + ROWS.format(150, "200%"), SCALED),
    ("file,scale\n-,%\n" + ROWS.format(150, 200), SCALED),
    ("Record,SF\n" + ROWS.format("x1.5", "2x") + "Source: our own selection\n", SCALED),
    ("Files\nFile name   Scale factor\na.AT2   1,5\nb.AT2   2\n", SCALED),
    ("#,file,scale,year\n1,a.AT2,1.5,1995\n2,b.AT2,2,1989\n", SCALED),
    ("file,scale,year\na.AT2,3,1995\n", [("a.AT2", 3)]),
    ("a.AT2\nb.AT2\n", [("a.AT2", 1), ("b.AT2", 1)]),
    ("file1,file2,scale\na1.AT2,a2.AT2,1.5\nb1.AT2,b2.AT2,2\n", PAIRS),
    ("V;H1;H2;SF\nav.AT2;a1.AT2;a2.AT2;1,5\n;b1.AT2;b2.AT2;2\n", PAIRS),
    ("NS,EW,UD,倍率\na1.AT2,a2.AT2,av.AT2,1.5\nb1.AT2,b2.AT2,bv.AT2,2\n", PAIRS),
    ("file_x,file_y,SF2,SF1\na.AT2,b.AT2,2,1.5\n", SCALED),
    ("file1,scale,file2,scale\na.AT2,1.5,b.AT2,2\n", SCALED),
    (
        "See http://example.org/a.html, then unzip\n \nScale Factor (H) \t Scale Factor (V) \t "
        "File Name Dir. 1 \t File Name Dir. 2 \t File Name Dir. 3 \t URL 1 \n"
        "1.50 \t 9.00 \t a1.AT2 \t a2.AT2 \t a3.AT2 \t http://example.org/a1.AT2 \n"
        "2.00 \t 9.00 \t b1.AT2 \t b2.AT2 \t b3.AT2 \t http://example.org/b1.AT2 \n",
        PAIRS,
    ),
    (REPORT, PAIRS),
    (REPORT + REPORT, PAIRS + PAIRS),
    (REPORT.replace(", ", ",").replace("\n", ",,\n"), PAIRS),
]


@pytest.mark.parametrize(("text", "expected"), LAYOUTS)
def test_lists_in_any_layout(text, expected):
    assert listed(text) == expected
    assert not parse_manifest(text.encode(), "m").warnings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("file,scale,note\na.AT2,1,5\n", "line 2: is the scale 1.5, or 1 with 5 under 'note'"),
        ("file,scale,magnitude,note\na.AT2,1,5,7\n", "is the scale 1.5"),
        ("file,scale\na.AT2,1,5\n", "write decimals with a point"),
        ("file,Skalierungsfaktor\na.AT2,1.5\n", "does the column 'Skalierungsfaktor' multiply"),
        ("file,Scale (g)\na.AT2,0.4\n", r"'Scale \(g\)' is not a plain factor"),
        ("file,SF (DBE),SF (MCE)\na.AT2,1,1.5\n", r"unclear which files are scaled by 'SF \(DBE\)' and"),
        ("file1,file2,SF1\na.AT2,b.AT2,2\n", "unclear which files are scaled by 'SF1'"),
        ("a.AT2,0.02\nb.AT2,0.01\n", "line 1 has a number beside its file, and no heading"),
        ("file,scale\na.AT2,1.5\n\n,2.5\n", "line 4 has no file"),
        ("file,scale\na.AT2,1.5\n\nscale,file\n2.5,b.AT2\n", "line 4 begins a table with other headings"),
        ("Vertical file,scale\na.AT2,1.5\n", "only vertical components"),
    ],
)
def test_what_has_two_readings_is_asked(text, message):
    with pytest.raises(InputError, match=message):
        listed(text)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("file,alpha\na.AT2,1.5\n", "'alpha'"),
        ("file,scale,Normalization factor\na.AT2,1.5,0.6\n", "'Normalization factor'"),
        ("file,scale,weight\na.AT2,1.5,0.2\n", "'weight'"),
        ("file,Target PGA (g)\na.AT2,0.4\n", "'Target PGA (g)'"),
        ("file,scale,use\na.AT2,2.0,no\n", "'use'"),
        ("file,partner\na.AT2,b.AT2\n", "'partner'"),
        ("Scale factor: 2\nfile\na.AT2\n", "'Scale factor: 2'"),
    ],
)
def test_what_is_not_applied_is_named(text, named):
    (warning,) = parse_manifest(text.encode(), "m").warnings
    assert named in warning


def test_a_line_gives_its_records_unit_step_component_and_end(tmp_path):
    (tmp_path / "bare.txt").write_text(lines(GAL))
    (tmp_path / "jma.csv").write_text(JMA)
    (tmp_path / "m.csv").write_text(
        "file,unit,dt (ms),component,end\nbare.txt,mm/s2,10,H2,\njma.csv,,-,EW,4\njma.csv,,,UD,\n"
    )
    bare, jma = load(tmp_path, records=[{"manifest": "m.csv"}]).records
    assert (bare.dt, bare.pga, jma.duration) == pytest.approx((0.01, PEAK / 1000, 4))
    assert jma.acceleration == pytest.approx(GAL[:201] / 100)
    with pytest.raises(InputError, match="line 2: its unit is mm/s2, but the study file gives gal"):
        load(tmp_path, records=[{"manifest": "m.csv", "unit": "gal"}])


@pytest.fixture
def download(tmp_path):
    at2 = peer("NPTS= 300, DT= .02")
    files = {"a.AT2": at2, "b.AT2": at2.replace(", 90", ", V1"), "c.ASC": ESM.replace("HNE", "HNZ")}
    files |= {"d.ASC": ESM.replace("ACCELERATION", "VELOCITY")}
    files |= {"chosen.txt": "No\tfile\tSF\n1\ta.AT2\t2\n2\tb.AT2\t3\n"}
    for name in ("e_z.csv", "kobeUD.csv", "f_up.csv"):
        write_pulse(tmp_path / "set" / name, 1)
    for name, text in files.items():
        (tmp_path / "set" / name).write_text(text)
    return tmp_path


def test_a_vertical_joins_a_suite_only_by_its_own_name(download, caplog):
    assert names(load(download, records=["set"])) == ["a.AT2"]
    assert "as vertical components: b.AT2, c.ASC, e_z.csv, f_up.csv, kobeUD.csv." in caplog.text
    assert "as velocities, displacements or spectra: d.ASC." in caplog.text
    assert load(download, records=[{"manifest": "set/chosen.txt"}]).factors == [2]
    assert names(load(download, records=["set/b.AT2"])) == ["b.AT2"]
    with pytest.raises(InputError, match="has only vertical components: b"):
        load(download, records=["set/b*"])


@pytest.mark.parametrize("entry", ["set", "set/*.AT2", "**/*.AT2"])
def test_a_folder_stays_unscaled_and_names_the_list_that_has_factors(download, entry, caplog):
    assert load(download, records=[entry]).factors == [1]
    assert "set/chosen.txt has scale factors" in caplog.text
    caplog.clear()
    (download / "set/chosen.txt").write_text("file,scale\na.AT2,1.0\n")
    load(download, records=[entry])
    assert "scale factors" not in caplog.text


def test_a_list_that_is_only_looked_at_is_no_part_of_the_campaign(download):
    source = Source("s.toml", {}, download)
    validate_table(MotionsTable, {"motions": {"records": ["set/a*"]}}, "motions", "s.toml").load(source)
    assert list(source.files) == ["list of set/a*", "set/a.AT2"]


@pytest.mark.parametrize(
    ("target", "count", "more", "is_warned"),
    [
        (EUROCODE, 6, {}, True),
        ("aashto,As=0.4,SDS=1,SD1=0.6", 3, {}, True),
        (EUROCODE, 7, {}, False),
        (EUROCODE, 3, {"combine": "max"}, False),
        (EUROCODE, 3, {"stream": "verify"}, False),
        (TYPE2, 3, {}, False),
    ],
)
def test_a_mean_of_fewer_than_seven_records(tmp_path, target, count, more, is_warned, caplog):
    for number in range(count):
        write_pulse(tmp_path / f"{number}.csv", number + 1)
    load(tmp_path, records=["*.csv"], target=target, **more)
    warnings = [record.message for record in caplog.records if record.levelno == logging.WARNING]
    assert len(warnings) == is_warned and (f"mean of {count} records" in caplog.text) == is_warned
