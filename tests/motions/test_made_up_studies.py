"""The small studies in made_up/, which release 0.2.0 misread or refused. Each states its right value."""

from pathlib import Path

import pytest

from study.motions.hazard.curve_files import CurveOptions, read_curve
from study.motions.hazard.rates import RateCurve

FOLDER = Path(__file__).parent / "made_up"


@pytest.mark.parametrize(
    ("study", "count", "deck", "said"),
    [
        (
            "peer_folder",
            4,
            0.2963,
            'they are not applied. To apply them, list the records as { manifest = "peer/_S',
        ),
        ("peer_manifest", 4, 0.8285, "vertical components under 'Vertical Acc. Filename' are left out"),
        ("pairs", 4, 0.6203, ""),
        ("multiplier", 1, 0.2868, ""),
        ("sim", 1, 0.1692, ""),
    ],
)
def test_the_records_of_a_download(cli, study, count, deck, said):
    """The right values are an exact oscillator's, which the usual step of 0.01 s meets within 0.1%."""
    run = cli("analyze", FOLDER / f"{study}.toml", "--jobs", 1, "--json")
    assert len(run.json["records"]) == count and said in run.err
    assert run.json["peaks"]["deck"] == pytest.approx(deck, rel=1e-3)


def test_a_simulated_record(cli):
    found = cli("records", "info", FOLDER / "sim.000", "--unit", "g", "--json").json
    assert (found["points"], found["dt"], round(100 * found["pga"], 2)) == (300, 0.02, 242.49)


@pytest.mark.parametrize(
    ("target", "periods", "gal"),
    [
        ("ramp.csv", "0.05,0.1,0.15", [465.2, 592.1, 719.0]),
        ("uhs.csv", "0.2,1,4", [686.5, 294.2, 58.8]),
        ("design_maps.json", "0.2,1,4", [882.6, 490.3, 117.7]),
    ],
)
def test_targets(cli, target, periods, gal):
    options = ("--target", FOLDER / target, "--periods", periods, "--json")
    found = cli("records", "spectrum", FOLDER / "pair/a_000.AT2", *options).json
    assert [round(100 * value, 1) for value in found["target_acceleration"]] == gal


def test_a_target_in_the_wrong_unit(cli):
    run = cli("analyze", FOLDER / "target_unit.toml", "--json")
    assert "Warning: The target target_in_g.csv peaks at 1 gal" in run.err
    assert "Check its unit" in run.json["input_warnings"][0]


@pytest.mark.parametrize(
    ("study", "rate", "said"), [("per_mille", 7.92e-05, ""), ("bump", 7.90e-05, "rises")]
)
def test_rates_of_collapse(cli, study, rate, said):
    run = cli("risk", FOLDER / f"{study}.toml", "--jobs", 1, "--json")
    assert run.json["collapse_rate"] == pytest.approx(rate, rel=0.003) and said in run.err


def test_a_row_that_ends_early(caplog):
    found = read_curve((FOLDER / "short_row.csv").read_bytes(), "f", CurveOptions(column=1))
    assert RateCurve.of_file(found, "f")(0.3 * 9.80665) == pytest.approx(0.0030045, abs=5e-8)
    assert len(found.levels) == 4 and "no values after the level 0.8" in caplog.text
