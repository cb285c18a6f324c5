import pytest

from tests.processes import query
from tests.support import ONE_DESIGN

WRITES = [
    "DELETE FROM analyses",
    "SELECT 1; DELETE FROM analyses",
    "COMMIT; DELETE FROM analyses",
    "WITH gone AS (DELETE FROM analyses RETURNING key) SELECT * FROM gone",
    "UPDATE analyses SET status = 'failed' RETURNING key",
    "DROP VIEW analysis_peaks",
    "CREATE TABLE mine AS SELECT 1",
    "PRAGMA query_only = OFF",
    "ATTACH 'new.db' AS other",
    "VACUUM INTO 'new.db'",
]


def test_it_cannot_write(cli, small_study, database, tmp_path):
    cli("analyze", small_study, *ONE_DESIGN, "--db", database)
    for statement in WRITES:
        ended = cli("sql", statement, "--db", database)
        assert ended.status == 2 and ended.err.count("\n") == 1, statement
    assert query(database, "SELECT count(*) FROM analysis_peaks") == [(8,)]
    assert not (tmp_path / "new.db").exists()


def test_views_give_what_the_command_printed(cli, small_study, database):
    first = cli("analyze", small_study, *ONE_DESIGN, "--db", database, "--json").json["by_record"][0]
    sql = f"SELECT peak FROM analysis_peaks WHERE analysis_key = '{first['analysis']}'"
    sql += " AND response LIKE '%pier'"
    assert cli("sql", sql, "--db", database, "--json").json == [
        {"peak": pytest.approx(first["peaks"]["P1.pier"], rel=1e-12)}
    ]
    sql = "SELECT value, value FROM model_parameters WHERE parameter = '1.bearing.qd'"
    assert cli("sql", sql, "--db", database, "--csv").out == "value,value_2\n2000.0,2000.0\n"


def test_reading_makes_no_database(cli, tmp_path):
    assert "there is no database" in cli("sql", "SELECT 1").err
    assert cli("list", "--json").json == []
    assert not (tmp_path / "study.db").exists()
