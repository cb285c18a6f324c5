"""A pier that fails in shear, in costs and in risk; and which earthquake levels a result says it checks."""

from pathlib import Path

import pytest

from study.studies.bridge.edition_tables import level_1_scope

OLD_PIER = """
[motions]
records = [{ file = "type2-ground2-1", scale = 0.2, end = 12 }]

[deck]
weight = 8000

[prices]
concrete = 18.5
formwork = 8
reinforcement = 150

[[supports]]
name = "P1"
bearing = { law = "linear", k = 200000, ultimate_displacement = "50 cm", cost = 1000 }

[supports.foundation]
thickness = 2
weight = 3000
rotary_inertia = 1500
sway = 2e6
coupling = 0
rocking = 6e7
damping = 0.1
cost = 10000

[supports.pier]
height = 6
width_along = 2.0
width_across = 3.5
bar = "D32"
bar_layers = 2
hoop = "D13"
hoop_spacing = "30 cm"
hoop_length = 3
cap_weight = 800
post_yield_ratio = 0.0
unloading_exponent = 0.4
damping = "2%"
"""


@pytest.fixture
def run(cli):
    Path("old.toml").write_text(OLD_PIER, encoding="utf-8")

    def run(verb, *settings, flags=("--json",)):
        return cli(verb, "old.toml", *(part for setting in settings for part in ("--set", setting)), *flags)

    return run


def test_damage_steps_to_one_where_the_force_reaches_the_shear_capacity(run):
    failed = run("analyze").json
    pier = failed["real_members"]["P1.pier"]["longitudinal"]
    force = failed["peaks"]["P1.pier"] / pier["yield_displacement"] * pier["ultimate_strength"]
    excess = force / pier["static_shear_capacity"]
    assert (
        pier["failure_mode"] == "shear" and pier["ductility"] < 1 and excess == pytest.approx(1.3, abs=0.01)
    )
    member = failed["members"]["P1.pier"]
    assert member["damage"] == 1 and member["repair_cost"] == pytest.approx(3 * member["initial_cost"])
    assert failed["beyond_ultimate"] == ["P1.pier"]
    # The bridge is linear, so its force follows the scale.
    for share, damage in ((0.9999, 0), (1.0001, 1)):
        record = f"motions.records=[{{file='type2-ground2-1', scale={0.2 * share / excess}, end=12}}]"
        result = run("analyze", record).json
        assert result["members"]["P1.pier"]["damage"] == damage == len(result["beyond_ultimate"])


def test_it_collapses_as_often_as_it_exceeds_its_shear_capacity(run):
    Path("curve.csv").write_text("PGV (cm/s),annual rate\n2,0.1\n10,0.01\n50,0.0002\n", encoding="utf-8")
    result = run("risk", "risk.curve={file='curve.csv'}").json
    # The two rates are interpolated differently between the levels.
    assert result["collapse_rate"] == pytest.approx(result["annual_rates"]["P1.pier"], rel=0.01)
    assert result["collapse_rate"] > 1e-3
    assert result["risk"]["loss_by_member"]["P1.pier"] == 0  # it is never repaired: it stands or collapses


def test_level_1_is_said_to_be_unchecked_only_if_it_is(run):
    def shown(*settings):
        return " ".join(run("analyze", *settings, flags=()).out.split())

    assert "Level 1 earthquakes and service loads are not checked" in shown()
    level_1 = "{records=[{file='type2-ground2-2', scale=0.1, end=5}], target='highway-level1-ground2'}"
    checked = shown(f"demands.frequent.motions={level_1}")
    assert "Level 1 earthquakes are checked against" in checked and "and service loads are not" not in checked


@pytest.mark.parametrize(
    ("targets", "words"),
    [
        (["highway-type2-ground2", "highway-type1-ground2"], "and service loads are not checked"),
        (["highway-type2-ground2", None], "only if the study file gives them"),
        (["highway-level1-ground1"], "are checked against"),
        ([], "only if the study file gives them"),
    ],
)
def test_records_of_an_unknown_level_may_be_level_1(targets, words):
    assert words in level_1_scope({"suites": [{"target": name and {"name": name}} for name in targets]})
