"""Making many artificial ground motions shows its progress, and an interruption loses none."""

from functools import partial
from pathlib import Path

import pytest
from sqlalchemy import func, select

from study.inputs.generated import generated_waves
from study.inputs.source import Source
from study.motions.design_spectra import design_spectrum
from study.motions.suite_waves import Recipe
from study.store.database import Store
from study.store.generated_files import forget_generated, keep_generated, stored_files
from study.store.tables.campaigns import File
from tests.support import ONE_DESIGN

RECIPE = Recipe(design_spectrum("highway-type2-ground2"), (0.1, 6.0), 0, "search")


def stop_at(monkeypatch, number, stop):
    """Returns the numbers of the motions that are made. The first attempt at `number` raises `stop`."""
    made, stops = [], [stop]

    def samples(recipe, wanted):
        if wanted == number and stops:
            raise stops.pop()
        made.append(wanted)
        return wanted.to_bytes(8)

    monkeypatch.setattr(Recipe, "samples", samples)
    return made


def source_on(database, **more):
    stored, keep = partial(stored_files, database), partial(keep_generated, database)
    return Source("s.toml", {}, Path(), stored=stored, keep=keep, **more)


def test_an_interrupted_run_goes_on_from_where_it_stopped(database, monkeypatch):
    made, shown = stop_at(monkeypatch, 601, KeyboardInterrupt), []
    with pytest.raises(KeyboardInterrupt) as interrupt:
        generated_waves(source_on(database), RECIPE, 1000)
    assert interrupt.value.__notes__[0].startswith("600 of 1,000 artificial ground motions are stored.")
    source = source_on(database, show_progress=lambda stage, done, total, pace: shown.append((done, total)))
    generated_waves(source, RECIPE, 1000)
    assert made == list(range(1, 1001)) and shown == [(done, 1000) for done in range(601, 1001)]
    assert source.files[f"generated/{RECIPE.key}-7.v1"] == (7).to_bytes(8)
    with Store(database) as store:
        forget_generated(store, source.files)
        assert store.rows(select(func.count(File.key)))[0][0] == 0


def test_a_run_that_dies_has_stored_its_work_on_the_way(tmp_path, monkeypatch):
    made = stop_at(monkeypatch, 3, SystemExit)
    monkeypatch.setattr("study.inputs.generated._STORE_EVERY", -1)
    with pytest.raises(SystemExit):
        generated_waves(source_on(tmp_path / "study.db"), RECIPE, 4)
    generated_waves(source_on(tmp_path / "study.db"), RECIPE, 4)
    assert made == [1, 2, 3, 4]


def test_the_command_shows_progress_and_says_what_it_has_stored(cli, small_study, monkeypatch):
    made, shown, make = [], [], Recipe.samples

    def samples(recipe, number):
        made.append(number)
        if made == [1, 2]:
            raise KeyboardInterrupt
        return make(recipe, number)

    monkeypatch.setattr(Recipe, "samples", samples)
    monkeypatch.setattr("study.terminal.output._logs", [lambda *standing: shown.append(standing[:3])])
    command = (
        "analyze",
        small_study,
        *ONE_DESIGN,
        "--set",
        'motions={target="highway-type2-ground2",generate=2}',
    )
    stopped = cli(*command)
    assert stopped.status == 130 and "1 of 2 artificial ground motions are stored" in stopped.err
    assert len(cli(*command, "--json").json["records"]) == 2 and made == [1, 2, 2]
    assert shown[:2] == [("Making artificial ground motions", done, 2) for done in (1, 2)]
    with Store("study.db") as store:
        assert store.rows(select(func.count(File.key)))[0][0] == 2
