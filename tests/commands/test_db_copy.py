from study.store.tables import metadata
from tests.processes import findings, query
from tests.support import ONE_DESIGN


def contents(database):
    return {
        name: sorted(query(database, f"SELECT * FROM {name}"), key=repr)
        for name in metadata.tables
        if name != "campaigns"
    }


def test_a_round_trip_through_postgresql_changes_nothing(cli, small_study, postgres):
    optimum = cli("optimize", small_study, "--method", "paper", "--json").json
    cli("sample", small_study, "--designs", 100)
    assert cli("db", "copy", "study.db", postgres).status == 0
    assert cli("db", "copy", postgres, "back.db").status == 0
    assert contents("back.db") == contents("study.db")
    assert cli("list", "--db", "back.db", "--json").json == cli("list", "--json").json
    resumed = cli("resume", 1, "--db", postgres, "--json").json
    assert resumed["analyses"]["computed"] == 0 and findings(resumed) == findings(optimum)


def test_it_merges_by_key_and_can_be_repeated(cli, small_study, database):
    cli("sample", small_study, "--designs", 32)
    cli("analyze", small_study, *ONE_DESIGN, "--db", database)
    cli("sample", small_study, "--designs", 16, "--db", database)
    copied = cli("db", "copy", "study.db", database, "--json").json
    assert copied["tables"]["analyses"] == {"rows": 64, "added": 32}
    assert [(each["source_id"], each["target_id"]) for each in copied["campaigns"]] == [(1, 3)]
    assert query(database, "SELECT count(*) FROM sample_designs WHERE campaign_id = 3") == [(32,)]
    again = cli("db", "copy", "study.db", database, "--json").json
    assert {table["added"] for table in again["tables"].values()} == {0}


def test_a_missing_source_or_the_same_target_is_refused(cli, small_study, tmp_path):
    assert cli("db", "copy", "none.db", "new.db").status == 2
    assert not (tmp_path / "new.db").exists()
    cli("analyze", small_study, *ONE_DESIGN)
    assert "both the source and the target" in cli("db", "copy", "study.db", tmp_path / "study.db").err
