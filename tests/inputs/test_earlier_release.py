"""Campaigns that release 0.2.0 made from inputs that are now read differently, or refused."""

import contextlib
import lzma

import pytest

import study
from study.campaigns.rereading import READ_DIFFERENTLY, rereading_warnings
from study.report.blocks import Chart, Paragraph, Table
from study.report.language import spoken_in
from study.store.campaigns import list_campaigns, load_campaign
from study.store.database import Store
from study.studies import dispatch, part
from study.web.app import create_app
from study.web.reading import Reader
from study.web.site import Site
from tests.inputs.earlier_release.make import HERE, STUDIES

NUMBERS = {name: number for number, name in enumerate(STUDIES, 1)}


def unpacked(packed, folder):
    (folder / "study.db").write_bytes(lzma.decompress(packed.read_bytes()))
    return folder / "study.db"


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    return unpacked(HERE / "campaigns.db.xz", tmp_path_factory.mktemp("earlier"))


@pytest.fixture(scope="module")
def store(db):
    with Store(db, create=False) as opened:
        yield opened


def warned(store):
    campaigns = [load_campaign(store, row["id"]) for row in list_campaigns(store)]
    return {saved.submission.name for saved in campaigns if rereading_warnings(saved, store, part)}


def test_each_misread_campaign_is_found_and_no_other(store, caplog):
    assert warned(store) == STUDIES.keys() - {"unaffected", "unaffected_risk"}
    assert not caplog.text


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_no_kind_of_campaign_is_warned_of_without_cause(release, tmp_path):
    with Store(unpacked(HERE.parents[1] / "release" / f"{release}.db.xz", tmp_path), create=False) as store:
        assert len(list_campaigns(store)) >= 14 and not warned(store)


@pytest.mark.parametrize("name", ["scale_column", "two_scale_columns", "refused_sample"])
def test_a_report_has_the_stored_tables_and_nothing_from_the_inputs(store, name):
    saved = load_campaign(store, NUMBERS[name])
    blocks = dispatch.report_blocks(saved, store)
    assert blocks[1] == Paragraph(READ_DIFFERENTLY, "bad")
    tables = [
        block for block in dispatch.summarise({"campaign": 1, **saved.result}) if isinstance(block, Table)
    ]
    assert tables and all(table in blocks for table in tables)
    charts = {block.name for block in blocks if isinstance(block, Chart)}
    assert not charts & {"elevation", "history-1", "hysteresis", "spectra"}
    assert not any(isinstance(block, Table) and block.title == "Design records" for block in blocks)


@pytest.mark.parametrize(("name", "chart"), [("scale_column", "costs"), ("scaled_sweep", "cost")])
def test_charts_of_stored_numbers_stay(store, name, chart):
    blocks = dispatch.report_blocks(load_campaign(store, NUMBERS[name]), store)
    assert chart in [block.name for block in blocks if isinstance(block, Chart)]


def test_an_unaffected_report_is_whole(store):
    blocks = dispatch.report_blocks(load_campaign(store, NUMBERS["unaffected"]), store)
    assert {block.name for block in blocks if isinstance(block, Chart)} >= {
        "elevation",
        "history-1",
        "spectra",
    }
    assert Paragraph(READ_DIFFERENTLY, "bad") not in blocks


def test_the_warning_in_japanese(store):
    with spoken_in("ja"):
        _, warning, left_out, *_ = dispatch.report_blocks(
            load_campaign(store, NUMBERS["damped_target"]), store
        )
    assert warning.text.endswith("検討を再実行すること。")
    assert not any(letter.isascii() and letter.isalpha() for letter in warning.text + left_out.text)


def test_the_other_commands_give_the_stored_numbers_and_the_warning(cli, db, caplog):
    number = NUMBERS["two_scale_columns"]
    shown = cli("show", number, "--db", db, "--json").json
    assert shown["warnings"] == [READ_DIFFERENTLY]
    assert "warnings" not in cli("show", NUMBERS["unaffected"], "--db", db, "--json").json
    assert "Run the study again" in " ".join(cli("show", number, "--db", db).out.split())
    exported = cli("export", number, "--db", db, "--json")
    assert exported.json[0]["peak"] == shown["result"]["peaks"]["deck"] and READ_DIFFERENTLY in exported.err
    compared = cli("compare", 1, number, "--db", db, "--json").json["campaigns"]
    assert [campaign.get("warnings") for campaign in compared] == [None, [READ_DIFFERENTLY]]
    assert study.load(number, db=db).document == shown["result"] and READ_DIFFERENTLY in caplog.text


@pytest.fixture
def client(db):
    with contextlib.closing(Reader(db)) as reader:
        yield create_app(Site(reader)).test_client()


def test_the_browser_shows_the_report_with_its_warning(client):
    assert READ_DIFFERENTLY in client.get(f"/campaigns/{NUMBERS['damped_target']}/report").text


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("refused_sample", "designs"),
        ("refused_sample", "designs/1"),
        ("scaled_sweep", "designs"),
        ("verticals", "analyses"),
        ("verticals", "downloads"),
        ("unaffected", "analyses"),
    ],
)
def test_every_page_of_the_browser_has_the_warning(client, name, page):
    response = client.get(f"/campaigns/{NUMBERS[name]}/{page}")
    assert response.status_code == 200 and (READ_DIFFERENTLY in response.text) == (name != "unaffected")


def test_running_it_again_gives_a_campaign_without_the_warning(cli, tmp_path):
    unpacked(HERE / "campaigns.db.xz", tmp_path)
    again = cli("resume", NUMBERS["scale_column"], "--json").json
    assert again["suites"][0]["records"][0]["factor"] == 3
    assert "warnings" not in cli("show", again["campaign"], "--json").json
    assert "warnings" in cli("show", NUMBERS["scale_column"], "--json").json
