"""The time step that stiff stoppers and dampers need."""

import math
import tomllib
from pathlib import Path

import numpy as np
import pytest

from study.base.errors import InputError
from study.dynamics.system import Stopper
from study.inputs.notices import NOTES, kept_notices
from study.inputs.settings import parse_settings
from study.inputs.source import Source, open_source
from study.structure.kinds import assemble
from study.studies.bridge.problem import BridgeProblem
from study.studies.bridge.time_step import device_periods

ROOT = Path(__file__).parents[3]
# The deck has a period of 0.0201 s on this stopper.
STUDY = """
motions.records = [{ file = "type2-ground2-1", end = 9 }]
deck.weight = 10000

[[supports]]
name = "A"
bearing = { law = "bilinear", k1 = 50000, k2 = 5000, qd = 600, ultimate_displacement = 0.6, cost = 100 }
stopper = { gap = 0.1, k = 1e8, cost = 10 }
"""
DAMPER = ("A.stopper=false", "A.damper={c=1500, exponent=0.3, k=1e5}")
SIX = [f"{{name='A{n}', stopper.side='{side}'}}" for n, side in enumerate("+++---")]
SIX_SUPPORTS = (
    f"supports=[{', '.join(SIX)}]",
    "typical={bearing={law='linear', k=2000}, stopper={gap=0.1}}",
)


def read(*settings):
    source = Source("study.toml", tomllib.loads(STUDY), Path()).changed(parse_settings(settings))
    return BridgeProblem.read(source)


def step_of(loading):
    return loading.record.dt / loading.parts


@pytest.mark.parametrize(
    ("settings", "step"),
    [
        ((), 0.0005),
        (("motions.dt=0.002",), 0.0005),
        (("motions.dt=0.0001",), 0.0001),
        (("A.stopper.k=1e6",), 0.01),
        (("A.stopper.k=1e6", "A.count=4"), 0.002),
        (("A.stopper.k=1e6", "bounds.stiff.stopper.k=2"), 0.0025),
        (("A.stopper.k={min=1e5, max=1e8}",), 0.0005),
        (("A.stopper.k={min=1e5, max=1e8}", "design.A.stopper.k=1e5"), 0.0005),
        (("A.stopper.gap={choices=[0.01, 0.1]}", "A.stopper.k=1e6 / gap"), 0.0005),
        (("A.stopper.k=1e6", "deck.weight={min=2000, max=10000}"), 0.002),
        ((*SIX_SUPPORTS, "typical.stopper.k=3e5"), 0.01),
        ((*SIX_SUPPORTS, "typical.stopper.k=5e5"), 0.01 / 3),
        (DAMPER, 0.01),
        ((*DAMPER, "A.damper.k=2e7"), 0.001),
        ((*DAMPER, "A.damper.k=1e12"), 0.001),
        ((*DAMPER, "A.damper.k=1e12", "A.damper.exponent=1"), 0.01),
    ],
)
def test_the_step_follows_the_stiffest_design(settings, step):
    problem = read(*settings)
    assert step_of(problem.loadings[0]) == pytest.approx(step)
    assert (NOTES in kept_notices(problem.source)) == (step < problem.bridge.file.motions.dt)


def test_every_set_of_records_has_the_shorter_step():
    other = "records=[{file='type2-ground2-2', end=9}]"
    curve = f"risk.curve={{file='{ROOT / 'examples/hazard_pgv.csv'}', column='Tokyo'}}"
    problem = read(f"verify.{other}", f"demands.X.motions.{other}", curve, "limits.collapse_rate=1e-4")
    main, demand = problem.demands
    loadings = [*main.unseen, *demand.loadings, *problem.whole.stripes.loadings]
    assert list(map(step_of, loadings)) == pytest.approx([0.0005] * 3)


def test_a_stopper_that_would_take_too_many_steps_is_named():
    with pytest.raises(InputError, match=r"A\.stopper\.k: is too stiff to analyse: .* steps"):
        read("A.stopper.k=1e16")


def test_the_periods_are_those_of_the_assembled_model():
    """With piers that are defined by their dimensions, in both directions."""
    source = open_source(ROOT / "examples/pushover.toml", {"typical.stopper": {"gap": 0.1, "k": 1e6}})
    problem, periods = BridgeProblem.read(source), []
    assert any(path.endswith("pier") for path in problem.bridge.built)
    for direction in problem.bridge.directions:
        system = assemble(problem.build_one().models(direction))
        masses = np.array([np.ravel(mass)[0] for mass in system.masses])
        stiffness = np.zeros((len(masses), len(masses)))
        for spring in (spring for spring in system.springs if isinstance(spring.law, Stopper)):
            movement = np.array([spring.along.get(n, 0.0) for n in range(len(masses))])
            stiffness += spring.law.k[0] * np.outer(movement, movement)
        periods.append(2 * math.pi / math.sqrt(np.linalg.eigvals(stiffness / masses).real.max()))
    longitudinal, _, *transverse = (device.period for device in device_periods(problem.bridge))
    assert [longitudinal, min(transverse)] == pytest.approx(periods)


def test_a_stiff_stopper_has_the_peaks_of_an_independent_model(cli, shared):
    result = cli("analyze", shared / "faults/0.2.0/stiff_stopper.toml", "--json").json
    assert result["peaks"]["deck"] == pytest.approx(0.1029, rel=1e-3)
    assert result["forces"]["A.stopper_force"] == pytest.approx(2.94e5, rel=5e-3)


def test_the_shortened_step_has_converged_and_is_stated(cli, tmp_path):
    (tmp_path / "stiff.toml").write_text(STUDY, encoding="utf-8")
    chosen = cli("analyze", "stiff.toml", "--json").json
    fine = cli("analyze", "stiff.toml", "--json", "--set", "motions.dt=0.00005").json
    assert chosen["forces"]["A.stopper_force"] == pytest.approx(fine["forces"]["A.stopper_force"], rel=0.01)
    assert chosen[NOTES] == [
        "The time step is shortened to at most 0.0005 s, for the stiffness of A.stopper."
    ]
    assert NOTES not in fine
