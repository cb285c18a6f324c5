"""What --db may be, and that its password is never shown. Only the test server is ever connected to."""

import traceback
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from psycopg.conninfo import conninfo_to_dict

import study
from study.base.errors import InputError
from study.store.location import locate
from tests.processes import free_port, query
from tests.support import ONE_DESIGN

URL = "postgresql://me:Xyzzy@127.0.0.1:1/results"


@pytest.mark.parametrize(
    "text",
    [
        "postgresql://",
        "postgres://me:a%40b%25@one:5433/my%20db?sslmode=require&application_name=x",
        "postgresql://one:5432,two:5433,[::1]:5434/db?target_session_attrs=read-write",
        "postgresql://one,two:5433/db",
        "postgresql://%2Frun%2Fpostgresql/db",
        "postgresql:///db?host=/run/postgresql&port=5433",
        "postgresql:///db?host=one,two&port=1,2",
        "postgresql://?service=bridges",
        "postgresql://one:5432/db?user=me&password=a@b",
        "host=one,two port=5432,5433 dbname = 'my db' password='a b\\'c'",
        "host=/run/postgresql dbname=db",
        "host=::1 password='://@'",
        "service=bridges",
        "dbname=db",
    ],
)
def test_libpq_s_forms_are_read_as_libpq_reads_them(text):
    assert locate(text).file is None and locate(text).server == conninfo_to_dict(text)


@pytest.mark.parametrize("password", ["a@b", "a/b", "50%", "a b", "a:b", "a?b=c", "a#b", "a'b\"", "@@"])
def test_a_password_needs_no_escaping(password):
    expected = {"user": "me", "password": password, "host": "one", "port": "5", "dbname": "db"}
    assert locate(f"postgresql+psycopg2://me:{password}@one:5/db").server == expected


def test_sqlalchemy_s_forms():
    assert str(locate("postgresql://me@/db?host=one:1&host=two:2")) == "postgresql://me@one:1,two:2/db"
    assert locate("sqlite:///a%20b.db").file == Path("a b.db")
    assert locate("sqlite:////data/a.db?timeout=5").file == Path("/data/a.db")


WRAPPINGS = ['"{}"', "'{}'", " {}", "{}\r\n", "\ufeff{}", "“{}”", '\\"{}\\"', '"{}', " ' {} ' ", "<{}>"]
WRAPPINGS += ["STUDY_DB={}", 'export STUDY_DB="{}"', '"STUDY_DB={}"']


@pytest.mark.parametrize("wrapping", WRAPPINGS)
def test_quotes_and_spaces_round_an_address_are_dropped(wrapping):
    for text in (URL, "host=one password=Xyzzy", "my results.db"):
        assert locate(wrapping.format(text)) == locate(text)


@pytest.mark.parametrize(
    "name", ["seed=1.db", "run 10:30.db", "me@work.db", "./host=a", "postgres.db", "pass.db"]
)
def test_an_odd_file_name_is_still_a_file(name):
    assert locate(name).file == Path(name)


MISTYPED = [
    *(URL.replace("://", slip) for slip in (":/", "//", ":", ":\\\\", ": //", ";//", ":\\/\\/", "：／／")),
    *(before + URL for before in ("jdbc:", "DB=", "--db ", "psql ", "./", "sqlite:///", "url: ")),
    *(URL.replace("postgresql", scheme) for scheme in ("mysql", "postgress", "https", "")),
    *(URL.replace(":1/", f":{port}/") for port in ("abc", "0", "99999", "-1", "5 4", "１")),
    "postgresql%3A%2F%2Fme%3AXyzzy%40127.0.0.1%2Fresults",
    "postgresql://me:Xyzzy/results",
    "postgresql://me:Xyzzy127.0.0.1:1/results",
    "postgresql://me@127.0.0.1:Xyzzy/results",
    "postgresql:///me:Xyzzy@127.0.0.1/results",
    *(f"postgresql://127.0.0.1:1/db{tail}" for tail in ("&password=Xyzzy", " password=Xyzzy", ";pwd=Xyzzy")),
    *(f"postgresql://127.0.0.1:1/db?{tail}" for tail in ("pasword=a@Xyzzy", "password=a&Xyzzy", "Xyzzy")),
    "postgresql://127.0.0.1:1/db?sslmode=require?password=Xyzzy",
    "postgresql://me:Xyzzy\udc8b@127.0.0.1:1/db",
    "me:Xyzzy@127.0.0.1/results",
    "127.0.0.1:5432:results:me:Xyzzy",
    "localhost:5432",
    "host=127.0.0.1 password=a Xyzzy",
    "host=127.0.0.1 password='Xyzzy",
    "host=127.0.0.1 user= password=Xyzzy",
    "host=127.0.0.1,password=Xyzzy",
    "host=127.0.0.1 port=Xyzzy",
    "host=me:Xyzzy@127.0.0.1",
    f"dbname={URL}",
    "Host=127.0.0.1;Password=Xyzzy",
    "Server=127.0.0.1;Uid=me;Pwd=Xyzzy",
    "PGPASSWORD=Xyzzy",
    "file:study.db?mode=ro",
]


@pytest.mark.parametrize("text", MISTYPED)
def test_a_near_miss_is_refused_and_not_repeated(text):
    with pytest.raises(InputError) as refusal:
        locate(text)
    assert "Xyzzy" not in "".join(traceback.format_exception(refusal.value))


def test_an_address_that_fails_is_named_without_its_password(cli, tmp_path, monkeypatch):
    port = free_port()
    urls = [
        f"postgresql://me{rest}@127.0.0.1:{port}/db" for rest in (":Xyzzy", ":a@Xyzzy/%", ";Xyzzy", "@Xyzzy")
    ]
    urls += [
        f"postgresql://127.0.0.1:{port}/db?password=a@Xyzzy",
        f"host=127.0.0.1 port={port} password=Xyzzy",
    ]
    for address in (wrapping.format(url) for url in urls for wrapping in ("{}", *WRAPPINGS)):
        with pytest.raises(InputError, match="cannot open postgresql://") as refusal:
            study.list_campaigns(db=address)
        assert "Xyzzy" not in "".join(traceback.format_exception(refusal.value))
    monkeypatch.setenv("STUDY_DB", f'"{urls[0]}"')
    for ended in (cli("list"), cli("list", "--help"), cli("show")):
        assert "Xyzzy" not in ended.out + ended.err
    assert not list(tmp_path.iterdir())


def test_an_address_in_the_wrong_place_is_not_repeated(cli, monkeypatch):
    Path("study.db").touch()
    for address in (URL, URL.replace("Xyzzy", "a b\\'@Xyzzy"), "host=127.0.0.1 password='a Xyzzy'"):
        places = ["", "list", "show", "report", "resume", "optimize", "db", "db copy a b", "sample a --jobs"]
        for arguments in (
            *([*before.split(), address] for before in places),
            ["list", f"--db {address}"],
            ["list", f"--database={address}"],
            ["list", "--db", *address.split(), "more"],
        ):
            ended = cli(*arguments)
            assert ended.status == 2 and "Xyzzy" not in ended.out + ended.err, arguments


def test_keywords_and_a_second_host_reach_the_server_and_nothing_keeps_the_password(
    cli, small_study, postgres, tmp_path
):
    url = urlsplit(postgres)
    password = url.password or "Xyzzy"
    keywords = f"host=127.0.0.1,{url.hostname} port={free_port()},{url.port} user={url.username}"
    ended = cli(
        "analyze", small_study, *ONE_DESIGN, "--db", f"{keywords} dbname={url.path[1:]} password={password}"
    )
    [row] = query(f' "{postgres}" ', "SELECT * FROM campaigns")
    assert ended.status == 0 and password not in ended.out + ended.err + str(row)
    assert list(tmp_path.iterdir()) == [small_study]
