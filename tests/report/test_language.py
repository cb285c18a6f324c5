"""The catalogue, and how a text is matched to it."""

import ast
import re
from collections import defaultdict
from pathlib import Path

import pytest

import study
from study.report.blocks import Table
from study.report.catalogue import PLACEHOLDER, entries, uncapitalised
from study.report.language import keeping_names, say, spoken_in, translated

ENTRIES = list(entries("ja"))
SOURCE = Path(study.__file__).parent


def words(text):
    return " ".join(re.findall(r"[^\W_]+", text.lower()))


def source_phrases():
    """The words of each string in the source and of each template, but for docstrings."""
    for path in SOURCE.rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        for node in nodes:
            if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in docstrings:
                yield words(node.value)
    for path in (*SOURCE.rglob("*.html"), *SOURCE.rglob("*.js")):
        yield words(path.read_text(encoding="utf-8"))


def test_every_entry_is_english_that_the_source_still_has():
    whole = set(source_phrases())
    anywhere = f" {' | '.join(whole)} "

    def is_in_source(run):
        """Inside one string, or made of two or three: the end of one, then the start of another."""
        if f" {' '.join(run)} " in anywhere:
            return True
        return any(f" {' '.join(run[:n])} |" in anywhere and goes_on(run[n:]) for n in range(1, len(run)))

    def goes_on(run, joins=1):
        if f"| {' '.join(run)} " in anywhere:
            return True
        return joins and any(" ".join(run[:n]) in whole and goes_on(run[n:], 0) for n in range(1, len(run)))

    assert not is_in_source(words("There is no fit where no record fails").split())
    stale = [
        (file, english)
        for file, english, _ in ENTRIES
        if not all(
            is_in_source(run) for part in PLACEHOLDER.split(english)[::2] if (run := words(part).split())
        )
    ]
    assert not stale


def test_a_translation_has_the_placeholders_of_its_english_once_each():
    for file, english, japanese in ENTRIES:
        places = PLACEHOLDER.findall(english)
        assert sorted(PLACEHOLDER.findall(japanese)) == sorted(set(places)) == sorted(places), (file, english)
        assert not set("{}") & set(PLACEHOLDER.sub("", english + japanese)), (file, english)


def test_no_english_has_two_translations():
    found = defaultdict(set)
    for _, english, japanese in ENTRIES:
        found[uncapitalised(english)].add(japanese)
    assert not {english: own for english, own in found.items() if len(own) > 1}


def test_every_entry_is_reached_with_each_value_in_its_place():
    wrong = []
    with spoken_in("ja"):
        for _, english, japanese in ENTRIES:
            values = {place: f"{n},234.5" for n, place in enumerate(PLACEHOLDER.findall(english), 1)}
            values["mark"] = "B"
            given, wanted = english.format_map(values), japanese.format_map(values)
            touching = "}{" in english or re.search(r"[a-z]\{", english)  # these hold clauses, not numbers
            if re.search("[A-Za-z]{2}", given) and not touching and given[0] != " " and say(given) != wanted:
                wrong.append((english, say(given)))
    assert not wrong


@pytest.mark.parametrize(
    ("english", "japanese"),
    [
        (
            "Closure costs nothing. Nobody wrote this. Raise risk.refine.",
            "供用停止の損失は考えない。Nobody wrote this. risk.refine を上げること。",
        ),
        ("Governing limits: something unheard of.", "Governing limits: something unheard of."),
        ("Governing limits: P1.pier, deck.", "支配的な制約条件: P1.pier、上部構造。"),
        ("PGV in cm/s, with annual rates", "PGV (cm/s)と年超過頻度"),
        (
            "2.2 m round, 46 bars D32 in 2 layers, hoops D22 at 150 mm",
            "直径 2.2 m、主鉄筋 D32 × 46 本 (2 段配筋)、帯鉄筋 D22 間隔 150 mm",
        ),
        ("30% too stiff in sway and 20% too soft in rocking", "水平で 30% 硬い および 回転で 20% 軟らかい"),
        (
            "bearing stress at A1 (9 against 8 N/mm2); buckling at P1 (3 against 2 N/mm2)",
            "A1 の支圧応力度 (応答値 9、許容値 8 N/mm2)。P1 の座屈 (応答値 3、許容値 2 N/mm2)",
        ),
        ("-1,234.5e-06", "-1,234.5e-06"),
    ],
)
def test_a_sentence_is_translated_whole_or_not_at_all(english, japanese):
    with spoken_in("ja"):
        assert say(english) == japanese
    assert say(english) == english


@pytest.mark.parametrize(
    "name", ["Design", "pier and deck", "Cases. Loss: 1 to 2", "{a} <b>", "=1+1", "St. Ltd."]
)
def test_the_users_text_is_never_altered(name):
    table = Table(f"{name}: time history", ["support", name], [[name, f"Case {name}"], ["1", f"{name} (cm)"]])
    with spoken_in("ja"), keeping_names({"supports": [{"name": name}]}):
        [said] = translated([table])
    assert (said.title, said.columns) == (f"{name}: 時刻歴応答解析", ["支点", name])
    assert said.rows == [[name, f"ケース {name}"], ["1", f"{name} (cm)"]]


def test_a_name_that_is_also_part_of_a_sentence_does_not_stop_its_translation():
    with spoken_in("ja"), keeping_names({"cases": {"costs nothing": {}}}):
        assert say("Closure costs nothing.") == "供用停止の損失は考えない。"


def test_a_very_long_list_is_kept():
    listed = ", ".join(f"cell {n}" for n in range(400))
    with spoken_in("ja"):
        assert re.findall(r"\d+", say(listed)) == [str(n) for n in range(400)]
