"""What the pages, the API and the downloads hold."""

import csv
import io
import json
import lzma
import re
from concurrent.futures import ThreadPoolExecutor
from html import unescape
from pathlib import Path

import openpyxl
import pytest

import study
from study.report.catalogue import english_words
from tests.web.support import FORMULA, MARKUP, PROJECT, RELEASE, RISK, SAMPLE, SWEEP, links, plotted

BRIDGE = PROJECT / "tests" / "release" / "bridge.toml"


def test_the_api_is_what_list_and_show_print(client, cli, kinds):
    listed = cli("list", "--db", kinds, "--json").json
    assert client.get("/api/campaigns").json == listed
    shown = cli("show", SWEEP, "--db", kinds, "--json").json
    for handle in (SWEEP, shown["key"][:8]):
        assert client.get(f"/api/campaigns/{handle}?units=us&lang=ja").json == shown


@pytest.mark.parametrize(
    ("path", "status", "text"),
    [
        ("/campaigns/99", 404, "There is no campaign 99."),
        ("/campaigns/<script>/designs", 404, "There is no campaign &lt;script&gt;."),
        ("/api/campaigns/99", 404, '{"error":"There is no campaign 99."}'),
        ("/compare?id=1&id=99", 404, "There is no campaign 99."),
        ("/campaigns/1/explore", 404, "Campaign 1 is not a sweep."),
        ("/campaigns/7/designs", 404, "Campaign 7 has no designs."),
        ("/campaigns/5/explore?cell=3", 404, "There is no cell 3."),
        ("/campaigns/2/designs/0", 404, "There is no design 0."),
        (f"/campaigns/2/designs/{10**30}", 404, "There is no design 1000"),
        ("/campaigns/2/designs?page=-1", 400, "page must be a whole number"),
        ("/campaigns/2/download.csv?table=x", 404, "There is no table x."),
        ("/analyses/abc%00", 404, "There is no analysis abc"),
        ("/?units=feet", 400, "units must be si or us"),
        ("/elsewhere", 404, "There is no such page."),
    ],
)
def test_what_is_not_there_gets_a_plain_message(client, path, status, text):
    response = client.get(path)
    assert response.status_code == status and text in response.text


def test_designs_are_chosen_from_the_whole_campaign(client, kinds):
    query = f"SELECT s.* FROM samples s JOIN campaigns c ON c.key = s.campaign_key WHERE c.id = {SAMPLE}"
    rows = study.sql(query, db=kinds)
    pages = [plotted(client.get(f"/campaigns/{SAMPLE}/designs?cheapest=1&page={n}").text) for n in (1, 2)]
    assert pages[0]["numbers"] + pages[1]["numbers"] == list(rows.sort_values("total_cost").design)
    assert len(pages[0]["numbers"]) == 1000
    within = plotted(client.get("/campaigns/2/designs?within=1").text)
    every = plotted(client.get("/campaigns/2/designs").text)
    wanted = [n for n, feasible in zip(every["numbers"], every["feasible"], strict=True) if feasible]
    assert within["numbers"] == wanted != every["numbers"]


def test_us_units_convert_plots_and_tables_and_follow_links(client):
    def columns(units):
        return plotted(client.get(f"/campaigns/5/designs?units={units}").text)["columns"]

    si, us = columns("si"), columns("us")
    assert si["bearing limit (cm)"]["numbers"] == [12, 25]
    for name, metric, other, size in [("deck", "cm", "in", 2.54), ("A1.bearing.qd", "kN", "kip", 4.448222)]:
        expected, own = [n / size for n in si[f"{name} ({metric})"]["numbers"]], us[f"{name} ({other})"]
        assert own["numbers"] == pytest.approx(expected, rel=1e-5)
        assert [float(text.replace(",", "")) for text in own["texts"]] == pytest.approx(expected, abs=0.01)
    html = client.get("/campaigns/5/designs/1?units=us").text
    assert all("units=us" in url for url in links(html, "/campaigns/") + links(html, "/analyses/"))


def test_threads_keep_their_own_units(client):
    def explored(units):
        return client.application.test_client().get(f"/campaigns/5/cell?cell=1&units={units}").text

    with ThreadPoolExecutor(2) as pool:
        si, us = pool.map(explored, ("si", "us"))
    assert "(cm)" in si and "(in)" not in si and "(in)" in us and "(cm)" not in us


def test_cells_that_share_an_optimum_keep_their_own_risk(client_of, own_copy):
    """As in a calibration by risk, where one design is assessed at each site."""
    db, change = own_copy
    [(key, text)] = change("SELECT key, result FROM campaigns WHERE id = 6")
    optimum = json.loads(text)["cheapest"]["optima"][0]
    change("UPDATE cells SET optimum_key = ? WHERE campaign_key = ?", optimum["key"], key)
    rows = [optimum | {"cell": cell, "life_cycle_cost": 1000.0 * cell} for cell in (1, 2)]
    change("UPDATE campaigns SET result = ? WHERE id = 6", json.dumps({"designs": rows}))
    columns = plotted(client_of(db).get("/campaigns/6/designs").text)["columns"]
    assert columns["life-cycle cost"]["numbers"][:3] == [1000, 2000, None]


@pytest.mark.parametrize("campaign", [9, 14], ids=["both directions", "segmented"])
def test_an_analysis_shows_the_peaks_of_its_result_under_its_names(client, campaign):
    record = client.get(f"/api/campaigns/{campaign}").json["result"]["by_record"][0]
    html = client.get(links(client.get(f"/campaigns/{campaign}/analyses").text, "/analyses/")[-1]).text
    shown = dict(re.findall(r'<tr><td class="left">([\w.]+)</td><td>([\d.]+)</td>', html))
    peaks = record.get("dynamic_peaks") or {
        name.removeprefix("transverse."): peak
        for name, peak in record["peaks"].items()
        if "transverse" in name
    }
    assert len(common := shown.keys() & peaks.keys()) >= 4 and "does not give" not in html
    assert all(shown[name] == f"{100 * peaks[name]:.2f}" for name in common)


def test_an_oscillator_is_drawn_and_a_changed_result_is_not_passed_over(client_of, own_copy):
    db, change = own_copy
    kind = (
        "JOIN models m ON m.key = a.model_key JOIN shapes s ON s.key = m.shape_key WHERE kind = 'oscillator'"
    )
    [(key,)] = change(f"SELECT a.key FROM analyses a {kind} LIMIT 1")
    change("UPDATE analyses SET peaks = '[9, 9]' WHERE key = ?", key)
    html = client_of(db).get(f"/analyses/{key}").text
    assert html.count("<svg") == 2 and "does not give the peaks that are stored" in html


def test_failures_are_listed_and_counted_once(client_of, own_copy):
    db, change = own_copy
    client, mine = client_of(db), "campaign_key = (SELECT key FROM campaigns WHERE id = 2)"
    change("UPDATE campaigns SET state = 'failed', message = 'the disk is full', result = NULL WHERE id = 2")
    change(f"UPDATE samples SET peaks = NULL, total_cost = NULL, feasible = 0 WHERE {mine} AND design < 4")
    for _ in range(2):
        html = client.get("/rows?state=failed").text
        assert html.count("<tr") == 1 and "failed analysis: 3<" in html and "the disk is full" in html
    assert "study resume 2" in client.get("/campaigns/2").text
    assert client.get("/campaigns/2/report").status_code == 409
    assert plotted(client.get("/campaigns/2/designs?cheapest=1").text)["numbers"][-3:] == [1, 2, 3]

    [url] = links(client.get("/campaigns/2/designs/1").text, "/analyses/")
    failed = "status = 'failed', peaks = NULL, reason = 'no equilibrium at 1 s'"
    change(f"UPDATE analyses SET {failed} WHERE key = ?", re.search("[0-9a-f]{32}", url)[0])
    for path in ("/failures", "/campaigns/2/designs/1", url):
        assert "no equilibrium at 1 s" in client.get(path).text


def pages_of(client, campaign):
    design = client.get(f"/campaigns/{campaign}/designs/2").text
    return [
        *("/", "/failures", f"/compare?id=5&id={campaign}", links(design, "/analyses/")[0]),
        *(f"/campaigns/{campaign}/{tab}" for tab in ("designs", "designs/2", "downloads")),
        *[f"/campaigns/{campaign}/explore"] * (campaign in (5, SWEEP)),
    ]


def test_names_stay_text_in_pages(client):
    for path in pages_of(client, SWEEP):
        html = client.get(path).text
        assert "<script>" not in html, path
        assert path == "/failures" or MARKUP in unescape(html), path


@pytest.mark.parametrize("campaign", [SWEEP, SAMPLE, RISK])
def test_names_stay_text_in_downloads(client, campaign):
    urls = links(client.get(f"/campaigns/{campaign}/downloads").text, "/download.")[1:]
    if campaign == SWEEP:
        analysis = client.get(links(client.get(f"/campaigns/{SWEEP}/designs/2").text, "/analyses/")[0])
        urls += [f"/campaigns/{SWEEP}/download.html", *links(analysis.text, "/download.")]
    texts = []
    for url in urls:
        response = client.get(url)
        assert re.fullmatch(r"attachment; filename=[\w.-]+", response.headers["Content-Disposition"])
        if ".csv" in url:
            texts += [
                cell for row in csv.reader(io.StringIO(response.data.decode("utf-8-sig"))) for cell in row
            ]
            assert not any(text.startswith("=") for text in texts), url
        elif ".xlsx" in url:
            cells = [
                c for sheet in openpyxl.load_workbook(io.BytesIO(response.data)) for row in sheet for c in row
            ]
            assert "f" not in {cell.data_type for cell in cells}, url
        elif ".json" in url:
            assert response.json["name"] == MARKUP
        else:
            assert "<script" not in response.text
    assert any(text.startswith(f"'{FORMULA}") for text in texts)


def test_a_download_is_what_export_writes(client, cli, kinds):
    cli("export", 5, "--table", "peaks", "--out", "peaks.csv", "--db", kinds)
    assert client.get("/campaigns/5/download.csv?table=peaks&units=us").data == Path("peaks.csv").read_bytes()


def test_japanese_leaves_no_english(client_of, kinds):
    client = client_of(kinds, lang="ja")
    for path in [*pages_of(client, 5), "/campaigns/99"]:
        html = client.get(path).text
        labels = list(plotted(html)["columns"]) if 'id="data"' in html else []
        html = re.sub(r"(?s)<(style|script|code|option|title)\b.*?</\1>", "", html)
        html = re.sub(r'<a href="/campaigns/\d+">.*?</a>', "", html)  # names in the list
        words = english_words(" ".join([unescape(re.sub("<[^>]*>", " ", html)), *labels]))
        assert '<html lang="ja">' in html
        assert set(words) <= {
            "bridge-study",
            "English",
            "Excel",
            "JSON",
            "CSV",
            "OpenSeesPy",
            "release",
            "sweep",
        }, path


def test_an_old_file_is_left_as_it_is_and_followed_when_a_campaign_upgrades_it(client_of, tmp_path):
    db, old = tmp_path / "old.db", lzma.decompress(RELEASE.read_bytes())
    db.write_bytes(old)
    client = client_of(db)
    assert client.get("/campaigns/2/designs").status_code == 200
    assert client.post("/").status_code == client.delete("/api/campaigns/1").status_code == 405
    assert db.read_bytes() == old
    study.sample(BRIDGE, designs=3, db=db, jobs=1)
    assert len(client.get("/api/campaigns").json) == 15


def test_postgresql_gives_the_same_pages(client_of, postgres, tmp_path):
    clients = []
    for db in (postgres, tmp_path / "study.db"):
        study.sample(BRIDGE, designs=16, db=db, jobs=1)
        study.optimize(BRIDGE, method="paper", db=db, jobs=1)
        clients.append(client_of(db))
    for path in ("1/designs?cheapest=1&within=1", "1/designs/3", "2/designs", "2/analyses", "1/download.csv"):
        there, here = (client.get(f"/campaigns/{path}") for client in clients)
        assert there.status_code == 200 and there.data == here.data
    assert all(clients[0].get(path).status_code == 200 for path in ("/", "/failures", "/api/campaigns/2"))


def test_an_optimum_s_page_lists_every_design_that_its_search_analysed(client_of, small_study, tmp_path):
    optimum = study.optimize(small_study, db=tmp_path / "searched.db", jobs=1)
    client = client_of(tmp_path / "searched.db")
    listed = plotted(client.get("/campaigns/1/designs?within=1").text)
    assert listed["numbers"][:3] == [1, 2, 3] and all(listed["feasible"])
    assert max(listed["columns"]["greatest utilisation"]["numbers"]) <= 100
    assert f"--design {optimum.document['key'][:12]}:5" in client.get("/campaigns/1/designs/5?cell=1").text
    assert links(client.get("/campaigns/1/designs/1").text, "/analyses/")
    assert client.get("/campaigns/1/designs?cell=2").status_code == 404
