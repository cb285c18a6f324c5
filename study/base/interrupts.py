"""Ctrl-C at awkward moments."""

import _thread
import multiprocessing.resource_tracker
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_RETRY_AFTER = 0.05  # s


@contextmanager
def interrupts_held() -> Iterator[None]:
    """Ctrl-C takes effect after the block."""
    heard: list[int] = []
    handlers = {
        number: signal.signal(number, lambda number, _frame: heard.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
        if threading.current_thread() is threading.main_thread() and callable(signal.getsignal(number))
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if heard:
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
