"""Soft soil over stiff, in every verb that builds piles."""

from pathlib import Path

import pytest

EXAMPLES = Path(__file__).resolve().parents[3] / "examples"
LAYERS = '[{thickness=2, kind="clay", n_value=3}, {thickness=18, kind="sand", n_value=20}]'
SOFT_TOP = (
    *("--set", f"typical.foundation.soil.layers={LAYERS}"),
    *("--set", 'motions.records=[{file="type2-ground2-1", end=3}]'),
)
LAYERED = ("--set", "rules.soil.layered=true")


@pytest.mark.parametrize(
    ("verb", "example", "more"),
    [
        ("analyze", "pushover.toml", ()),
        ("pushover", "pushover.toml", ("--set", "pushover.segments=2", "--set", "motions.dt=0.01")),
        ("catalog", "catalog.toml", ("--set", "typical.pier.bar=D32")),
        ("share", "load_sharing.toml", ("--set", "cases={}", "--set", "typical.pier.hoop_area=0.002")),
    ],
)
def test_the_mean_modulus_is_warned_of_until_the_layers_are_solved(cli, verb, example, more):
    mean, layered = (cli(verb, EXAMPLES / example, *SOFT_TOP, *more, *way) for way in ((), LAYERED))
    assert "too stiff in sway" in mean.out + mean.err
    assert layered.status in (0, 3) and "too stiff" not in layered.out + layered.err


def test_the_layered_springs_are_the_ones_analysed(cli):
    piles = ("--set", "typical.foundation.pile_diameter=1", "--set", "typical.foundation.pile_length=20")
    mean, layered = (
        cli("analyze", EXAMPLES / "pushover.toml", *SOFT_TOP, *piles, *way, "--json").json
        for way in ((), LAYERED)
    )
    sways = [each["real_members"]["P1.foundation"]["longitudinal"]["sway"] for each in (mean, layered)]
    assert sways[0] / sways[1] == pytest.approx(1.14, abs=0.005)
    assert layered["peaks"]["P1.foundation"] > mean["peaks"]["P1.foundation"]
    assert {"rule": "piles' springs", "edition": "Part IV, 2002"} in layered["editions"]
