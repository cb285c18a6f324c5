"""Study files that are wrong, and right ones that were saved or typed in other ways."""

import re
import sqlite3
import tomllib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from study.base.errors import InputError
from study.inputs.settings import flatten, parse_settings
from study.inputs.source import Source, open_source, parse_toml
from study.studies.bridge.problem import BridgeProblem
from tests.support import ONE_DESIGN, SMALL_STUDY


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ('motions.records=["gone.AT2"]', r"motions.records\[1\]: .*gone.AT2"),
        ("P1.bearing.k2=54000", "P1.bearing.k2: must be below k1"),
        ("deck.weight=-5", "deck.weight: must be above zero"),
        ("P1.bearing.qd.min=9000", r"P1.bearing.qd: min \(9000\) is above max"),
        ("P1.pier.ultimate_displacement=0.045", "P1.pier.ultimate_displacement: must be above .* anywhere"),
        ("limits.bearing=30 kN", "limits.bearing: 'kN' is the wrong unit"),
        ("limits.baering=0.3", "limits.baering: unknown key.*bearing"),
        ("P1.bearing.cost=open('x')", "P1.bearing.cost: .*not arithmetic"),
        ("P1.bearing.cost=9**9**9", "P1.bearing.cost: .*finite"),
        ("P1.bearing.cost=3 * qq", "'qq' is not a key of this member"),
        ("P1.foundation.coupling=-9e6", "P1.foundation.coupling: .*stable foundation"),
        ("P1.pier.damping=2", r"P1.pier.damping: .*2% is 0.02"),
        ("objective.minimize=cheap", "objective.minimize: must be 'total' or 'initial'"),
    ],
)
def test_bad_input_gets_one_message_and_stores_nothing(cli, small_study, setting, message):
    ended = cli("optimize", small_study, "--set", setting)
    assert (ended.status, ended.out) == (2, "")
    assert re.fullmatch(rf"(Warning: .*trimming.*\n)*Error: .*small.toml: .*{message}.*\n", ended.err)
    assert not Path("study.db").exists()


def test_a_file_that_is_not_our_database_is_left_as_it_is(cli, small_study):
    Path("notes.db").write_text("pier heights, to be checked\n" * 20)
    other = sqlite3.connect("other.db")
    other.execute("CREATE TABLE contacts (name)")
    other.close()
    for name, cause in [("notes.db", "not a database"), ("other.db", "another program")]:
        before = Path(name).read_bytes()
        ended = cli("analyze", small_study, *ONE_DESIGN, "--db", name)
        assert ended.status == 2 and cause in ended.err
        assert Path(name).read_bytes() == before


JAPANESE = SMALL_STUDY.replace('"small"', '"高架橋"')
SAVED = {
    "with a byte-order mark": JAPANESE.encode("utf-8-sig"),
    "UTF-16": JAPANESE.encode("utf-16"),
    "Shift_JIS with CRLF": JAPANESE.replace("\n", "\r\n").encode("cp932"),
    "full-width": JAPANESE.replace('"30 cm"', '"３０　ｃｍ"').replace("= 12000", "＝　１２０００").encode(),
    "curly quotes": JAPANESE.replace('"30 cm"', "“30 cm”").encode(),
    "other units": JAPANESE.replace('"30 cm"', '"300MM"').replace("= 12000", '= "1.2D1 mn"').encode(),
    "capitals": JAPANESE.replace('"bilinear"', '"Bilinear"').encode(),
}


@pytest.mark.parametrize("how", SAVED)
def test_however_it_was_saved_it_is_the_same_problem(small_study, tmp_path, how):
    (tmp_path / "橋 2.toml").write_bytes(SAVED[how])
    source = open_source(tmp_path / "橋 2.toml")
    assert source.title == "高架橋"
    assert BridgeProblem.read(source).hashed() == BridgeProblem.read(open_source(small_study)).hashed()


def test_a_windows_path_finds_its_record(cli, tmp_path):
    (tmp_path / "地震 波").mkdir()
    (tmp_path / "地震 波" / "tak.csv").write_text("time (s),acc (gal)\n0,0\n0.01,300\n0.02,-200\n0.03,0\n")
    text = re.sub(r"records = .*", lambda _: r'records = ["地震 波\tak.csv"]', SMALL_STUDY)
    (tmp_path / "windows.toml").write_text(text, encoding="utf-8")
    assert cli("analyze", "windows.toml", *ONE_DESIGN, "--json").json["records"] == ["tak.csv"]


def test_a_support_overrides_the_typical_one_and_the_general_limit():
    document = tomllib.loads(SMALL_STUDY)
    typical = {key: value for key, value in document["supports"][0].items() if key != "name"}
    supports = [
        {"name": "A1", "abutment": True, "bearing": {"law": "linear", "k": 9000, "cost": 100}},
        {"name": "P1", "bearing": {"qd": {"max": 3000}}, "limits": {"bearing": "20 cm"}},
    ]
    study = BridgeProblem.read(
        Source("s", document | {"typical": typical, "supports": supports}, Path())
    ).bridge
    assert list(study.members) == ["deck", "A1.bearing", "P1.bearing", "P1.pier", "P1.foundation"]
    assert tuple(study.displacement_limits()[f"{name}.bearing"] for name in ("A1", "P1")) == (0.3, 0.2)
    assert (study.variables[0].name, study.variables[0].form.lower, study.variables[0].form.upper) == (
        "P1.bearing.qd",
        500,
        3000,
    )


DOCUMENT = tomllib.loads(SMALL_STUDY)
SOURCE = Source("small.toml", DOCUMENT, Path())
KEYS = [*DOCUMENT, *flatten(DOCUMENT), *flatten(DOCUMENT["supports"][0], "P1."), "P1.pier", "typical"]
JUNK = st.recursive(
    st.booleans()
    | st.integers()
    | st.floats()
    | st.text(max_size=8)
    | st.sampled_from(["3 cm", "qd", "1e999"]),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(
            st.sampled_from(["min", "max", "choices", "name", "file", "law"]), inner, max_size=2
        )
    ),
    max_leaves=4,
)


@pytest.mark.parametrize("part", range(5))
@given(data=st.data())
def test_any_value_under_any_key_is_read_or_refused_by_name(part, data):
    try:
        problem = BridgeProblem.read(
            SOURCE.changed({data.draw(st.sampled_from(KEYS[part::5])): data.draw(JUNK)})
        )
    except InputError as error:
        assert str(error).startswith("small.toml: ")
    else:
        assert problem.responses[0] == "deck"


@pytest.mark.parametrize(
    ("setting", "warning"),
    [
        ("limits.bearing=35", 'Write centimetres as "35 cm"'),
        ("P1.bearing.ultimate_displacement=75", "bearing.ultimate_displacement of 75 is unusual"),
        ("deck.weight=16", "deck.weight of 16 is unusual"),
        ("typical.bearing.k1=9000", "typical.bearing.k1 changes nothing"),
        ("P1.bearing.ultimate_displacement=12cm", "Past the ultimate displacement .*: P1.bearing"),
    ],
)
def test_a_likely_slip_is_warned_of_even_with_json(cli, small_study, setting, warning):
    assert not re.search(warning, cli("analyze", small_study, *ONE_DESIGN, "--json").err)
    ended = cli("analyze", small_study, *ONE_DESIGN, "--set", setting, "--json")
    assert len(re.findall(warning, ended.err)) == 1
    assert ended.json["beyond_ultimate"] == (["P1.bearing"] if warning.startswith("Past") else [])


@pytest.mark.parametrize(
    "line",
    [
        r'name = "The \"North\" bridge\nsecond line"',
        r'name = "first\nsecond\tthird \\ \u00e9"',
        r'supports = [{ name = "a \"b\", c\n", bearing.cost = "1 +\n 2" }]',
        r'cases."the \"stiff\" one\n".deck.weight = 1',
    ],
)
def test_valid_escapes_in_text_mean_what_toml_says(line):
    assert parse_toml(line.encode(), "file") == tomllib.loads(line)


@pytest.mark.parametrize(
    ("line", "value"),
    [
        (r'a = "records\north\tak090.AT2"', r"records\north\tak090.AT2"),
        (r'a = { folder = "data\records\", unit = "gal" }', {"folder": "data\\records\\", "unit": "gal"}),
        (r'name = "\"A\" east\west"', r'"A" east\west'),
        (r'name = "one\ntwo"', "one\ntwo"),
    ],
)
def test_a_backslash_is_the_same_in_a_file_and_in_a_setting(line, value):
    assert [*parse_toml(line.encode(), "file").values()] == [*parse_settings([line]).values()] == [value]


def test_names_with_quotes_and_line_breaks_reach_the_result(cli, small_study):
    text = SMALL_STUDY.replace('"small"', r'"The \"North\" bridge\nstage 2"')
    small_study.write_text(text.replace('"thousand yen"', r'"thousand\nyen"'), encoding="utf-8")
    result = cli("analyze", small_study, *ONE_DESIGN, "--json").json
    assert (result["name"], result["currency"]) == ('The "North" bridge\nstage 2', "thousand yen")


def test_temperatures_in_fahrenheit_are_the_same_study():
    def key(change, expansion):
        checks = {"temperature_change": change, "expansion": expansion}
        return BridgeProblem.read(SOURCE.changed({"deck.spans": [60], "checks": checks})).key

    assert key("72 F", "6.5e-6 /F") == key(40, 1.17e-5) != key(72, 1.17e-5)


def variant_factors(factor):
    source = SOURCE.changed({"bounds.other": {"qd": factor}})
    return BridgeProblem.read(source).bridge.variants["other"]


@pytest.mark.parametrize(
    ("written", "factor"),
    [("+30%", 1.3), ("-15%", 0.85), ("＋３０％", 1.3), ("−15 %", 0.85), ("+ 7.5%", 1.075), ("85%", 0.85)],
)
def test_a_signed_percentage_in_bounds_is_a_change(written, factor):
    assert variant_factors(written) == {"qd": factor}


@pytest.mark.parametrize(("written", "cause"), [("±15%", "two variants"), ("-100%", "from 0.1 to 10")])
def test_a_change_that_is_no_one_factor_is_refused(written, cause):
    with pytest.raises(InputError, match=f"bounds.other.qd: .*{cause}"):
        variant_factors(written)
