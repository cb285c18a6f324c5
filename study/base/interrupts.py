"""Ctrl-C at awkward moments."""

import _thread
import multiprocessing.resource_tracker
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

_RETRY_AFTER = 0.05  # s


@contextmanager
def interrupts_held(at_most: float | None = None) -> Iterator[None]:
    """Ctrl-C takes effect after the block, or `at_most` seconds late, in place of any error."""
    heard: list[int] = []
    overdue: list[bool] = []
    timers: list[threading.Timer] = []
    ended = False

    def remind() -> None:
        overdue.append(True)
        _thread.interrupt_main(signal.Signals(heard[0]))

    def hear(number: int, frame: FrameType | None) -> None:
        heard.append(number)
        if overdue and not ended:
            handlers[number](number, frame)
        elif at_most and len(heard) == 1 and not ended:
            timers.append(threading.Timer(at_most, remind))
            timers[0].start()

    handlers: dict[int, Any] = {
        number: signal.getsignal(number)
        for number in (signal.SIGINT, signal.SIGTERM)
        if threading.current_thread() is threading.main_thread() and callable(signal.getsignal(number))
    }
    obeyed = False
    try:
        for number in handlers:
            signal.signal(number, hear)
        yield
    except KeyboardInterrupt:
        obeyed = True
        raise
    finally:
        ended = True
        for timer in timers:
            timer.cancel()
            timer.join()
        for number, handler in reversed(handlers.items()):
            signal.signal(number, handler)
        if heard and not obeyed:
            signal.raise_signal(heard[0])


@contextmanager
def children_deaf() -> Iterator[None]:
    """Processes that the block starts do not hear Ctrl-C while they load."""
    if sys.platform == "win32":
        yield
        return
    multiprocessing.resource_tracker.ensure_running()  # starting it later would lift the block
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def repeat_lost_interrupts() -> None:
    """Python prints and drops a Ctrl-C that lands in a finaliser, or in a callback from the compiler."""
    report = sys.unraisablehook

    def hook(lost: "sys.UnraisableHookArgs") -> None:
        if lost.exc_type is KeyboardInterrupt:
            threading.Timer(_RETRY_AFTER, _thread.interrupt_main).start()
        else:
            report(lost)

    sys.unraisablehook = hook
