"""Values that are legal, but cannot have been meant."""

import pytest

from tests.support import ONE_DESIGN

ONE_SPAN = (*ONE_DESIGN, "--set", "deck.spans=[60]", "--set", "deck.segments=1")


@pytest.mark.parametrize("rigidity", [40, 1.2e6, 1.2e18], ids=["I alone", "MN*m2", "N*mm2"])
def test_a_deck_rigidity_in_another_unit_is_refused(cli, small_study, rigidity):
    ended = cli("analyze", small_study, *ONE_SPAN, "--set", f"deck.transverse_rigidity={rigidity}")
    assert ended.status == 2 and "deck.transverse_rigidity" in ended.err and "kN*m2" in ended.err


@pytest.mark.parametrize(("rigidity", "warned"), [(1.2e9, False), (1.2e12, True)])
def test_an_unusual_deck_rigidity_is_warned_of(cli, small_study, rigidity, warned):
    ended = cli("analyze", small_study, *ONE_SPAN, "--set", f"deck.transverse_rigidity={rigidity}")
    assert ended.status == 0 and ("concrete slab" in ended.err) == warned
