"""Beside each limit stands the value that was checked against it, which can serve as a limit."""

import json
import lzma
import re
from pathlib import Path

import pytest

import study
from study.inputs.settings import parse_settings
from study.report.blocks import Table
from study.report.units import shown_in
from study.studies.bridge.checked_texts import amount_rounded_up, limit_text_beside
from study.studies.bridge.summary import summary
from study.studies.calibration.summary import summary as calibration_summary
from tests.processes import query

TESTS = Path(__file__).parents[2]
FIXED = ("P1.pier.yield_moment=70000", "P1.foundation.rocking=5e7")
# A few choices make the search short.
CHOICES = "P1.bearing.qd={choices=[2000, 3000, 4000]}"
VARIANT = "bounds.lower={qd=0.7, k2=0.9}"
THERMAL = ("deck.spans=[60]", "checks.temperature_change=30")
STRONGER = "demands.strong.motions.records=[{file='type2-ground2-1', end=9, scale=1.3}]"
WEAKER = "demands.weak={motions.records=[{file='type2-ground2-2', end=9, scale=0.3}], limits.bearing=0.09}"
CASES = {
    "nominal": (),
    "variant": (VARIANT,),
    "confidence": ("motions.confidence=0.8",),
    "thermal": THERMAL,
    "levels": (STRONGER, WEAKER),
    "all": (VARIANT, "motions.confidence=0.8", *THERMAL, STRONGER, WEAKER),
}


@pytest.fixture
def run(small_study, tmp_path):
    def run(verb, *settings):
        given = parse_settings([*FIXED, *settings])
        return verb(small_study, settings=given, db=tmp_path / "study.db", jobs=1)

    return run


def rows_of(blocks):
    tables = [block for block in blocks if isinstance(block, Table)]
    return [dict(zip(table.columns, row, strict=True)) for table in tables for row in table.rows]


def exceeds_bearing_limit(result):
    """Of the file's own limit."""
    checks = [check for check in result.document["limit_checks"] if check["demand"] != "weak"]
    return any(check["bound"] > check["limit"] for check in checks if "bearing" in check["response"])


@pytest.mark.parametrize("case", CASES)
def test_the_checked_value_is_the_least_limit_that_the_design_satisfies(run, case):
    def analyse(limit):
        return run(study.analyze, "P1.bearing.qd=3000", *CASES[case], f"limits.bearing={limit}")

    result = analyse(0.6)
    checked = result.document["checked"]["P1.bearing"]
    assert (checked > result.peaks["P1.bearing"]) == (case != "nominal")
    assert not exceeds_bearing_limit(analyse(checked + 1e-9))
    assert exceeds_bearing_limit(analyse(checked - 1e-9))
    assert result.document["least_limits"]["P1.bearing"] == checked
    assert result.tables["peaks"].set_index("response")["checked"]["P1.bearing"] == checked

    # With a limit just above it, the same design is shown as an optimum would be.
    document = analyse(checked * 1.002).document
    design = {"feasible": True, "method": "verified", "on_bounds": {}, "key": "", "designs": 1}
    optimum = document | design | {"design": {"P1.bearing.qd": 3000}}
    optimum["variables"] = {"P1.bearing.qd": {"min": 500, "max": 4500, "unit": "kN"}}
    for system, unit in (("si", "cm"), ("us", "in")):
        with shown_in(system):
            rows = [row for row in rows_of(summary(optimum)) if "bearing" in row.get("response", "")]
        marked = [row for row in rows if row.get("") == "governs"]
        assert marked
        for row in [*marked, rows[0]]:
            printed = next(row[key] for key in ("checked", "bound", "value", "peak") if key in row)
            assert not exceeds_bearing_limit(analyse(f"{printed} {unit}")), row


@pytest.mark.parametrize(
    ("response", "value", "text"),
    [
        ("deck", 0.123401, "12.35"),
        ("deck", 0.07, "7.00"),
        ("P1.shear", 1999.2, "2,000"),
        ("collapse_rate", 1.01e-4, "1.1e-04"),
        ("collapse_rate", 0.0201, "0.021"),
    ],
)
def test_rounding_up(response, value, text):
    assert amount_rounded_up(response, value) == text


def test_rounding_never_makes_a_satisfied_limit_look_exceeded():
    assert limit_text_beside("deck", 0.12343, 0.12344) == "12.35"
    assert limit_text_beside("deck", 0.12345, 0.12344) == "12.34"


def test_a_calibration_prints_peaks_that_its_design_satisfies(run):
    settings = (VARIANT, *THERMAL, WEAKER)
    grid = ("sweep.limits.bearing=[0.3, 0.31]", "calibrate.ceilings.bearing=0.3")
    result = run(study.calibrate, CHOICES, *settings, *grid)
    [optimum] = result.document["cheapest"]["optima"]
    printed = {
        row[""]: row["cheapest"] for row in rows_of(calibration_summary(result.document)) if "cheapest" in row
    }
    limits = [
        f"limits.{name.rpartition('.')[2]}={printed[f'peak of {name} (cm)'].removeprefix('governs, ')} cm"
        for name in optimum["peaks"]
    ]
    assert printed["peak of P1.bearing (cm)"].startswith("governs")
    assert 0 < float(printed["peak of P1.bearing (weak) (cm)"]) < 9
    design = f"P1.bearing.qd={optimum['design']['P1.bearing.qd']}"
    assert run(study.analyze, design, *settings, *limits).document["broken_limits"] == []
    assert result.tables["optima"]["checked.P1.bearing"][0] == optimum["checked"]["P1.bearing"]


def test_design_peaks_are_those_of_the_analyses_that_they_name(small_study, database):
    transverse = ("deck.spans=[60]", "deck.transverse_rigidity=1e9", "limits.shear=9000")
    settings = parse_settings([*FIXED, "P1.bearing.qd=3000", VARIANT, WEAKER, *transverse])
    result = study.analyze(small_study, settings=settings, db=database, jobs=1).document
    means = query(database, "SELECT demand, variant, response, avg(peak) FROM design_peaks GROUP BY 1, 2, 3")
    means = {row[:3]: row[3] for row in means}
    assert len(means) == 2 * 2 * 10  # levels, variants, and five responses in each direction
    for check in result["limit_checks"]:
        assert means[check["demand"] or "", check["variant"], check["response"]] == pytest.approx(
            check["peak"]
        )
    pairs = query(
        database,
        "SELECT d.peak, a.peak, d.record, r.name FROM design_peaks d "
        "JOIN analysis_peaks a USING (analysis_key) "
        "JOIN records r ON r.key = a.record_key WHERE d.response LIKE '%P1.pier' AND a.response = '1.pier'",
    )
    assert len(pairs) == 2 * 2 * 3  # directions, variants and records
    assert all(peak == pytest.approx(stored) and record == name for peak, stored, record, name in pairs)


def manual_query(words):
    page = (TESTS.parent / "docs" / "database.md").read_text(encoding="utf-8")
    [found] = [text for text in re.findall(r"```sql\n(.*?)```", page, re.DOTALL) if words in text]
    return found


def test_the_queries_of_the_manual_on_a_sweep_of_two_axes(run, cli, postgres):
    axes = ("sweep.limits.bearing=[0.28, 0.38]", "sweep.deck.weight=[10000, 12000]")
    optima = run(study.sweep, CHOICES, VARIANT, *axes).document["optima"]
    costs = {(o["cell"]["limits.bearing"], o["cell"]["deck.weight"]): o["total_cost"] for o in optima}
    savings = [(costs[0.28, weight] - costs[0.38, weight]) / 10 for weight in (10000, 12000)]
    assert all(optimum["feasible"] for optimum in optima) and max(savings) > 0
    first = optima[0]
    cli("db", "copy", "study.db", postgres)
    for db in ("study.db", postgres):
        assert study.sql(manual_query("AS saving"), db=db)["saving"].dropna().tolist() == pytest.approx(
            savings
        )
        by_record = study.sql(manual_query("FROM design_peaks"), db=db)
        assert by_record.groupby("variant")["peak"].mean().to_dict() == pytest.approx(
            {"nominal": first["peaks"]["deck"], "lower": first["variants"]["lower"]["peaks"]["deck"]}
        )
        checked = study.sql(manual_query("nominal_peak"), db=db).set_index("response")["checked"]
        assert checked["P1.bearing"] == first["variants"]["lower"]["peaks"]["P1.bearing"]
        assert query(db, "SELECT bearing_checked FROM campaign_optima WHERE cell = 1") == [
            (checked["P1.bearing"],)
        ]
        near = study.sql(manual_query("1.01"), db=db)
        assert near["value"][0] == first["design"]["P1.bearing.qd"]
        assert (
            near["minimised_cost"].between(0.999999 * first["total_cost"], 1.01 * first["total_cost"]).all()
        )


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_an_upgrade_gives_old_optima_their_checked_values(tmp_path, release):
    path = tmp_path / "old.db"
    path.write_bytes(lzma.decompress((TESTS / "release" / f"{release}.db.xz").read_bytes()))
    rows = query(
        str(path),
        "SELECT response, peak, checked, allowed, feasible, result "
        "FROM optimum_peaks JOIN optima ON key = optimum_key",
    )
    assert any(checked and checked > peak for _, peak, checked, *_ in rows) == (release == "0.2.0")
    for response, peak, checked, allowed, feasible, result in rows:
        assert (checked is None) == (allowed is None)
        if allowed:
            variants = json.loads(result).get("variants", {}).values()
            assert checked >= max([peak, *(variant["peaks"][response] for variant in variants)])
            assert checked <= allowed or not feasible
