"""Piers as they were built: findings, the bars' strain, the 2012 rule and the greatest moment."""

import lzma
import math
from pathlib import Path

import pytest

from benchmarks.members_columns import as_csv, predict, read_tests
from study.design.members import Built, RcPier
from study.design.segments import cut_pier
from study.structure.sections import BAR_AREAS, MainBars, PierRules, RectangularSection
from tests.studies.bridge.test_discrete_design import FIXED, SMALL, settings

PROJECT = Path(__file__).parents[3]
RELEASE = PROJECT / "tests" / "release"
WALL = {"height": 4, "axial_load": 6000, "width_along": 2, "width_across": 8, "bar": "D25", "hoop": "D19"}
LATER = ("--set", "rules.pier.edition=2012")


@pytest.fixture
def wall(cli):
    def run(*more, **changes):
        keys = "".join(f"{key} = {value!r}\n" for key, value in (WALL | changes).items())
        Path("wall.toml").write_text(f"[pier]\n{keys}", encoding="utf-8")
        return cli("section", "wall.toml", "--json", *more).json["piers"]["pier"]

    return run


def test_tested_columns_give_what_the_manual_prints(shared, tmp_path):
    tests = read_tests(shared / "reference" / "columns")
    published = (PROJECT / "docs" / "tested-columns.csv").read_text(encoding="utf-8").splitlines()
    assert len(tests) == 400 and len(published) - 1 >= 399
    # Some of each shape; one under a very high axial load, and one with four bars and none.
    chosen = tests.loc[sorted({*tests.index[::30], 36, 181})]
    lines = as_csv(predict(chosen, tmp_path)).splitlines()
    assert len(lines) - 1 == len(chosen) and set(lines) <= set(published)


@pytest.mark.parametrize("axial_load", [0, -100])
def test_four_corner_bars_are_analysed_without_compression(wall, axial_load):
    small = {"width_along": 0.4, "width_across": 0.4, "cover": 0.05, "bar_spacing": 0.3, "height": 2}
    pier = wall(**small, axial_load=axial_load)
    assert len(pier["bars"]) == 4
    assert any("assumed to be at a strain of 5%" in text for text in pier["warnings"])
    # By hand, with a rectangular stress block and the top bars near the neutral axis.
    by_hand = (2 * 506.7e-6 * 345e3 + axial_load / 2) * 0.33
    assert pier["longitudinal"]["yield_moment"] == pytest.approx(by_hand, rel=0.1)
    later = wall(*LATER, **small, axial_load=axial_load)
    assert later["longitudinal"]["tension_strain"] == later["longitudinal"]["tension_limit"]
    assert not any("assumed" in text for text in later["warnings"])


def test_strain_penetration_softens_a_pier_and_keeps_its_strength(wall, cli):
    rule = ("--set", "rules.pier.strain_penetration=true")
    plain, softened = wall()["longitudinal"], wall(*rule)["longitudinal"]
    length = 0.022 * 345 * 25.4 / 1000
    assert (plain["penetration_length"], softened["penetration_length"]) == pytest.approx((0, length), 1e-4)
    added = plain["yield_displacement"] * ((1 + length / 4) ** 2 - 1)
    for key in ("yield_displacement", "ultimate_displacement"):
        assert softened[key] - plain[key] == pytest.approx(added, rel=1e-4)
    assert softened["yield_moment"] == plain["yield_moment"]
    assert "Strain penetration multiplies" in " ".join(cli("section", "wall.toml", *rule).out.split())


def test_strain_penetration_softens_a_pushover_s_segments_alike():
    section = RectangularSection(2.0, 3.0, MainBars(BAR_AREAS["D32"], layers=2))
    plain, softened = (
        cut_pier(Built({}, RcPier(section, 10, 6000, 0, PierRules(strain_penetration=is_on))), 12)
        for is_on in (False, True)
    )
    factor = (1 + 0.022 * 345 * 0.0318 / 10) ** 2
    assert softened.yield_displacement == pytest.approx(factor * plain.yield_displacement, rel=1e-4)
    elastic = plain.yield_displacement * plain.ultimate_moment[0] / plain.yield_moment[0]
    added = softened.ultimate_displacement - plain.ultimate_displacement
    assert added == pytest.approx((factor - 1) * elastic, rel=1e-3)


def test_rules_that_are_left_out_keep_the_keys_of_earlier_releases():
    assert PierRules().hashed().keys().isdisjoint({"edition", "strain_penetration"})
    later = PierRules(edition="2012", strain_penetration=True).hashed()
    assert later == PierRules().hashed() | {"edition": "2012", "strain_penetration": True}


def test_a_strain_beyond_belief_is_warned_of_everywhere(wall, cli, database):
    along = wall("--db", database)["longitudinal"]
    assert along["tension_strain"] == pytest.approx(0.145, abs=0.001) and along["edition"] == "2002"
    assert along["allowable_ductility"] == pytest.approx(29.4, abs=0.05)
    query = "SELECT * FROM pier_capacities WHERE direction = 'longitudinal'"
    [row] = cli("sql", query, "--db", database, "--json").json
    assert row["tension_strain"] == pytest.approx(along["tension_strain"])
    cli("report", "--db", database)
    exported = cli("export", 1, "--table", "warnings", "--db", database).out
    page = Path("report.html").read_text(encoding="utf-8")
    for text in (row["warnings"], exported, page, cli("section", "wall.toml").out):
        assert "is 14.5%. Over 5% is beyond belief" in " ".join(text.split())


def test_the_2012_rule_ends_the_wall_where_a_hand_calculation_does(wall):
    # N and mm. A hoop's span of 1 m holds 8 bars at 126 mm.
    hoops, cover = 384 * 2e5 * math.pi * 19.1**4 / 64 / (8 * 1000**3 * 150), 0.01 * (150 - 25.4 / 2)
    hinge = 9.5 * 345 ** (1 / 6) * (hoops + cover) ** (-1 / 3) * 25.4
    strain = 0.025 * hinge**0.15 * 25.4**-0.15 * hoops**0.2 * cover**0.22
    pier = wall(*LATER)
    along = pier["longitudinal"]
    assert (along["hinge_length"], along["tension_strain"]) == pytest.approx((hinge / 1000, strain), rel=1e-3)
    assert along["allowable_ductility"] < 7 and along["edition"] == "2012" and not pier["warnings"]
    assert wall(*LATER, height=3)["longitudinal"]["hinge_length"] == pytest.approx(0.15 * 3)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"bar": "D51"}, "Detailing: bars of 51 mm need 127 mm"),
        ({"cover": "25 mm"}, "Detailing: a cover of 25 mm leaves the hoops bare"),
        ({"hoop_spacing": "30 mm"}, "Detailing: hoops of 19 mm are only 30 mm apart"),
        ({"bar": "D10", "bar_spacing": "30 mm"}, "Detailing: bars of 10 mm need 50 mm"),
        ({"axial_load": 250_000}, "crushes before the bars yield"),
        ({"concrete_strength": "18 MPa"}, "modulus is taken as 22,300 N/mm2"),
        ({"concrete_strength": "18 MPa"}, "shear stress is that of 21 N/mm2"),
        ({"concrete_strength": "120 MPa"}, "is taken as linear"),
        ({"height": 2.2}, "fails in shear after yielding, not in flexure"),
    ],
)
def test_what_can_exist_is_analysed_and_its_faults_are_named(wall, changes, words):
    pier = wall(**changes)
    assert any(words in text for text in pier["warnings"])
    assert bool(pier["findings"]) == words.startswith("Detailing")
    assert 0 < pier["longitudinal"]["yield_moment"] <= pier["longitudinal"]["peak_moment"]


@pytest.mark.parametrize(
    ("bar", "area"),
    [
        *[("D10", 71.33), ("d 25", 506.7), ("D20", 314.2), ("12.7 mm", 126.7), ("φ16", 201.1)],
        *[("Ø 16 mm", 201.1), ("T32", 804.2), ("1 in", 506.7), ("#8", 510), ("25M", 500), ("5 cm2", 500)],
    ],
)
def test_a_bar_is_named_as_drawings_name_it(wall, bar, area):
    pier = wall(bar=bar)
    assert pier["steel_area"] / len(pier["bars"]) == pytest.approx(area * 1e-6, rel=1e-3)


def test_hoops_have_their_own_strength(wall):
    weak, thin = wall(hoop_strength="172.5 MPa"), wall(hoop="143.25 mm2")
    for key in ("shear_capacity", "yield_moment", "ultimate_displacement"):
        assert weak["longitudinal"][key] == pytest.approx(thin["longitudinal"][key])
        assert weak["longitudinal"][key] != pytest.approx(wall()["longitudinal"][key])


def test_a_given_pier_is_analysed_but_a_candidate_is_left_out(cli):
    given = cli("analyze", SMALL, *settings(FIXED | {"P1.pier.bar": "D51"}), *LATER, "--json").json
    pier = given["real_members"]["P1.pier"]
    assert pier["findings"] and pier["edition"] == "2012"
    assert given["warnings"][0].startswith("P1.pier: Detailing: bars of 51 mm")
    choices = ("--set", 'P1.pier.bar={ choices = ["D25", "D51"] }')
    catalog = cli("catalog", SMALL, *choices, "--json").json["catalogs"]["P1.pier"]
    assert catalog["left_out"] == {"the bars do not fit the section": 2}
    assert catalog["frontier"][0]["tension_strain"] > 0.05 and "beyond belief" in catalog["warnings"][0]


def test_a_case_has_its_own_warnings(cli):
    given = FIXED | {"P1.foundation.rank": "{ choices = [2, 3] }", "cases.thin": '{ "P1.pier.cover" = 0.03 }'}
    shown = " ".join(cli("optimize", SMALL, *settings(given)).out.split())
    assert "In thin, P1.pier: Detailing: a cover of 30 mm" in shown


def test_a_foundation_that_fails_under_the_greatest_moment_is_warned_of(cli):
    def analyse(coefficient):
        own = {
            "P1.foundation.yield_coefficient": coefficient,
            "P1.foundation.transverse_yield_coefficient": 3,
        }
        return cli("analyze", SMALL, *settings(FIXED | own | {"pile_yielding.khc": 4}), "--json").json

    strong = analyse(3)
    check, pier = strong["pile_yielding"][0], strong["real_members"]["P1.pier"]["longitudinal"]
    weight = 14_000 / 2 + 2.5 * 3.5 * 10 * 24.5 / 2
    assert check["at_peak"]["pier_coefficient"] == pytest.approx(1.1 * pier["peak_moment"] / 10 / weight)
    assert not any("foundation" in text for text in strong["warnings"])
    between = analyse((check["pier_coefficient"] + check["at_peak"]["pier_coefficient"]) / 2)
    assert between["pile_yielding"][0]["passed"] and not between["pile_yielding"][0]["at_peak"]["passed"]
    assert between["warnings"][-1].startswith("P1.foundation: With") and "FAILS" in between["warnings"][-1]


def test_a_released_database_gains_the_strain_when_its_studies_run_again(cli, database):
    Path("old.db").write_bytes(lzma.decompress((RELEASE / "0.1.0.db.xz").read_bytes()))
    cli("db", "copy", "old.db", database)

    def strains():
        tables = ("pier_capacities", "optimum_members WHERE member = 'P1.pier'")
        counts = [f"SELECT count(*) AS piers, count(tension_strain) AS known FROM {name}" for name in tables]
        return [cli("sql", count, "--db", database, "--json").json[0] for count in counts]

    before = strains()
    assert [own["known"] for own in before] == [0, 0]
    cli("section", RELEASE / "section.toml", "--db", database)
    optimum = cli("optimize", SMALL, "--set", "rules.pier.edition=2002", "--db", database, "--json").json
    assert optimum["analyses"]["reused"] and "beyond belief" in optimum["warnings"][0]
    assert strains() == [{"piers": 2 * own["piers"], "known": own["piers"]} for own in before]
