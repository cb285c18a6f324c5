"""The JSON Schema, judged by another project's validator and set against the program's own reading."""

import json
import re
import tomllib
from pathlib import Path
from typing import Annotated, Any

import pytest
from jsonschema import Draft7Validator
from pydantic import PlainValidator

from benchmarks.common import SHARED, has_shared
from study import studies
from study.base.errors import InputError
from study.base.units import FORCE
from study.commands.file_schema import file_schema, gathered
from study.inputs.bridge_tables import Deck
from study.inputs.json_schema import SchemaWriter
from study.inputs.schema import Table, measured
from study.inputs.source import open_source
from study.studies.bridge.problem import BridgeProblem

PROJECT = Path(__file__).resolve().parents[2]
FILES = sorted([*PROJECT.glob("examples/*.toml"), *PROJECT.glob("tests/release/*.toml")])


@pytest.fixture(scope="module")
def schema():
    return json.loads(json.dumps(file_schema()))


def faults(schema, document):
    return {".".join(map(str, error.path)) for error in Draft7Validator(schema).iter_errors(document)}


def read(path):
    return tomllib.loads(path.read_text(encoding="utf-8"))


def tables_in(value):
    if isinstance(value, dict):
        yield value
    for entry in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from tables_in(entry)


def test_the_command_prints_or_writes_a_sound_schema(cli, schema):
    assert cli("schema").json == schema
    Draft7Validator.check_schema(schema)
    assert "#:schema ./any.json" in cli("schema", "--out", "editor/any.json").out
    assert json.loads(Path("editor/any.json").read_text()) == schema
    for arguments, cause in [
        (["brige"], "Did you mean 'bridge'"),
        (["--out", "bridge.toml"], "written as .json"),
        (["--out", "editor/any.json/x.json"], "cannot be written"),
    ]:
        ended = cli("schema", *arguments)
        assert ended.status == 2 and cause in ended.err


def test_every_example_passes(schema):
    files = [*FILES, *SHARED.glob("studies/*.toml")] if has_shared() else FILES
    assert len(FILES) > 20
    assert {file.name: found for file in files if (found := faults(schema, read(file)))} == {}


def test_what_the_manual_shows_passes(schema):
    pages = "".join(page.read_text(encoding="utf-8") for page in PROJECT.glob("docs/*.md"))
    texts = re.findall(r"^```toml.*?\n(.*?)^```", pages, re.MULTILINE | re.DOTALL)
    assert len(texts) > 5
    for text in texts:
        assert not faults(schema, {"deck": {"weight": 1}, "supports": [{"name": "A"}]} | tomllib.loads(text))


def test_a_kind_takes_its_own_files_only():
    own = {"bridge": "five_span", "section": "section", "nomogram": "nomogram", "check": "check_pier"}
    for kind in [*own, "hazard"]:
        schema = file_schema(kind)
        passed = [k for k, name in own.items() if not faults(schema, read(PROJECT / f"examples/{name}.toml"))]
        assert passed == [kind.replace("hazard", "nomogram")]


# Where the key is one that the user chooses: a case, a variant, a demand, or a support by its name.
# So `typicalx` in a case may be a support, which only the program can tell.
_OWN_NAME = re.compile(r"(cases|bounds|demands|objective\.targets)\.[^.]+|.+\.([AP]\d|typical)")


def keys_in(value, path=()):
    entries = (
        value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    )
    for key, entry in list(entries):
        if isinstance(key, str):
            yield value, key, ".".join(map(str, (*path, key)))
        yield from keys_in(entry, (*path, key))


def test_each_key_of_the_examples_fails_if_misspelt_or_of_another_type(schema):
    definitions, tried, passed = {"definitions": schema["definitions"]}, set(), []
    for file in FILES:
        document = read(file)
        kind = next(kind for kind in schema["anyOf"] if not faults(kind | definitions, document))["$ref"]
        own = schema["definitions"][kind.rpartition("/")[2]]
        # One table at a time, which is quicker.
        validator = Draft7Validator(own | definitions | {"required": []})
        for part in ({name: table} for name, table in document.items()):
            assert validator.is_valid(part)
            for table, key, path in keys_in(part):
                place = (kind, *re.sub(r"\.\d+", "", path).split(".")[-2:])
                if place in tried or _OWN_NAME.fullmatch(path):
                    continue
                tried.add(place)
                value = table.pop(key)
                for name, wrong in ((f"{key}x", value), (key, "yes" if isinstance(value, bool) else True)):
                    table[name] = wrong
                    passed += [(file.name, path, name)] * validator.is_valid(part)
                    del table[name]
                table[key] = value
    assert len(tried) > 200
    assert passed == []


@pytest.mark.parametrize(
    ("key", "value", "place"),
    [
        ("deck.wieght", 1, "deck"),
        ("limits.bearing", "wide", "limits.bearing"),
        ("limits.bearing", {"min": 1, "max": 2}, "limits.bearing"),
        ("P1.count", 0, "supports.0.count"),
        ("P1.count", 1.5, "supports.0.count"),
        ("P1.bearing.qd", [1, 2], "supports.0.bearing.qd"),
        ("P1.bearing.qd.maximum", 9, "supports.0.bearing.qd"),
        ("P1.bearing.radius", 3, "supports.0.bearing"),
        ("P1.pier.bar", "D32", "supports.0.pier"),
        ("P1.damper", True, "supports.0.damper"),
        ("P1.stopper", {"gap": 0.1, "k": 1e5, "side": "left"}, "supports.0.stopper.side"),
        ("typical.name", "P", "typical"),
        ("objective.minimize", "cost", "objective.minimize"),
        ("checks.recentering", "aashto", "checks"),
        ("risk.years", 50, "risk"),
        ("bounds.low.dampre", {"c": 0.9}, "bounds.low"),
        ("demands.L1.limits.pier", 0.1, "demands.L1"),
        (
            "demands.L1",
            {"motions": {"records": ["type2-ground2-1"]}, "deck": {"weight": 1}},
            "demands.L1.deck",
        ),
    ],
)
def test_what_the_program_refuses_is_marked_at_its_place(schema, small_study, key, value, place):
    source = open_source(small_study, {key: value})
    with pytest.raises(InputError):
        BridgeProblem.read(source)
    assert faults(schema, source.document) == {place}


def test_other_spellings_that_the_program_takes_pass(schema, small_study):
    settings = {
        "typical": {"damper": {"c": 900, "exponent": 0.3, "k": 1e5}, "bearing": {"qd": {"min": 400}}},
        "P1.damper": False,
        "P1.stopper": {"gap": "25 cm", "k": 1e5},
        "deck.weight": "１２ MN",
        "motions.target": {"name": "aashto", "As": 0.4, "SDS": 1, "SD1": "0.6 g"},
        "bounds.low": {"qd": 0.9, "gap": 0.9, "stopper.k": 0.8},
        "rules.pier.edition": 2012,
        "design": {"P1.bearing.qd": 900, "P1": {"pier": {"yield_moment": "50 MN*m"}}},
        "demands.L1": {
            "motions": {"records": [{"file": "type2-ground2-3", "component": 1}]},
            "P1": {"limits": {"pier": 0.1}},
            "limits.deck": 0.5,
        },
        "cases.B": {"P1": {"stopper": False}, "limits.deck": 1, "motions": {"records": {"1": {"scale": 2}}}},
        "sweep": {"limits.pier": [0.1], "supports": {"P1": {"bearing": {"qd": {"max": [900, "2 MN"]}}}}},
    }
    source = open_source(small_study).changed(settings)
    assert len(BridgeProblem.read(source).demands) == 2
    assert not faults(schema, source.document)


def test_every_key_says_what_it_means(schema):
    keys = [
        item for table in tables_in(schema["definitions"]) for item in table.get("properties", {}).items()
    ]
    keys = [(key, piece) for key, piece in keys if "const" not in piece]
    assert len(keys) > 400
    notes = ("In ", "Must be", "May be", "Default:", "Pairs of", "A place is", "A whole number,")
    assert {key for key, piece in keys if (piece.get("description") or "In ").startswith(notes)} == set()
    dt = schema["definitions"]["inputs.BridgeMotions"]["properties"]["dt"]
    assert "In s," in dt["description"] and "0.1 s" in dt["description"] and dt["default"] == 0.01


def test_no_meaning_outlives_its_key(schema):
    def below(table):
        return [table, *(each for child in table.__subclasses__() for each in below(child))]

    known = {
        (table.__module__.rpartition(".")[0], table.__name__, field.alias or name)
        for table in below(Table)
        for name, field in table.model_fields.items()
    }
    for file in PROJECT.glob("study/**/keys.toml"):
        package = ".".join(file.parent.relative_to(PROJECT).parts)
        assert {(package, table, key) for table, keys in read(file).items() for key in keys} <= known
    assert set(studies.ADDED_KEYS) <= set(gathered("ADDED"))


@pytest.mark.parametrize("annotation", [Any, Annotated[float, PlainValidator(float)]])
def test_a_new_key_is_in_the_schema_or_stops_it(annotation):
    class Paved(Deck):
        __module__ = Deck.__module__
        paving: Annotated[float, measured(FORCE)]

    class Vague(Deck):
        __module__ = Deck.__module__
        paving: annotation

    paved = SchemaWriter({}).body(Paved)
    assert "paving" in paved["required"] and "In kN" in paved["properties"]["paving"]["description"]
    with pytest.raises(TypeError, match="paving"):
        SchemaWriter({}).body(Vague)
