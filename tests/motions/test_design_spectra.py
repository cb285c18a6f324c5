import numpy as np
import pytest

from study.base.errors import InputError
from study.motions.design_spectra import SPECTRA, TYPE2_KHC0, design_spectrum, khc, khc0
from study.motions.readers.spectrum_file import parse_spectrum


@pytest.mark.parametrize("shape", [*(spectrum.shape for spectrum in SPECTRA.values()), *TYPE2_KHC0.values()])
def test_the_branches_meet_at_the_corners(shape):
    """A mistyped coefficient would leave a step."""
    first, second = shape.corners
    assert shape([first * (1 - 1e-9), second * (1 + 1e-9)]) == pytest.approx(shape.plateau, rel=0.01)


def test_values_worked_by_hand():
    assert design_spectrum("highway-type2-ground2")([0.125, 1, 8]) == pytest.approx([8.06, 17.5, 23.71 / 32])
    assert design_spectrum("Highway-Level1-Ground1")([0, 2]) == pytest.approx([1.6, 1.1])
    assert design_spectrum("railway-spectrum2-g1")([0, 1]) == pytest.approx([22, 10])
    assert design_spectrum("highway-type1-ground3", zone_factor=0.85, damping=0.1)(1) == pytest.approx(8.16)
    assert khc0([0.125, 8], 2) == pytest.approx([0.805, 2.23 / 16])
    assert khc([1, 8], 2, zone_factor=0.7) == pytest.approx([1.225, 0.6])


def test_a_misspelt_name_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean 'railway-spectrum2-g3'"):
        design_spectrum("railway-spectrum-g3")


def test_a_table_is_interpolated_on_logarithmic_axes():
    table = parse_spectrum("周期(s);Sa(gal)\n4;100\n0,25;1600\n0;500\n".encode("cp932"), "f")
    assert table(np.array([0, 0.25, 1])) == pytest.approx([5, 16, 4])
    assert table.period_range == (0, 4)


@pytest.mark.parametrize(
    ("text", "unit", "message"),
    [
        ("0.1,5\n1,2\n", None, "--target-unit"),
        ("T,Sa (g)\n0.1,5\n1,2\n", "gal", "its unit is g, not gal"),
        ("f (Hz),Sa (g)\n0.1,5\n1,2\n", None, "frequencies"),
        ("T,Sv (cm/s)\n0.1,5\n1,2\n", "gal", "one of accelerations"),
        ("0.1,5,4\n1,2,1\n", "g", "holds 2 spectra"),
        ("0.1,5\n0.1,2\n", "g", "listed twice"),
        ("0.1,5\n1,0\n", "g", "must be positive"),
    ],
)
def test_tables_that_are_refused(text, unit, message):
    with pytest.raises(InputError, match=message):
        parse_spectrum(text.encode(), "f", unit)
