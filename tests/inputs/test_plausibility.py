"""Values that are legal, but cannot have been meant."""

import pkgutil
import re
import tomllib
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any, get_args, get_origin

import pytest

import study.inputs
import study.studies
from study.inputs.json_schema import SchemaWriter
from study.inputs.motions import MotionsTable
from study.inputs.notices import WARNINGS, kept_notices
from study.inputs.plausibility import implausible, range_table, ranges_of, section_of
from study.inputs.schema import Table
from study.inputs.settings import parse_settings
from study.inputs.source import Source, open_source
from study.inputs.values import Value
from study.motions.suite import Suite
from study.report.language import say, spoken_in
from study.studies import part
from study.studies.bridge.problem import BridgeProblem
from study.studies.calibration.file import read_calibration
from study.studies.load_sharing.file import WithTable1, read_tables
from study.studies.nomogram.check_file import CheckFile
from study.studies.nomogram.file import NomogramFile
from study.studies.sweep.file import read_grid
from tests.support import ONE_DESIGN, SMALL_STUDY

ROOT = Path(__file__).parents[2]
DEVICES = ("P1.damper={c=1200, exponent=0.3, k=1e5}", "P1.stopper={gap=0.2, k=1e5, strength=3000}")
EUROCODE = "motions.target={name='en1998', type=1, ground='C', ag='0.3 g'}"
ONE_SPAN = (*ONE_DESIGN, "--set", "deck.spans=[60]", "--set", "deck.segments=1")


@pytest.mark.parametrize("rigidity", [40, 1.2e6, 1.2e18], ids=["I alone", "MN*m2", "N*mm2"])
def test_a_deck_rigidity_in_another_unit_is_refused(cli, small_study, rigidity):
    ended = cli("analyze", small_study, *ONE_SPAN, "--set", f"deck.transverse_rigidity={rigidity}")
    assert ended.status == 2 and "deck.transverse_rigidity" in ended.err and "kN*m2" in ended.err


@pytest.mark.parametrize(("rigidity", "warned"), [(1.2e9, False), (1.2e12, True)])
def test_an_unusual_deck_rigidity_is_warned_of(cli, small_study, rigidity, warned):
    ended = cli("analyze", small_study, *ONE_SPAN, "--set", f"deck.transverse_rigidity={rigidity}")
    assert ended.status == 0 and ("concrete slab" in ended.err) == warned


def every_table():
    for package in (study.inputs, study.studies):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            import_module(module.name)
    found = [Table]
    for table in found:
        found += [child for child in table.__subclasses__() if child not in found]
    return [table for table in found if table.__module__.startswith("study.")]


def may_be_a_number(annotation):
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is dict and arguments[1] in (Any, dict[str, Any]):  # it is read later, as another table
        return False
    if origin is Annotated:
        return may_be_a_number(arguments[0])
    return annotation in (float, int, Value, Any) or any(map(may_be_a_number, arguments))


def test_every_number_has_a_plausible_range_and_every_range_has_a_number():
    """A new key needs a line in study/inputs/plausible_ranges.toml, under the class that declares it."""
    numbers = {
        f"{section_of(table)}.{field.alias or name}"
        for table in every_table()
        for name, field in table.model_fields.items()
        if name in vars(table).get("__annotations__", ()) and may_be_a_number(field.annotation)
    }
    rows = {f"{section}.{key}" for section, keys in range_table().items() for key in keys}
    assert "inputs.DamperTable.c" in numbers
    assert sorted(numbers - rows) == [] and sorted(rows - numbers) == []


def test_a_range_is_in_its_keys_unit_and_holds_its_default():
    writer = SchemaWriter({})
    for table in every_table():
        for name, field in table.model_fields.items():
            ranges = ranges_of(table, field.alias or name)
            assert all(
                plausible.least < plausible.most < plausible.rigid for plausible in ranges if plausible.least
            )
            if len(ranges) == 1 and ranges[0].least:
                unit = re.search(r"In (\S+), or in quotes", writer.key(table, name)["description"])
                assert not unit or unit[1] == ranges[0].unit, (table, name)
                assert not isinstance(field.default, float) or ranges[0].holds(field.default), (table, name)


def small(*settings):
    return Source("small.toml", tomllib.loads(SMALL_STUDY), Path()).changed(parse_settings(settings))


def warnings_of(source):
    return kept_notices(source).get(WARNINGS, [])


@pytest.mark.parametrize(
    ("setting", "start"),
    [
        ("motions.target.zone_factor=85", "motions.target.zone_factor of 85"),
        ("motions.target='highway-type2-ground2,zone_factor=85'", "motions.target.zone_factor of 85"),
        ("motions.target.ag=0.3 gal", "motions.target.ag of 0.000305915"),
        ("motions.records.1.scale=85", "motions.records[1].scale of 85"),
        ("limits.deck_residual=8", "limits.deck_residual of 8"),
        ("limits.ductility=400", "limits.ductility of 400"),
        ("P1.limits.longitudinal.pier=12", "P1.limits.longitudinal.pier of 12"),
        ("P1.damper.c=1.2", "P1.damper.c of 1.2"),
        ("P1.stopper.strength=3", "P1.stopper.strength of 3"),
        ("P1.bearing.k1=5.4e7", "P1.bearing.k1 of 5.4e+07"),
        ("P1.bearing={law='linear', k=5e6}", "P1.bearing.k of 5e+06"),
        ("P1.foundation.sway=2.46e9", "P1.foundation.sway of 2.46e+09"),
        ("P1.foundation.rocking.max=1.5e11", "P1.foundation.rocking of 1.5e+11"),
        ("P1.bearing.qd.min=0.5", "P1.bearing.qd of 0.5"),
        ("P1.damper.c={choices=[1.2, 1200, 1500]}", "P1.damper.c of 1.2"),
        ("P1.stopper.strength=k / 1e5", "P1.stopper.strength of 1"),
        ("P1.pier.top_weight=yield_moment", "P1.pier.top_weight of 130000"),
        ("typical.deck_load=6", "typical.deck_load of 6"),
        ("bounds.low.qd=15%", "bounds.low.qd of 0.15"),
        ("prices.piles=[[1.2, 50], [15, 70]]", "prices.piles of 15"),
        ("rules.soil.modulus_per_blow=2.8", "rules.soil.modulus_per_blow of 2.8"),
        ("demands.L1={motions.records=['type2-ground2-3'], limits.pier=4}", "limits.pier of 4"),
        ("verify.records=[{file='type2-ground2-3', scale=85}]", "verify.records[1].scale of 85"),
    ],
)
def test_a_likely_mistake_gets_one_warning_that_names_its_key(setting, start):
    source = small(*DEVICES, EUROCODE, "motions.combine=max", setting)
    assert len(BridgeProblem.read(source).demands[0].unseen) == setting.startswith("verify")
    (warning,) = warnings_of(source)
    assert warning.startswith(f"A {start} is unusual. The plausible range is ")
    with spoken_in("ja"):
        assert not re.search(r"\b(is|as|a|to)\b", say(warning))


def test_zero_and_a_rigid_spring_are_not_warned_of():
    source = small("P1.bearing={law='linear', k=1e9}", "P1.foundation.sway=1e12", "P1.pier.damping=0")
    BridgeProblem.read(source)
    assert not warnings_of(source)


@pytest.mark.parametrize(
    ("verb", "file", "setting"),
    [
        ("sweep", "bridge", "sweep.limits.bearing=[0.3, 35]"),
        ("calibrate", "bridge", "calibrate.tolerance=0.5"),
        ("section", "section", "pier.axial_load=9"),
        ("hazard", "hazard", "motions.years=10000"),
        ("share", "share", "seismic.zone_factor=8.5"),
        ("pushover", "pushover", "pushover.spectrum={name='highway-type2-ground2', zone_factor=85}"),
        ("risk", "risk", "risk.discount_rate=0.4"),
    ],
)
def test_every_kind_of_study_is_checked(verb, file, setting):
    source = open_source(ROOT / "tests" / "release" / f"{file}.toml", parse_settings([setting]))
    part(verb, "run").prepare(source, {"seed": 0, "method": "branch-and-bound"})
    (warning,) = warnings_of(source)
    assert setting.partition("=")[0].removeprefix("sweep.") in warning


def test_a_warning_is_stored_and_reported(cli, small_study):
    ended = cli("analyze", small_study, *ONE_DESIGN, "--set", "limits.deck_residual=8", "--json")
    (warning,) = ended.json[WARNINGS]
    assert warning.endswith('Write centimetres as "8 cm".') and ended.err.count(warning) == 1
    assert "limits.deck_residual of 8 is unusual" in cli("show", 1).out


def false_warnings(path):
    source = open_source(path)
    document = source.document
    if "supports" not in document:
        if "axial_load" not in document.get("pier", ()):
            table = NomogramFile if "sites" in document else CheckFile
            return list(implausible(table.model_validate(document), path.name))
        part("section", "run").prepare(source, {})
        return warnings_of(source)
    if "seismic" in document:
        read_tables(source)
    if "ceilings" in document.get("calibrate", ()):
        read_calibration(source)
    variants = [source]
    if document.keys() & {"sweep", "cases"}:
        grid = read_grid(source)
        variants += [grid.source.changed(changes) for axis in grid.axes for changes in axis.settings]
    for variant in variants:
        BridgeProblem.read(variant, dynamic=False, **{"schema": WithTable1} if "seismic" in document else {})
    return warnings_of(source)


@pytest.fixture
def without_records(monkeypatch):
    """Reading and generating them takes time, and changes no warning of this kind."""
    monkeypatch.setattr(MotionsTable, "load", lambda *_, **__: Suite([]))
    monkeypatch.setattr("study.inputs.bridge._check", lambda *_: None)


@pytest.mark.parametrize("folder", ["examples", "tests/release"])
def test_no_example_or_released_study_is_warned_of(folder, without_records):
    found = {path.name: false_warnings(path) for path in (ROOT / folder).glob("*.toml")}
    assert len(found) > 8 and not any(found.values()), found


def test_no_benchmark_study_is_warned_of(shared, without_records):
    found = {path.name: false_warnings(path) for path in (shared / "studies").glob("*.toml")}
    assert found and not any(found.values()), found
