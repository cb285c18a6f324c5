"""Nonlinear ground and conditioned waves, as a user chooses them."""

import lzma
from pathlib import Path

import pytest

import study
from study.base.units import GRAVITY

RELEASE = Path(__file__).resolve().parents[2] / "release"
STUDY = """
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

[nomogram]
periods = [0.5, 1.0]
khy = { min = 0.05, max = 3 }

[level2]
record = { file = "railway-spectrum2-g3", end = 9 }
"""


def setting(*pairs):
    return [word for pair in pairs for word in ("--set", pair)]


def table(strains, ratios):
    soil = f"strains = {strains}, modulus_ratios = {ratios}, dampings = {[0.02] * len(strains)}"
    return f"ground.layers=[{{ thickness = 12, vs = 130, unit_weight = 18, {soil} }}]"


def words(text):
    return " ".join(text.split())


@pytest.fixture(autouse=True)
def files(cli):
    Path("curve.csv").write_text("PGV (cm/s),P in 30 years\n5,0.9\n20,0.2\n50,0.02\n100,0.001\n")
    Path("port.toml").write_text(STUDY)


def test_both_reach_the_nomogram_its_check_and_its_exports(cli):
    shown = cli("nomogram", "port.toml")
    checked = cli("check", *setting("structure.period=0.7", "structure.khy=0.9", "structure.ductility=4"))
    for done in (shown, checked):
        assert done.status == 0, done.err
        assert "Masing" in done.out and "scatter about that mean" in words(done.out)
        assert "equivalent-linear" not in done.out + done.err
        assert "1 of 2 waves, from 90 cm/s up, strain the soil beyond 5%" in words(done.err)

    tables = study.load(1).tables
    strength = 18 / GRAVITY * 130**2 * 0.05 / (1 + 0.05 / 0.001)
    assert tables["layers"]["strength"].item() == pytest.approx(strength, rel=1e-3)
    assert tables["layers"]["strength_ratio"].item() == pytest.approx(strength / (12 * 18), rel=1e-3)
    assert tables["shares"]["epsilon"].diff()[1] == pytest.approx(0.6532 / 0.321, rel=1e-3)  # log 4.5, over σ
    assert list(tables["waves"]["input_pgv"]) == pytest.approx([0.2, 0.9])
    assert tables["waves"]["surface_pga"][1] < 0.5 * tables["waves"]["input_pga"][1]


def test_each_choice_has_its_own_waves_which_are_the_same_in_any_database(cli):
    def records(*changes, db="study.db"):
        result = cli("hazard", "port.toml", "--waves", "--json", "--db", db, *setting(*changes)).json
        query = f"SELECT record_key FROM hazard_waves WHERE campaign_id = {result['campaign']}"
        return set(study.sql(query, db=db)["record_key"])

    both = records()
    assert len(both | records("ground.method=equivalent-linear") | records("motions.spectrum=median")) == 6
    assert records(db="other.db") == both
    assert cli("report", 1, "--units", "us").status == 0
    assert "conditional mean" in Path("report.html").read_text(encoding="utf-8")


def test_a_file_without_them_has_the_waves_and_the_ground_of_the_first_release():
    Path("old.db").write_bytes(lzma.decompress((RELEASE / "0.1.0.db.xz").read_bytes()))
    [number] = study.sql("SELECT id FROM campaigns WHERE kind = 'nomogram'", db="old.db")["id"]
    old, new = study.load(int(number), db="old.db"), study.hazard(RELEASE / "nomogram.toml", waves=True)
    assert list(new.tables["waves"]["wave_key"]) == list(old.tables["waves"]["wave_key"])
    for key in ("ground", "attenuation"):
        assert [site[key] for site in new.document["sites"]] == [site[key] for site in old.document["sites"]]


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ("port.earthquakes=[{ magnitude = 5, distance_km = 40 }]", "give that level a larger or nearer"),
        ("port.earthquakes=[{ magnitude = 6, distance_km = 50, depth_km = 50 }]", "could not have both"),
        (table([1e-5, 1e-4, 1e-3], [1, 0.9, 0.5]), "strain the soil beyond 0.1%"),
    ],
)
def test_what_weakens_them_is_said(cli, change, warning):
    assert warning in " ".join(
        cli("hazard", "port.toml", "--waves", "--json", "--set", change).json["warnings"]
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("ground.method=non-linear", "must be 'equivalent-linear' or 'nonlinear'"),
        ("motions.spectrum=conditioned", "must be 'median' or 'conditional'"),
        ("ground.strain_ratio=0.6", "ground.strain_ratio: has no use in the nonlinear method"),
        ("ground.bedrock_damping=0.02", "ground.bedrock_damping: has no use in the nonlinear method"),
        ("ground.layers.1.damping=0.15", "ground.layers[1]: its damping at small strain is 0.15"),
        ("ground.layers.1.thickness=0.01", "needs a thickness of 0.013 m or more"),
        (table([1e-3, 1e-2], [0.5, 0.02]), "ground.layers[1]: the nonlinear method needs a stress"),
        (
            'sites=[{ name = "own", records = [{ file = "type2-ground2-1", probability = 0.1 }] }]',
            "motions.spectrum: has no use, since every site has its own records",
        ),
    ],
)
def test_bad_input_exits_2_and_stores_nothing(cli, change, message):
    done = cli("hazard", "port.toml", "--set", change)
    assert done.status == 2
    assert message in words(done.err)
    assert not Path("study.db").exists()
