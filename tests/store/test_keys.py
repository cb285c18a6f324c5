import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from study.motions.record import Record
from study.store import keys
from study.structure.kinds import PHYSICS_VERSION
from tests.support import ONE_DESIGN

NUMBERS = st.floats(-1e12, 1e12).filter(lambda x: x == 0 or abs(x) > 1e-12)


def test_keys_and_results_are_pinned_together(cli, small_study):
    """If the peaks move, raise PHYSICS_VERSION. If only the keys do, stored analyses would be orphaned."""
    first = cli("analyze", small_study, *ONE_DESIGN, "--json").json["by_record"][0]
    assert (PHYSICS_VERSION, first["analysis"]) == (1, "467e94b16dcb92db87972e83ddffb5c1")
    assert list(first["peaks"].values()) == pytest.approx(
        [0.303117187811, 0.296657586167, 0.0391309994294, 0.0251015331219], rel=1e-9
    )


def test_names_prices_limits_and_units_stay_out_of_an_analysis_key(cli, small_study):
    first = cli("analyze", small_study, *ONE_DESIGN, "--json").json
    changes = ["name=other", "P1.pier.cost=5", "limits.deck=1", "P1.pier.height=1000 cm", "deck.weight=12 MN"]
    changes += ["P1.foundation.coupling=-0.0", "P1.bearing.ultimate_displacement=0.6", "P1.name=橋脚"]
    again = cli("analyze", small_study, *ONE_DESIGN, *(f"--set={each}" for each in changes), "--json").json
    assert (first["analyses"], again["analyses"]) == (
        {"computed": 2, "reused": 0},
        {"computed": 0, "reused": 2},
    )


@pytest.mark.parametrize("change", ["P1.pier.height=10.0000001", "motions.dt=0.005", "P1.count=3"])
def test_whatever_moves_a_result_moves_its_key(cli, small_study, change):
    cli("analyze", small_study, *ONE_DESIGN)
    assert cli("analyze", small_study, *ONE_DESIGN, "--set", change, "--json").json["analyses"]["reused"] == 0


@given(st.lists(st.lists(NUMBERS, min_size=3, max_size=3), min_size=1, max_size=4))
def test_a_row_is_written_alike_in_any_company_and_again_once_read(rows):
    texts = keys.number_lists(np.array(rows))
    assert texts == [keys.number_lists(np.array([row]))[0] for row in rows]
    read = keys.parse_number_lists(texts, 3)
    assert keys.number_lists(read) == texts and read.tolist() == [json.loads(text) for text in texts]
    assert read == pytest.approx(np.array(rows), rel=1e-11)


@given(st.dictionaries(st.text(max_size=4), NUMBERS | st.text(max_size=4), max_size=4))
def test_a_key_ignores_the_order_of_a_table_and_survives_json(table):
    assert keys.key_of(dict(reversed(table.items()))) == keys.key_of(table)
    assert keys.key_of(json.loads(keys.canonical(table))) == keys.key_of(table)
    assert keys.key_of(table | {"extra": 1}) != keys.key_of(table)


def test_one_number_has_one_spelling():
    assert len({keys.key_of([value]) for value in (1, 1.0, 0.1 * 3 / 0.3, np.float64(1))}) == 1
    assert keys.key_of([0.0]) == keys.key_of([-0.0])


def test_a_record_s_key_ignores_its_name_and_the_unit_it_was_read_in():
    gals = np.random.default_rng(0).normal(0, 200, 500).round(3)
    records = Record("a", 0.01, gals / 100), Record("b", 1 / 100, gals * 0.01), Record("a", 0.02, gals / 100)
    same, converted, slower = (keys.record_key(keys.rounded_record(record)) for record in records)
    assert same == converted != slower
