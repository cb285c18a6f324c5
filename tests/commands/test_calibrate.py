import re
from pathlib import Path

import pytest

from study.campaigns.sweeps import grid_search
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


@pytest.fixture
def study_file(small_study, monkeypatch):
    monkeypatch.setattr(grid_search, "FEW_CELLS", 0)
    # One variable fewer, so that the many optimisations are quick.
    text = re.sub(r"rocking = \{.*", "rocking = 5e7", small_study.read_text())
    (small_study.parent / "other").mkdir()
    (small_study.parent / "other" / "heavy.toml").write_text(text)
    small_study.write_text(text + TABLES)
    return small_study


def test_the_advice_for_one_bridge_holds_when_optimised_afresh(cli, study_file):
    def optimised(limit):
        return cli("optimize", study_file, "--set", f"limits.bearing={limit}", "--json").json

    swept = cli("sweep", study_file, "--json").json
    result = cli("calibrate", study_file, "--json").json
    assert result["analyses"]["reused"] > swept["analyses"]["computed"]
    curve = result["curves"]["bearing"]
    tight, ceiling, loose = curve["points"]
    assert [point["governs"] for point in curve["points"]] == [True, True, False]
    assert ceiling["saving_per_cm"] == pytest.approx((tight["cost"] - ceiling["cost"]) / 4)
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


def test_a_portfolio_shares_one_set_of_limits(cli, study_file):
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


def test_ceilings_that_nothing_meets_exit_3(cli, study_file):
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
        ("P1.limits.bearing=0.2", "P1.limits.bearing: would hide"),
        ("calibrate.portfolio=[{}, {}]", r"portfolio\[2\].name: 'small' is taken"),
        ('calibrate.portfolio=[{file="none.toml"}]', r"portfolio\[1\].file: .*none.toml"),
        ('calibrate.portfolio=[{}, {name="b", set={objective.currency="USD"}}]', "cannot be added"),
    ],
)
def test_bad_input(cli, study_file, setting, message):
    ended = cli("calibrate", study_file, "--set", setting)
    assert ended.status == 2 and re.search(message, ended.err)
    assert not Path("study.db").exists()
