"""The pages in Chromium. The fixture `page` watches the console and the network."""

import os
import socket
import sqlite3
from contextlib import closing

from playwright.sync_api import expect

from study.studies import VERBS
from tests.web.support import FORMULA, MARKUP, SAMPLE, SWEEP

expect.set_options(timeout=120_000)


def no_markup_came_alive(page):
    for frame in page.frames:
        assert frame.locator("script:not([src]):not([type='application/json'])").count() == 0


def test_every_kind_opens_with_all_its_tabs(page, served):
    newest = {row["kind"]: row for row in page.request.get("/api/campaigns").json()}
    assert set(newest) == set(VERBS)
    for row in newest.values():
        page.goto(f"/campaigns/{row['id']}")
        expect(page.frame_locator("iframe").locator("h1")).to_contain_text(row["name"])
        no_markup_came_alive(page)
        for tab in page.eval_on_selector_all("nav a", "links => links.map(a => a.href)")[1:-1]:
            assert page.goto(tab).ok and page.inner_text("nav h1").startswith(row["name"])
            no_markup_came_alive(page)


def test_sliders_bring_the_cell_that_they_point_at(page, served):
    optima = page.request.get(f"/api/campaigns/{SWEEP}").json()["result"]["optima"]
    page.goto(f"/campaigns/{SWEEP}/explore")
    case, limit = page.locator("#sliders input").all()
    case.fill("1")
    limit.fill("2")
    expect(page.locator("#cell h2").first).to_contain_text("Cell 6")
    assert optima[5]["cell"] == {"case": MARKUP, "limits.bearing": 0.25}
    assert page.locator("output").all_inner_texts() == [MARKUP, "25"]
    assert page.locator(".headline dd").first.inner_text() == f"{optima[5]['total_cost']:,.0f}"
    limit.fill("0")
    expect(page.locator(".headline")).to_contain_text("no design meets the limits")
    assert "cost" not in page.inner_text(".headline")
    no_markup_came_alive(page)
    page.click("text=US")
    assert page.locator("output").all_inner_texts() == [MARKUP, "0.00393701"]


def test_a_box_on_one_plot_selects_in_the_other_and_the_table_down_to_an_analysis(page):
    page.goto(f"/campaigns/{SAMPLE}/designs")
    left, right = page.locator(".plot").all()
    left.locator(".x").select_option("<script>.bearing.qd (kN)")
    box = left.locator("svg").bounding_box()
    page.mouse.move(box["x"] + box["width"] * 0.75, box["y"] + 1)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"], box["y"] + box["height"])
    page.mouse.up()
    selected = int(page.inner_text("#selected").split("/")[0])
    assert 0 < selected < 500 and right.locator("circle.out").count() == 1000 - selected

    page.click("th:has-text('bearing.qd')")
    column = page.locator("#designs th").all_inner_texts().index("<script>.bearing.qd (kN)") + 1
    texts = page.locator(f"#designs td:nth-child({column})").all_inner_texts()
    strengths = [float(text.replace(",", "")) for text in texts]
    assert strengths == sorted(strengths) and strengths[0] > 2000
    page.locator("#designs a").first.click()
    expect(page.locator("main")).to_contain_text(texts[0])
    page.click("#runs a")
    expect(page.locator("figure svg")).to_have_count(2)
    assert {"<script>.bearing", f"{FORMULA}.bearing"} <= set(page.locator("svg text").all_text_contents())
    no_markup_came_alive(page)


def test_progress_moves_without_a_reload_and_ticks_survive_it(page, served):
    def set_row(**columns):
        with closing(sqlite3.connect(served[1])) as connection, connection:
            changes = ", ".join(f"{name} = :{name}" for name in columns)
            connection.execute(f"UPDATE campaigns SET {changes} WHERE id = 5", columns)

    times = {"started_at": "2099-01-01 00:00:00", "updated_at": "2099-01-01 00:00:10"}
    set_row(state="running", host=socket.gethostname(), pid=os.getpid(), progress=0.1, **times)
    page.goto("/")
    page.evaluate("window.same = true")
    page.fill("[name=q]", "橋 sweep")
    expect(page.locator("#rows tr")).to_have_count(1)
    page.fill("[name=q]", "橋")
    for number in (5, 3):
        page.check(f"[name=id][value='{number}']")
    set_row(progress=0.6, computed=12_000)
    expect(page.locator("#rows .progress").first).to_contain_text("60%")
    assert page.locator("#rows .rate").first.inner_text() == "1,200"
    set_row(state="done")
    expect(page.locator(".state.running")).to_have_count(0)
    assert page.evaluate("window.same")
    page.click("#compare button")
    expect(page.locator("main")).to_contain_text("Inputs that differ")
    for side, word in enumerate(("cells", "design")):
        expect(page.frame_locator("iframe").nth(side).locator("h1")).to_contain_text(word)
