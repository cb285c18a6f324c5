"""What a campaign says of itself: its rate, failures and time left, and the disk that it will take."""

import re
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

from study.campaigns import disk, pace
from study.campaigns.campaign import Campaign, Resources
from study.campaigns.pace import Pace, pace_in_words
from study.inputs.source import open_source
from study.studies import dispatch
from tests.processes import query
from tests.support import fail_analyses


def test_the_rate_and_the_time_left_follow_the_last_half_minute(monkeypatch):
    clock, own = SimpleNamespace(now=0), Pace()
    monkeypatch.setattr(pace, "time", SimpleNamespace(monotonic=lambda: clock.now))
    own.note("Searching", 0, 0)
    assert pace_in_words(own.rate, 0, own.seconds_left) == ""
    for clock.now in range(1, 101):
        done = 50 * min(clock.now, 40) + 10 * max(0, clock.now - 40)
        own.note("Searching", done / 10_000, done)
    assert (own.rate, own.seconds_left) == pytest.approx((10, 740))
    assert pace_in_words(1234, 2, 740) == "1,200 analyses/s, 2 failed, about 12 min left in this stage"
    own.note("Trading", 0, done)
    assert own.rate and own.seconds_left is None


def test_a_running_campaign_is_listed_with_its_pace(cli, small_study, monkeypatch):
    monkeypatch.setattr(pace, "_SHORTEST", 0)
    listings, shown, progress = [], [], Campaign.progress

    def watched(campaign, stage, done, total):
        progress(campaign, stage, done, total)
        if 0.5 < done / total < 1 and not listings:
            campaign.record()
            listings.extend([cli("list").out, *cli("list", "--json").json])

    monkeypatch.setattr(Campaign, "progress", watched)
    resources = Resources("study.db", 1, None, lambda *given: shown.append(given[3]))
    source = open_source(small_study, {"motions.dt": 0.001})
    dispatch.start("sample", source, {"designs": 4000, "seed": 0}, resources)
    words = r"[\d,]+ analyses/s, about \d+ s left in this stage"
    assert re.search(words, listings[0]) and re.fullmatch(words, shown[-1])
    assert listings[1]["rate"] > 0 and listings[1]["seconds_left"] > 0
    [ended] = cli("list", "--json").json
    assert (ended["rate"], ended["seconds_left"], ended["failed"]) == (None, None, 0)


def test_failed_analyses_are_counted_by_campaign(cli, small_study, monkeypatch):
    fail_analyses(
        monkeypatch, lambda models, own: (models["1.bearing.qd"] < 1000) & ("2-1" in own.record.name)
    )
    ended = cli("sample", small_study, "--designs", 64)
    [(failed,)] = query("study.db", "SELECT count(*) FROM analyses WHERE status = 'failed'")
    assert 0 < failed < 64 and f"{failed} of them failed" in ended.out
    assert cli("resume", 1, "--json").json["analyses"] == {"computed": 0, "reused": 128, "failed": failed}
    assert cli("list", "--json").json[0]["failed"] == failed
    assert cli("report", "--lang", "ja").status == 0
    assert "失敗した解析" in Path("report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "arguments", [("sample", "--designs", 8000), ("sweep", "--set", "sweep.limits.bearing=[0.15, 0.2, 0.3]")]
)
def test_the_disk_is_estimated_before_the_run(cli, small_study, monkeypatch, arguments):
    monkeypatch.setattr(disk, "_WORTH_SAYING", 0)
    said = re.search(
        r"adds about ([\d.]+) MB to study.db", cli(arguments[0], small_study, *arguments[1:]).err
    )
    assert 0.5 < 1e6 * float(said[1]) / Path("study.db").stat().st_size < 2


def test_too_little_disk_is_a_warning_and_a_small_run_says_nothing(cli, small_study, monkeypatch):
    assert "adds about" not in cli("sample", small_study, "--designs", 2000).err
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=10**6))
    ended = cli("sample", small_study, "--designs", 2000)
    assert ended.status == 0 and "but only 1 MB is free" in ended.err
