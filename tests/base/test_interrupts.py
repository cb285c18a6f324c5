import signal
import sys
import time

import pytest

from study.base.interrupts import interrupts_held, repeat_lost_interrupts

pytestmark = pytest.mark.usefixtures("ctrl_c_raises")


def test_a_held_ctrl_c_waits_for_the_end_of_the_block():
    steps = []
    with pytest.raises(KeyboardInterrupt), interrupts_held():
        signal.getsignal(signal.SIGINT)(signal.SIGINT, None)  # as when another thread takes the signal
        steps.append("finished")
    assert steps == ["finished"]
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_ctrl_c_that_lands_in_a_finaliser_is_not_lost(monkeypatch):
    class Unlucky:
        def __del__(self):
            raise KeyboardInterrupt

    monkeypatch.setattr(sys, "unraisablehook", sys.unraisablehook)
    repeat_lost_interrupts()
    with pytest.raises(KeyboardInterrupt):
        Unlucky()
        for _ in range(1000):
            time.sleep(0.01)
