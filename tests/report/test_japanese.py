"""A Japanese report of each kind has no English left, and the same numbers as the English one."""

import lzma
import re
from collections import Counter
from pathlib import Path

import pytest
from matplotlib.text import Text

import study
from study.report import figures, fonts, language
from study.report.blocks import Chart, Listing, Table
from study.store.campaigns import load_campaign
from study.store.database import Store
from study.studies import dispatch
from tests.conftest import unavailable
from tests.support import SMALL_STUDY

RELEASE = Path(__file__).parents[1] / "release"
# Each analysis of a bridge is shown alike, so `analyze` is left to the newer results.
RELEASED = {"sample": 2, "paper": 4, "sweep": 5, "calibrate": 6, "section": 7, "catalog": 8}
RELEASED |= {"discrete": 9, "share": 10, "hazard": 11, "nomogram": 12, "check": 13, "pushover": 14}
ONE_VARIABLE = {"P1.pier.yield_moment": 70000, "P1.foundation.rocking": 5e7}
RISK = """
[risk]
curve = { file = "curve.csv" }
amplification = 2
closure = { cost_per_day = 50, days = [[0.2, 0], [1, 365]] }
"""
SITES = """
[sweep]
limits.bearing = ["20 cm", "40 cm"]

[calibrate]
sites = [{ name = "Kochi" }]
"""
DEVICES = """
[supports.damper]
c = 1200
exponent = 0.3
k = 1e5
cost = 100

[supports.stopper]
gap = "25 cm"
k = 1e5
strength = 3000

[checks]
recentring = "aashto"
wind = 500
"""
SUITE = """
[bounds]
aged = { qd = 1.2 }

[verify]
records = [{ file = "type2-ground2-3", end = 9, scale = 3 }, { file = "railway-spectrum2-g3", end = 9 }]

[demands.rare]
motions.records = [{ file = "type2-ground2-1", end = 9 }]
limits.bearing = "60 cm"
"""
GROUND = """
[motions]
levels = ["20 cm/s", "90 cm/s"]
waves_per_level = 1
spectrum = "conditional"

[[sites]]
name = "port"
curve = "curve.csv"
earthquakes = [{ magnitude = 6, distance_km = 10 }]

[ground]
method = "nonlinear"
layers = [{ thickness = 12, vs = 130, unit_weight = 18, soil = "sand" }]
"""
FIXED = ONE_VARIABLE | {"P1.bearing.qd": 2000}
FEW = ONE_VARIABLE | {"P1.bearing.qd": {"choices": [1500, 3000]}}
SURE = {"motions.confidence": 0.9, "motions.target": "highway-type2-ground2"}
TODAY = {
    "risk": (study.risk, SMALL_STUDY + RISK, {"settings": FIXED}),
    "calibration by risk": (study.calibrate, SMALL_STUDY + RISK + SITES, {"settings": FEW}),
    "devices on a verified suite": (study.analyze, SMALL_STUDY + DEVICES + SUITE, {"settings": FIXED | SURE}),
    "nonlinear ground": (study.hazard, GROUND, {"waves": True}),
}
# Commands, formulas, keys and authors are typed the same in any language.
NOT_PROSE = (
    r"`.*?`|study [a-z]+ \S+|--[a-z]+|\[\w+\]|\S+ = \S+|\* rocking|\w+ et al\.|Bradley|Masing|wave \d+|αmax"
    r"|[\w./-]*[A-Za-z0-9][._/][A-Za-z][\w./-]*|[\w-]*\d[\w-]*|bridge-study .*"
)
SYMBOLS = {"gal", "rad", "khc", "khe", "khp", "khy", "khyF", "Teq", "PGA", "PGV", "AASHTO"}
NUMBER = re.compile(r"\d+(?:[.,]\d+)*")


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    path = tmp_path_factory.mktemp("release") / "study.db"
    path.write_bytes(lzma.decompress((RELEASE / "0.1.0.db.xz").read_bytes()))
    return path


def strings(value):
    if isinstance(value, dict):
        yield from (text for each in value.values() for text in strings(each))
    elif isinstance(value, list):
        yield from (text for each in value for text in strings(each))
    elif isinstance(value, str):
        yield value


def texts(blocks):
    for block in blocks:
        if isinstance(block, Table):
            yield from (block.title, *block.columns, *(cell for row in block.rows for cell in row))
        elif isinstance(block, Chart):
            yield from (block.caption, *(text.get_text() for text in block.figure.findobj(Text)))
            for axis in (axis for panel in block.figure.axes for axis in (panel.xaxis, panel.yaxis)):
                yield from axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs()))
        elif not isinstance(block, Listing):
            yield block.text


def check_report(database, campaign, monkeypatch):
    pairs, say = [], language.say
    monkeypatch.setattr(language, "say", lambda text: pairs.append((text, say(text))) or pairs[-1][1])
    with Store(str(database), create=False) as store, language.spoken_in("ja"):
        saved = load_campaign(store, campaign)
        blocks = dispatch.report_blocks(saved, store)
    own = saved.submission.study
    typed = {*strings(own), saved.submission.name, saved.result.get("currency")}
    typed |= {name for table in ("cases", "bounds", "demands") for name in own.get(table, ())}
    typed |= {"Coast"}  # a check's site, which its nomogram's file names
    names = "|".join(map(re.escape, sorted(filter(None, typed), key=len, reverse=True)))
    kept = re.compile(rf"(?<!\w)(?:{names})(?![\w.])|{NOT_PROSE}", re.ASCII)
    found = {text: set(re.findall("[A-Za-z]{3,}", kept.sub(" ", text))) - SYMBOLS for text in texts(blocks)}
    left = [text for text, words in found.items() if words]
    assert not left
    assert len(pairs) > 50
    assert not [pair for pair in pairs if Counter(NUMBER.findall(pair[0])) - Counter(NUMBER.findall(pair[1]))]


@pytest.mark.parametrize("kind", RELEASED)
def test_a_released_result_has_no_english_left(kind, released, monkeypatch):
    check_report(released, RELEASED[kind], monkeypatch)


@pytest.mark.parametrize("kind", TODAY)
def test_a_newer_result_has_no_english_left(kind, tmp_path, monkeypatch):
    verb, text, options = TODAY[kind]
    (tmp_path / "curve.csv").write_text("PGV (cm/s),P in 30 years\n5,0.9\n20,0.2\n50,0.02\n100,0.001\n")
    (tmp_path / "small.toml").write_text(text)
    verb(tmp_path / "small.toml", db=tmp_path / "study.db", jobs=1, **options)
    check_report(tmp_path / "study.db", 1, monkeypatch)


def test_the_command_and_the_function_write_the_same_page(cli, released):
    assert cli("report", 13, "--db", released, "--lang", "JA", "--out", "command.html").status == 0
    page = study.write_report("function.html", 13, db=released, lang="ja").read_text(encoding="utf-8")
    assert '<html lang="ja"' in page and "release-check: Coast における安全性と復旧性の照査" in page
    assert ">降伏震度 khy</text>" in page
    assert Path("command.html").read_text(encoding="utf-8") == page
    assert cli("report", 13, "--db", released, "--lang", "fr").status == 2
    with pytest.raises(study.InputError, match="en or ja, not 'fr'"):
        study.write_report("other.html", 13, db=released, lang="fr")


@pytest.fixture
def unlisted_fonts(monkeypatch):
    """matplotlib's list, as it is when it was made before any Japanese font was installed."""
    manager = fonts.font_manager.fontManager
    monkeypatch.setattr(manager, "ttflist", [font for font in manager.ttflist if "DejaVu" in font.name])
    caches = (fonts.find_japanese, manager._findfont_cached)
    for cache in caches:
        cache.cache_clear()
    yield
    for cache in caches:
        cache.cache_clear()


def save_png(path):
    with language.spoken_in("ja"), figures.chart_style():
        figure, [axes] = figures.new_figure(height=1)
        axes.set_xlabel("yield coefficient khy")
        language.translated([Chart("chart", "", figure)])
        figures.save(figure, path, "png")


def test_a_font_is_found_though_matplotlib_does_not_list_it(unlisted_fonts, tmp_path):
    if not any(re.search("ipa|cjk", path, re.I) for path in fonts.font_manager.findSystemFonts()):
        unavailable("no Japanese font is installed")
    save_png(tmp_path / "chart.png")
    assert (tmp_path / "chart.png").read_bytes().startswith(b"\x89PNG")


def test_without_a_font_no_boxes_are_drawn_and_one_is_named(unlisted_fonts, tmp_path, monkeypatch):
    monkeypatch.setattr(fonts.font_manager, "findSystemFonts", list)
    with pytest.raises(study.InputError, match="install Noto Sans CJK JP"):
        save_png(tmp_path / "chart.png")
    assert not (tmp_path / "chart.png").exists()
