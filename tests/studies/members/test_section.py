"""`study section`, as a user runs it."""

import csv
import io
from pathlib import Path

import pytest

from study.structure.sections import BAR_AREAS, Hoops, MainBars, PierRules, RectangularSection, pier_capacity

EXAMPLE = Path(__file__).parents[3] / "examples" / "section.toml"
RELEASE = Path(__file__).parents[2] / "release"


def test_the_file_means_the_section_it_describes(cli):
    pier = cli("section", EXAMPLE, "--json", "--set", "pier.ductility=2").json["piers"]["pier"]
    section = RectangularSection(2.5, 5.0, MainBars(BAR_AREAS["D35"], layers=2), Hoops(BAR_AREAS["D22"]))
    for way in ("longitudinal", "transverse"):
        expected = pier_capacity(section, 10, 10_000, way, PierRules(isolated=True))
        for fact in ("yield_moment", "ultimate_displacement", "allowable_ductility", "shear_capacity"):
            assert pier[way][fact] == pytest.approx(getattr(expected, fact))
        assert pier[way]["residual_displacement"] == pytest.approx(0.6 * expected.yield_displacement)
        assert pier[way]["curve"]["moments"][-1] == pytest.approx(expected.yield_moment)


def test_it_is_printed_plotted_stored_reported_and_exported(cli, database, tmp_path):
    run = cli("section", RELEASE / "section.toml", "--plot", "pier.svg", "--db", database)
    assert run.status == 0 and "2.2 m round" in run.out and "recalled" in run.out
    assert "<svg" in (tmp_path / "pier.svg").read_text(encoding="utf-8")
    pier = cli("resume", 1, "--db", database, "--json").json["piers"]["pier"]
    rows = cli("sql", "SELECT * FROM pier_capacities", "--db", database, "--json").json
    exported = list(csv.DictReader(io.StringIO(cli("export", 1, "--db", database).out)))
    moments = [float(row["yield_moment"]) for row in rows + exported]
    assert moments == pytest.approx([pier["longitudinal"]["yield_moment"]] * 4)
    assert cli("report", "--out", "pier.html", "--db", database).status == 0
    assert "<svg" in (tmp_path / "pier.html").read_text(encoding="utf-8")


def test_a_bridge_gives_its_piers_their_loads(cli):
    settings = ("--set", "P1.pier.width_along=2", "--set", "P1.pier.bar=D32")
    piers = cli("section", RELEASE / "discrete.toml", *settings, "--json").json["piers"]
    assert piers["P1.pier"]["axial_load"] == pytest.approx(14_000 / 2 + 2 * 3.5 * 10 * 24.5)


def test_a_pier_that_fails_in_shear_says_so(cli):
    assert "Across the axis, it fails in shear" in cli("section", EXAMPLE, "--set", "pier.height=5").out


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("pier.bar_spacing=30 mm", "pier: the bars do not fit the section"),
        ("pier.axial_load=900000", "pier: the axial load is beyond capacity"),
        ("pier.bar=#13", "pier.bar: '#13' is not a known bar"),
        ("pier.bar=32 m", "pier.bar: '32 m' is not a bar's diameter"),
        ("pier.bar=32", 'pier.bar: must be a bar such as "D32", a diameter such as "32 mm"'),
        ("pier.cover=15 mm", "pier: the bars do not fit the section: a cover of 15 mm leaves the bars bare"),
        ("pier.hoop_spacing=20 mm", "pier: the bars do not fit the section: hoops of 22 mm"),
        ("pier.hoop_strength=345", "pier: a steel strength of 0.345 N/mm2"),
        ("rules.pier.edition=2017", "rules.pier.edition: must be '1996' or '2002' or '2012'"),
        ("pier.hoop_spacing=150", 'pier: hoop_spacing of 150 m is over 2 m; write millimetres as "150 mm"'),
        ("pier.height=10000", "pier: height of 10000 m"),
        ("pier.diameter=2", "pier.diameter: give either a diameter or two widths"),
        ("pier.width_along={choices=[2,3]}", "pier.width_along: is still a variable"),
        ("rules.pier.safety_factor=0.5", "rules.pier.safety_factor: must be at least 1"),
    ],
)
def test_bad_input_is_named_and_stores_nothing(cli, tmp_path, setting, words):
    run = cli("section", EXAMPLE, "--set", setting)
    assert f"section.toml: {words}" in run.err
    assert run.status == 2 and not (tmp_path / "study.db").exists()
