import lzma
import re
from itertools import pairwise
from pathlib import Path

import pytest

from benchmarks.calibration import points_of
from study.base.figures import significant
from study.search import multistart
from study.studies.calibration import curves
from study.studies.dispatch import summarise
from study.studies.sweep import grid_search
from tests.processes import query

TABLES = """
[sweep]
limits.bearing = ["21 cm", "25 cm", "40 cm"]

[calibrate]
ceilings.bearing = "25 cm"
tolerance = "1%"
price_per_cm.bearing = 1000
"""
PORTFOLIO = """
[[calibrate.portfolio]]
weight = 3

[[calibrate.portfolio]]
name = "heavy"
file = "other/heavy.toml"
set = { deck.weight = 14000 }
"""
# On a rigid abutment the bearing moves as far as the deck, so relaxing one limit alone can save nothing.
ABUTMENT = """
motions.records = [{ file = "type2-ground2-1", start = 6, end = 11 }]
deck.weight = 6000
sweep.limits = { bearing = ["25 cm", "40 cm"], deck = ["21.25 cm", "25 cm", "40 cm"] }
calibrate = { ceilings = { bearing = "25 cm", deck = "25 cm" }, price_per_cm = { bearing = 5, deck = 5 } }

[[supports]]
name = "A1"

[supports.bearing]
law = "bilinear"
k1 = 54000
k2 = 6000
qd = { min = 500, max = 4500 }
ultimate_displacement = 0.75
cost = "3 * qd + 5000"
"""


@pytest.fixture
def study_file(small_study, monkeypatch):
    monkeypatch.setattr(grid_search, "FEW_CELLS", 0)
    monkeypatch.setattr(curves, "_ROUNDS", 0)  # refining is tried on a quicker bridge
    # One variable fewer, so that the many optimisations are quick.
    text = re.sub(r"rocking = \{.*", "rocking = 5e7", small_study.read_text())
    (small_study.parent / "other").mkdir()
    (small_study.parent / "other" / "heavy.toml").write_text(text)
    small_study.write_text(text + TABLES)
    return small_study


@pytest.fixture
def quick_searches(monkeypatch):
    """The whole search is shortened, for `optimize` too."""
    monkeypatch.setattr(multistart, "_GENERATIONS", (8, 16, 16))


def test_the_advice_for_one_bridge_holds_when_optimised_afresh(cli, study_file):
    def optimised(limit):
        return cli("optimize", study_file, "--set", f"limits.bearing={limit}", "--json").json

    swept = cli("sweep", study_file, "--json").json
    result = cli("calibrate", study_file, "--json").json
    assert result["analyses"]["reused"] > swept["analyses"]["computed"]
    curve = result["curves"]["bearing"]
    tight, ceiling, loose = (point for point in curve["points"] if point["swept"])
    assert [point["governs"] for point in (tight, ceiling, loose)] == [True, True, False]
    saved = (b["saving_per_cm"] * 100 * (b["limit"] - a["limit"]) for a, b in pairwise(curve["points"]))
    assert sum(saved) == pytest.approx(tight["cost"] - loose["cost"])
    assert 0.25 < curve["stops_governing_at"] < 0.4 and curve["cost_without"] == loose["cost"]

    for name in ("cheapest", "tightest", "trade_off"):
        advice, afresh = result[name], optimised(result[name]["limits"]["bearing"])
        assert afresh["analyses"]["computed"] == 0  # it has had this very search
        assert advice["cost"] <= afresh["total_cost"] * (1 + 1e-12) < advice["cost"] * 1.001
        assert advice["optima"][0]["peaks"]["P1.bearing"] <= advice["limits"]["bearing"]
    assert result["cheapest"]["limits"] == {"bearing": 0.25}
    budget = 1.01 * result["cheapest"]["cost"]
    assert (
        result["tightest"]["cost"]
        <= budget
        < optimised(result["tightest"]["limits"]["bearing"] - 0.002)["total_cost"]
    )

    trade_off = result["trade_off"]
    limit = trade_off["limits"]["bearing"]
    assert limit > 0.25 and trade_off["penalty"] == pytest.approx(1000 * 100 * (limit - 0.25))
    for other in (limit - 0.01, limit + 0.01):
        priced = optimised(other)["total_cost"] + 1000 * 100 * max(0, other - 0.25)
        assert trade_off["cost"] + trade_off["penalty"] < priced
    assert query("study.db", "SELECT count(*) FROM sweep_settings WHERE text_value = 'tightest'") == [(1,)]


def test_all_that_is_drawn_has_had_the_whole_search_and_pairs_are_shown(cli, monkeypatch, quick_searches):
    monkeypatch.setattr(grid_search, "FEW_CELLS", 0)
    Path("abutment.toml").write_text(ABUTMENT)
    result = cli("calibrate", "abutment.toml", "--json").json
    assert any(not point["swept"] for point in result["curves"]["deck"]["points"])
    assert not all(each["whole_search"] for each in result["explored"])
    for limits, cost in {(tuple(limits.items()), cost) for _, limits, cost in points_of(result)}:
        settings = [f"--set=limits.{kind}={limit}" for kind, limit in limits]
        afresh = cli("optimize", "abutment.toml", *settings, "--json").json
        assert afresh["analyses"]["computed"] == 0
        assert cost == (pytest.approx(afresh["total_cost"], rel=0.003) if afresh["feasible"] else None)

    [pair] = result["pairs"]
    assert pair["limits"] == {"bearing": 0.4, "deck": 0.4}
    assert pair["saving_alone"] == pytest.approx({"bearing": 0, "deck": 0}, abs=1)
    assert pair["saving"] > 0.003 * result["cost_at_ceilings"]
    assert cli("export", 1, "--table", "pairs", "--json").json[0]["saving"] == pair["saving"]
    assert cli("report", 1).status == 0
    page = Path("report.html").read_text(encoding="utf-8")
    qd = significant(result["tightest"]["optima"][0]["design"]["A1.bearing.qd"])
    assert all(text in page for text in ("saves more together", ">21.25<", f">{qd}<"))

    def said(**changes):
        return " ".join(getattr(block, "text", "") for block in summarise(result | changes))

    least = result["cheapest"]["cost"]
    tie = result["trade_off"] | {"cost": 0.979 * least, "penalty": 0.02 * least}
    assert "With the penalty, it is 0.10% below the cheapest set. That is a near tie" in said(trade_off=tie)
    assert "near tie" not in said() and "no set that was tried gains" in said(trade_off=result["cheapest"])
    # A peak of 12.31 cm needs a limit of 12.4.
    deck = result["curves"]["deck"] | {"stops_governing_at": 0.1231}
    assert "stops governing at 12.4 cm" in said(curves={"deck": deck})


def test_a_result_of_the_first_release_is_marked_and_never_mixed_with_a_new_one(cli, quick_searches):
    packed = Path(__file__).parents[2] / "release" / "0.1.0.db.xz"
    Path("study.db").write_bytes(lzma.decompress(packed.read_bytes()))
    [(old,)] = query("study.db", "SELECT id FROM campaigns WHERE kind = 'calibrate'")
    new = cli("resume", old, "--json").json["campaign"]
    assert ["only short searches" in cli("show", number).out for number in (old, new)] == [True, False]


def test_a_portfolio_shares_one_set_of_limits(cli, study_file, quick_searches):
    study_file.write_text(study_file.read_text() + PORTFOLIO)
    result = cli("calibrate", study_file, "--json").json
    for name in ("cheapest", "tightest", "trade_off"):
        small, heavy = result[name]["bridges"]
        assert result[name]["cost"] == pytest.approx(0.75 * small["cost"] + 0.25 * heavy["cost"])
        assert small["cost"] < heavy["cost"] and min(small["loss"], heavy["loss"]) >= 0
        assert {optimum["limits"]["P1.bearing"] for optimum in result[name]["optima"]} == {
            result[name]["limits"]["bearing"]
        }
    assert sum(bridge["loss"] for bridge in result["trade_off"]["bridges"]) > 0
    assert "loss against its own best" in cli("show", 1).out
    assert cli("report").status == 0
    assert cli("export", 1).out.startswith("advice,limits.bearing,cost,penalty\ncheapest,0.25,")


def test_ceilings_that_nothing_meets_exit_3(cli, study_file, quick_searches):
    ended = cli(
        "calibrate", study_file, "--set", "calibrate={ceilings={deck=0.005}}", "--set", "limits.bearing=0.2"
    )
    assert ended.status == 3 and "No design was found that meets the ceilings" in ended.out
    assert cli("report").status == 0


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("calibrate.tolerance=5", r'calibrate.tolerance: .*"2%" is 0.02'),
        ("calibrate.price_per_cm.deck=5", "needs calibrate.ceilings.deck"),
        ("sweep.deck.weight=[1e4, 2e4]", "fix this one with --set deck.weight="),
        ("P1.limits.bearing=0.2", "P1.limits.bearing: .* would hide"),
        ("calibrate.portfolio=[{}, {}]", r"portfolio\[2\].name: 'small' is taken"),
        ('calibrate.portfolio=[{file="none.toml"}]', r"portfolio\[1\].file: .*none.toml"),
        ('calibrate.portfolio=[{}, {name="b", set={objective.currency="USD"}}]', "cannot be added"),
    ],
)
def test_bad_input(cli, study_file, setting, message):
    ended = cli("calibrate", study_file, "--set", setting)
    assert ended.status == 2 and re.search(message, ended.err)
    assert not Path("study.db").exists()


def test_a_dry_run_expects_more_than_the_sweep_and_stores_nothing(cli, study_file):
    swept, calibrated = (cli(verb, study_file, "--dry-run", "--json").json for verb in ("sweep", "calibrate"))
    assert calibrated["cells"] == swept["cells"] and not Path("study.db").exists()
    assert calibrated["estimate"]["analyses"] > 2 * swept["estimate"]["analyses"]
