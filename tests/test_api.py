from pathlib import Path

import numpy as np
import pytest

import study

RELEASE = Path(__file__).parent / "release"
BRIDGE = RELEASE / "bridge.toml"


def test_a_function_and_its_verb_are_one_campaign(cli):
    optimum = study.optimize(BRIDGE, settings={"limits.bearing": np.float64(0.2)}, seed=np.int64(3))
    printed = cli("optimize", BRIDGE, "--set", "limits.bearing=0.2", "--seed", 3, "--json").json
    assert (printed["campaign"], printed["analyses"]["computed"]) == (optimum.campaign, 0)
    assert (optimum.design.to_dict(), optimum.peaks.to_dict()) == (printed["design"], printed["peaks"])
    assert optimum.feasible and optimum.total_cost == optimum.initial_cost + optimum.repair_cost
    assert (optimum.peaks["A1.bearing"] <= optimum.limits).all()
    assert study.analyze(BRIDGE, settings=optimum.design.to_dict()).computed == 0
    assert study.resume(optimum.campaign).design.equals(optimum.design)
    assert study.sql("SELECT total_cost FROM optima")["total_cost"].tolist() == [optimum.total_cost]


def test_frames(cli):
    assert study.sample(BRIDGE, designs=8).designs["A1.bearing.qd"].between(500, 4500).sum() == 8
    optima = study.sweep(BRIDGE, settings={"sweep.limits.bearing": np.array([0.2, 0.25])}).optima
    assert (
        optima["cell.limits.bearing"].tolist() == [0.2, 0.25] and optima["total_cost"].is_monotonic_decreasing
    )
    assert study.list_campaigns()["kind"].tolist() == ["sample", "sweep"]
    assert study.write_report("page.html", 1).exists()


def test_the_other_kinds_have_typed_results(cli):
    sharing = study.share(RELEASE / "share.toml")
    assert (
        sharing.feasible and sum(sharing.shares) == pytest.approx(sum(sharing.targets)) and sharing.period > 0
    )
    assert {"site", "period", "ductility", "khy"} <= set(study.nomogram(RELEASE / "nomogram.toml").points)
    assert study.check(RELEASE / "check.toml").passed == (cli("check", RELEASE / "check.toml").status == 0)
    pushed = study.pushover(RELEASE / "pushover.toml")
    assert pushed.peaks["deck"] == pytest.approx(pushed.dynamic_peaks["deck"], rel=0.3)


def test_a_record_is_a_series_in_metres_and_seconds(tmp_path):
    (tmp_path / "wave.txt").write_text("0\n150\n-250\n0\n")
    wave = study.read_record(tmp_path / "wave.txt", unit="gal", dt=0.02)
    assert wave.to_dict() == {0: 0, 0.02: 1.5, 0.04: -2.5, 0.06: 0}


@pytest.mark.parametrize("options", [{"seed": -1}, {"seed": 0.5}, {"jobs": 0}, {"method": "best"}])
def test_bad_arguments_raise_input_error(cli, options):
    with pytest.raises(study.InputError, match=next(iter(options))):
        study.optimize(BRIDGE, **options)
    assert not Path("study.db").exists()
