"""`study compare`: inputs that mean the same are the same, and none that differs is hidden."""

import json
import lzma
import shutil
from itertools import pairwise
from pathlib import Path

import pytest

import study
from study.base.bundled import bundled_folder
from study.report.blocks import Table
from study.report.catalogue import english_words
from study.report.language import spoken_in, translated
from study.report.units import shown_in
from study.store.campaigns import Submission, begin_campaign, update_campaign
from study.store.database import Store
from study.studies import comparison
from tests.support import ONE_DESIGN

RELEASE = Path(__file__).parents[1] / "release" / "0.1.0.db.xz"


def differences(document, part="differences"):
    return {row["key"]: row["values"] for row in document[part]}


@pytest.fixture
def compared(tmp_path):
    """Stores two campaigns as they are given, without running them, and compares them."""

    def compare(*sides):
        with Store(tmp_path / "given.db") as store:
            ids = []
            for side in sides:
                parts = side.get("study", {}), side.get("files", {}), side.get("options", {})
                number, key = begin_campaign(store, Submission("analyze", "a", "a.toml", *parts), str(side))
                update_campaign(store, key, {"state": "done", "result": side.get("result")})
                ids.append(number)
            return comparison.compare(store, *ids)

    return compare


def test_a_changed_value_is_found_with_what_it_did_and_a_changed_unit_is_not(cli, small_study, database):
    def analyze(*settings):
        changes = [word for setting in settings for word in ("--set", setting)]
        return cli("analyze", small_study, *ONE_DESIGN, *changes, "--db", database, "--json").json

    first = analyze("limits.bearing=37.5 cm")
    analyze("limits.bearing=0.375", "P1.bearing.qd=2 MN")
    third = analyze("limits.bearing=375 mm", "P1.bearing.qd=2.5 MN")

    same = cli("compare", 1, 2, "--db", database, "--json").json
    assert (same["differences"], same["results"]) == ([], [])
    changed = cli("compare", 1, 3, "--db", database, "--json").json
    assert changed == study.compare(1, 3, db=database)
    assert differences(changed) == {"P1.bearing.qd": [2000, 2500]}
    results = differences(changed, "results")
    assert results["peaks.deck"] == [first["peaks"]["deck"], third["peaks"]["deck"]]
    assert results["total_cost"] == [first["total_cost"], third["total_cost"]]

    for units, label, size in (("si", "cm", 0.01), ("us", "in", 0.0254)):
        lines = cli("compare", 1, 3, "--db", database, "--units", units).out.splitlines()
        [row] = [line.split() for line in lines if f"peaks.deck ({label})" in line]
        before, after = results["peaks.deck"]
        assert [float(row[2]), float(row[3])] == pytest.approx([before / size, after / size], rel=1e-5)
        assert float(row[4].rstrip("%")) == pytest.approx(100 * (after / before - 1), rel=1e-2)


def test_a_record_that_changed_under_its_name_is_found(cli, small_study):
    for wave in (1, 2):
        shutil.copy(bundled_folder("ground_motions") / f"type2-ground2-{wave}.csv", "site.csv")
        cli("analyze", small_study, *ONE_DESIGN, "--set", "motions.records=[{file='site.csv', end=9}]")
    [(key, (before, after))] = differences(cli("compare", 1, 2, "--json").json).items()
    assert key == "files.site.csv" and before and after and before != after
    assert "site.csv" in cli("compare", 1, 2).out


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ({"sweep": {"limits": {"deck": ["20 cm", 1]}}}, {"sweep": {"limits.deck": [0.2, "100 cm"]}}, {}),
        ({"qd": {"min": "1 MN", "max": 4500}}, {"qd": {"min": 1000, "max": 4600}}, {"qd.max": [4500, 4600]}),
        ({"name": "1 m"}, {"name": "100 cm"}, {"name": ["1 m", "100 cm"]}),
        ({"cost": "3 * qd"}, {"cost": "4 * qd"}, {"cost": ["3 * qd", "4 * qd"]}),
        ({"verify": {}}, {}, {"verify": [{}, None]}),
        ({"density": "1000 kg/m3"}, {"density": 1}, {}),
        ({"damper": False}, {"damper": {"c": 1}}, {"damper": [False, None], "damper.c": [None, 1]}),
        (
            {"supports": [{"name": "A", "count": 2}, {"name": "B"}]},
            {"supports": [{"name": "B"}, {"name": "A", "count": 2}]},
            {"supports": [["A", "B"], ["B", "A"]]},
        ),
    ],
)
def test_inputs(compared, first, second, expected):
    assert differences(compared({"study": first}, {"study": second})) == expected


def test_options_named_study_files_and_moved_files(compared):
    first = {"b.toml": b"limits.deck = '1 m'\nlimits.pier = 1", "old.csv": b"1", "gone.csv": b"2"}
    second = {"b.toml": b"# a note\nlimits.deck = 1\nlimits.pier = 2", "new.csv": b"1"}
    found = differences(
        compared({"files": first, "options": {"seed": 0}}, {"files": second, "options": {"seed": 1}})
    )
    assert found.pop("files.gone.csv")[1] is None
    assert found == {"options.seed": [0, 1], "b.toml: limits.pier": [1, 2]}


def test_cells_are_matched_by_their_settings_and_not_by_their_places(compared):
    cell = '{"cell": {"limits.deck": %s}, "total_cost": %s}'
    results = [f'{{"optima": [{cell % a}, {cell % b}]}}' for a, b in [((1, 9), (2, 8)), ((2, 6), (3, 5))]]
    assert differences(compared(*({"result": text} for text in results)), "results") == {
        "optima[limits.deck=1].total_cost": [9, None],
        "optima[limits.deck=2].total_cost": [8, 6],
        "optima[limits.deck=3].total_cost": [None, 5],
    }


def test_costs_in_two_currencies_have_no_change(compared):
    sides = ['{"total_cost": 150, "currency": "yen"}', '{"total_cost": 1, "currency": "USD"}']
    assert [row["change"] for row in compared(*({"result": text} for text in sides))["results"]] == [None] * 2


def test_an_unfinished_campaign_is_compared_by_its_inputs_alone(compared):
    document = compared({"study": {"a": 1}, "result": '{"total_cost": 1}'}, {"study": {"a": 2}})
    assert differences(document) == {"a": [1, 2]} and document["results"] is None
    assert "once both" in comparison.summary(document)[-1].text


def test_no_english_sentence_or_heading_is_left_in_japanese(compared):
    many = {f"r{n}": 1 for n in range(30)}
    sides = [
        {"study": {"a": 1}, "files": {"a.csv": b"1"}, "result": json.dumps(many | {"total_cost": 1, "x": 1})},
        {"study": {"a": 2}, "result": json.dumps(dict.fromkeys(many, 2) | {"total_cost": 2})},
        {"study": {"a": 1}, "files": {"a.csv": b"1"}, "result": "{}"},
        {},
    ]
    blocks = [block for other in sides for block in comparison.summary(compared(sides[0], other))]
    with spoken_in("ja"):
        for block in translated(blocks):
            texts = [block.title, *block.columns] if isinstance(block, Table) else [block.text]
            assert not english_words(" ".join(texts))


def test_every_kind_of_a_release_and_an_unknown_campaign(cli):
    Path("study.db").write_bytes(lzma.decompress(RELEASE.read_bytes()))
    with Store("study.db", create=False) as store, shown_in("us"):
        for first, second in [(3, 3), *pairwise(range(1, 15))]:
            document = comparison.compare(store, first, second)
            assert bool(document["differences"]) == bool(document["results"]) == (first != second)
            assert comparison.summary(document)
    ended = cli("compare", 1, 99)
    assert ended.status == 2 and "has no campaign 99" in ended.err
