from types import SimpleNamespace

import pytest

from study.design.pile_yielding import GivenYield, YieldingRules, check_yielding, given_yield
from study.structure.piles import FoundationSprings, Superstructure

ABOVE = Superstructure(deck_load=9000, pier_weight=2000, height=10)  # W = 10,000 kN


def check(khyf, strength, sway=0.02, rotation=0.004, allowable_ductility=5.0):
    pier = SimpleNamespace(ultimate_strength=strength, allowable_ductility=allowable_ductility)
    return check_yielding(GivenYield(khyf, sway, rotation), pier, ABOVE, 1.8, 1.0, YieldingRules())


def test_equation_1_and_the_strength_margin_by_hand():
    result = check(0.6, 10_000)
    assert result.ductility == pytest.approx((1 + (1.2 / 0.6) ** 2) / 2)
    assert result.spare_strength == pytest.approx(1.5 * 1.8 / 3 * 10_000)
    assert (result.displacement, result.rotation) == pytest.approx((0.05, 0.01))
    assert (result.verdict, result.utilisation) == ("may yield, within the limits", pytest.approx(0.9))


def test_khe_has_a_floor():
    assert check(0.6, 10_000, allowable_ductility=50).spare_strength == pytest.approx(1.5 * 0.4 * 10_000)


@pytest.mark.parametrize(
    ("given", "verdict", "utilisation"),
    [
        ((0.6, 5_000), "stays elastic", 0.55 / 0.6),
        ((0.6, 8_000), "yields, and the pier has no strength to spare", 9 / 8),
        ((0.4, 10_000, 0.02, 0.001), "yields beyond the limits", 5 / 4),
        ((0.6, 10_000, 0.2), "yields beyond the limits", 0.5 / 0.4),
        ((0.6, 10_000, 0.02, 0.012), "yields beyond the limits", 0.03 / 0.02),
    ],
)
def test_each_rule_can_govern(given, verdict, utilisation):
    result = check(*given)
    assert (result.verdict, result.utilisation) == (verdict, pytest.approx(utilisation))
    assert result.passed == (verdict == "stays elastic")


def test_a_given_coefficient_moves_the_footing_in_equilibrium():
    at_yield = given_yield(0.5, FoundationSprings(2e6, -3e6, 3e7), ABOVE, weight=3000, thickness=2)
    u, theta = at_yield.footing_at(1)
    assert 2e6 * u - 3e6 * theta == pytest.approx(0.5 * 14_000)
    assert -3e6 * u + 3e7 * theta == pytest.approx(0.5 * (9000 * 12 + 2000 * 7 + 3000 * 1))
