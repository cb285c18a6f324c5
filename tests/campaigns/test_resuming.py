"""Searches go on from their saved state, in any process, and end where an unbroken one does."""

from pathlib import Path

import pytest

from study.campaigns import workers
from study.campaigns.campaign import Resources
from study.campaigns.errands import Errands
from study.inputs.source import open_source
from study.studies import dispatch
from study.studies.bridge.optimization import jobs, runner
from tests.processes import findings, query

RELEASE = Path(__file__).parents[1] / "release"
OPTIONS = {"seed": 0, "method": "verified"}
LIFE_CYCLE = {"objective.minimize": "life_cycle", "A1.bearing.friction": {"min": 0.04, "max": 0.12}}
WIDER = {"P1.pier.width_along": {"choices": [2.0, 2.2, 2.4, 2.6, 2.8, 3.0]}}
SUITE = {
    "motions.records": [{"file": f"type2-ground2-{n}", "end": end} for end in range(7, 12) for n in (1, 2, 3)]
}


@pytest.fixture(autouse=True)
def saved_at_every_step(monkeypatch):
    monkeypatch.setattr(runner, "_LEG", 0)


def asked(counts):
    return counts["computed"] + counts["reused"]


def interrupted(source, database, states):
    """Stops once it has saved so many different states. Returns how many analyses it had asked for."""
    seen = set()

    def stop(*_):
        seen.update(bytes(state) for (state,) in query(database, "SELECT state FROM search_states"))
        if len(seen) >= states:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        dispatch.start("optimize", source, OPTIONS, Resources(database, 1, None, stop))
    return query(database, "SELECT computed + reused FROM campaigns")[0][0]


@pytest.mark.parametrize("kind", ["smooth", "suite", "discrete"])
def test_a_resumed_search_does_not_ask_for_its_steps_again(small_study, database, tmp_path, kind):
    file = RELEASE / "discrete.toml" if kind == "discrete" else small_study
    source = open_source(file, {"suite": SUITE, "discrete": WIDER}.get(kind, {}))
    whole = dispatch.start("optimize", source, OPTIONS, Resources(tmp_path / "whole.db", 1))
    before = interrupted(source, database, 15)
    resumed = dispatch.resume(1, Resources(database, 1))
    assert findings(resumed) == findings(whole)
    assert asked(resumed["analyses"]) <= asked(whole["analyses"]) - 0.8 * before
    assert query(database, "SELECT count(*) FROM search_states") == [(0,)]


def test_another_release_s_state_is_passed_over(small_study, tmp_path, monkeypatch):
    source, database = open_source(small_study), tmp_path / "study.db"
    whole = dispatch.start("optimize", source, OPTIONS, Resources(tmp_path / "whole.db", 1))
    with monkeypatch.context() as other:
        other.setattr(jobs, "_stamp", lambda: b"9.9 ")
        interrupted(source, database, 15)
    resumed = dispatch.resume(1, Resources(database, 1))
    assert findings(resumed) == findings(whole) and asked(resumed["analyses"]) == asked(whole["analyses"])
    assert resumed["analyses"]["computed"] < whole["analyses"]["computed"]


@pytest.mark.parametrize("kind", ["suite", "discrete", "risk"])
def test_any_kind_of_cell_is_the_same_in_the_workers(small_study, tmp_path, monkeypatch, kind):
    file, settings = {
        "suite": (small_study, SUITE | {"sweep.limits.bearing": [0.2, 0.3]}),
        "discrete": (RELEASE / "discrete.toml", {"sweep.limits.ductility": [2.0, 3.0]}),
        "risk": (RELEASE / "risk.toml", LIFE_CYCLE | {"sweep.limits.bearing": [0.2, 0.3]}),
    }[kind]
    source, options, sent, send = (
        open_source(file, settings),
        {"seed": 0, "thorough": False},
        [],
        Errands.send,
    )
    alone = dispatch.start("sweep", source, options, Resources(tmp_path / "one.db", 1))
    monkeypatch.setattr(workers, "_WORTH_STARTING", 0)
    monkeypatch.setattr(runner, "_LEG", 0.2)
    monkeypatch.setattr(Errands, "send", lambda *given: (sent.append(given), send(*given)))
    shared = dispatch.start("sweep", source, options, Resources(tmp_path / "two.db", 2))
    assert len(sent) >= 2 and findings(shared) == findings(alone)
    assert shared["analyses"]["computed"] == alone["analyses"]["computed"]
