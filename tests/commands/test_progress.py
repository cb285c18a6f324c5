import sys
import threading

import pytest

from study.terminal import output
from tests.support import ONE_DESIGN


class Pipe:
    def __init__(self):
        self.lines, self.written = [], threading.Semaphore(0)

    def isatty(self):
        return False

    def write(self, text):
        if text:
            self.lines.append(text)
            self.written.release()

    def flush(self):
        pass


@pytest.mark.parametrize("forced_colour", ["", "1"])
def test_a_stage_that_reports_nothing_more_is_logged_again_and_again(monkeypatch, forced_colour):
    monkeypatch.setenv("FORCE_COLOR", forced_colour)
    monkeypatch.setattr(output, "LOG_EVERY", 0.01)
    monkeypatch.setattr(sys, "stderr", pipe := Pipe())
    threads = threading.active_count()
    with output.progress_log(), output.progress_bar() as show:
        assert threading.active_count() == threads + 1
        show("Searching", 1, 4)
        while sum(line.endswith("] Searching: 25%\n") for line in pipe.lines) < 3:
            assert pipe.written.acquire(timeout=60)
    assert threading.active_count() == threads and "\x1b" not in "".join(pipe.lines)


@pytest.mark.parametrize(("every", "logged"), [(0.001, True), (3600, False)])
def test_only_a_long_run_is_logged(cli, small_study, monkeypatch, every, logged):
    monkeypatch.setattr(output, "LOG_EVERY", every)
    ended = cli("analyze", small_study, *ONE_DESIGN, "--json")
    assert ("[0:00:0" in ended.err) == logged and ended.json["peaks"]
