"""Suites: listed, generated, scaled and chosen."""

import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from study.base.errors import InputError
from study.inputs.motions import MotionsTable
from study.inputs.schema import validate_table
from study.inputs.source import Source
from study.motions.baseline import velocity_and_displacement
from study.motions.spectra import displacement_spectrum, response_spectrum
from study.motions.suite_waves import Recipe
from study.report import figures
from study.studies.bridge.suite_charts import spectra
from tests.support import ONE_DESIGN

TYPE2 = "highway-type2-ground2"
EUROCODE = {"name": "en1998", "type": 1, "ground": "C", "ag": "0.3 g"}


def load(folder=Path(), stream="search", campaign_seed=0, **motions):
    table = validate_table(MotionsTable, {"motions": motions}, "motions", "s.toml")
    return table.load(Source("s.toml", {}, folder, seed=campaign_seed), stream=stream)


def names(suite):
    return [record.name for record in suite.records]


def write_pulse(path, peak):
    """A record whose PGA is `peak` m/s²."""
    path.parent.mkdir(parents=True, exist_ok=True)
    times = np.arange(300) * 0.01
    values = np.sin(4 * np.pi * times) * np.exp(-2 * times)
    rows = (f"{t:.2f},{peak * a / values.max():.8f}\n" for t, a in zip(times, values, strict=True))
    path.write_text("time (s),acceleration (m/s2)\n" + "".join(rows))


@pytest.fixture
def home(tmp_path):
    for name, peak in {"w10.csv": 3, "W2.CSV": 2, "w1.csv": 1}.items():
        write_pulse(tmp_path / "set [a]" / name, peak)
    (tmp_path / "set [a]/MANIFEST.csv").write_text("file,scale\nw10.csv,0.5\nw1.csv,2.5\n")
    for name in ("README.md", ".DS_Store"):
        (tmp_path / "set [a]" / name).write_text("no record")
    return tmp_path


@pytest.mark.parametrize(
    "entry",
    ["set [a]", "set [a]\\", "set [a]/*.csv", "**/w*", {"folder": "set [a]"}, {"pattern": "set*/W[12]*"}],
)
def test_a_folder_or_a_pattern_lists_records_in_one_order(home, entry):
    assert names(load(home, records=[entry])) == ["w1.csv", "W2.CSV", "w10.csv"]


@pytest.mark.parametrize(
    "saved",
    [
        b"file,scale\nw10.csv,0.5\nw1.csv,2.5\n",
        "Our file list\r\n\r\nNote;Scale factor;File\r\na, b;0,5;w10.csv\r\n;;\r\n;2,5;.\\w1.csv".encode(
            "utf-16"
        ),
        "ファイル名，倍率\nw10.csv，０．５\n# w2.csv,1\nw1.csv，２．５\n".encode("cp932"),
        b'\xef\xbb\xbf"file","scale"\n"w10.csv","0,5"\n"w1.csv","2,5"\n',
        b'file,scale,note\nw10.csv,0.5,"two\nlines, 12"" long"\nw1.csv,2.5,12" long\n',
        b"file     scale\nw10.csv  0.5\nw1.csv   2.5\n",
        None,
    ],
)
def test_a_manifest_is_read_however_it_was_saved(home, saved):
    if saved:
        (home / "set [a]/list").write_bytes(saved)
    else:
        book = openpyxl.Workbook()
        for row in (["file", "scale"], ["w10.csv", 0.5], ["w1.csv", 2.5]):
            book.active.append(row)
        book.save(home / "set [a]/list")
    suite = load(home, records=[{"manifest": "set [a]/list", "scale": 2}])
    assert [record.pga for record in suite.records] == pytest.approx([3, 5])
    assert suite.facts["records"][0] == {"name": "w10.csv", "factor": 1, "origin": "set [a]/w10.csv"}


@pytest.mark.parametrize(
    ("manifest", "message"),
    [
        ("file\nw1.csv\n\ngone.csv\n", r"m.csv, line 4: .*gone.csv: no such file"),
        ("file,scale\nw1.csv,0,5\n", "line 2 has 3 cells under 2 headings"),
        ("file,scale\nw1.csv,\n", "line 2 has no scale"),
        ("file,scale\nw1.csv,big\n", "line 2: scale: "),
        ("file,scale\nw1.csv,0\n", "line 2: w1.csv: the scale must be"),
        ("file,scale\n", "lists no records"),
        ("record,scale\nKobe,1\n", "no column headed 'file'"),
    ],
)
def test_a_bad_manifest_is_refused(home, manifest, message):
    (home / "set [a]/m.csv").write_text(manifest)
    with pytest.raises(InputError, match=message):
        load(home, records=[{"manifest": "set [a]/m.csv"}])


@pytest.mark.parametrize(
    ("motions", "message"),
    [
        ({}, "motions.records: there are none"),
        ({"records": ["empty"]}, "the folder empty holds no records"),
        ({"records": [{"folder": "gone"}]}, "gone: no such folder"),
        ({"records": ["set [a]/*.AT2"]}, "no record matches"),
        ({"records": ["broken"]}, r"records\[1\]: notes.txt"),
        ({"records": [{"file": "a", "folder": "b"}]}, "either file or folder"),
        ({"generate": 2}, "generate: needs a target"),
        ({"generate": 2, "target": TYPE2, "scaling": "each"}, "scaling: is for listed records"),
        ({"generate": 2, "target": TYPE2, "periods": [4, 1]}, r"periods: must be \[shortest"),
        ({"generate": 2, "target": "site.csv"}, "site.csv covers 0.1 to 4 s, not 0.1 to 6 s"),
        ({"records": ["set [a]"], "target": TYPE2, "select": 4}, "only 3 are listed"),
        ({"generate": 2, "target": EUROCODE | {"ag": 0.3}}, "target.ag: needs its unit"),
        ({"generate": 2, "target": "aashto"}, "target.as: is missing; give as, sds, sd1"),
        ({"generate": 2, "target": {"name": TYPE2, "ground": "C"}}, "target.ground: is not for highway"),
        ({"generate": 2, "target": EUROCODE | {"zone_factor": "B1"}}, "zones are the highway"),
    ],
)
def test_a_bad_suite_is_refused(home, motions, message):
    (home / "empty").mkdir()
    write_pulse(home / "broken/a.csv", 1)
    (home / "broken/notes.txt").write_text("some words")
    (home / "site.csv").write_text("period (s),Sa (g)\n0.1,1\n4,0.1\n")
    with pytest.raises(InputError, match=message):
        load(home, **motions)


def test_a_campaign_resumes_and_reports_without_its_folder(cli, small_study, home):
    listed = 'motions.records=["set [a]", { manifest = "set [a]/MANIFEST.csv" }, "*/w1.*"]'
    first = cli("analyze", small_study, *ONE_DESIGN, "--set", listed, "--json")
    assert "as no records: .DS_Store, MANIFEST.csv, README.md" in first.err
    assert "counted twice: set [a]/w1.csv." in first.err
    shutil.rmtree(home / "set [a]")
    again = cli("resume", 1, "--json").json
    assert len(again["records"]) == 6 and again["peaks"] == first.json["peaks"]
    assert cli("report", 1).status == 0


def test_a_wave_depends_on_its_number_seed_and_stream_alone():
    def waves(count=1, **more):
        return [wave.acceleration for wave in load(target=TYPE2, generate=count, **more).records]

    first, second = waves(2)
    assert np.array_equal(waves()[0], first) and np.array_equal(waves(seed=0, campaign_seed=5)[0], first)
    for other in (second, waves(stream="verify")[0], waves(campaign_seed=1)[0]):
        assert abs(np.corrcoef(first, other)[0, 1]) < 0.5


def test_waves_are_made_once_and_one_more_costs_one_analysis(cli, small_study, database, monkeypatch):
    made, make = [], Recipe.samples
    monkeypatch.setattr(Recipe, "samples", lambda recipe, n: made.append(n) or make(recipe, n))

    def analyze(count):
        motions = f'motions={{ target = "{TYPE2}", generate = {count} }}'
        return cli("analyze", small_study, *ONE_DESIGN, "--set", motions, "--db", database, "--json").json

    analyze(2)
    assert analyze(3)["analyses"] == {"computed": 1, "reused": 2}
    assert made == [1, 2, 3]


def test_a_stored_campaign_keeps_its_waves_when_the_generator_changes(cli, small_study, monkeypatch):
    motions = f'motions={{ target = "{TYPE2}", generate = 1 }}'
    refused = cli("sample", small_study, "--set", motions, "--set", "limits.shear_strain=2")
    assert refused.status == 2 and not Path("study.db").exists()
    cli("sample", small_study, "--set", motions, "--designs", 2, "--seed", 3)
    monkeypatch.setattr("study.inputs.generated.VERSION", 99)
    monkeypatch.delattr(Recipe, "samples")
    assert cli("resume", 1, "--json").json["analyses"] == {"computed": 0, "reused": 2}


@pytest.mark.parametrize(("target", "longest"), [(TYPE2, 6), (EUROCODE, 10)])
def test_the_mean_of_generated_waves_is_on_the_target_and_they_end_at_rest(target, longest):
    suite = load(target=target, generate=24, **({"periods": [0.1, longest]} if longest > 6 else {}))
    periods = np.geomspace(0.1, longest, 130)
    own = [
        response_spectrum(wave, periods)
        if target == TYPE2
        else displacement_spectrum(wave, periods) * (2 * np.pi / periods) ** 2
        for wave in suite.records
    ]
    assert np.mean(own, axis=0) == pytest.approx(suite.target(periods), rel=0.035)
    assert suite.cover(longest) == pytest.approx(np.mean(own, axis=0)[-1] / suite.target(longest))
    for wave in suite.records:
        assert all(abs(path[-1]) < 1e-4 for path in velocity_and_displacement(wave))


def test_a_target_that_no_wave_can_meet_is_warned_of(caplog):
    load(target=TYPE2, generate=1, periods=[0.05, 2])
    assert "match it worst at 0.05 s" in caplog.text


def test_scaling_finds_a_known_factor_and_selection_the_matched_waves(caplog):
    listed = [{"file": "type2-ground2-1", "scale": 0.3}, "railway-spectrum2-g3", "type2-ground2-2"]
    fitting = {"records": listed, "periods": [0.2, 4], "target": {"name": TYPE2, "zone_factor": "C"}}
    each = load(**fitting, scaling="each", select=2)
    assert names(each) == ["type2-ground2-1", "type2-ground2-2"]
    assert each.factors == pytest.approx([0.7, 0.7], rel=0.01) and each.cover(2) == pytest.approx(1, abs=0.04)
    assert names(load(**fitting, select=1)) == ["type2-ground2-2"]
    together = load(**fitting, scaling="suite")
    assert together.factors[0] == pytest.approx(0.3 * together.factors[1])
    assert min(map(together.cover, np.geomspace(0.2, 4, 300))) == pytest.approx(0.9, abs=0.005)
    load(records=["type2-ground2-1"], target="highway-level1-ground2", scaling="each")
    assert "Scaled beyond 0.25 to 4 times" in caplog.text
    assert load(records=listed).cover(2) is None


@pytest.mark.parametrize(
    ("target", "periods", "in_g"),
    [
        (EUROCODE, [0, 0.1, 0.4, 1.2, 4], [0.345, 0.60375, 0.8625, 0.43125, 0.0646875]),
        ("EC8, type=2, ground=d, ag=98.0665 gal, TD=2", [0.2, 0.6, 4], [0.45, 0.225, 0.016875]),
        ({"As": 0.4, "SDS": 1, "SD1": "0.6 g"}, [0, 0.06, 0.6, 3], [0.4, 0.7, 1, 0.2]),
        ({"name": "highway-type1-ground1", "zone_factor": "A1"}, [0.5], [1.2 * 14 / 9.80665]),
    ],
)
def test_a_target_has_its_standards_values(target, periods, in_g):
    assert load(records=["type2-ground2-1"], target=target).target(periods) / 9.80665 == pytest.approx(in_g)


def test_the_records_commands_take_the_same_targets(cli):
    target = ("--target", "en1998,type=1,ground=C,ag=0.3g")
    options = ("--periods", "0,0.4", "--damping", "0.15", "--json")
    found = cli("records", "spectrum", "type2-ground2-1", *target, *options).json
    assert np.divide(found["target_acceleration"], 9.80665) == pytest.approx([0.345, 0.8625 * 0.5**0.5])
    assert found["pseudo_acceleration"][0] == found["acceleration"][0]
    made = cli("records", "generate", *target, "--min-period", 1, "--max-period", 3, "--json").json
    assert made["passed"] and made["file"] == "en1998-type1-groundC-0.3g-0.csv"


def test_the_chart_says_how_far_the_suite_covers_the_bridges_period():
    suite = load(records=["type2-ground2-2"], target=TYPE2)
    with figures.chart_style():
        chart = spectra(suite, 8.0)
    assert suite.cover(8) < 0.6 and f"At 8 s the mean is {suite.cover(8):.0%}" in chart.caption


def test_the_far_field_suite_has_its_published_spectrum(shared):
    """Its figures are pseudo-accelerations, as a suite's are beside EN 1998-1."""
    suite = load(shared, records=[{"manifest": "records/far_field/MANIFEST.csv"}], target=EUROCODE)
    mean = np.exp(np.log(suite.spectra(np.array([0.25, 0.5, 1, 2, 3, 4, 5]))).mean(axis=0)) / 9.80665
    assert len(suite.records) == 44
    assert mean == pytest.approx([0.779, 0.736, 0.348, 0.148, 0.080, 0.052, 0.041], rel=0.02)
